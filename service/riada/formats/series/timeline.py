"""A station's readings in the order of time, each moment once, and their n-day means."""

from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise

import numpy as np

from riada.core.wording import say
from riada.formats.cells.coded import changes, distinct, selection
from riada.formats.cells.dates import DAY
from riada.formats.options import ReadOptions
from riada.formats.readings import KINDS, Readings, Step
from riada.formats.report import Report, refusal
from riada.formats.series.step import durations, month_runs
from riada.frequency.arrays import Array

# A change of clocks repeats an hour, and a slip repeats a day. More is a second series.
_RARE = 0.01
_FEWEST_REVERSE_FLOWS = 10
_MONTHS_AT_A_TIME = 12


@dataclass(frozen=True)
class Timeline:
    """Only the moments that have a flow."""

    #: The index in `Readings`.
    rows: Array
    seconds: Array
    flows: Array
    #: How long each stands for, in seconds.
    durations: Array
    #: The flow was at least, or at most, this.
    above: Array
    below: Array

    @cached_property
    def months(self) -> tuple[Array, Array]:
        return month_runs(self.seconds)

    def select(self, keep: Array | slice) -> "Timeline":
        if isinstance(keep, np.ndarray) and keep.dtype == bool:
            keep = selection(keep)
        return Timeline(*(getattr(self, column.name)[keep] for column in fields(self)))


def timeline_of(readings: Readings, step: Step, options: ReadOptions, report: Report) -> Timeline:
    _, seconds, flows, kinds, *_ = readings.columns
    _check_negatives(readings, flows, report)
    if (seconds[1:] > seconds[:-1]).all():
        rows = np.arange(seconds.size, dtype=np.int32)
    else:
        rows = _each_moment_once(readings, options, report)
        seconds, flows, kinds = seconds[rows], flows[rows], kinds[rows]
    lasting, kept = durations(seconds, step), selection(~np.isnan(flows))
    above, below = (kinds[kept] == KINDS.index(kind) for kind in ("lower_bound", "upper_bound"))
    rows, lasting = rows[kept], lasting[kept]
    return Timeline(rows, seconds[kept], flows[kept], lasting, above, below)


def _each_moment_once(readings: Readings, options: ReadOptions, report: Report) -> Array:
    seconds, flows = readings.columns.seconds, readings.columns.flows
    rows = np.argsort(seconds, kind="stable").astype(np.int32)
    again = ~changes(seconds[rows])
    if again.any():
        # At one moment the largest flow comes first, and a gap last.
        shared = again | np.roll(again, -1)
        own = rows[shared]
        rows[shared] = own[np.lexsort((-flows[own], seconds[own]))]
        _check_repeats(readings, rows, flows[rows], again, options, report)
    return rows[~again]


def _check_negatives(readings: Readings, flows: Array, report: Report) -> None:
    """A tidal river flows backwards by many amounts; a mark of a gap is always the same."""
    if not (negative := np.flatnonzero(flows < 0)).size:
        return
    sizes, first, counts = np.unique(flows[negative], return_index=True, return_counts=True)
    if sizes.size < _FEWEST_REVERSE_FLOWS or counts.max() > negative.size / 2:
        marks = ",".join(f"{size:.12g}" for size in sizes[np.argsort(-counts)][:3])
        message = say(
            "{flow:.12g} is not a flow. If it marks a gap, set {@missing_values:{marks}}.",
            flow=sizes[counts.argmax()],
            marks=marks,
        )
        if sizes.size > 1 and sizes[0] > -60 and flows[flows > 0].max(initial=0) < 60:
            message = say(
                "The numbers go below 0, to {least:.12g}, as temperatures do. If they are no "
                "flows, set {@flow_column:NAME}; if those mark gaps, {@missing_values:{marks}}.",
                least=sizes[0],
                marks=marks,
            )
        line = readings.line(negative[first[counts.argmax()]])
        raise refusal("negative_value", message, line, "missing_values")
    report.warn("reverse_flows", [readings.line(negative[0])], count=negative.size, least=sizes[0])


def _check_repeats(
    readings: Readings,
    rows: Array,
    flows: Array,
    again: Array,
    options: ReadOptions,
    report: Report,
) -> None:
    differing = np.flatnonzero(again & (flows < np.roll(flows, 1)))
    if differing.size > _RARE * rows.size:
        _check_many_repeats(readings, rows[differing - 1], rows[differing], options, report)
    lines = readings.columns.lines[rows[again]]
    report.leave_out_all(lines, "another flow of the same time is at least as large")


def _check_many_repeats(
    readings: Readings, larger: Array, smaller: Array, options: ReadOptions, report: Report
) -> None:
    """Readings of one day follow each other in a file; those of stacked stations do not."""
    a_day = readings.columns.seconds.size / distinct(readings.columns.seconds).size
    together = np.median(abs(larger - smaller)) <= a_day
    if not together or not options.repeated_years:
        first, second = sorted(readings.line(row) for row in (larger[0], smaller[0]))
        message = say(
            "{count:,} flows share their date with another, as on lines {first} and {second}. If "
            "the rows are of several stations, set {@station_column:NAME}.",
            count=larger.size,
            first=first,
            second=second,
        )
        if together:
            message += say(" If they are of several times of day, set {@repeated_years:largest}.")
        option = "repeated_years" if together else "station_column"
        raise refusal("repeated_date", message, option=option)
    if options.duration_days:
        message = "Dates have several flows and no times, so their means cannot be taken."
        raise refusal("repeated_date", message, option="duration_days")
    report.caution("largest_of_several.dates")


def largest_in(flows: Array, starts: Array) -> Array:
    """The place of the first largest flow from each start to the next."""
    most = np.repeat(np.maximum.reduceat(flows, starts), np.diff(starts, append=flows.size))
    tops = np.flatnonzero(flows == most)
    return np.asarray(tops[np.searchsorted(tops, starts)])


def daily_means(line: Timeline, least_share: float) -> Timeline:
    """Of the calendar days that are covered well enough. Each keeps the row of its top flow."""
    starts = line.months[1][:-1:_MONTHS_AT_A_TIME]
    edges = [0, *starts[1:].tolist(), line.seconds.size]
    parts = [_daily_means(line.select(slice(*own)), least_share) for own in pairwise(edges)]
    return Timeline(*(np.concatenate([getattr(p, c.name) for p in parts]) for c in fields(line)))


def _daily_means(line: Timeline, least_share: float) -> Timeline:
    first = np.flatnonzero(changes(line.seconds // DAY))
    days, sizes = line.seconds[first] // DAY, np.diff(first, append=line.seconds.size)
    day = np.repeat(np.arange(first.size), sizes)
    covered = np.bincount(day, line.durations)
    means = np.bincount(day, line.flows * (line.durations / covered[day]))
    above = np.bincount(day, line.above) > 0
    below = np.bincount(day, ~line.below) == 0
    top = line.rows[largest_in(line.flows, first)]
    whole = Timeline(top, days * DAY, means, np.full(days.size, DAY), above, below)
    return whole.select(covered >= min(least_share * DAY, DAY - 3600))


def moving_means(days: Timeline, length: int) -> tuple[Timeline, Timeline]:
    """The means of `length` days in a row, dated by the last; and the days that are in one."""
    ends = np.arange(length - 1, days.rows.size)
    ends = ends[days.seconds[ends] - days.seconds[ends - length + 1] == (length - 1) * DAY]
    if not ends.size:
        return days.select(ends), days.select(ends)

    def sums(column: Array) -> Array:
        return np.asarray(np.convolve(column, np.ones(length), "valid")[ends - length + 1])

    means = Timeline(
        days.rows[ends],
        days.seconds[ends],
        sums(days.flows) / length,
        days.durations[ends],
        sums(days.above) > 0,
        sums(days.below) == length,
    )
    is_end = np.bincount(ends, minlength=days.rows.size)
    return means, days.select(np.convolve(is_end, np.ones(length))[length - 1 :] > 0)


def tidy(mean: float) -> float:
    """Without the last digits, which depend on the order of a sum."""
    return float(f"{mean:.12g}")
