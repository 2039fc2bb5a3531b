"""A flood record as a table of years: what is known of each, and how it was observed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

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


# The columns of a `YearTable` up to `peak`, in its order, and their types.
_Row = tuple[float, ...]
_TYPES = (*[float] * 7, bool, bool, int, float, float, int, bool, bool)


def _row(
    flood: Flood,
    threshold: float,
    exact_share: float,
    period: Period | None,
    *,
    years: float = 1,
    ceiling: float = INF,
    ranked: bool = False,
    peak: bool = False,
) -> _Row:
    lower, upper, year, origin, error, population, extended = flood
    dated, start = math.nan if year is None else year, period.start if period else math.nan
    return (
        lower, upper, years, dated, threshold, ceiling, exact_share, period is not None, ranked,
        origin, error, start, population, extended, peak,
    )  # fmt: skip


def tabulate(
    floods: Sequence[Flood],
    periods: Sequence[Period] = (),
    peaks: Peaks | None = None,
    *,
    year_by_year: bool = False,
) -> YearTable:
    """Build the table. `year_by_year` gives each quiet year of a threshold period its own row."""
    rows, largest = [], []
    for period in periods:
        inside = [flood for flood in floods if covers(period, flood.year)]
        floods = [flood for flood in floods if not covers(period, flood.year)]
        if isinstance(period, ThresholdPeriod):
            rows += _threshold_rows(period, inside, year_by_year)
        else:
            ranked, others = split_by_rank(period, inside)
            years = period.end - period.start + 1 - len(others)
            rows += _ranked_rows(period, ranked, years) + [_lone_row(f, period) for f in others]
            largest.append((years, len(ranked)))
    rows += map(_lone_row, floods)
    if peaks:
        quiet = Flood(-INF, peaks.threshold)
        rows.append(_row(quiet, peaks.threshold, 1, None, years=peaks.years, peak=True))
        rows += [_row(f, peaks.threshold, 1, None, years=0, peak=True) for f in peaks.floods]
    cells = np.fromiter(chain.from_iterable(rows), float).reshape(-1, len(_TYPES)).T
    columns: list[Any] = [*map(np.ndarray.astype, cells[:, np.lexsort(cells[::-1])], _TYPES)]
    columns += [np.empty((len(rows), 0)), tuple(sorted(largest))]
    return YearTable(*columns)


def covers(period: Period, year: int | None) -> bool:
    return year is not None and period.start <= year <= period.end


def _lone_row(flood: Flood, period: Period | None = None) -> _Row:
    if flood.lower == flood.upper:
        return _row(flood, -INF, 1, period)
    if flood.lower == -INF:
        return _row(flood, flood.upper, 0, period)
    return _row(flood, flood.lower, 0, period, ceiling=flood.upper)


def _threshold_rows(period: ThresholdPeriod, inside: list[Flood], year_by_year: bool) -> list[_Row]:
    start, end, threshold, undated = period[:4]
    above = [flood for flood in inside if flood.lower >= threshold]
    share = sum(flood.lower == flood.upper for flood in above) / max(len(above) + undated, 1)

    def row(flood: Flood, years: int = 1) -> _Row:
        return _row(flood, threshold, share, period, years=years)

    rows = [*map(row, above)]
    for flood in inside:
        if flood[:2] == (-INF, threshold):
            rows.append(row(Flood(-INF, threshold, flood.year, flood.origin)))
        elif flood.lower < threshold:
            rows.append(_lone_row(flood, period))
    if undated:
        rows.append(row(Flood(threshold, INF), undated))
    if year_by_year and not undated:
        seen = {flood.year for flood in inside}
        rows += [row(Flood(-INF, threshold, y)) for y in range(start, end + 1) if y not in seen]
    elif quiet := end - start + 1 - len(inside) - undated:
        rows.append(row(Flood(-INF, threshold), quiet))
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


def _ranked_rows(period: LargestPeriod, ranked: list[Flood], years: int) -> list[_Row]:
    smallest = min(period.values)
    rows = [_row(flood, smallest, 1, period, ranked=True) for flood in ranked]
    if quiet := years - len(ranked):
        rows.append(_row(Flood(-INF, smallest), smallest, 1, period, years=quiet, ranked=True))
    return rows
