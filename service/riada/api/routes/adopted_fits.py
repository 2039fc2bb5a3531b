from typing import Annotated

from fastapi import Path
from pydantic import Field

from riada.api.dependencies import Calling, Riada, example
from riada.api.moments import AsOf
from riada.api.problems import problems
from riada.api.routing import Router
from riada.core.schema import Identifier, Schema
from riada.store.adoptions import adopt, unadopt
from riada.store.errors import NotFoundError
from riada.store.layers import Layer, Selection

router = Router(prefix="/v1/stations/{id}/adopted-fit", tags=["stations"])

StationId = Annotated[
    Identifier,
    Path(
        description="The id of a stored station.", openapi_examples={"example": {"value": "jucar"}}
    ),
]


class Adoption(Schema):
    """The fit that is to stand for a station on maps and in exports."""

    fit_id: Identifier = Field(description="The id, in /v1/fits, of a fit of this station.")


class AdoptedFit(Adoption):
    """The fit that stands for a station on maps and in exports."""

    station_id: str = Field(description="The station's id, as it is stored.")
    marked: bool = Field(description="False if no fit is marked, and this is the latest.")
    stale: bool = Field(description="The station's record has changed since the fit.")


@router.get("", responses=problems(404))
def get_adopted_fit(id: StationId, riada: Riada, as_of: AsOf) -> AdoptedFit:
    """The fit that maps and exports show: the one marked, or else the one last asked for."""
    for row in Layer(riada.store.engine, fitted=True, as_of=as_of).rows(Selection([id])):
        if row.fit_id is not None:
            return AdoptedFit(
                station_id=row.id, fit_id=row.fit_id, marked=row.marked, stale=row.stale
            )
    raise NotFoundError("fitted station", id)


@router.put("", responses=problems(404, 409))
def adopt_fit(
    id: StationId,
    body: Annotated[Adoption, example({"fit_id": "ID"}, "ID is what POST /v1/fits answered with")],
    riada: Riada,
    caller: Calling,
) -> AdoptedFit:
    """Choose a fit of this station by hand. Neither trials nor publications take its place."""
    store, station_id = riada.store, riada.store.stations.stored_id(id)
    adopt(store.engine, station_id, body.fit_id, caller, if_approved=store.require_approval)
    return get_adopted_fit(id, riada, None)


@router.delete("", status_code=204, responses=problems(404))
def unmark_adopted_fit(id: StationId, riada: Riada, caller: Calling) -> None:
    """The latest fit stands for the station again. No fit is deleted."""
    store, station_id = riada.store, riada.store.stations.stored_id(id)
    unadopt(store.engine, station_id, caller, shows_latest=not store.require_approval)
