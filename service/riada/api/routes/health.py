from typing import Literal

from fastapi import APIRouter
from pydantic import Field

from riada.api.dependencies import Riada
from riada.core.fields import EngineVersion
from riada.core.schema import ENGINE_VERSION, Schema
from riada.store.database import ping
from riada.store.disk import require_room
from riada.version import __version__

router = APIRouter(tags=["operations"])


class Health(Schema):
    """The service answers."""

    status: Literal["ok"] = Field(
        "ok", description="Always `ok`: a fault gives an error in place of this answer."
    )
    version: str = Field(__version__, description="The release of Riada.")
    engine_version: EngineVersion = ENGINE_VERSION


@router.get("/health")
async def health() -> Health:
    """The process is alive."""
    return Health()


@router.get("/ready")
def ready(service: Riada) -> Health:
    """The database answers too and takes writes, and the disks have room."""
    ping(service.store.engine)
    require_room(service.store.engine)
    return Health()
