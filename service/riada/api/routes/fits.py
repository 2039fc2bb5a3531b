from typing import Annotated

from fastapi import Path, Query, Response

from riada.analyses.fit.methods import FamilyOrAverage
from riada.analyses.fit.reading import CurveQuery, CurveReading, read_curve
from riada.analyses.fit.result import Fit
from riada.api.dependencies import Calling, Riada, json_response
from riada.api.paging import Page, Window
from riada.api.problems import problems
from riada.api.routing import Router
from riada.application.exhibits import fit_document
from riada.core.faults import validated
from riada.core.schema import Identifier
from riada.records.sources import read_stored
from riada.store import adoptions
from riada.store.fits import FitSummary
from riada.store.register import Act

router = Router(prefix="/v1/fits", tags=["fits"])

FitId = Annotated[str, Path(description="The `id` that POST /v1/fits answered with.")]


@router.get("")
def list_fits(
    window: Window,
    riada: Riada,
    station_id: Annotated[
        Identifier | None, Query(description="Only the fits of this stored station.")
    ] = None,
    distribution: Annotated[
        FamilyOrAverage | None, Query(description="Only the fits of this family.")
    ] = None,
) -> Page[FitSummary]:
    """Newest first."""
    station_id = station_id and riada.store.stations.stored_id(station_id)
    filters = {"station_id": station_id, "distribution": distribution}
    return window.page(*riada.store.fits.page(window.limit, window.offset, **filters))


@router.get("/{id}", response_model=Fit, responses=problems(404))
def get_fit(id: FitId, riada: Riada) -> Response:
    """A fit never changes. If its station's record has, `stale` says how."""
    return json_response(fit_document(riada.store, id))


@router.get("/{id}/curve", responses=problems(404))
def read_fit_curve(
    id: FitId,
    riada: Riada,
    return_periods: Annotated[
        list[float] | None, Query(description="Of the floods that are wanted. Repeat it for more.")
    ] = None,
    flows: Annotated[
        list[float] | None, Query(description="Flows whose return period is wanted, likewise.")
    ] = None,
) -> CurveReading:
    """Any flood or return period of a stored fit, which is not fitted again."""
    query = validated(CurveQuery, {"return_periods": return_periods or [], "flows": flows or []})
    return read_curve(read_stored(Fit, riada.store.fits.document(id), "id"), query)


@router.delete("/{id}", status_code=204, responses=problems(404, 409))
def delete_fit(id: FitId, riada: Riada, caller: Calling) -> None:
    """One that was ever published or adopted stays. An analysis key may delete only its own."""
    riada.store.fits.delete(id, caller)


@router.post("/{id}/approvals", status_code=201, responses=problems(404))
def approve_fit(id: FitId, riada: Riada, caller: Calling) -> Act:
    """Allow another's fit to be adopted, where that needs a second person."""
    return adoptions.approve_fit(riada.store.engine, id, caller)
