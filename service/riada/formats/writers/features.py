"""Stations and their design floods as GeoJSON features with flat, typed columns.

They are made from stored JSON documents, which any earlier version may have written.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from riada.core.chunks import chunks
from riada.core.schema import USUAL_PERIODS
from riada.core.units import converted, in_cubic_metres
from riada.records.differences import year_of_peak

#: For each column: its JSON type and its meaning.
Columns = dict[str, tuple[str, str]]
Feature = dict[str, Any]

_STATION: Columns = {
    "station_id": ("string", "The station's id"),
    "name": ("string", "The station's name"),
    "area_km2": ("number", "The basin's area"),
    "units": ("string", "The unit of the flows"),
}
STATION_COLUMNS: Columns = _STATION | {
    "observations": ("integer", "Years with an observation"),
    "periods": ("integer", "Historical periods"),
    "first_year": ("integer", "The first year of an observation, a period or the peaks"),
    "last_year": ("integer", "The last year of an observation, a period or the peaks"),
    "largest_flow": ("number", "The largest flow known to have been reached"),
    "updated_at": ("date-time", "When the station last changed"),
    "cautions": ("string", "The codes of the record's cautions"),
    "peaks": ("integer", "Peaks over a threshold"),
    "peak_threshold": ("number", "Their threshold"),
    "peak_years": ("number", "Their years of record, less any gaps"),
    "populations": ("string", "The labels of the floods' causes or seasons"),
    "added_years": ("integer", "Observations that were estimated from a neighbour"),
    "largest_flow_m3s": ("number", "The largest flow in m³/s, if the unit is a known one"),
}
_FLOOD = re.compile(r"q\d+(_\d+)?")
_PARTS = {
    "value": ("", ""),
    "lower": ("_lower", ": its lower confidence limit"),
    "upper": ("_upper", ": its upper confidence limit"),
    "median": ("_median", ": its posterior median, in a Bayesian fit"),
    "m3s": ("_m3s", " in m³/s, whatever the station's unit, if that is a known one"),
}


def _flood_name(years: float) -> str:
    """Such as q100 or q2_33."""
    return f"q{years:.15g}".replace(".", "_")


def floods_in(properties: Mapping[str, Any]) -> dict[float, float]:
    """By return period."""
    names = filter(_FLOOD.fullmatch, properties)
    return {float(name[1:].replace("_", ".")): properties[name] for name in names}


def with_cubic_metres(values: dict[str, Any], names: Iterable[str] = ()) -> dict[str, Any]:
    """With each of these flows, by default the floods, in m³/s too."""
    times, names = in_cubic_metres(values.get("units")), names or filter(_FLOOD.fullmatch, values)
    known = (name for name in names if values.get(name) is not None)
    return values | {f"{name}_m3s": converted(values[name], times) for name in known if times}


def flood_columns(periods: Iterable[float], parts: Iterable[str] = _PARTS) -> Columns:
    return {
        _flood_name(years) + _PARTS[part][0]: (
            "number",
            f"The {years:.15g}-year flood{_PARTS[part][1]}",
        )
        for years in periods
        for part in parts
    }


QUANTILE_COLUMNS: Columns = (
    _STATION
    | {
        "distribution": ("string", "The fitted family, or average"),
        "method": ("string", "The estimator, or the method of the region that gave the floods"),
        "quality": ("string", "good, fair, poor or not_fitted"),
        "quality_reason": ("string", "Why it has that quality, or why it could not be fitted"),
        "record_years": ("integer", "The gauged years that were fitted"),
        "total_years": ("integer", "Those, and the years of historical periods"),
        "stale": ("boolean", "The record has changed since the fit: quality_reason says how"),
        "marked": ("boolean", "The fit was marked as adopted, and is not merely the latest"),
        "conditional": ("boolean", "The floods depend on covariates, so the q columns are empty"),
        "warnings": ("string", "The codes of the fit's warnings, or of its refusal"),
    }
    | flood_columns(USUAL_PERIODS, ("value", "lower", "upper"))
    | {
        "interval_method": ("string", "How the limits were computed"),
        "interval_level": ("number", "The confidence level of the limits"),
        "fit_id": ("string", "The fit's id in /v1/fits"),
        "fitted_at": ("date-time", "When the fit was made"),
        "publication_id": ("string", "The id in /v1/publications, if it was published"),
        "peaks": ("integer", "The peaks over a threshold that were fitted"),
        "added_years": ("integer", "The fitted years that were estimated from a neighbour"),
        "by_population": ("boolean", "The floods are of the combined curve of several populations"),
        "published_at": ("date-time", "When it was published, or adopted by hand"),
        "published_by": ("string", "Who did that"),
        "engine_version": ("string", "Of the statistics that made the fit"),
    }
    | flood_columns(USUAL_PERIODS, ["median", "m3s"])
)


def point_of(own: Mapping[str, Any]) -> dict[str, Any] | None:
    """A place's descriptors may hold other numbers than degrees."""
    x, y = own.get("longitude"), own.get("latitude")
    if x is None or y is None or abs(x) > 180 or abs(y) > 90:
        return None
    return {"type": "Point", "coordinates": [x, y]}


def feature(own: Mapping[str, Any], properties: Mapping[str, Any]) -> Feature:
    geometry = own.get("geometry") or point_of(own)
    return {"type": "Feature", "id": own["id"], "geometry": geometry, "properties": properties}


def geojson_pieces(features: Iterable[Feature]) -> Iterator[str]:
    yield '{"type":"FeatureCollection","features":['
    for number, some in enumerate(chunks(features, 100)):
        yield "," * bool(number) + json.dumps(some, ensure_ascii=False, separators=(",", ":"))[1:-1]
    yield "]}"


def typed(values: Mapping[str, Any], columns: Columns) -> dict[str, Any]:
    """Every column, and 100.0 rather than 100: a GIS takes the types from what it sees first."""
    return {
        name: float(value)
        if (value := values.get(name)) is not None and kind == "number"
        else value
        for name, (kind, _) in columns.items()
    }


def record_values(record: Mapping[str, Any]) -> dict[str, Any]:
    observations = [o if isinstance(o, dict) else {"value": o} for o in record["observations"]]
    periods, peaks = record["periods"], record.get("peaks") or {}
    floods = peaks.get("floods", [])
    years = [o["year"] for o in observations if o.get("year") is not None]
    years += [period[end] for period in periods for end in ("start", "end")]
    years += [*map(int, peaks.get("coverage", ()))] or _years_of(floods)
    labels = {flood.get("population") for flood in (*observations, *floods)}
    flows = [o[key] for o in (*observations, *floods) for key in ("value", "lower") if key in o]
    flows += [flow for period in periods for flow in period.get("values", ())]
    flows += [period["threshold"] for period in periods if period.get("undated_exceedances")]
    return {
        "units": record["units"],
        "observations": len(observations),
        "periods": len(periods),
        "first_year": min(years, default=None),
        "last_year": max(years, default=None),
        "largest_flow": max(flows, default=None),
        "cautions": codes_of(record.get("cautions", ())),
        "peaks": len(floods) if peaks else None,
        "peak_threshold": peaks.get("threshold"),
        "peak_years": peaks.get("years"),
        "populations": ", ".join(sorted(filter(None, labels))) or None,
        "added_years": sum("extended_from" in o for o in observations) or None,
    }


def _years_of(peaks: Iterable[Mapping[str, Any]]) -> list[int]:
    return [year for year in map(year_of_peak, peaks) if year is not None]


def codes_of(notices: Iterable[Mapping[str, Any]]) -> str:
    return " ".join(dict.fromkeys(notice["code"] for notice in notices))


def fit_values(fit: Mapping[str, Any]) -> dict[str, Any]:
    """What holds for all of a fit's quantiles."""
    summary = fit.get("record_summary") or {}
    return {name: fit[name] for name in ("units", "distribution", "method")} | {
        "interval_method": fit["interval"]["method"],
        "interval_level": fit["interval"]["level"],
        "warnings": codes_of(fit["warnings"]),
        "peaks": summary.get("peaks"),
        "added_years": summary.get("extended_years") or None,
        "by_population": any(row.get("population_shares") for row in fit["quantiles"]),
    }


def flood_values(fit: Mapping[str, Any]) -> dict[str, Any]:
    """A flood at some value of a covariate must not pass for the station's plain flood."""
    conditional = any(row.get("at") for row in fit["quantiles"])
    return {"conditional": conditional} | flood_cells(fit["quantiles"] * (not conditional))


def flood_cells(quantiles: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    return {
        name + suffix: row.get(part)
        for row in quantiles
        for name in [_flood_name(row["return_period"])]
        for part, (suffix, _) in _PARTS.items()
    }


def station_feature(station: Mapping[str, Any]) -> dict[str, Any]:
    """With its whole record, so that it imports again."""
    kept = (
        *("name", "area_km2", "downstream", "descriptors", "attributes"),
        *("note", "water_year", "record"),
    )
    properties = {key: station[key] for key in kept if key in station}
    return feature(station, {"station_id": station["id"]} | properties)
