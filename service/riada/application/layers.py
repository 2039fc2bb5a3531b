"""The store's two layers, as features."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Engine, Row

from riada.analyses.quality import NOT_FITTED, quality_of
from riada.application.filters import Filters, matcher
from riada.formats.writers import features
from riada.formats.writers.attributes import AttributeColumns
from riada.store.documents import as_utc
from riada.store.errors import NotFoundError
from riada.store.layers import Layer, Selection

Feature = dict[str, Any]


def _values(row: Row[Any]) -> dict[str, Any]:
    # GDAL keeps milliseconds, and rounding 0.9996 s up to a whole one breaks its clients.
    moment = as_utc(row.moment).isoformat(timespec="milliseconds").replace("+00:00", "Z")
    return row._asdict() | {"station_id": row.id, "updated_at": moment, "fitted_at": moment}


def standing_fit(row: Row[Any]) -> dict[str, Any]:
    """With the cautions that its station has gained since, which make no fit stale."""
    fit: dict[str, Any] = json.loads(row.digest)
    if '"cautions"' in row.station:
        known = {caution["code"] for caution in (fit["record"] or {}).get("cautions", ())}
        cautions = json.loads(row.station)["record"].get("cautions", ())
        fit["warnings"] += [caution for caution in cautions if caution["code"] not in known]
    return fit


def station_feature(row: Row[Any]) -> Feature:
    values = _values(row) | features.record_values(json.loads(row.document)["record"])
    return features.feature(values, features.typed(values, features.STATION_COLUMNS))


def quantile_feature(row: Row[Any]) -> Feature:
    values = _values(row) | (_failure_values(row) if row.fit_id is None else _fit_values(row))
    return features.feature(values, features.typed(values, features.QUANTILE_COLUMNS))


def _fit_values(row: Row[Any]) -> dict[str, Any]:
    fit = standing_fit(row)
    quality, summary = quality_of(fit, stale=row.stale), fit["record_summary"]
    return {
        **features.fit_values(fit),
        **features.flood_values(fit),
        "quality": quality.flag,
        "quality_reason": quality.reason,
        "record_years": summary["systematic_years"],
        "total_years": summary["years"],
    }


def _failure_values(row: Row[Any]) -> dict[str, Any]:
    failure = json.loads(row.failure)
    since = "The record has changed since it was refused, so fit it again. " * row.stale
    return {
        "units": json.loads(row.station)["record"]["units"],
        "quality": NOT_FITTED,
        "quality_reason": since + failure["message"],
        "warnings": failure["code"],
    }


@dataclass(frozen=True)
class Collection:
    id: str
    title: str
    description: str
    fitted: bool
    columns: features.Columns
    feature: Callable[[Row[Any]], Feature]


STATIONS = Collection(
    "stations",
    "Stations",
    "Gauging stations, with a summary of each record.",
    False,
    features.STATION_COLUMNS,
    station_feature,
)
FLOODS = Collection(
    "flood-quantiles",
    "Flood quantiles",
    "The design floods of each station's adopted fit.",
    True,
    features.QUANTILE_COLUMNS,
    quantile_feature,
)
COLLECTIONS = (STATIONS, FLOODS)


def collection_named(identifier: str) -> Collection:
    for collection in COLLECTIONS:
        if collection.id == identifier:
            return collection
    raise NotFoundError("collection", identifier)


class View:
    """A collection as the store now has it: with its stations' attributes, and maybe filtered."""

    def __init__(
        self, engine: Engine, collection: Collection, filters: Filters = (), *, strict: bool = True
    ) -> None:
        """Unless `strict`, a filter that names no column is passed over."""
        self._collection = collection
        self._layer = Layer(engine, fitted=collection.fitted)
        self._attributes = AttributeColumns(self._layer.attributes())
        self.columns = collection.columns | self._attributes.columns
        self._filters = [own for own in filters if strict or own[0] in self.columns]
        self._matches = matcher(self._filters, self.columns)

    def features(self, selection: Selection) -> Iterator[Feature]:
        every = map(self._feature, self._layer.rows(selection))
        return (feature for feature in every if self._matches(feature["properties"]))

    def rows(self, selection: Selection) -> Iterator[Row[Any]]:
        for row in self._layer.rows(selection):
            if not self._filters or self._matches(self._feature(row)["properties"]):
                yield row

    def page(self, selection: Selection, limit: int, offset: int) -> tuple[list[Feature], int]:
        """With how many match in all."""
        if not self._filters:
            rows = self._layer.rows(selection, limit, offset)
            return [*map(self._feature, rows)], self._layer.count(selection)
        page, count = [], 0
        for count, feature in enumerate(self.features(selection), start=1):
            if offset < count <= offset + limit:
                page.append(feature)
        return page, count

    def _feature(self, row: Row[Any]) -> Feature:
        feature = self._collection.feature(row)
        feature["properties"] |= self._attributes.values(json.loads(row.attributes or "{}"))
        return feature
