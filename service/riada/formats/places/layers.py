"""A GIS layer as a table, and the shape of each of its rows."""

import json
import warnings
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, TypeGuard

from riada.core.limits import within_limit
from riada.core.phrases import listed
from riada.core.wording import say
from riada.formats.cells.grid import Cell, Row, check_table_size, filled_rows
from riada.formats.cells.projection import System
from riada.formats.cells.rows import Rows
from riada.formats.options import ReadOptions
from riada.formats.places.shapes import Shape, from_geojson, from_wkb, in_wgs84
from riada.formats.report import Report, quoted, refusal
from riada.formats.source import Content, head_of, whole
from riada.formats.stations import from_json
from riada.formats.tables.coordinates import DEGREES, PROJECTED, axis_of
from riada.formats.tables.roles import role_of
from riada.formats.writers.station_table import DESCRIPTOR

#: The heading of the features' own ids, which are no column of theirs.
FEATURE_ID = "fid"


class Layer(NamedTuple):
    names: list[str]
    #: A line is a feature's position, from 1.
    rows: Rows
    shapes: dict[int, Shape]
    system: System | None


def is_geopackage(source: object) -> TypeGuard[Content]:
    start = head_of(source, 70) if isinstance(source, bytes | Path) else b""
    return start.startswith(b"SQLite format 3\0") and start[68:70] == b"GP"


def chosen(names: Sequence[str], wanted: str | None, thing: str) -> str:
    """The only layer or sheet, or the one that is wanted."""
    if not names:
        raise refusal("empty_file", f"The file has no {thing} with data.")
    if found := [own for own in names if not names[1:] or own.lower() == (wanted or "").lower()]:
        return found[0]
    message = say(
        "The file has the {thing}s {names}. Choose one with {@sheet:NAME}.",
        thing=thing,
        names=listed([*map(quoted, names)]),
    )
    raise refusal("unknown_sheet", message, option="sheet")


def require_few_enough(count: int) -> None:
    within_limit(count, "max_places", f"A file of {count:,} places", "file")


def json_layer(text: str, epsg: int | None, report: Report) -> Layer:
    """GeoJSON, or places as the API has them."""
    try:
        document = json.loads(text, object_hook=_with_shapes)
    except (ValueError, RecursionError) as error:
        raise refusal("invalid_json", f"The file is not valid JSON: {error}.") from None
    match document:
        case {"features": list(features)} | {"places": list(features)} | list(features):
            require_few_enough(len(features))
        case {"type": "Feature"}:
            features = [document]
        case _:
            message = 'Places in JSON are a GeoJSON FeatureCollection, or {"places": [...]}.'
            raise refusal("invalid_value", message)
    from_json.warn_of_pages(document, len(features), report)
    features = [own if isinstance(own, dict) else {} for own in features]
    entries = [*map(_properties, features)]
    names = [*dict.fromkeys(name for entry in entries for name in entry)]
    check_table_size(len(entries), len(entries) * len(names))
    rows = (
        Row(line, [from_json.cell_of(entry.get(name)) for name in names])
        for line, entry in enumerate(entries, start=1)
    )
    shapes = {
        line: shape if isinstance(shape, Shape) else Shape("other")
        for line, feature in enumerate(features, start=1)
        if (shape := feature.get("geometry")) is not None
    }
    system = from_json.epsg_of(document, otherwise=epsg)
    return Layer([own.strip() for own in names], Rows.of(rows), shapes, system)


def _with_shapes(found: dict[str, Any]) -> Any:
    """As arrays at once, since lists of numbers take ten times the memory."""
    is_shape = isinstance(found.get("type"), str) and isinstance(found.get("coordinates"), list)
    is_shape = is_shape and found.keys() <= {"type", "coordinates", "bbox", "crs"}
    return from_geojson(found["type"], found["coordinates"]) if is_shape else found


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    if "properties" not in feature:
        entry = {name: own for name, own in feature.items() if name != "geometry"}
    else:
        entry = own if isinstance(own := feature["properties"], dict) else {}
        if feature.get("id") is not None:
            entry.setdefault(FEATURE_ID, feature["id"])
    if isinstance(entry.get("descriptors"), dict):
        entry |= {DESCRIPTOR + name: own for name, own in entry.pop("descriptors").items()}
    return entry


def station_rows(content: Content, options: ReadOptions, report: Report) -> Rows:
    """A GeoPackage's layer of points as a table, with a heading. Its reaches may lie beside it."""
    names, rows, shapes, system = geopackage_layer(content, options.sheet, "Point")
    if other := next((n for n, own in shapes.items() if not own.kind.endswith("Point")), None):
        raise refusal("invalid_value", f"Feature {other} is not a point.")
    points = in_wgs84(shapes, system, options.epsg, report)
    lost = (*DEGREES, *PROJECTED) if points else ()
    kept = [
        column
        for column, name in enumerate(names)
        if name != FEATURE_ID and (axis_of(name) or role_of(name)) not in lost
    ]

    def cells(row: Row) -> list[Cell]:
        point = points[row.line].document()["coordinates"] if row.line in points else []
        return [*map(row.at, kept), *point]

    heading = Row(0, [*(names[column] for column in kept), *lost[:2]])
    return Rows.of(filled_rows([heading, *(Row(row.line, cells(row)) for row in rows)]))


def geopackage_layer(content: Content, wanted: str | None, kind: str = "") -> Layer:
    """Layers of this `kind` of geometry come before the others."""
    import pyogrio  # GDAL is slow to load.

    with TemporaryDirectory(prefix="riada-") as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder, "places.gpkg")
        path.write_bytes(whole(content))
        try:
            layers = dict(pyogrio.list_layers(path).tolist())
            # QGIS keeps its styles in a table beside the layers.
            likely = [name for name, own in layers.items() if own and kind in own] or [*layers]
            layer = wanted if wanted in layers and not kind else chosen(likely, wanted, "layer")
            facts = pyogrio.read_info(path, layer, force_feature_count=True)
            require_few_enough(count := facts["features"])
            check_table_size(count, count * len(facts["fields"]))
            meta, ids, geometries, columns = pyogrio.raw.read(
                path, layer, force_2d=True, return_fids=True, datetime_as_string=True
            )
        except (RuntimeError, UnicodeError):
            message = "The GeoPackage is damaged, or has no layer of features. Save it again."
            raise refusal("unreadable_file", message) from None
    cells = zip(*(map(from_json.cell_of, _values(own)) for own in (*columns, ids)), strict=True)
    rows = Rows.of(Row(line, [*own]) for line, own in enumerate(cells, start=1))
    shapes = {
        line: shape
        for line, data in enumerate(() if geometries is None else geometries, start=1)
        if data and (shape := from_wkb(data))
    }
    # A GeoPackage has to name a system even where none is known.
    system = None if "undefined" in str(meta["crs"])[:60].lower() else meta["crs"]
    return Layer([*meta["fields"], facts["fid_column"] or FEATURE_ID], rows, shapes, system)


def _values(column: Any) -> list[Any]:
    """Widened as it is, the 0.1 of a column of single precision would be 0.10000000149."""
    values: list[Any]
    values = (column.astype(str).astype(float) if column.dtype == "float32" else column).tolist()
    return [None if value != value else value for value in values]
