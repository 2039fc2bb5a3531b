"""Stations as one table that imports again unchanged."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, groupby
from operator import itemgetter
from typing import Any

from riada.core.errors import AnalysisError
from riada.core.phrases import runs
from riada.records.station import Station

COLUMNS = (
    *("station", "type", "year", "value", "lower", "upper"),
    *("start", "end", "threshold", "undated_exceedances", "units", "note"),
    *("name", "longitude", "latitude", "area_km2", "station_note"),
)
#: Written only where a record has them.
_OPTIONAL = ("error", "threshold_sd", "earliest_start", "population", "extended_from", "usgs_codes")
OF_PEAKS = ("date", "record_years", "separation_days", "coverage")
#: Each with its field of a station's `water_year`.
OF_WATER_YEAR = {"water_year_start": "start", "water_year_label": "label"}
#: A flood; the threshold and years of them all; and years that have the same share of data.
PEAK_TYPES = ("peak", "peaks", "coverage")
ATTRIBUTE, COVARIATE, DESCRIPTOR = "attribute:", "covariate:", "descriptor:"
_MOST_NAMED_COLUMNS = 200


def station_table(stations: Sequence[Station]) -> Iterator[Sequence[object]]:
    """A heading, then a row for each observation, period, rating error and peak."""
    yield (columns := heading_of(station.model_dump() for station in stations))
    yield from station_rows(stations, columns)


def heading_of(stations: Iterable[dict[str, Any]]) -> list[str]:
    """From their fields."""
    named, used = set[str](), set[str]()
    for station in stations:
        record = station["record"]
        lists = (
            record.get(name, ())
            for name in ("observations", "left_out", "periods", "rating_errors")
        )
        for part in chain(*lists, (record.get("peaks") or {}).get("floods", ())):
            if isinstance(part, dict):
                used.update("usgs_codes" if name == "codes" else name for name in part)
                named.update(COVARIATE + name for name in part.get("covariates", ()))
        used.update(name for name, own in (station | record).items() if own)
        named.update(_named_values(station))
    if len(named) > _MOST_NAMED_COLUMNS:
        message = (
            f"The covariates, descriptors and attributes need more than {_MOST_NAMED_COLUMNS} "
            "columns. Export GeoJSON, or fewer stations."
        )
        raise AnalysisError("limit_exceeded", message, "station_id")
    columns = [*COLUMNS, *(name for name in _OPTIONAL if name in used)]
    columns += OF_PEAKS * ("peaks" in used)
    columns += ["left_out"] * ("left_out" in used)
    columns += [*OF_WATER_YEAR] * ("water_year" in used)
    columns += [name for name in ("downstream", "flow_kind") if name in used]
    return columns + sorted(named) + ["cautions"] * ("cautions" in used)


def station_rows(stations: Iterable[Station], columns: Sequence[str]) -> Iterator[list[object]]:
    for station in stations:
        shared = station.model_dump(include={"name", "longitude", "latitude", "area_km2"})
        shared |= {"station": station.id, "units": station.record.units}
        shared |= {"downstream": station.downstream, "flow_kind": station.record.flow_kind}
        shared |= {
            name: getattr(station.water_year, own, None) for name, own in OF_WATER_YEAR.items()
        }
        once = _named_values(vars(station)) | {"station_note": station.note}
        record = station.record.model_dump()
        if record["cautions"]:
            shared["cautions"] = " ".join(dict.fromkeys(own["code"] for own in record["cautions"]))
            once["cautions"] = json.dumps(record["cautions"], ensure_ascii=False)
        for index, entry in enumerate(_entries(record)):
            row = shared | entry | ({} if index else once)
            yield [_unambiguous(row.get(column)) for column in columns]


def _named_values(station: dict[str, Any]) -> dict[str, object]:
    kinds = ((DESCRIPTOR, station["descriptors"]), (ATTRIBUTE, station.get("attributes", {})))
    return {prefix + name: value for prefix, values in kinds for name, value in values.items()}


def _entries(record: dict[str, Any]) -> Iterator[dict[str, Any]]:
    yield from map(_observation_entry, record["observations"])
    yield from (_observation_entry(own) | {"left_out": 1} for own in record.get("left_out", []))
    for period in record["periods"]:
        for value in period.get("values", [None]):
            yield period | {"value": value}
    for rating in record.get("rating_errors", []):
        yield rating | {"type": "rating_error"}
    if "peaks" in record:
        yield from _peak_entries(record["peaks"])


def _observation_entry(observation: float | dict[str, Any]) -> dict[str, Any]:
    if not isinstance(observation, dict):
        return {"value": observation}
    covariates = {COVARIATE + n: x for n, x in observation.get("covariates", {}).items()}
    return observation | covariates | {"usgs_codes": " ".join(observation.get("codes", ()))}


def _peak_entries(peaks: dict[str, Any]) -> Iterator[dict[str, Any]]:
    stated = {name: peaks.get(name) for name in ("threshold", "separation_days")}
    yield stated | {"type": "peaks", "record_years": peaks["years"]}
    for share, alike in groupby(peaks.get("coverage", {}).items(), key=itemgetter(1)):
        for start, end in runs(year for year, _ in alike):
            yield {"type": "coverage", "start": start, "end": end, "coverage": share}
    for flood in peaks["floods"]:
        yield flood | {"type": "peak", "date": flood.get("date") and flood["date"].isoformat()}


def _unambiguous(value: object) -> object:
    """6.125 could be read as six thousand; 6.1250 cannot."""
    if isinstance(value, float) and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", repr(value)):
        return Decimal(f"{value!r}0")
    return value
