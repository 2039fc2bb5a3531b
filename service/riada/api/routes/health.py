from typing import Literal

from fastapi import APIRouter

import riada
from riada.analyses.schema import ENGINE_VERSION, Schema
from riada.api.dependencies import Riada
from riada.store.database import ping

router = APIRouter(tags=["operations"])


class Health(Schema):
    status: Literal["ok"] = "ok"
    version: str = riada.__version__
    engine_version: str = ENGINE_VERSION


@router.get("/health")
async def health() -> Health:
    """The process is alive."""
    return Health()


@router.get("/ready")
def ready(service: Riada) -> Health:
    """The database answers too."""
    ping(service.store.engine)
    return Health()
