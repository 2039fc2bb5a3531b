from typing import Annotated

from fastapi import APIRouter

from riada.analyses.gains import Gains, GainsRequest, compute_gains
from riada.api.dependencies import Riada, example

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
    return await riada.pool.run(compute_gains, await riada.with_fit(body))
