from typing import Annotated

from fastapi import APIRouter

from riada.analyses.comparison import Comparison, ComparisonRequest, compare
from riada.analyses.examples import example_record
from riada.analyses.workload import require_direct
from riada.api.dependencies import Riada, example

router = APIRouter(prefix="/v1/comparisons", tags=["choosing a model"])

_EXAMPLE = {
    "models": ["tcev", "gumbel", "gev", "ev4"],
    "upper_limit": {"method": "francou_rodier", "area_km2": 22000},
    "return_periods": [100, 1000],
    "record": example_record("jucar"),
}


@router.post("")
async def compare_models(
    body: Annotated[ComparisonRequest, example(_EXAMPLE, "Four models of the Júcar")], riada: Riada
) -> Comparison:
    """Fit many models to one record, and rank them. One that fails does not fail the rest."""
    body = await riada.with_record(body)
    require_direct(body.work(), "comparison")
    return await riada.pool.run(compare, body)
