"""Whether dates are those of a series, and how much time each of its rows stands for."""

import numpy as np

from riada.formats.cells.coded import changes, distinct
from riada.formats.cells.dates import DAY
from riada.formats.readings import Step
from riada.frequency.arrays import Array

# A step may be this much too long, as when clocks change or ten-day periods have eleven.
_SLACK = 1.2
# So many equal gaps in a row are another step, as where hourly flows go before 15-minute ones.
_STEADY_RUN = 12
# Whole days, so that a gap which is cut to this stays a multiple of the step.
_AGES = 11_574 * DAY


def months_of(seconds: Array) -> Array:
    """Since January 1970."""
    return seconds.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)


def month_lengths(months: Array) -> Array:
    """In seconds."""
    starts = months.astype("datetime64[M]")
    days = (starts + 1).astype("datetime64[D]") - starts.astype("datetime64[D]")
    return np.asarray(days.astype(np.int64) * DAY)


def month_runs(seconds: Array) -> tuple[Array, Array]:
    """Of times in order: the months that have any, and where each starts and the last ends."""
    first, last = months_of(seconds[[0, -1]]) if seconds.size else (0, -1)
    months = np.arange(first, last + 2)
    edges = np.searchsorted(
        seconds, months.astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)
    )
    filled = np.flatnonzero(np.diff(edges))
    return months[filled], np.append(edges[filled], seconds.size)


def gaps_between(times: Array) -> Array:
    """From each to the next. Any past 30 years are alike, so that all take half the memory."""
    gaps = np.diff(times)
    return np.asarray(np.minimum(gaps, _AGES, out=gaps).astype(np.int32))


def step_of(seconds: Array) -> Step | None:
    """None for annual maxima, and for floods that come when they come."""
    times = distinct(seconds)
    if times.size < 3:
        return None
    gaps = gaps_between(times)
    typical = float(np.median(gaps))
    if np.mean(gaps < 20 * DAY) >= 0.25 and np.sum(gaps > 40 * DAY) >= max(3, times.size / 8):
        return None  # A few days around each flood.
    if typical < DAY / _SLACK:
        usual, share = _commonest(gaps)
        regular = share > 1 / 3 and float(np.mean(gaps % usual == 0)) > 0.9
        return Step(usual if regular else max(int(typical), 1), regular=regular)
    if typical <= DAY * _SLACK or (times.size >= 30 and np.mean(gaps == DAY) >= 0.25):
        return Step(DAY)
    if typical < 20 * DAY:
        steady = times.size >= 6 and float(np.mean(abs(gaps - typical) <= typical / 5)) >= 0.7
        return Step(int(typical)) if steady else None
    months = month_runs(times)[0]
    if months.size < max(4, 0.9 * times.size):
        return None
    usual, share = _commonest(np.diff(months))
    steady = share >= 0.6 if usual == 1 else usual <= 6 and share >= 0.9 and months.size >= 8
    return Step(months=usual) if steady else None


def are_one_a_year(seconds: Array) -> bool:
    """As when a series has been cut down to its annual maxima. Most years must have one."""
    months = months_of(seconds)
    apart = any(np.unique((months + shift) // 12).size == months.size for shift in range(12))
    return apart and months.size >= max(5, 0.7 * int(np.ptp(months)) / 12)


def _commonest(gaps: Array) -> tuple[int, float]:
    sizes, counts = np.unique(gaps, return_counts=True)
    return int(sizes[counts.argmax()]), float(counts.max() / gaps.size)


def durations(times: Array, step: Step) -> Array:
    """The seconds that each row stands for: until the next, unless rows are absent between."""
    gaps = np.append(gaps_between(times), np.int32(step.seconds))
    if not step.regular:
        return np.where(gaps <= DAY * _SLACK, gaps, step.seconds)
    # Readings at 08:00 and 17:00 are steady in pairs.
    pairs = np.roll(gaps, 1)
    pairs += gaps
    steady = (_in_long_run(gaps) | _in_long_run(pairs)) & (gaps <= DAY)
    gaps[~steady & (gaps > step.seconds * _SLACK)] = step.seconds
    return gaps


def _in_long_run(gaps: Array) -> Array:
    lengths = np.diff(np.flatnonzero(changes(gaps)), append=gaps.size)
    return np.repeat(lengths >= _STEADY_RUN, lengths)


def in_words(step: Step) -> str:
    if step.months:
        return "monthly" if step.months == 1 else f"{step.months}-month"
    if not step.regular:
        return "unevenly spaced"
    for length, each, unit in ((DAY, "daily", "day"), (3600, "hourly", "hour")):
        if step.seconds >= length:
            return each if step.seconds == length else f"{step.seconds / length:.3g}-{unit}"
    return f"{step.seconds / 60:.3g}-minute"
