"""The store's layers as features and table rows."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from sqlalchemy import Row

from riada.formats.writers import features, quantile_table
from riada.store.documents import as_utc

_STATION_COLUMNS = ("name", "longitude", "latitude", "stale", "marked")


def _values(row: Row[Any]) -> dict[str, Any]:
    # GDAL keeps milliseconds, and rounding 0.9996 s up to a whole one breaks its clients.
    moment = as_utc(row.moment).isoformat(timespec="milliseconds").replace("+00:00", "Z")
    return row._asdict() | {"station_id": row.id, "updated_at": moment, "fitted_at": moment}


def station_feature(row: Row[Any]) -> dict[str, Any]:
    values = _values(row) | features.record_values(json.loads(row.document)["record"])
    return features.feature(values, features.typed(values, features.STATION_COLUMNS))


def quantile_feature(row: Row[Any]) -> dict[str, Any]:
    fit = json.loads(row.document)
    values = _values(row) | features.fit_values(fit) | features.flood_values(fit)
    return features.feature(values, features.typed(values, features.QUANTILE_COLUMNS))


def quantile_rows(rows: Iterable[Row[Any]]) -> Iterator[list[object]]:
    yield ["station_id", *quantile_table.COLUMNS, *_STATION_COLUMNS]
    for row in rows:
        station = [getattr(row, name) for name in _STATION_COLUMNS]
        for quantile in quantile_table.quantile_rows(json.loads(row.document)):
            yield [row.id, *quantile, *station]
