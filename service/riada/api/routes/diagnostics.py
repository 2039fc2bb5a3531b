from typing import Annotated

from fastapi import APIRouter

from riada.analyses.diagnostics.diagnose import diagnose
from riada.analyses.diagnostics.schemas import Diagnostics, DiagnosticsRequest
from riada.analyses.examples import example_record
from riada.api.dependencies import Riada, example

router = APIRouter(prefix="/v1/diagnostics", tags=["choosing a model"])

_EXAMPLE = example({"record": example_record("jucar")}, "The Júcar")


@router.post("")
async def diagnose_record(
    body: Annotated[DiagnosticsRequest, _EXAMPLE], riada: Riada
) -> Diagnostics:
    """A record's moments, its outliers, and tests that it is stationary and independent."""
    return await riada.pool.run(diagnose, await riada.with_record(body))
