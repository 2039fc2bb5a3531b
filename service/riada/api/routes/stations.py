from typing import Annotated

from fastapi import Path, Query, Request, Response

from riada.api.dependencies import Calling, Riada, example, json_response, location_of
from riada.api.etags import ETAG, Conditions
from riada.api.moments import AsOf
from riada.api.paging import Page, Window
from riada.api.problems import problems
from riada.api.routing import Router
from riada.core.errors import AnalysisError
from riada.core.keys import etag
from riada.core.schema import Identifier, spellings
from riada.records.examples import example_record
from riada.records.station import Station, StationFields
from riada.store.errors import ChangedError, NotFoundError
from riada.store.layers import Layer, Selection
from riada.store.stations import StationSummary
from riada.store.versions import Version

router = Router(prefix="/v1/stations", tags=["stations"])

_ID = Path(
    description="The station's own id, such as its gauge number.",
    openapi_examples={"example": {"value": "08089"}},
)
StationId = Annotated[str, _ID]
Number = Annotated[int, Path(ge=1, description="The `number` of a version.")]
_EXAMPLE = example(
    {"id": "08089", "name": "Júcar at Huerto Mulet", "record": example_record("jucar")},
    "The Júcar",
)


def _tagged(document: str, status: int = 200, location: str | None = None) -> Response:
    response = json_response(document, status, location)
    response.headers["ETag"] = etag(document)
    return response


@router.post(
    "", status_code=201, response_model=Station, responses={201: {"headers": ETAG}, **problems(409)}
)
def create_station(
    body: Annotated[Station, _EXAMPLE], request: Request, riada: Riada, caller: Calling
) -> Response:
    """Store a record, so that requests can name it by `station_id`."""
    riada.store.stations.add(body, caller)
    return _tagged(body.model_dump_json(), 201, location_of(request, "stations", body.id))


@router.get("")
def list_stations(
    window: Window,
    riada: Riada,
    deleted: Annotated[bool, Query(description="Those that were deleted, in their place.")] = False,
) -> Page[StationSummary]:
    """By id, without their records."""
    page = riada.store.stations.deleted_page if deleted else riada.store.stations.page
    return window.page(*page(window.limit, window.offset))


@router.get(
    "/{id}",
    response_model=Station,
    responses={200: {"headers": ETAG}, 304: {"description": "Not Modified"}, **problems(404, 412)},
)
def get_station(id: StationId, conditions: Conditions, as_of: AsOf, riada: Riada) -> Response:
    if as_of is None:
        document = riada.store.stations.document(riada.store.stations.stored_id(id))
    elif rows := [*Layer(riada.store.engine, fitted=False, as_of=as_of).rows(Selection([id]))]:
        document = rows[0].document
    else:
        raise NotFoundError("station at that moment", id)
    if conditions.is_stale(document):
        raise ChangedError(f"Station {id!r} no longer has that ETag.")
    if conditions.is_known(document):
        return Response(status_code=304, headers={"ETag": etag(document)})
    return _tagged(document)


@router.put(
    "/{id}",
    response_model=Station,
    responses={
        200: {"headers": ETAG},
        201: {"model": Station, "description": "Created", "headers": ETAG},
        **problems(404, 412),
    },
)
def put_station(
    id: Annotated[Identifier, _ID],
    body: Annotated[StationFields, _EXAMPLE],
    conditions: Conditions,
    riada: Riada,
    caller: Calling,
) -> Response:
    """Create or replace a station. Fits made from it keep the record that they were made from."""
    if body.id not in (None, *spellings(id)):
        message = f"The body's id, {body.id!r}, is not the URL's, {id!r}."
        raise AnalysisError("conflicting_fields", message, "id")
    station = riada.store.stations.replacing(id, body)
    created = riada.store.stations.put(station, conditions.hold, caller)
    return _tagged(station.model_dump_json(), 201 if created else 200)


@router.delete("/{id}", status_code=204, responses=problems(404, 412))
def delete_station(id: StationId, conditions: Conditions, riada: Riada, caller: Calling) -> None:
    """Its fits and its versions stay, and it can be restored."""
    riada.store.stations.delete(riada.store.stations.stored_id(id), conditions.hold, caller)


@router.get("/{id}/versions", responses=problems(404))
def list_station_versions(id: StationId, window: Window, riada: Riada) -> Page[Version]:
    """Every change, newest first: when, by whom, and what. A deleted station has them too."""
    return window.page(*riada.store.versions.page(id, window.limit, window.offset))


@router.get(
    "/{id}/versions/{number}",
    response_model=Station,
    responses={200: {"headers": ETAG}, **problems(404)},
)
def get_station_version(id: StationId, number: Number, riada: Riada) -> Response:
    """The whole station, as that change left it."""
    return _tagged(riada.store.versions.get(id, number).document)


@router.post(
    "/{id}/versions/{number}/restore",
    response_model=Station,
    responses={200: {"headers": ETAG}, **problems(404, 409, 412)},
)
def restore_station_version(
    id: StationId, number: Number, conditions: Conditions, riada: Riada, caller: Calling
) -> Response:
    """Store it again, as a new version. A deleted station comes back with its floods."""
    version = riada.store.versions.get(id, number)
    riada.store.stations.restore(version, conditions.hold, caller)
    return _tagged(version.document)
