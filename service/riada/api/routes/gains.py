from typing import Annotated

from fastapi import Response

from riada.analyses.gains.definition import GAINS
from riada.analyses.gains.request import GainsRequest
from riada.analyses.gains.result import Gains
from riada.api.dependencies import Direct, example
from riada.api.routing import Router

router = Router(prefix="/v1/gains", tags=["fits"])

_EXAMPLE = example(GAINS.example, "The base scenario of Francés (1995)")


@router.post("", response_model=Gains)
async def price_history(body: Annotated[GainsRequest, _EXAMPLE], answer: Direct) -> Response:
    """By how much each kind of historical information would cut a flood's variance."""
    return await answer(GAINS, body)
