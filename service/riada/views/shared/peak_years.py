"""Peaks on a time axis: where each stands, and the years in which they were looked for."""

import datetime
import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from riada.core.phrases import runs
from riada.frequency.arrays import Array
from riada.records.peaks import Peak, Peaks
from riada.records.record import Record
from riada.views.shared.flow_axis import FlowAxis
from riada.views.shared.listing import covered_runs, missing_runs, partial_years
from riada.views.shared.marks import THRESHOLD, peaks_threshold_name
from riada.views.shared.sheet import Sheet

_GAP: dict[str, Any] = {"facecolor": "none", "edgecolor": "#999999", "hatch": "////", "lw": 0}
_PARTIAL: dict[str, Any] = {"facecolor": "#e69f00", "alpha": 0.2, "lw": 0}


def _in_years(day: datetime.date) -> float:
    return day.year + (day.month - 1 + (day.day - 0.5) / 31) / 12


def water_year_start(peaks: Peaks) -> float:
    """In years after 1 January: the nearest month that puts each peak within its water year."""
    lags = [_in_years(peak.date) - peak.year for peak in peaks.floods if peak.date and peak.year]
    earliest, latest = min(lags, default=0), max(lags, default=0)
    if earliest < 0:
        return math.floor(12 * earliest) / 12
    return max(math.ceil(12 * (latest - 1)) / 12, 0)


def peak_times(peaks: Peaks) -> Array:
    """A water year reaches half a year each way from its number, as for annual maxima."""
    start = water_year_start(peaks)

    def time(peak: Peak) -> float | None:
        if peak.date is None or (year := peak.water_year) is None:
            return peak.year
        return year + min(max(_in_years(peak.date) - start - year, 0.001), 0.999) - 0.5

    return np.array([time(peak) for peak in peaks.floods], dtype=float)


def draw_coverage(sheet: Sheet, axes: Axes, axis: FlowAxis, record: Record, peaks: Peaks) -> None:
    """The threshold runs only over the years that have data, where those are known."""
    left, right = axes.get_xlim()
    if not (covered := covered_runs(peaks)):
        return
    for name, look, spans in (
        ("Years with no data", _GAP, missing_runs(record) if peaks.coverage else []),
        ("Year with a gap", _PARTIAL, list(runs(partial_years(peaks)))),
    ):
        if shown := [(a - 0.5, b - a + 1) for a, b in spans if a < right and b > left]:
            height = axis.bottom, axis.top - axis.bottom
            sheet.key(name, axes.broken_barh(shown, height, **look, zorder=1))
    x = np.ravel([(first - 0.5, last + 0.5, np.nan) for first, last in covered])
    line = axes.plot(x, np.full(len(x), peaks.threshold), **THRESHOLD)
    sheet.key(peaks_threshold_name(peaks.threshold), *line)
    if peaks.exposure() is None:
        sheet.remark = "The record does not tell which years its peaks cover: some may be gaps."
