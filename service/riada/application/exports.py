"""The store's layers as files."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from sqlalchemy import Engine

from riada.application.filters import Filters
from riada.application.layers import FLOODS, PLACES, STATIONS, View, quantile_values, standing_fit
from riada.formats.writers import quantile_table
from riada.formats.writers.features import with_cubic_metres
from riada.formats.writers.geopackage import Piece, pieces_of
from riada.store.documents import AnyRow
from riada.store.layers import Key, Selection

_OF_THE_STATION = ("name", "longitude", "latitude", "stale", "marked")
_OF_THE_FEATURE = (
    *("quality", "quality_reason", "record_years", "publication_id"),
    *("peaks", "added_years", "by_population"),
)
_OF_THE_REGISTER = ("published_at", "published_by")
_FLOWS = ("value", "lower", "upper")
_CONVERTED = [f"{name}_m3s" for name in _FLOWS]


def quantile_rows(rows: Iterable[AnyRow]) -> Iterator[list[object]]:
    """A station that could not be fitted has one row, with the reason."""
    yield [
        "station_id",
        *quantile_table.COLUMNS,
        *_OF_THE_STATION,
        *_OF_THE_FEATURE,
        *quantile_table.CRLB,
        *_OF_THE_REGISTER,
        *_CONVERTED,
    ]
    for row in rows:
        properties = quantile_values(row)
        shared = [getattr(row, name) for name in _OF_THE_STATION]
        shared += [properties.get(name) for name in _OF_THE_FEATURE]
        floods = (
            [properties] if row.fit_id is None else quantile_table.flood_rows(standing_fit(row))
        )
        for flood in floods:
            crlb = map(flood.get, quantile_table.CRLB)
            yield [
                row.id,
                *map(flood.get, quantile_table.COLUMNS),
                *shared,
                *crlb,
                *map(properties.get, _OF_THE_REGISTER),
                *map(with_cubic_metres(flood, _FLOWS).get, _CONVERTED),
            ]


def all_layers(
    engine: Engine, selection: Selection, filters: Filters = (), as_of: datetime | None = None
) -> Iterator[Piece]:
    """The floods, the stations and any places. With filters, only the stations of those floods.

    A filter selects nothing of a layer that lacks its column.
    """
    filters = list(filters)
    floods, stations, places = (View(engine, own, (), as_of) for own in (FLOODS, STATIONS, PLACES))
    shown, reaches = list[Key](), list[Key]()
    names = {name for name, _ in filters}
    if of_places := names <= places.columns.keys() and selection.ids is None:
        reaches = places.filtered(filters).keys(selection)
    if names <= floods.columns.keys() or not of_places:
        shown = floods.filtered(filters).keys(selection)
    ids = {key.id for key in shown}
    placed = [key for key in stations.keys(selection) if not filters or key.id in ids]
    yield from _pieces(floods, shown)
    yield from _pieces(stations, placed)
    yield from _pieces(places, reaches) if reaches else ()


def _pieces(view: View, keys: list[Key]) -> Iterator[Piece]:
    layer = Piece(view.collection.id, view.collection.description, view.columns, view.shapes)
    return pieces_of(layer, view.features(keys))
