"""The two layers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row

from riada.application.layers import quantile_feature, station_feature
from riada.formats.writers.features import QUANTILE_COLUMNS, STATION_COLUMNS, Columns
from riada.store.errors import NotFoundError


@dataclass(frozen=True)
class Collection:
    id: str
    title: str
    description: str
    fitted: bool
    columns: Columns
    feature: Callable[[Row[Any]], dict[str, Any]]


COLLECTIONS = (
    Collection(
        "stations",
        "Stations",
        "Gauging stations, with a summary of each record.",
        False,
        STATION_COLUMNS,
        station_feature,
    ),
    Collection(
        "flood-quantiles",
        "Flood quantiles",
        "The design floods of each station's adopted fit.",
        True,
        QUANTILE_COLUMNS,
        quantile_feature,
    ),
)


def collection_named(identifier: str) -> Collection:
    for collection in COLLECTIONS:
        if collection.id == identifier:
            return collection
    raise NotFoundError("collection", identifier)
