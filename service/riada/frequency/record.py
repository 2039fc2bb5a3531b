"""A flood record as a table of years: what is known of each, and how it was observed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from riada.frequency.arrays import Array

INF = math.inf
UNLABELLED = -1


class Flood(NamedTuple):
    """One year's maximum lies in [lower, upper]; an exact value has both equal.

    `origin` is its place in the caller's list, and `error` the relative error of an exact value.
    `population` numbers its cause, if that is known. An `extended` year is a neighbour's estimate.
    """

    lower: float
    upper: float
    year: int | None = None
    origin: int = -1
    error: float = 0.0
    population: int = UNLABELLED
    extended: bool = False


class Peaks(NamedTuple):
    """All the floods that passed `threshold` in so many `years`."""

    threshold: float
    years: float
    floods: Sequence[Flood]


class ThresholdPeriod(NamedTuple):
    start: int
    end: int
    threshold: float
    undated_exceedances: int = 0
    threshold_sd: float = 0.0
    possible_earlier_years: int = 0


class LargestPeriod(NamedTuple):
    start: int
    end: int
    values: Sequence[float]


Period = ThresholdPeriod | LargestPeriod


class _Row(NamedTuple):
    lower: float
    upper: float
    years: float
    year: float
    threshold: float
    ceiling: float
    exact_share: float
    historical: bool
    ranked: bool = False
    origin: int = -1
    error: float = 0.0
    period: float = math.nan
    population: int = UNLABELLED
    extended: bool = False
    peak: bool = False

    def like(self, flood: Flood) -> "_Row":
        return self._replace(
            error=flood.error, population=flood.population, extended=flood.extended
        )


@dataclass(frozen=True)
class YearTable:
    """Rows of years that share their bounds, sorted so that the order of input cannot matter.

    `lower`, `upper`: what is known of the flood. `years`: how many years the row stands for.
    `threshold`: any flood below it would have been known only as such. `exact_share`: the chance
    that a flood above it would have been measured. `ceiling`: a second class limit, for a lone
    interval. `ranked`: the row belongs to one of the `largest` periods, listed as (years, floods).
    `error`, `population`, `extended`: as in `Flood`. `period`: the first year of the period that
    the row lies in. `peak`: the row is a peak over a threshold, which takes up no year, or is all
    the years of such a record, in which nothing else passed the threshold.
    """

    lower: Array
    upper: Array
    years: Array
    year: Array
    threshold: Array
    ceiling: Array
    exact_share: Array
    historical: Array
    ranked: Array
    origin: Array
    error: Array
    period: Array
    population: Array
    extended: Array
    peak: Array
    covariates: Array
    largest: tuple[tuple[int, int], ...] = ()
    population_names: tuple[str, ...] = ()

    @cached_property
    def exact(self) -> Array:
        return np.asarray(self.lower == self.upper)

    @cached_property
    def length(self) -> float:
        """In years. Those of peaks need not be whole."""
        return float(self.years.sum())

    @cached_property
    def total_years(self) -> int:
        return round(self.length)

    @property
    def floods(self) -> Array:
        """How many floods each row stands for."""
        return np.where(self.peak, self.exact, self.years)

    @cached_property
    def dry_years(self) -> int:
        return int(self.years[self.upper == 0].sum())

    @cached_property
    def largest_flood(self) -> float:
        """The highest flow that is known to have been reached."""
        return float(self.lower.max(initial=0.0))

    def select(self, keep: Array) -> "YearTable":
        every = ((field.name, getattr(self, field.name)) for field in fields(self))
        columns = {name: own[keep] for name, own in every if not isinstance(own, tuple)}
        return replace(self, **columns, largest=self.largest if columns["ranked"].any() else ())

    def systematic(self) -> "YearTable":
        return self.select(~self.historical)

    def of_population(self, index: int) -> "YearTable":
        """What is known of one cause's floods: its own, and that it stayed under all the others."""
        own = self.exact & (self.population == index)
        below = replace(self, lower=np.where(own, self.lower, -INF))
        return below.select(own | (np.isfinite(self.upper) & (self.years > 0)))

    def censored_below(self, floor: float) -> "YearTable":
        """Forget the size of every flood under `floor`. A floor of 0 censors the dry years."""
        low = (self.upper < floor) | (self.upper == 0)
        return replace(
            self,
            lower=np.where(low | (self.lower < floor), -INF, self.lower),
            upper=np.where(low, floor, self.upper),
            threshold=np.maximum(self.threshold, floor),
            ceiling=np.where(self.ceiling <= floor, INF, self.ceiling),
        )

    def with_dry_years_censored(self) -> "YearTable":
        return self.censored_below(0.0) if self.dry_years else self


def tabulate(
    floods: Sequence[Flood],
    periods: Sequence[Period] = (),
    peaks: Peaks | None = None,
    *,
    year_by_year: bool = False,
) -> YearTable:
    """Build the table. `year_by_year` gives each quiet year of a threshold period its own row."""
    rows: list[_Row] = []
    outside = list(floods)
    for period in periods:
        inside = [flood for flood in outside if covers(period, flood.year)]
        outside = [flood for flood in outside if not covers(period, flood.year)]
        if isinstance(period, ThresholdPeriod):
            own = _threshold_rows(period, inside, year_by_year)
        else:
            own = _largest_rows(period, inside)
        rows += [row._replace(period=period.start) for row in own]
    rows += [_lone_row(flood, historical=False) for flood in outside]
    rows += _peak_rows(peaks) if peaks else []
    cells = np.array(rows, dtype=float).reshape(-1, len(_Row._fields)).T
    largest = sorted(
        (_ranked_years(period, floods), len(period.values))
        for period in periods
        if isinstance(period, LargestPeriod)
    )
    return _table_of(cells.take(np.lexsort(cells[::-1]), axis=1), largest)


def _table_of(columns: Array, largest: Sequence[tuple[int, int]] = ()) -> YearTable:
    lower, upper, years, year, threshold, ceiling, share, historical, ranked = columns[:-6]
    origin, error, period_start, population, extended, peak = columns[-6:]
    return YearTable(
        lower, upper, years, year, threshold, ceiling, share, historical > 0, ranked > 0,
        origin=origin.astype(int),
        error=error,
        period=period_start,
        population=population.astype(int),
        extended=extended > 0,
        peak=peak > 0,
        covariates=np.empty((len(years), 0)),
        largest=tuple(largest),
    )  # fmt: skip


def covers(period: Period, year: int | None) -> bool:
    return year is not None and period.start <= year <= period.end


def _year(flood: Flood) -> float:
    return math.nan if flood.year is None else flood.year


def _lone_row(flood: Flood, historical: bool) -> _Row:
    lower, upper, _, origin, error, population, extended = flood
    if lower == upper:
        seen = (-INF, INF, 1)
    else:
        seen = (upper, INF, 0) if lower == -INF else (lower, upper, 0)
    threshold, ceiling, share = seen
    return _Row(
        lower, upper, 1, _year(flood), threshold, ceiling, share, historical, False, origin, error,
        math.nan, population, extended,
    )  # fmt: skip


def _peak_rows(peaks: Peaks) -> list[_Row]:
    seen = (peaks.threshold, INF, 1, False)
    return [
        _Row(-INF, peaks.threshold, peaks.years, math.nan, *seen, peak=True),
        *(_Row(f.lower, f.upper, 0, _year(f), *seen, peak=True).like(f) for f in peaks.floods),
    ]


def _threshold_rows(period: ThresholdPeriod, inside: list[Flood], year_by_year: bool) -> list[_Row]:
    start, end, threshold, undated = period[:4]
    above = [flood for flood in inside if flood.lower >= threshold]
    share = sum(flood.lower == flood.upper for flood in above) / max(len(above) + undated, 1)

    def row(lower: float, upper: float, years: int, year: float, origin: int = -1) -> _Row:
        return _Row(lower, upper, years, year, threshold, INF, share, True, False, origin)

    rows = [row(f.lower, f.upper, 1, _year(f), f.origin).like(f) for f in above]
    for flood in inside:
        if flood[:2] == (-INF, threshold):
            rows.append(row(-INF, threshold, 1, _year(flood), flood.origin))
        elif flood.lower < threshold:
            rows.append(_lone_row(flood, historical=True))
    if undated:
        rows.append(row(threshold, INF, undated, math.nan))
    quiet = end - start + 1 - len(inside) - undated
    if year_by_year and not undated:
        seen = {flood.year for flood in inside}
        rows += [row(-INF, threshold, 1, y) for y in range(start, end + 1) if y not in seen]
    elif quiet:
        rows.append(row(-INF, threshold, quiet, math.nan))
    return rows


def split_by_rank(
    period: LargestPeriod, inside: Sequence[Flood]
) -> tuple[list[Flood], list[Flood]]:
    """The period's largest floods, dated where an observation repeats one; and the other years."""
    undated = list(period.values)
    ranked, others = [], []
    for flood in sorted(inside):
        if flood.lower == flood.upper and flood.lower in undated:
            undated.remove(flood.lower)
            ranked.append(flood)
        else:
            others.append(flood)
    return ranked + [Flood(value, value) for value in undated], others


def _ranked_years(period: LargestPeriod, floods: Sequence[Flood]) -> int:
    _, others = split_by_rank(period, [flood for flood in floods if covers(period, flood.year)])
    return period.end - period.start + 1 - len(others)


def _largest_rows(period: LargestPeriod, inside: list[Flood]) -> list[_Row]:
    ranked, others = split_by_rank(period, inside)
    smallest = min(period.values)
    rows = [
        _Row(f.lower, f.upper, 1, _year(f), smallest, INF, 1, True, True).like(f) for f in ranked
    ]
    if quiet := _ranked_years(period, inside) - len(ranked):
        rows.append(_Row(-INF, smallest, quiet, math.nan, smallest, INF, 1, True, True))
    return rows + [_lone_row(flood, historical=True) for flood in others]
