"""The result of any analysis as one table. Each row has the codes of its warnings."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from riada.analyses.batch.result import Batch
from riada.analyses.comparison.result import Comparison
from riada.analyses.diagnostics.result import Diagnostics
from riada.analyses.extension.result import Extension
from riada.analyses.fit.result import Fit
from riada.analyses.gains.result import Gains
from riada.analyses.hindcast.result import Hindcast, Score
from riada.analyses.region_suggestion.result import Suggestions
from riada.analyses.regional_fit.result import RegionalFit
from riada.analyses.simulation.result import Performance, Simulation
from riada.analyses.thresholds.result import Thresholds
from riada.analyses.volumes.result import Volumes
from riada.core.schema import Schema
from riada.formats.writers import batch_table, quantile_table
from riada.formats.writers.spreadsheet import csv_lines
from riada.formats.writers.station_table import station_table
from riada.records.station import Station

#: A result, or a part of one, as JSON has it.
_Json = dict[str, Any]
_Rows = Iterator[Mapping[str, Any]]

_FLOOD = ("return_period", "aep", "value", "median", "standard_error", "lower", "upper")
_INTERVAL = ("interval_method", "interval_level")
_RANGED = ("mean_excess", "shape", "flood")
_ENDING = ("warnings", "error_code", "error")


def result_rows(result: Schema) -> list[dict[str, Any]]:
    """Every row has every column, and None where there is nothing to say."""
    columns, rows = _table(result)
    return [{name: _number(row.get(name)) for name in columns} for row in rows]


def result_csv(result: Schema) -> str:
    columns, rows = _table(result)
    return "".join(csv_lines([columns, *([*map(row.get, columns)] for row in rows)]))


def _table(result: Schema) -> tuple[Sequence[str], list[Mapping[str, Any]]]:
    columns, rows_of = _TABLES[type(result)]
    rows = list(rows_of(result.model_dump(mode="json")))
    if columns is None:
        return [*rows[0]], rows
    return quantile_table.columns_of(rows, columns), rows


def _number(cell: object) -> object:
    """A station's table has a Decimal where it needs a trailing zero."""
    return float(cell) if isinstance(cell, Decimal) else cell


def _warnings(*owners: _Json) -> _Json:
    codes = (notice["code"] for owner in owners for notice in owner.get("warnings", ()))
    return {"warnings": " ".join(dict.fromkeys(codes))}


def _interval(used: _Json | None) -> _Json:
    return {"interval_method": used["method"], "interval_level": used["level"]} if used else {}


def _error(fault: _Json | None) -> _Json:
    return {"error_code": fault["code"], "error": fault["message"]} if fault else {}


def _left_out(result: _Json) -> _Rows:
    return ({"id": site["id"]} | _error(site) for site in result["excluded_sites"])


def _batch(batch: _Json) -> _Rows:
    return batch_table.batch_rows(batch["results"])


def _comparison(comparison: _Json) -> _Rows:
    floods, peaks = comparison["plotting_positions"], (comparison["record"] or {}).get("peaks", {})
    count, added = (sum(kind in flood for flood in floods) for kind in ("peak", "extended"))
    for model in filter(None, [comparison["recommended"], *comparison["models"]]):
        shared = model | {"model": model["label"], "units": comparison["units"], "error": None}
        shared |= _interval(model["interval"]) | _error(model["error"])
        if asked := model["request"]:
            threshold = asked.get("peaks_threshold", peaks["threshold"]) if count else None
            shared |= quantile_table.record_cells(count, threshold, added)
        for flood in model["quantiles"] or [{}]:
            at = batch_table.covariates_cell(flood.get("at", {}))
            own = flood | quantile_table.share_cells(flood) | {"at": at}
            yield shared | own | _warnings(comparison, model)


def _region(region: _Json) -> _Rows:
    shared = {name: region[name] for name in ("distribution", "method")}
    shared |= _interval(region["interval"])
    for gauged, places in ((True, region["sites"]), (False, region["ungauged"])):
        for place in places:
            own = shared | place | {"gauged": gauged} | _warnings(region, place)
            yield from (own | flood for flood in place["quantiles"])
    yield from _left_out(region)


def _diagnostics(found: _Json) -> _Rows:
    """A row a statistic of the record, and then a row a test."""
    shared = {"units": found["units"]} | _warnings(found)
    numbers = {"sample_size": found["sample_size"]} | found["moments"] | found["lmoments"]
    if low := found["low_outliers"]:
        numbers |= {"low_outlier_count": low["count"], "low_outlier_threshold": low["threshold"]}
    yield from (
        shared | {"kind": "statistic", "name": name, "statistic": x} for name, x in numbers.items()
    )
    yield from (shared | test | {"kind": "test"} for test in found["tests"])


def _gains(gains: _Json) -> _Rows:
    return (gains | row | _warnings(gains) for row in gains["gains"])


def _simulation(simulation: _Json) -> _Rows:
    gains = {row["return_period"]: row for row in simulation["gains"]}
    for row in simulation["performance"]:
        gain = gains.get(row["return_period"], {}).get(row["record"])
        yield row | {"gain": gain} | _warnings(simulation)


def _suggestions(suggestions: _Json) -> _Rows:
    for number, region in enumerate(suggestions["regions"], start=1):
        shared = (region["homogeneity"] or {}) | {"region": number} | _warnings(suggestions)
        for site in region["sites"]:
            yield shared | {"id": site, "discordant": site in region["discordant_sites"]}
    yield from _left_out(suggestions)


def _hindcast(hindcast: _Json) -> _Rows:
    for model in hindcast["models"]:
        shared = hindcast | model | {"model": model["label"]} | _warnings(hindcast)
        yield from (shared | score for score in model["scores"])


def _thresholds(tried: _Json) -> _Rows:
    shared = {name: tried[name] for name in ("return_period", "level", "units")} | _warnings(tried)
    for row in tried["thresholds"]:
        own = {"suggested": row["threshold"] == tried["suggested_threshold"]}
        for name in _RANGED:
            own |= _with_limits(name, row[name] or {})
        yield shared | row | own | {"record_years": tried["years"]}


def _with_limits(name: str, estimate: _Json) -> _Json:
    limits = {f"{name}_{end}": estimate.get(end) for end in ("lower", "upper")}
    return {name: estimate.get("value")} | limits


def _extension(extension: _Json) -> _Rows:
    """The longer record as it would be exported, so that it is read again with nothing lost."""
    station = Station(id="-", name=extension.get("name"), record=extension["record"])
    heading, *rows = station_table([station])
    shared = {"station": extension["station_id"]} | _warnings(extension)
    return (dict(zip(map(str, heading), row, strict=True)) | shared for row in rows)


def _volumes(volumes: _Json) -> _Rows:
    shared = {"volume_units": volumes["volume_units"]} | _warnings(volumes)
    for curve in volumes["curves"]:
        floods = quantile_table.flood_rows(curve["fit"])
        for flood, volume in zip(floods, curve["volumes"], strict=True):
            own = {"days": curve["days"]} | _with_limits("volume", volume)
            own |= {f"volume_{end}": volume[end] for end in quantile_table.CRLB if end in volume}
            yield flood | shared | own


def _columns(*groups: str | Iterable[str]) -> list[str]:
    return [name for own in groups for name in (own.split() if isinstance(own, str) else own)]


#: With no columns, they are those of its first row.
_TABLES: dict[type[Schema], tuple[Sequence[str] | None, Callable[[_Json], _Rows]]] = {
    Fit: (quantile_table.COLUMNS, quantile_table.flood_rows),
    Batch: (batch_table.COLUMNS, _batch),
    Comparison: (
        _columns(
            "model distribution method rank weight aic bic standard_error_of_fit units",
            *(_FLOOD, "at", _INTERVAL, "not_ranked_because", _ENDING),
        ),
        _comparison,
    ),
    RegionalFit: (
        _columns("id name gauged units distribution method", _FLOOD, _INTERVAL, _ENDING),
        _region,
    ),
    Diagnostics: (
        _columns(
            "kind name statistic p_value critical_value rejected detects verdict", "units warnings"
        ),
        _diagnostics,
    ),
    Gains: (
        _columns(
            "return_period value systematic_standard_error binomial censored largest distribution",
            "systematic_years historical_years threshold_return_period threshold warnings",
        ),
        _gains,
    ),
    Simulation: (_columns(Performance.model_fields, "gain warnings"), _simulation),
    Suggestions: (_columns("id region discordant h1 h2 h3 verdict", _ENDING), _suggestions),
    Hindcast: (
        _columns(
            "model",
            Score.model_fields,
            "refused sites fits test_years level split last_training_year warnings",
        ),
        _hindcast,
    ),
    Thresholds: (
        _columns(
            "threshold suggested peaks peaks_per_year",
            *(_with_limits(name, {}) for name in _RANGED),
            "fit_p_value dispersion poisson_p_value record_years return_period level units",
            "warnings",
        ),
        _thresholds,
    ),
    Extension: (None, _extension),
    Volumes: (
        _columns(
            "days",
            _FLOOD,
            "units volume volume_lower volume_upper volume_units",
            "distribution method",
            _INTERVAL,
            "warnings",
        ),
        _volumes,
    ),
}
