"""Each year's largest flow in a series, and how much of the year it is the largest of."""

import calendar
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from riada.formats.cells.dates import DAY, WaterYears
from riada.formats.cells.numbers import Kind
from riada.formats.readings import Step
from riada.formats.series.step import gaps_between, month_runs, months_of
from riada.formats.series.timeline import Timeline
from riada.frequency.arrays import Array

# A shorter gap hides little of a flood.
_LONG_GAP = 3 * 3600


class YearMaximum(NamedTuple):
    year: int
    #: The share of the year, or of its season, that has data.
    coverage: float
    #: The index in `Readings`.
    row: int
    kind: Kind
    flows: tuple[float, ...]


class Calendar(NamedTuple):
    water_years: WaterYears
    #: The months that count, from 1.
    season: tuple[int, ...]

    def years_of(self, months: Array) -> Array:
        first, label = self.water_years.first_month, self.water_years.label
        return np.asarray(1970 + (months - first + 1) // 12 + (first > 1 and label == "end"))

    def months_in(self, year: int) -> list[int]:
        """Those of its season, since January 1970."""
        first, label = self.water_years.first_month, self.water_years.label
        start = (year - 1970 - (first > 1 and label == "end")) * 12 + first - 1
        return [month for month in range(start, start + 12) if month % 12 + 1 in self.season]

    def years_between(self, first_second: int, last_second: int) -> list[int]:
        first, last = months_of(np.array([first_second, last_second])).tolist()
        months = np.arange(first, last + 1)
        return sorted(set(self.years_of(months[np.isin(months % 12 + 1, self.season)]).tolist()))

    def by_year(self, line: Timeline) -> Iterator[tuple[int, Array]]:
        """The places in the timeline of each year's season."""
        months, edges = month_runs(line.seconds)
        runs = zip(self.years_of(months).tolist(), months.tolist(), pairwise(edges), strict=True)
        in_season = (run for run in runs if run[1] % 12 + 1 in self.season)
        for year, own in groupby(in_season, lambda run: run[0]):
            yield year, np.concatenate([np.arange(*span) for _, _, span in own])


def annual_maxima(
    flows: Timeline, covering: Timeline, step: Step, years: Calendar
) -> list[YearMaximum]:
    """`covering` is the time that `flows` account for, which differs for n-day means."""
    coverage = {
        year: _coverage(covering.select(places), step, years.months_in(year))
        for year, places in years.by_year(covering)
    }
    return [
        YearMaximum(year, coverage.get(year, 0.0), *_largest(flows.select(places)))
        for year, places in years.by_year(flows)
    ]


def _coverage(year: Timeline, step: Step, months: list[int]) -> float:
    if step.months:
        share = np.unique(months_of(year.seconds)).size * step.months / len(months)
    else:
        days = sum(calendar.monthrange(1970 + m // 12, m % 12 + 1)[1] for m in months)
        share = int(year.durations.sum()) / (days * DAY)
    return min(share, 1.0)


def _largest(year: Timeline) -> tuple[int, Kind, tuple[float, ...]]:
    top = int(year.flows.argmax())
    most = max(float(year.flows[top]), 0.0)
    reached = float(year.flows[~year.below].max(initial=0.0))
    row = int(year.rows[top])
    if year.above.any() and reached > 0:
        return row, "lower_bound", (reached,)
    if reached == most:
        return row, "exact", (most,)
    return (row, "interval", (reached, most)) if reached else (row, "upper_bound", (most,))


def years_with_gap_at_peak(line: Timeline, years: Calendar, days: int) -> Iterator[int]:
    tops = {year: own[line.flows[own].argmax()] for year, own in years.by_year(line)}
    cut = beside_gaps(line, line.seconds[[*tops.values()]], days)
    for (year, top), near in zip(tops.items(), cut, strict=True):
        if near and line.flows[top] > 0:
            yield year


def beside_gaps(line: Timeline, seconds: Array, days: int) -> Array:
    """A gauge is most likely to fail in a flood. Any gap spoils the means of `days` around it."""
    lost = gaps_between(line.seconds) - line.durations[:-1]
    gaps = np.flatnonzero(lost >= np.maximum(line.durations[:-1], _LONG_GAP))
    edges, reach = np.union1d(line.seconds[gaps], line.seconds[gaps + 1]), max(days - 2, 0) * DAY
    before = np.searchsorted(edges, seconds - reach)
    return np.asarray(np.searchsorted(edges, seconds + reach, "right") > before)
