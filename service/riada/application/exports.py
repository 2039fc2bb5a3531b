"""The store's layers as files."""

from collections.abc import Iterable, Iterator
from typing import Any

from sqlalchemy import Engine, Row

from riada.application.filters import Filters
from riada.application.layers import FLOODS, STATIONS, View, quantile_feature, standing_fit
from riada.formats.writers import quantile_table
from riada.formats.writers.geopackage import Points
from riada.store.layers import Selection

_OF_THE_STATION = ("name", "longitude", "latitude", "stale", "marked")
_OF_THE_FEATURE = (
    *("quality", "quality_reason", "record_years", "publication_id"),
    *("peaks", "added_years", "by_population"),
)


def quantile_rows(rows: Iterable[Row[Any]]) -> Iterator[list[object]]:
    """A station that could not be fitted has one row, with the reason."""
    yield [
        "station_id",
        *quantile_table.COLUMNS,
        *_OF_THE_STATION,
        *_OF_THE_FEATURE,
        *quantile_table.CRLB,
    ]
    for row in rows:
        properties = quantile_feature(row)["properties"]
        shared = [getattr(row, name) for name in _OF_THE_STATION]
        shared += [properties[name] for name in _OF_THE_FEATURE]
        floods = (
            [properties] if row.fit_id is None else quantile_table.flood_rows(standing_fit(row))
        )
        for flood in floods:
            crlb = map(flood.get, quantile_table.CRLB)
            yield [row.id, *map(flood.get, quantile_table.COLUMNS), *shared, *crlb]


def both_layers(engine: Engine, selection: Selection, filters: Filters = ()) -> list[Points]:
    """The floods, then the stations. With filters, only the stations of those floods."""
    filters = list(filters)
    floods, stations = View(engine, FLOODS, filters), View(engine, STATIONS)
    shown = list(floods.features(selection))
    ids = {feature["id"] for feature in shown}
    placed = [own for own in stations.features(selection) if not filters or own["id"] in ids]
    return [
        # A hyphen in a table's name would have to be quoted in every query.
        Points(FLOODS.id.replace("-", "_"), FLOODS.description, floods.columns, shown),
        Points(STATIONS.id, STATIONS.description, stations.columns, placed),
    ]
