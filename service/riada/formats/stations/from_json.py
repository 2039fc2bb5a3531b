"""Our JSON, GeoJSON, and tables written as JSON."""

import json
import re
from typing import Any

from riada.analyses.fit.request import FitOptions
from riada.core.wording import say
from riada.formats.agencies.usgs_services import is_nwis_json, nwis_json_rows
from riada.formats.cells.grid import MOST_CELLS, Cell, Row, filled_rows, text_of
from riada.formats.cells.projection import placed
from riada.formats.report import Report, quoted, refusal
from riada.formats.stations.finish import validated
from riada.formats.tables.links import Links
from riada.records.record import Record
from riada.records.station import StationFields

_WGS84 = re.compile(r"CRS:?84|4326|4258|4269")
_OF_NO_STATION = {*FitOptions.model_fields, "engine_version"} - StationFields.model_fields.keys()


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(?:\{|\[\s*[\[{\]"\d-])', text))


def parse(text: str) -> Any:
    try:
        document = json.loads(text, object_pairs_hook=_unique_keys)
        json.dumps(document, ensure_ascii=False).encode()  # Refuses half of a surrogate pair.
    except (ValueError, RecursionError) as error:
        raise refusal("invalid_json", f"The file is not valid JSON: {error}.") from None
    return document


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"the key {quoted(key)} appears twice in one object")
        found[key] = value
    return found


def is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and document.get("type") in ("Feature", "FeatureCollection")


def epsg_of(document: Any, otherwise: int | None = None) -> int | None:
    """As a GIS writes it into a layer that is not in degrees; `otherwise` if it has no code."""
    if not is_geojson(document) or not (crs := str(document.get("crs") or "")):
        return None
    if code := re.search(r"EPSG\W+(?:[\d.]+:|0/)?(\d{4,6})\b", crs, re.IGNORECASE):
        return None if _WGS84.fullmatch(code[1]) else int(code[1])
    if _WGS84.search(crs):
        return None
    if otherwise:
        return otherwise
    message = say("The coordinates are not longitudes and latitudes. Set {@epsg:CODE}.")
    raise refusal("invalid_value", message, option="epsg")


def entries_of(document: Any) -> list[Any]:
    """The stations, or the rows, that a document holds."""
    if is_geojson(document):
        return _from_geojson(document)
    if is_nwis_json(document):
        return nwis_json_rows(document)
    if isinstance(document, dict):
        lists = (document.get(key) for key in ("stations", "sites"))
        if (listed := next((own for own in lists if isinstance(own, list)), None)) is not None:
            return listed
        rows = document.get("data", document.get("items"))
        is_table = isinstance(rows, list) and all(isinstance(row, dict) for row in rows)
        return rows if is_table and isinstance(rows, list) else [document]
    return list(document)


def warn_of_pages(document: Any, count: int, report: Report) -> None:
    """OGC APIs and Hub'Eau link to the other pages of an answer, or count its rows."""
    if not isinstance(document, dict):
        return
    links = document.get("links")
    relations = (
        [own.get("rel") for own in links if isinstance(own, dict)] if type(links) is list else []
    )
    total = document.get("numberMatched", document.get("count"))
    # Some servers link to a next page from every full one.
    if type(total) is int:
        partial = total > count
    else:
        partial = any(rel in relations or document.get(rel) for rel in ("next", "prev"))
    if partial:
        report.caution("more_pages", count=count)


def holds_records(entries: list[Any]) -> bool:
    keys = {"record", "observations", "periods"}
    objects = (entry for entry in entries if isinstance(entry, dict))
    return any(keys & own.keys() or _are_peaks(own.get("peaks")) for own in objects)


def _are_peaks(value: object) -> bool:
    """And not a table's column of flows. A GIS saves nested values as text."""
    return isinstance(value, dict) or (isinstance(value, str) and value.startswith("{"))


def station_of(entry: Any, epsg: int | None) -> StationFields:
    """From a station, a bare record, a fit request, or a result with its record."""
    if isinstance(entry, dict) and "record" not in entry:
        of_record = Record.model_fields
        record = {key: value for key, value in entry.items() if key in of_record}
        entry = {key: entry[key] for key in entry if key not in of_record} | {"record": record}
    elif isinstance(entry, dict) and entry.keys() & _OF_NO_STATION:
        asked = own if isinstance(own := entry.get("request"), dict) else entry
        entry = {
            "area_km2": asked.get("area_km2"),
            "id": entry.get("station_id"),
            "name": entry.get("name"),
            "record": entry["record"],
        }
    if isinstance(entry, dict) and type(entry.get("id")) is int:
        entry = entry | {"id": str(entry["id"])}
    if epsg and isinstance(entry, dict):
        entry = placed(_with_axes(entry), epsg)
    return validated(entry)


def rows_of(entries: list[Any]) -> list[Row]:
    """Flows, lists, objects with the same keys, or one object of columns. A line is a position."""
    if len(entries) == 1 and isinstance(columns := entries[0], dict):
        lists = [value for value in columns.values() if isinstance(value, list)]
        if lists and len(lists) == len(columns) and len(set(map(len, lists))) == 1:
            entries = [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]
    entries = ["null" if entry is None else entry for entry in entries]
    header: list[Row] = []
    if all(isinstance(entry, dict) for entry in entries):
        names = list(dict.fromkeys(key for entry in entries for key in entry))
        if len(names) * len(entries) > MOST_CELLS:
            raise refusal("limit_exceeded", f"A table may have {MOST_CELLS:,} cells. Split it.")
        header = [Row(0, [*names])]
        entries = [[entry.get(name) for name in names] for entry in entries]
    rows = (
        Row(position, [cell_of(value) for value in (entry if isinstance(entry, list) else [entry])])
        for position, entry in enumerate(entries, start=1)
    )
    return filled_rows([*header, *rows])


def cell_of(value: Any) -> Cell:
    if isinstance(value, float) or (type(value) is int and abs(value) < 2**53):
        return float(value)
    return "" if value is None else str(value).strip()


def _from_geojson(document: dict[str, Any]) -> list[Any]:
    features = [document] if document["type"] == "Feature" else document.get("features")
    if not isinstance(features, list):
        raise refusal("invalid_value", "A FeatureCollection needs a list of features.")
    entries = [_from_feature(feature, place) for place, feature in enumerate(features, start=1)]
    if holds_records(entries):
        links = Links(entry["id"] for entry in entries if isinstance(entry.get("id"), str))
        for entry in (own for own in entries if "downstream" in own):
            entry["downstream"] = links.named_by(cell_of(entry["downstream"]))
    if not document.get("crs") or _WGS84.search(str(document["crs"])):
        return entries
    return [*map(_with_axes, entries)]


def _with_axes(entry: dict[str, Any]) -> dict[str, Any]:
    """A point in another system is not a longitude and a latitude."""
    axes = {"longitude": "easting", "latitude": "northing"}
    own = {name: value for name, value in entry.items() if name not in axes}
    return own | {axis: entry[name] for name, axis in axes.items() if entry.get(name) is not None}


def _from_feature(feature: Any, place: int) -> dict[str, Any]:
    match feature:
        case {"properties": dict(properties)}:
            entry = dict(properties)
        case _:
            raise refusal("invalid_value", f"Feature {place} has no properties.")
    match feature.get("geometry"):
        case None:
            pass
        case {"type": "Point", "coordinates": [longitude, latitude, *_]} | {
            "type": "MultiPoint",
            "coordinates": [[longitude, latitude, *_]],
        }:
            entry |= {"longitude": longitude, "latitude": latitude}
        case _:
            raise refusal("invalid_value", f"Feature {place} is not a point.")
    if not holds_records([entry]):
        return entry
    # A GIS adds columns of its own, and saves nested values as text.
    nested: tuple[str, ...] = ("record", "observations", "periods", "rating_errors", "cautions")
    nested += ("peaks", "left_out", "descriptors", "attributes", "water_year")
    ids = (entry.get("station_id"), entry.get("id"), feature.get("id"))
    identifier = next((text_of(value) for value in ids if value is not None), None)
    return {
        key: parse(value) if key in nested and isinstance(value, str) else value
        for key, value in entry.items()
        if value is not None
        and (
            key in StationFields.model_fields
            or (key in (*nested, "units", "flow_kind") and "record" not in entry)
        )
    } | {"id": identifier}
