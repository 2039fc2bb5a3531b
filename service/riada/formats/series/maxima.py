"""Each year's largest flow in a series, and how much of the year it is the largest of."""

from typing import NamedTuple

import numpy as np

from riada.formats.cells.coded import changes
from riada.formats.cells.dates import DAY, WaterYears
from riada.formats.cells.numbers import Kind
from riada.formats.readings import Step
from riada.formats.series.step import gaps_between, month_lengths, months_of
from riada.formats.series.timeline import Timeline, largest_in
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

    def in_season(self, months: Array) -> Array:
        return np.asarray(np.bincount(self.season, minlength=13)[months % 12 + 1] > 0)

    def seconds_in(self, years: Array) -> Array:
        """The length of each one's season."""
        first, label = self.water_years.first_month, self.water_years.label
        starts = (years - 1970 - (first > 1 and label == "end")) * 12 + first - 1
        months = starts[:, None] + (np.array(self.season) - first) % 12
        return np.asarray(month_lengths(months).sum(axis=1))

    def years_between(self, first_second: int, last_second: int) -> list[int]:
        first, last = months_of(np.array([first_second, last_second])).tolist()
        months = np.arange(first, last + 1)
        return sorted(set(self.years_of(months[self.in_season(months)]).tolist()))

    def by_year(self, line: Timeline) -> tuple[Timeline, Array, Array]:
        """The timeline's part in the season, its years, and the place at which each starts."""
        months, edges = line.months
        in_season, sizes = self.in_season(months), np.diff(edges)
        years, starts = self.years_of(months[in_season]), np.cumsum(sizes[in_season])
        new = changes(years)
        starts = (starts - sizes[in_season])[new]
        return line if in_season.all() else line.select(in_season.repeat(sizes)), years[new], starts

    def tops(self, line: Timeline) -> tuple[Array, Timeline]:
        """The years, and the first reading of each one's largest flow."""
        line, years, starts = self.by_year(line)
        return years, line.select(largest_in(line.flows, starts))


def annual_maxima(
    flows: Timeline, covering: Timeline, step: Step, years: Calendar
) -> list[YearMaximum]:
    """`covering` is the time that `flows` account for, which differs for n-day means."""
    coverage = _coverage(covering, step, years)
    line, named, starts = years.by_year(flows)
    tops = line.select(largest_in(line.flows, starts))
    reached = np.maximum.reduceat(np.where(line.below, 0.0, line.flows), starts).clip(0)
    each = (named, tops.rows, tops.flows.clip(0), reached, np.maximum.reduceat(line.above, starts))
    return [
        YearMaximum(year, coverage.get(year, 0.0), row, *_largest(*own))
        for year, row, *own in zip(*(column.tolist() for column in each), strict=True)
    ]


def _coverage(covering: Timeline, step: Step, years: Calendar) -> dict[int, float]:
    line, named, starts = years.by_year(covering)
    if step.months:
        seen = np.add.reduceat(changes(months_of(line.seconds)), starts, dtype=int)
        shares = seen * step.months / len(years.season)
    else:
        shares = np.add.reduceat(line.durations, starts, dtype=np.int64) / years.seconds_in(named)
    return dict(zip(named.tolist(), np.minimum(shares, 1.0).tolist(), strict=True))


def _largest(most: float, reached: float, above: bool) -> tuple[Kind, tuple[float, ...]]:
    if above and reached > 0:
        return "lower_bound", (reached,)
    if reached == most:
        return "exact", (most,)
    return ("interval", (reached, most)) if reached else ("upper_bound", (most,))


def years_with_gap_at_peak(line: Timeline, years: Calendar, days: int) -> list[int]:
    named, tops = years.tops(line)
    return [*named[beside_gaps(line, tops.seconds, days) & (tops.flows > 0)].tolist()]


def beside_gaps(line: Timeline, seconds: Array, days: int) -> Array:
    """A gauge is most likely to fail in a flood. Any gap spoils the means of `days` around it."""
    lost = gaps_between(line.seconds) - line.durations[:-1]
    gaps = np.flatnonzero(lost >= np.maximum(line.durations[:-1], _LONG_GAP))
    edges, reach = np.union1d(line.seconds[gaps], line.seconds[gaps + 1]), max(days - 2, 0) * DAY
    before = np.searchsorted(edges, seconds - reach)
    return np.asarray(np.searchsorted(edges, seconds + reach, "right") > before)
