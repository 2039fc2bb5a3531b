import asyncio
from typing import Annotated

from fastapi import APIRouter

from riada.analyses.fitting.result import Fit
from riada.analyses.gains import Gains, GainsRequest, compute_gains, with_fit
from riada.api.dependencies import Riada, example
from riada.frequency.errors import AnalysisError

router = APIRouter(prefix="/v1/gains", tags=["fits"])

_EXAMPLE = {
    "distribution": "tcev",
    "parameters": {"lambda1": 1, "theta1": 1, "lambda2": 0.2, "theta2": 0.1},
    "systematic_years": 100,
    "historical_years": 500,
    "threshold_return_period": 50,
    "return_periods": [100],
}


@router.post("")
async def price_history(
    body: Annotated[GainsRequest, example(_EXAMPLE, "The base scenario of Francés (1995)")],
    riada: Riada,
) -> Gains:
    """By how much each kind of historical information would cut a flood's variance."""
    if body.fit_id is not None:
        document = await asyncio.to_thread(riada.store.fits.find, body.fit_id)
        if document is None:
            raise AnalysisError("fit_not_found", f"There is no fit {body.fit_id!r}.", "fit_id")
        body = with_fit(body, Fit.model_validate_json(document))
    return await riada.pool.run(compute_gains, body)
