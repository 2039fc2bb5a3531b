from typing import Annotated

from fastapi import APIRouter, Path, Request, Response

from riada.analyses.examples import example_record
from riada.analyses.regional.request import RegionalFitRequest
from riada.analyses.regional.result import RegionalFit
from riada.api.dependencies import Riada, example, json_response, stored_response
from riada.api.paging import Page, Window
from riada.api.problems import problems
from riada.store.fits import RegionalFitSummary

router = APIRouter(prefix="/v1/regional-fits", tags=["regions"])

RegionalFitId = Annotated[
    str, Path(description="The `id` that POST /v1/regional-fits answered with.")
]
_EXAMPLE = {
    "method": "frances",
    "return_periods": [100, 1000],
    "sites": [{"id": name, "record": example_record(name)} for name in ("jucar", "turia")],
}


@router.post(
    "",
    status_code=201,
    response_model=RegionalFit,
    responses={200: {"model": RegionalFit, "description": "The same fit, from the cache"}},
)
async def create_regional_fit(
    body: Annotated[RegionalFitRequest, example(_EXAMPLE, "The Júcar and the Turia")],
    request: Request,
    riada: Riada,
) -> Response:
    """Pool several sites into one growth curve, and give each site's design floods."""
    return stored_response(request, "regional-fits", await riada.regional_fit(body))


@router.get("")
def list_regional_fits(window: Window, riada: Riada) -> Page[RegionalFitSummary]:
    """Newest first."""
    return window.page(*riada.store.regional_fits.page(window.limit, window.offset))


@router.get("/{id}", response_model=RegionalFit, responses=problems(404))
def get_regional_fit(id: RegionalFitId, riada: Riada) -> Response:
    return json_response(riada.store.regional_fits.document(id))


@router.delete("/{id}", status_code=204, responses=problems(404))
def delete_regional_fit(id: RegionalFitId, riada: Riada) -> None:
    riada.store.regional_fits.delete(id)
