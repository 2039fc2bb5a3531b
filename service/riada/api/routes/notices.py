from fastapi import APIRouter

from riada.api.paging import Page, Window
from riada.core.notices import NoticeKind, catalogue

router = APIRouter(prefix="/v1/notices", tags=["fits"])


@router.get("")
async def list_notices(window: Window) -> Page[NoticeKind]:
    """The codes of warnings, with how grave each is, what it means and how it is worded."""
    kinds = [*catalogue().values()]
    return window.page(kinds[window.offset :][: window.limit], len(kinds))
