"""Layers of points as one GeoPackage, written by GDAL."""

import errno
import re
import struct
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from riada.core.errors import AnalysisError
from riada.formats.writers.features import Columns

# For each JSON type: NumPy's, and what lies under the mask of a null.
_ARRAYS: dict[str, tuple[Any, Any]] = {
    "string": (object, ""),
    "number": (np.float64, 0),
    "integer": (np.int64, 0),
    "boolean": (np.bool_, False),
    "date-time": ("datetime64[ms]", "1970-01-01"),
}
_GDAL_UTC = 100
# SQLite's limit, less the id and the geometry.
_MOST_COLUMNS = 1998
# GDAL gives no code for a full disk. These are its words, by how far it had got.
_NO_ROOM = re.compile("disk is full|disk I/O error|Failed to commit|no such table: gpkg_")


class Points(NamedTuple):
    name: str
    description: str
    columns: Columns
    features: Sequence[Mapping[str, Any]]


@contextmanager
def _telling_a_full_disk() -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:
        if _NO_ROOM.search(str(error)):
            raise OSError(errno.ENOSPC, "The disk has no room for the GeoPackage") from error
        raise


@_telling_a_full_disk()
def add_points(path: Path, layer: Points) -> None:
    """To the file and to the layer, each of which is made if it is not there."""
    from pyogrio.raw import write  # GDAL is slow to load.

    if len(layer.columns) > _MOST_COLUMNS:
        message = (
            f"The layer has {len(layer.columns):,} columns, and a GeoPackage takes "
            f"{_MOST_COLUMNS:,}. Export GeoJSON or CSV, or publish fewer return periods."
        )
        raise AnalysisError("limit_exceeded", message)
    arrays, masks, zones = [], [], {}
    for name, (kind, _) in layer.columns.items():
        values = [feature["properties"][name] for feature in layer.features]
        if kind == "date-time":
            values = [value and value.removesuffix("Z") for value in values]
            zones[name] = np.full(len(values), _GDAL_UTC)
        dtype, blank = _ARRAYS[kind]
        arrays.append(np.array([blank if value is None else value for value in values], dtype))
        masks.append(np.array([value is None for value in values], bool))
    write(
        path,
        np.array([_point(feature["geometry"]) for feature in layer.features], object),
        arrays,
        list(layer.columns),
        field_mask=masks,
        layer=layer.name,
        driver="GPKG",
        append=path.exists(),
        geometry_type="Point",
        crs="EPSG:4326",
        gdal_tz_offsets=zones,
        # Older releases of GDAL, and so of QGIS, warn of any later version.
        dataset_options={"VERSION": "1.2"},
        layer_options={"DESCRIPTION": layer.description},
    )


def _point(geometry: Mapping[str, Any] | None) -> bytes | None:
    """As well-known binary."""
    return struct.pack("<BIdd", 1, 1, *geometry["coordinates"]) if geometry else None
