"""The store's layers, as features."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from typing import Any, Self

from sqlalchemy import Engine

from riada.analyses.fit.quality import NOT_FITTED, quality_of
from riada.application.filters import Filters, holds, matches_of
from riada.core.moments import as_utc
from riada.formats.writers import features, place_layer
from riada.formats.writers.attributes import AttributeColumns
from riada.formats.writers.features import Feature
from riada.records.staleness import staleness
from riada.store.documents import AnyRow
from riada.store.errors import NotFoundError
from riada.store.layers import Key, Layer, Match, Selection
from riada.store.place_layer import PlaceLayer, ShownPlace

_DELETED = {
    "code": "fit_deleted",
    "message": "The fit that was shown then was never published, and has been deleted since.",
}


def _moment(moment: datetime | None) -> str | None:
    # GDAL keeps milliseconds, and rounding 0.9996 s up to a whole one breaks its clients.
    if moment is None:
        return None
    return as_utc(moment).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def _values(row: AnyRow) -> dict[str, Any]:
    moment = _moment(row.moment)
    return row._asdict() | {"station_id": row.id, "updated_at": moment, "fitted_at": moment}


def standing_fit(row: AnyRow) -> dict[str, Any]:
    """With the cautions that its station has gained since, which make no fit stale."""
    fit: dict[str, Any] = json.loads(row.digest)
    if '"cautions":[{' in row.station:  # Most have none, and are long to parse.
        known = {caution["code"] for caution in (fit["record"] or {}).get("cautions", ())}
        cautions = json.loads(row.station)["record"].get("cautions", ())
        fit["warnings"] += [caution for caution in cautions if caution["code"] not in known]
    return fit


def station_values(row: AnyRow) -> dict[str, Any]:
    values = features.record_values(json.loads(row.document)["record"])
    return _values(row) | features.with_cubic_metres(values, ["largest_flow"])


def quantile_values(row: AnyRow) -> dict[str, Any]:
    values = _values(row) | {"published_at": _moment(row.published_at)}
    return values | (
        _failure_values(row) if row.fit_id is None else features.with_cubic_metres(_fit_values(row))
    )


def _fit_values(row: AnyRow) -> dict[str, Any]:
    fit = standing_fit(row)
    stale = row.stale_fit and staleness(json.loads(row.stale_fit), json.loads(row.station))
    quality, summary = quality_of(fit, stale=stale), fit["record_summary"]
    return {
        **features.fit_values(fit),
        **features.flood_values(fit),
        "quality": quality.flag,
        "quality_reason": quality.reason,
        "engine_version": fit.get("engine_version"),
        "record_years": summary["systematic_years"],
        "total_years": summary["years"],
    }


def _failure_values(row: AnyRow) -> dict[str, Any]:
    failure = json.loads(row.failure) if row.failure else _DELETED
    since = "The record has changed since it was refused, so fit it again. "
    since *= bool(row.stale and row.failure)
    return {
        "units": json.loads(row.station)["record"]["units"],
        "quality": NOT_FITTED,
        "quality_reason": since + failure["message"],
        "warnings": failure["code"],
    }


def place_values(place: ShownPlace) -> dict[str, Any]:
    values = features.with_cubic_metres(json.loads(place.properties))
    if changed := place.changed_gauges:
        flag = values["quality"]
        since = f"The record has changed at {changed:,} of its region's gauges, so refresh it."
        values["quality"] = "fair" if flag == "good" else flag
        values["quality_reason"] = since + f" {values['quality_reason']}" * (flag != "good")
    return values | {
        "id": place.id,
        "geometry": place.geometry and json.loads(place.geometry),
        "stale": changed > 0,
        "publication_id": place.set.publication_id,
        "published_at": _moment(place.set.made_at),
        "published_by": place.set.made_by,
    }


@dataclass(frozen=True)
class Collection:
    id: str
    title: str
    description: str
    #: What one feature is.
    kind: str
    #: Given the engine and `as_of`.
    layer: Callable[..., Layer | PlaceLayer]
    columns: features.Columns
    values: Callable[[Any], dict[str, Any]]


STATIONS = Collection(
    "stations",
    "Stations",
    "Gauging stations, with a summary of each record.",
    "station",
    partial(Layer, fitted=False),
    features.STATION_COLUMNS,
    station_values,
)
FLOODS = Collection(
    "flood-quantiles",
    "Flood quantiles",
    "The design floods of each station's adopted fit.",
    "fitted station",
    partial(Layer, fitted=True),
    features.QUANTILE_COLUMNS,
    quantile_values,
)
PLACES = Collection(
    place_layer.NAME,
    "Place floods",
    place_layer.DESCRIPTION,
    "published place",
    PlaceLayer,
    place_layer.PLACE_COLUMNS,
    place_values,
)
COLLECTIONS = (STATIONS, FLOODS, PLACES)


def collection_named(identifier: str) -> Collection:
    for collection in COLLECTIONS:
        if collection.id == identifier:
            return collection
    raise NotFoundError("collection", identifier)


class View:
    """A collection as it is or was: with all its return periods and attributes, and filtered."""

    def __init__(
        self,
        engine: Engine,
        collection: Collection,
        filters: Filters = (),
        as_of: datetime | None = None,
    ) -> None:
        self.collection = collection
        self._layer = layer = collection.layer(engine, as_of=as_of)
        self.shapes = layer.shapes()
        floods = features.flood_columns(layer.unusual_periods())
        self._own_columns = collection.columns | floods
        self._stations = layer.attributes()
        self._attributes = AttributeColumns(self._stations.values(), floods)
        self.columns = self._own_columns | self._attributes.columns
        self.filtered(filters)

    def filtered(self, filters: Filters) -> Self:
        """From now on."""
        matches = matches_of(filters, self.columns)
        self._stored = [own for own in matches if self._layer.can_match(own.column)]
        self._of_attributes = [own for own in matches if own.column in self._attributes.columns]
        #: These need each station's fit or record to be read.
        self._computed = [own for own in matches if own not in self._stored + self._of_attributes]
        return self

    def keys(self, selection: Selection) -> list[Key]:
        """Of all that match. They hold the layer as it is at this moment."""
        keys = self._layer.keys(replace(selection, matches=self._stored))
        if wanted := self._of_attributes:
            keys = [
                k
                for k in keys
                if _all_hold(wanted, self._attributes.values(self._stations.get(k.id, {})))
            ]
        if wanted := self._computed:
            values = map(self.collection.values, self._layer.read(keys))
            keys = [key for key, own in zip(keys, values, strict=True) if _all_hold(wanted, own)]
        return keys

    def page(self, selection: Selection, offset: int, limit: int) -> tuple[list[Key], int]:
        """With how many match in all."""
        if not (self._of_attributes or self._computed):
            return self._layer.page(replace(selection, matches=self._stored), offset, limit)
        keys = self.keys(selection)
        return keys[offset : offset + limit], len(keys)

    def rows(self, keys: Iterable[Key]) -> Iterator[Any]:
        return self._layer.read(keys)

    def features(self, keys: Iterable[Key]) -> Iterator[Feature]:
        for row in self.rows(keys):
            values = self.collection.values(row)
            attributes = self._attributes.values(json.loads(values.get("attributes") or "{}"))
            yield features.feature(values, features.typed(values, self._own_columns) | attributes)


def _all_hold(matches: Iterable[Match], values: Mapping[str, Any]) -> bool:
    return all(holds(match, values.get(match.column)) for match in matches)
