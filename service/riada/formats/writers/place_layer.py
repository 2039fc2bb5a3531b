"""The floods of places as a layer: its columns and features, and files of it."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from riada.analyses.fit.quality import NOT_FITTED, quality_of
from riada.analyses.regional_fit.place_result import PlaceFloods
from riada.analyses.regional_fit.result import RegionalFit
from riada.analyses.regional_fit.shared_warnings import warnings_of_places
from riada.core.errors import AnalysisError
from riada.core.schema import USUAL_PERIODS
from riada.formats.writers import features
from riada.formats.writers.features import QUANTILE_COLUMNS, Columns, Feature
from riada.formats.writers.geopackage import Piece, pieces_of, write_geopackage
from riada.frequency.sizes.model import DONORS

NAME, DESCRIPTION = "place-floods", "The design floods of places with no gauge."


def _as_for_stations(*names: str) -> Columns:
    return {name: QUANTILE_COLUMNS[name] for name in names}


PLACE_COLUMNS: Columns = (
    {"place_id": ("string", "The place's id"), "name": ("string", "The place's name")}
    | _as_for_stations("area_km2", "units")
    | {"downstream": ("string", "The id of the next place or gauge on its river")}
    | _as_for_stations("distribution", "method", "quality", "quality_reason", "warnings")
    | {
        "stale": ("boolean", "The record of a gauge of its region has changed since the fit"),
        "donors": ("string", "The gauges that weigh most, each with its weight"),
        "median_error": ("number", "The region's error of ln median flood, at gauges left out"),
        "median_covered": ("number", "The share of those gauges whose 95% limits held"),
    }
    | features.flood_columns(USUAL_PERIODS, ("value", "lower", "upper"))
    | _as_for_stations("interval_method", "interval_level", "publication_id")
    | {"published_at": ("date-time", "When it was published")}
    | _as_for_stations("published_by", "engine_version")
    | features.flood_columns(USUAL_PERIODS, ["median", "m3s"])
    | {
        f"donor_{rank}{suffix}": (kind, f"The {what} of its donor number {rank}")
        for rank in range(1, DONORS + 1)
        for suffix, kind, what in (("", "string", "id"), ("_weight", "number", "weight"))
    }
)


class PlaceFeatures:
    """Makes the features of a region's places, which it takes as JSON has them."""

    def __init__(self, region: RegionalFit | PlaceFloods) -> None:
        doubts = warnings_of_places(region)
        self._warnings = [{"code": own.code} for own in doubts]
        self._interval = {"method": region.interval.method}
        error = region.place_error
        self._shared = {
            **region.model_dump(include={"distribution", "method", "engine_version"}),
            **(error.model_dump(include={"median_error", "median_covered"}) if error else {}),
            "interval_method": region.interval.method,
            "interval_level": region.interval.level,
        }

    def of(self, place: Mapping[str, Any]) -> Feature:
        """Its properties lack the columns that are empty."""
        values = self._shared | {name: place.get(name) for name in ("name", "units", "downstream")}
        values |= {"place_id": place["id"], "area_km2": place["descriptors"].get("area_km2")}
        values |= _failure(place["error"]) if place.get("error") else self._floods(place)
        return {
            "type": "Feature",
            "id": place["id"],
            "geometry": place.get("geometry") or features.point_of(place["descriptors"]),
            "properties": {name: own for name, own in values.items() if own is not None},
        }

    def _floods(self, place: Mapping[str, Any]) -> dict[str, Any]:
        warnings = [*place["warnings"], *self._warnings]
        quality = quality_of({**place, "warnings": warnings, "interval": self._interval})
        return features.flood_cells(place["quantiles"]) | {
            "quality": quality.flag,
            "quality_reason": quality.reason,
            "warnings": features.codes_of(warnings),
            "donors": donors_cell(place),
            **dict(_donor_columns(place)),
        }


def _donor_columns(place: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for rank, own in enumerate(place.get("donors", ()), start=1):
        yield f"donor_{rank}", own["id"]
        yield f"donor_{rank}_weight", own["weight"]


def donors_cell(place: Mapping[str, Any]) -> str | None:
    donors = (f"{own['id']} ({own['weight']:.2f})" for own in place.get("donors", ()))
    return ", ".join(donors) or None


def _failure(error: Mapping[str, Any]) -> dict[str, Any]:
    reason = (error.get("wordings") or {}).get("plain", error["message"])
    return {"quality": NOT_FITTED, "quality_reason": reason, "warnings": error["code"]}


def place_rows(columns: Columns, places: Iterable[Feature]) -> Iterator[list[object]]:
    """A reach has the coordinates of its lower end."""
    yield [*columns, "longitude", "latitude"]
    for place in places:
        outlet = positions_of(place["geometry"])[-1:] or [(None, None)]
        yield [*place["properties"].values(), *outlet[0]]


def positions_of(geometry: Mapping[str, Any] | None) -> list[Any]:
    if geometry is None:
        return []
    if geometry["type"] == "MultiLineString":
        return [position for line in geometry["coordinates"] for position in line]
    return [geometry["coordinates"]] if geometry["type"] == "Point" else geometry["coordinates"]


def write_places(region: RegionalFit | PlaceFloods, path: Path) -> None:
    """As a GeoPackage or as GeoJSON, by the end of its name. It replaces the file."""
    places = region.ungauged if isinstance(region, RegionalFit) else region.places
    periods = {row.return_period for place in places for row in place.quantiles}
    columns = PLACE_COLUMNS | features.flood_columns(sorted(periods.difference(USUAL_PERIODS)))
    made = map(PlaceFeatures(region).of, (own.model_dump(exclude={"curves"}) for own in places))
    whole = (
        own | {"properties": features.typed(features.with_cubic_metres(own["properties"]), columns)}
        for own in made
    )
    if (suffix := path.suffix.lower()) == ".gpkg":
        shapes = {own.geometry.type if own.geometry else "Point" for own in places}
        write_geopackage(path, pieces_of(Piece(NAME, DESCRIPTION, columns, shapes), whole))
    elif suffix == ".geojson":
        with path.open("w", encoding="utf-8") as file:
            file.writelines(features.geojson_pieces(whole))
    else:
        message = f"A layer's name ends in .gpkg or .geojson, unlike {path.name!r}."
        raise AnalysisError("invalid_value", message)
