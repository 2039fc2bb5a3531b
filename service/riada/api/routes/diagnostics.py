from typing import Annotated

from fastapi import Response

from riada.analyses.diagnostics.definition import DIAGNOSTICS
from riada.analyses.diagnostics.request import DiagnosticsRequest
from riada.analyses.diagnostics.result import Diagnostics
from riada.api.dependencies import Direct, example
from riada.api.routing import Router

router = Router(prefix="/v1/diagnostics", tags=["choosing a model"])

_EXAMPLE = example(DIAGNOSTICS.example, "The Júcar")


@router.post("", response_model=Diagnostics)
async def diagnose_record(
    body: Annotated[DiagnosticsRequest, _EXAMPLE], answer: Direct
) -> Response:
    """A record's moments, its outliers, and tests that it is stationary and independent."""
    return await answer(DIAGNOSTICS, body)
