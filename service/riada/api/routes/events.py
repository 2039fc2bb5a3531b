import asyncio
from collections.abc import Callable
from typing import Annotated, Any, Literal

from fastapi import Depends, Query, Response
from pydantic import WrapValidator

from riada.analyses.fit.events import Events, EventsRequest
from riada.api.dependencies import Riada, example, json_response
from riada.api.downloads import CSV_ROUTE, GEOJSON_ROUTE, csv_download, geojson_download
from riada.api.moments import AsOf
from riada.api.routing import Router
from riada.application.events import events_of
from riada.core.moments import as_of_in
from riada.formats.measured_flows import read_flows
from riada.formats.writers.events import event_features, events_csv

router = Router(prefix="/v1", tags=["events"])

_EXAMPLE = {"flows": [{"station_id": "jucar", "flow": 4200, "units": "m3/s"}]}
_TABLE = {"schema": {"type": "string"}, "example": "station,flow (m3/s)\njucar,4200\n"}
_OR_A_TABLE = {"requestBody": {"content": {"text/csv": _TABLE}}}


def _unless_a_table(body: Any, check: Callable[[Any], Any]) -> Any:
    """FastAPI hands on as bytes what was not sent as JSON."""
    return body if isinstance(body, bytes) else check(body)


async def _events(
    body: Annotated[EventsRequest, WrapValidator(_unless_a_table), example(_EXAMPLE, "One flood")],
    riada: Riada,
    as_of: AsOf,
    decimal: Annotated[
        Literal["point", "comma"] | None, Query(description="A table's decimal mark, if in doubt.")
    ] = None,
) -> Events:
    given: object = body
    if isinstance(given, bytes):
        body = EventsRequest(flows=await riada.pool.run(read_flows, given, decimal))
    return await asyncio.to_thread(
        events_of, riada.store, body.flows, as_of_in(body.as_of) or as_of
    )


Answered = Annotated[Events, Depends(_events)]


@router.post("/events", response_model=Events, openapi_extra=_OR_A_TABLE)
def read_events(events: Answered) -> Response:
    """How rare each flow is, on the curve that the map shows for its station. Nothing is fitted.

    The body may also be a table with the columns station and flow.
    """
    return json_response(events.model_dump_json())


@router.post("/events.csv", openapi_extra=_OR_A_TABLE, **CSV_ROUTE)
def read_events_csv(events: Answered) -> Response:
    """As POST /v1/events, with a row for each flow."""
    return csv_download([events_csv(events)], "events.csv")


@router.post("/events.geojson", openapi_extra=_OR_A_TABLE, **GEOJSON_ROUTE)
def read_events_geojson(events: Answered) -> Response:
    """As POST /v1/events, with a point for each flow."""
    return geojson_download(event_features(events), "events.geojson")
