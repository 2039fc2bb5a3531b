from typing import Literal

from fastapi import APIRouter

from riada.analyses.schema import ENGINE_VERSION, Schema
from riada.api.dependencies import Riada
from riada.store.database import ping
from riada.version import __version__

router = APIRouter(tags=["operations"])


class Health(Schema):
    status: Literal["ok"] = "ok"
    version: str = __version__
    engine_version: str = ENGINE_VERSION


@router.head("/health", include_in_schema=False)
@router.get("/health")
async def health() -> Health:
    """The process is alive."""
    return Health()


@router.head("/ready", include_in_schema=False)
@router.get("/ready")
def ready(service: Riada) -> Health:
    """The database answers too, and takes writes."""
    ping(service.store.engine)
    return Health()
