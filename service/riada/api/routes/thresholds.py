from typing import Annotated

from fastapi import Response

from riada.analyses.thresholds.definition import THRESHOLDS
from riada.analyses.thresholds.request import ThresholdsRequest
from riada.analyses.thresholds.result import Thresholds
from riada.api.dependencies import Direct, example
from riada.api.routing import Router

router = Router(prefix="/v1/thresholds", tags=["more floods"])

_EXAMPLE = example(THRESHOLDS.example, "A made-up river")


@router.post("", response_model=Thresholds)
async def choose_threshold(
    body: Annotated[ThresholdsRequest, _EXAMPLE], answer: Direct
) -> Response:
    """How the fit of a record's peaks changes with their threshold, and which one to use."""
    return await answer(THRESHOLDS, body)
