from typing import Annotated

from fastapi import Response

from riada.analyses.comparison.definition import COMPARISON
from riada.analyses.comparison.request import ComparisonRequest
from riada.analyses.comparison.result import Comparison
from riada.api.dependencies import Direct, example
from riada.api.routing import Router

router = Router(prefix="/v1/comparisons", tags=["choosing a model"])

_EXAMPLE = example(COMPARISON.example, "Four models of the Júcar")


@router.post("", response_model=Comparison)
async def compare_models(body: Annotated[ComparisonRequest, _EXAMPLE], answer: Direct) -> Response:
    """Fit many models to one record, and rank them. One that fails does not fail the rest."""
    return await answer(COMPARISON, body)
