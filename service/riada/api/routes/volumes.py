from typing import Annotated

from fastapi import Response

from riada.analyses.volumes.definition import VOLUMES
from riada.analyses.volumes.request import VolumesRequest
from riada.analyses.volumes.result import Volumes
from riada.api.dependencies import Direct, example
from riada.api.routing import Router

router = Router(prefix="/v1/volumes", tags=["more floods"])

_EXAMPLE = example(VOLUMES.example, "A made-up river")


@router.post("", response_model=Volumes)
async def fit_volumes(body: Annotated[VolumesRequest, _EXAMPLE], answer: Direct) -> Response:
    """One station's n-day floods side by side, with a warning where their curves cross."""
    return await answer(VOLUMES, body)
