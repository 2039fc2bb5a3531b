"""From named covariates to the columns that the likelihood reads."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from riada.analyses.fit.methods import Covariates
from riada.analyses.fit.request import FitOptions
from riada.core.errors import AnalysisError
from riada.core.notices import Notice, notice
from riada.core.phrases import listed
from riada.core.schema import refuse_unless
from riada.core.wording import Text
from riada.frequency.arrays import Array
from riada.frequency.estimation.covariates import whitened_trend
from riada.frequency.model import Targets, Trend
from riada.frequency.record import YearTable
from riada.records.record import LargestPeriod, Record

_POWER = re.compile(r"(.+)\^([1-4])")
#: A Bayesian fit keeps its curve at so many values of each of its first covariates.
MOST_TRACED, POINTS_ALONG = 4, 13


class Term(NamedTuple):
    parameter: str
    text: str
    covariate: str
    power: int


class Along(NamedTuple):
    at: dict[str, float]
    covariates: Array


class TrendSetting(NamedTuple):
    table: YearTable
    trend: Trend
    at: list[dict[str, float]]
    targets: Targets
    notices: list[Notice]
    along: list[Along]


def set_up_trend(options: FitOptions, covariates: Covariates, record: Record) -> TrendSetting:
    terms = [
        Term(parameter, text, *_split_power(text))
        for parameter, texts in (("location", covariates.location), ("scale", covariates.scale))
        for text in texts
    ]
    names = list(dict.fromkeys(term.covariate for term in terms))
    _require_every_year_dated(record)
    table = record.table(year_by_year=True)
    rows = zip(table.origin.tolist(), table.year.tolist(), strict=True)
    yearly = [_covariates_of_year(record, origin, year, names) for origin, year in rows]
    raw = _columns(terms, yearly)
    trend = whitened_trend(
        [f"{term.parameter}_{term.text}" for term in terms],
        [int(term.parameter == "scale") for term in terms],
        raw,
    ) if len(raw) > len(terms) else None  # fmt: skip
    if trend is None:
        message = (
            "A covariate is constant, or is a combination of the others, so its effect cannot be "
            "told apart. Remove it."
        )
        raise AnalysisError("collinear_covariates", message, "covariates")
    last = int(np.lexsort((table.origin, np.nan_to_num(table.year, nan=-np.inf)))[-1])
    at = options.at or [yearly[last]]
    for index, values in enumerate(at):
        if absent := [name for name in names if name not in values]:
            message = f"Give a value of {listed(absent)} to compute the quantiles at."
            raise AnalysisError("missing_covariate", message, f"at.{index}.{absent[0]}")
    aep = 1 / np.array(options.return_periods)
    targets = Targets(np.tile(aep, len(at)), trend.columns(_columns(terms, at)).repeat(len(aep), 0))
    table = replace(table, covariates=trend.columns(raw))
    more = _along(names, yearly, at) if options.method == "bayes" else []
    along = [*map(Along, more, trend.columns(_columns(terms, more)))] if more else []
    return TrendSetting(table, trend, at, targets, _extrapolation(names, yearly, at), along)


def _along(
    names: list[str], yearly: list[dict[str, float]], at: list[dict[str, float]]
) -> list[dict[str, float]]:
    """The last of `at`, with one covariate at a time moved across the record and the others."""
    moved = []
    for name in names[:MOST_TRACED]:
        seen = [row[name] for row in (*yearly, *at)]
        values = np.linspace(min(seen), max(seen), POINTS_ALONG).tolist()
        moved += [at[-1] | {name: value} for value in values]
    return [own for own in moved if own not in at]


def _split_power(text: str) -> tuple[str, int]:
    match = _POWER.fullmatch(text)
    return (match[1], int(match[2])) if match else (text, 1)


def _columns(terms: list[Term], rows: list[dict[str, float]]) -> Array:
    return np.array([[row[term.covariate] ** term.power for term in terms] for row in rows])


def _require_every_year_dated(record: Record) -> None:
    for index, period in enumerate(record.periods):
        if isinstance(period, LargestPeriod) or period.undated_exceedances:
            message = (
                f"Covariates need the year of every flood, which the period {period.span} does "
                "not give. Write it as a threshold period with dated floods."
            )
            raise AnalysisError("missing_covariate", message, f"record.periods.{index}")
        message = "Covariates need every year of a period, so its start cannot be uncertain."
        field = f"record.periods.{index}.earliest_start"
        refuse_unless(not period.possible_earlier_years, field, message, "missing_covariate")


def _covariates_of_year(
    record: Record, origin: int, year: float, names: list[str]
) -> dict[str, float]:
    observation = record.observations[origin] if origin >= 0 else None
    own: Mapping[str, float] = getattr(observation, "covariates", None) or {}
    known = {**({} if np.isnan(year) else {"year": year}), **own}
    if absent := [name for name in names if name not in known]:
        who = f"Observation {origin}" if np.isnan(year) else f"Year {year:.0f}"
        message, field = f"{who} has no {absent[0]}.", f"record.observations.{origin}"
        if origin < 0:
            how = Text(
                "as an upper_bound observation with covariates.",
                plain="in the file, as a bound with its covariates.",
            )
            message += " Give each year of its period " + how
            field = "record.periods"
        else:
            field += ".year" if absent[0] == "year" else f".covariates.{absent[0]}"
        raise AnalysisError("missing_covariate", message, field)
    return {name: known[name] for name in names}


def _extrapolation(
    names: list[str], yearly: list[dict[str, float]], at: list[dict[str, float]]
) -> list[Notice]:
    outside = []
    for name in names:
        low, high = min(row[name] for row in yearly), max(row[name] for row in yearly)
        if any(not low <= row[name] <= high for row in at):
            outside.append(f"{name} ({low:g} to {high:g})")
    return [notice("extrapolated_covariate", ranges=Text(listed(outside)))] if outside else []
