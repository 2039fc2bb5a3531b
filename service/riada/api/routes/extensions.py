from typing import Annotated

from fastapi import Response

from riada.analyses.extension.definition import EXTENSION
from riada.analyses.extension.request import ExtensionRequest
from riada.analyses.extension.result import Extension
from riada.api.dependencies import Direct, example
from riada.api.routing import Router

router = Router(prefix="/v1/extensions", tags=["more floods"])

_EXAMPLE = example(EXTENSION.example, "A made-up river and its neighbour")


@router.post("", response_model=Extension)
async def extend_record(body: Annotated[ExtensionRequest, _EXAMPLE], answer: Direct) -> Response:
    """A short record with the years that a long neighbour is worth to it, by MOVE.3."""
    return await answer(EXTENSION, body)
