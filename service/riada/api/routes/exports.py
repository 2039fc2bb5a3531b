import asyncio
import json
from collections.abc import Iterable
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response

from riada.analyses.schema import Identifier
from riada.api.dependencies import Riada
from riada.api.ogc.documents import GeoJSONResponse
from riada.api.ogc.links import GEOJSON
from riada.api.problems import problems
from riada.api.routes.fits import FitId
from riada.application import exports, files
from riada.application.layers import FLOODS, STATIONS, Collection, View
from riada.formats.writers import features, quantile_table
from riada.formats.writers.geopackage import geopackage
from riada.formats.writers.spreadsheet import csv_lines
from riada.store.errors import NotFoundError
from riada.store.layers import Selection

router = APIRouter(prefix="/v1", tags=["files"])

# Excel reads CSV as UTF-8 only if it starts with this.
_BYTE_ORDER_MARK = "\ufeff"
_GEOPACKAGE = "application/geopackage+sqlite3"


def _selection(
    riada: Riada,
    station_id: Annotated[
        list[Identifier] | None, Query(max_length=500, description="Only these; may be repeated.")
    ] = None,
) -> Selection:
    stored = riada.store.lookup("stations", station_id or ())
    for identifier in station_id or ():
        if identifier not in stored:
            raise NotFoundError("station", identifier)
    return Selection(station_id and [*map(riada.store.stations.stored_id, station_id)])


Selected = Annotated[Selection, Depends(_selection)]


async def _filters(request: Request) -> list[tuple[str, str]]:
    return [item for item in request.query_params.multi_items() if item[0] != "station_id"]


Filtered = Annotated[list[tuple[str, str]], Depends(_filters)]


def _view(riada: Riada, collection: Collection, filters: Filtered) -> View:
    """Programs may add parameters of their own, as against caches."""
    return View(riada.store.engine, collection, filters, strict=False)


def _responses(media_type: str, kind: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"content": {media_type: {"schema": {"type": kind}}}}} | problems(404)


_CSV: dict[str, Any] = {"response_class": Response, "responses": _responses("text/csv", "string")}
_GEOJSON: dict[str, Any] = {"response_class": Response, "responses": _responses(GEOJSON, "object")}


def _named(name: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{name}"'}


def _csv(text: str, name: str) -> Response:
    mark = "" if text.isascii() else _BYTE_ORDER_MARK
    return Response(mark + text, headers=_named(name), media_type="text/csv")


def _geojson(items: Iterable[dict[str, Any]], name: str) -> Response:
    return GeoJSONResponse({"type": "FeatureCollection", "features": [*items]}, 200, _named(name))


@router.get("/exports/stations.csv", **_CSV)
async def export_stations_csv(selection: Selected, filters: Filtered, riada: Riada) -> Response:
    """A row for each observation and period. It imports again unchanged."""

    def documents() -> list[str]:
        return [row.document for row in _view(riada, STATIONS, filters).rows(selection)]

    text = await riada.pool.run(files.stations_csv, await asyncio.to_thread(documents))
    return _csv(text, "stations.csv")


@router.get("/exports/stations.geojson", **_GEOJSON)
def export_stations_geojson(selection: Selected, filters: Filtered, riada: Riada) -> Response:
    """A point for each station, with its record. It imports again unchanged."""
    rows = _view(riada, STATIONS, filters).rows(selection)
    stations = (features.station_feature(json.loads(row.document)) for row in rows)
    return _geojson(stations, "stations.geojson")


@router.get("/exports/quantiles.csv", **_CSV)
def export_quantiles_csv(selection: Selected, filters: Filtered, riada: Riada) -> Response:
    """A row for each station and return period of its adopted fit."""
    rows = _view(riada, FLOODS, filters).rows(selection)
    return _csv("".join(csv_lines(exports.quantile_rows(rows))), "quantiles.csv")


@router.get("/exports/quantiles.geojson", **_GEOJSON)
def export_quantiles_geojson(selection: Selected, filters: Filtered, riada: Riada) -> Response:
    """The layer `flood-quantiles`, as one file."""
    return _geojson(_view(riada, FLOODS, filters).features(selection), "quantiles.geojson")


@router.get(
    "/exports/floods.gpkg", response_class=Response, responses=_responses(_GEOPACKAGE, "string")
)
async def export_geopackage(selection: Selected, filters: Filtered, riada: Riada) -> Response:
    """Both layers in one GeoPackage. Any column of `flood-quantiles` filters it."""
    layers = await asyncio.to_thread(exports.both_layers, riada.store.engine, selection, filters)
    content = await riada.pool.run(geopackage, layers)
    return Response(content, headers=_named("floods.gpkg"), media_type=_GEOPACKAGE)


@router.get("/fits/{id}/quantiles.csv", **_CSV)
def get_fit_quantiles_csv(id: FitId, riada: Riada) -> Response:
    """A row for each return period of one fit."""
    fit = json.loads(riada.store.fits.document(id))
    lines = csv_lines(quantile_table.own_table(fit))
    return _csv("".join(lines), f"quantiles-{fit['id'][:8]}.csv")
