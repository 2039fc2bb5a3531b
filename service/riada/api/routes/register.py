from typing import Annotated

from fastapi import APIRouter, Query

from riada.api.dependencies import Riada
from riada.api.paging import Page, Window
from riada.core.schema import Identifier
from riada.store.register import Act

router = APIRouter(prefix="/v1/register", tags=["publishing"])


@router.get("")
def list_acts(
    window: Window,
    riada: Riada,
    id: Annotated[Identifier | None, Query(description="Only of this publication or fit.")] = None,
    station_id: Annotated[
        Identifier | None, Query(description="Only of this station, and of its publications.")
    ] = None,
) -> Page[Act]:
    """Every approval, publication, withdrawal and adoption, newest first. None is ever changed."""
    return window.page(*riada.store.register.page(window.limit, window.offset, id, station_id))
