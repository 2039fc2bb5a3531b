"""A flood record as a table of years: what is known of each, and how it was observed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from riada.frequency.arrays import Array

INF = math.inf


class Flood(NamedTuple):
    """One year's maximum lies in [lower, upper]; an exact value has both equal.

    `origin` is its place in the caller's list, and `error` the relative error of an exact value.
    """

    lower: float
    upper: float
    year: int | None = None
    origin: int = -1
    error: float = 0.0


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


@dataclass(frozen=True)
class YearTable:
    """Rows of years that share their bounds, sorted so that the order of input cannot matter.

    `lower`, `upper`: what is known of the flood. `years`: how many years the row stands for.
    `threshold`: any flood below it would have been known only as such. `exact_share`: the chance
    that a flood above it would have been measured. `ceiling`: a second class limit, for a lone
    interval. `ranked`: the row belongs to one of the `largest` periods, listed as (years, floods).
    `error`: as in `Flood`. `period`: the first year of the period that the row lies in.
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
    covariates: Array
    largest: tuple[tuple[int, int], ...] = ()

    @property
    def exact(self) -> Array:
        return np.asarray(self.lower == self.upper)

    @property
    def total_years(self) -> int:
        return int(self.years.sum())

    @property
    def dry_years(self) -> int:
        return int(self.years[self.upper == 0].sum())

    @property
    def largest_flood(self) -> float:
        """The highest flow that is known to have been reached."""
        return float(self.lower.max(initial=0.0))

    def select(self, keep: Array) -> "YearTable":
        columns = {f.name: getattr(self, f.name)[keep] for f in fields(self) if f.name != "largest"}
        return YearTable(**columns, largest=self.largest if columns["ranked"].any() else ())

    def systematic(self) -> "YearTable":
        return self.select(~self.historical)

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
        return self.censored_below(0.0) if (self.upper == 0).any() else self


def tabulate(
    floods: Sequence[Flood], periods: Sequence[Period] = (), *, year_by_year: bool = False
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
    cells = np.array(rows, dtype=float).reshape(-1, len(_Row._fields))
    columns = cells[np.lexsort(cells.T[::-1])].T
    lower, upper, years, year, threshold, ceiling, share, historical, ranked = columns[:-3]
    origin, error, period_start = columns[-3:]
    largest = sorted(
        (_ranked_years(period, floods), len(period.values))
        for period in periods
        if isinstance(period, LargestPeriod)
    )
    return YearTable(
        lower, upper, years, year, threshold, ceiling, share, historical > 0, ranked > 0,
        origin=origin.astype(int),
        error=error,
        period=period_start,
        covariates=np.empty((len(rows), 0)),
        largest=tuple(largest),
    )  # fmt: skip


def covers(period: Period, year: int | None) -> bool:
    return year is not None and period.start <= year <= period.end


def _year(flood: Flood) -> float:
    return math.nan if flood.year is None else flood.year


def _lone_row(flood: Flood, historical: bool) -> _Row:
    lower, upper, _, origin, error = flood
    if lower == upper:
        seen = (-INF, INF, 1)
    else:
        seen = (upper, INF, 0) if lower == -INF else (lower, upper, 0)
    return _Row(lower, upper, 1, _year(flood), *seen, historical, False, origin, error)


def _threshold_rows(period: ThresholdPeriod, inside: list[Flood], year_by_year: bool) -> list[_Row]:
    start, end, threshold, undated = period[:4]
    above = [flood for flood in inside if flood.lower >= threshold]
    share = sum(flood.lower == flood.upper for flood in above) / max(len(above) + undated, 1)

    def row(lower: float, upper: float, years: int, year: float, origin: int = -1) -> _Row:
        return _Row(lower, upper, years, year, threshold, INF, share, True, False, origin)

    rows = [row(f.lower, f.upper, 1, _year(f), f.origin)._replace(error=f.error) for f in above]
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
        _Row(f.lower, f.upper, 1, _year(f), smallest, INF, 1, True, True, error=f.error)
        for f in ranked
    ]
    if quiet := _ranked_years(period, inside) - len(ranked):
        rows.append(_Row(-INF, smallest, quiet, math.nan, smallest, INF, 1, True, True))
    return rows + [_lone_row(flood, historical=True) for flood in others]
