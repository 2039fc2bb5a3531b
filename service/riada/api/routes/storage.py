from fastapi import APIRouter, Request
from pydantic import Field

from riada.api.dependencies import Calling, Riada
from riada.core.schema import Schema
from riada.store.holdings import Holding

router = APIRouter(prefix="/v1/storage", tags=["jobs"])

_MOST_LISTED = 100


class Storage(Schema):
    used_bytes: int = Field(description="By your results and jobs that were never published.")
    quota_bytes: int | None = Field(description="Past it new work is refused. Null for no limit.")
    retention_days: float | None = Field(
        description="How long such work is kept. Null if it is kept until it is deleted."
    )
    largest: list[Holding] = Field(description=f"Up to {_MOST_LISTED} of them, largest first.")


@router.get("")
def get_storage(request: Request, riada: Riada, caller: Calling) -> Storage:
    """The room that your unpublished work takes, and what you can delete to free some."""
    holdings = riada.store.holdings
    return Storage(
        used_bytes=holdings.used(caller.name),
        quota_bytes=holdings.quota,
        retention_days=request.app.state.settings.retention_days,
        largest=holdings.largest(caller.name, _MOST_LISTED),
    )
