from fastapi import APIRouter

from riada.analyses.fit.catalog import Distribution, distributions
from riada.api.paging import Page, Window

router = APIRouter(prefix="/v1/distributions", tags=["fits"])


@router.get("")
async def list_distributions(window: Window) -> Page[Distribution]:
    """The families, with their formulas, parameters and methods."""
    families = distributions()
    return window.page(families[window.offset :][: window.limit], len(families))
