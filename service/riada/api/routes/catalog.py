from fastapi import APIRouter

from riada.analyses.fit.catalog import Distribution, distributions
from riada.api.paging import Page, Window
from riada.application.catalog import Catalog, catalog

router = APIRouter(prefix="/v1", tags=["fits"])


@router.get("/distributions")
async def list_distributions(window: Window) -> Page[Distribution]:
    """The families, with their formulas, parameters and methods."""
    families = distributions()
    return window.page(families[window.offset :][: window.limit], len(families))


@router.get("/catalog")
def read_catalog() -> Catalog:
    """What a form needs: the titles of names, and which options go together."""
    return catalog()
