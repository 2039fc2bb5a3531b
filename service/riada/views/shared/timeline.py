"""The record through time, with its thresholds."""

import datetime
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from riada.analyses.fit.result import Fit, LowOutliersFound
from riada.core.errors import AnalysisError
from riada.core.phrases import runs
from riada.frequency.arrays import Array
from riada.frequency.record import split_by_rank
from riada.records.peaks import Peak, Peaks
from riada.records.record import LargestPeriod, Period, Record
from riada.views.shared import words
from riada.views.shared.flow_axis import FlowAxis
from riada.views.shared.listing import covered_runs, length_of, missing_runs, partial_years
from riada.views.shared.marks import (
    THRESHOLD,
    Floods,
    draw_floods,
    draw_low_threshold,
    draw_note,
    peaks_threshold_name,
    symbol,
)
from riada.views.shared.sheet import DASHES, GREY, PLOT_WIDTH, VERMILION, Sheet, width_of

_GAP: dict[str, Any] = {"facecolor": "none", "edgecolor": "#999999", "hatch": "////", "lw": 0}
_PARTIAL: dict[str, Any] = {"facecolor": "#e69f00", "alpha": 0.2, "lw": 0}
# A panel may be this many times longer than the years that it must show clearly.
_LONGEST_PANEL, _SHARED_PANEL = 6, 3
_MOST_PANELS = 3

Span = tuple[float, float]


def draw(sheet: Sheet, fit: Fit) -> None:
    if (record := fit.fitted_record()) is None:
        message = "This fit does not keep its record, as in a batch. Fit this site alone."
        raise AnalysisError("no_record", message, "kind")
    for axes, axis in draw_record(sheet, record, fit.low_outliers, list(fit.populations or ())):
        draw_low_threshold(sheet, axes, axis, fit)
    sheet.entitle("Flood record", fit)


def draw_record(
    sheet: Sheet,
    record: Record,
    censored: LowOutliersFound | None = None,
    causes: Sequence[str] = (),
) -> list[tuple[Axes, FlowAxis]]:
    """All but the title. The answer is its panels."""
    floods, peaks = _floods(record), record.peaks
    undated = np.isnan(floods.x)
    covered = sorted(peaks.known_years()) if peaks else []
    spans = time_spans(np.union1d(floods.x[~undated & ~floods.peak], covered), record)
    widths = [1.0] * (len(spans) - 1) + [1.5] * bool(spans)
    widths += [0.3 if undated.mean() < 0.5 else 1.5] if undated.any() else []
    panels = sheet.panels(widths, height=2.6)
    levels = [
        flow
        for period in record.periods
        for flow in (period.values if isinstance(period, LargestPeriod) else [period.threshold])
    ]
    flows = np.r_[floods.flows, levels, peaks.threshold if peaks else np.nan]
    flows = flows[np.isfinite(flows)]
    axis = FlowAxis.holding(flows, (), flows.max() + 0.05 * np.ptp(flows), sheet.scale)
    axis.on(panels[0], words.flow_name(bool(peaks), record.units))
    sheet.subtitle = length_of(record)
    if len(spans) > 1:
        sheet.subtitle += "; each panel has its own time scale"
    year = "Water year" if peaks and _water_year_start(peaks) else "Year"
    views = [(span, floods, year) for span in spans]
    if undated.any():
        rest = floods.take(undated)
        order = np.arange(1.0, len(rest.x) + 1)
        label = "No year" if spans else "Order in the record (no years given)"
        views.append(((0, len(order) + 1), rest._replace(x=order, left=order, right=order), label))
    for index, (axes, ((start, end), shown, label)) in enumerate(zip(panels, views, strict=True)):
        inches = PLOT_WIDTH * widths[index] / sum(widths)
        _time_axis(axes, (start, end), label, inches, first=index == 0)
        shown = shown.take((start < shown.x) & (shown.x < end))
        exact = shown.take((shown.lower == shown.upper) & (len(shown.x) < 500))
        feet = np.where(exact.peak, peaks.threshold if peaks else 0, axis.bottom)
        axes.vlines(exact.x, feet, axis.inside(exact.lower), "#aaaaaa", lw=0.6, zorder=2)
        draw_floods(sheet, axes, axis, shown, censored, causes)
        if peaks and index < len(spans):
            _draw_coverage(sheet, axes, axis, record, peaks)
        elif peaks and (shown.peak.any() or not covered):
            line = axes.axhline(peaks.threshold, **THRESHOLD)
            sheet.key(peaks_threshold_name(peaks.threshold), line)
        for period in record.periods if index < len(spans) else ():
            if period.start < end and period.end > start:
                _draw_period(sheet, axes, axis, period, record, inches)
    if spans and undated.any():
        panels[-1].set_xticks([])
    return [(axes, axis) for axes in panels]


def _floods(record: Record) -> Floods:
    cells = [(own.year, own.lower, own.upper, own.extended) for own in record.floods()]
    year, lower, upper, added = np.array(cells, dtype=float).reshape(-1, 4).T
    historical = np.zeros(len(year), dtype=bool)
    for period in record.periods:
        historical |= (period.start <= year) & (year <= period.end)
    floods = Floods.plain(year, lower, upper)._replace(historical=historical, added=added > 0)
    if peaks := record.peaks:
        flows = np.array([peak.value for peak in peaks.floods])
        over = Floods.plain(_peak_times(peaks), flows, flows)
        floods = Floods.joined([floods, over._replace(peak=np.ones(len(flows), dtype=bool))])
    return floods._replace(cause=np.array([own or "" for own in record.labels()], dtype=object))


def time_spans(years: Array, record: Record) -> list[Span]:
    """Oldest first. Centuries of history get a panel of their own, to leave the gauge its room."""
    starts = [period.start for period in record.periods]
    known = [*years.tolist(), *starts, *(period.end for period in record.periods)]
    if not known:
        return []
    first, cuts = min(known), [max(known) + 1]
    gauged = years[:-4][years[4:] - years[:-4] <= 10][:1].tolist()
    breaks = sorted({first, *starts, *gauged})
    clear_from = gauged[0] if gauged else breaks[-1]
    while len(cuts) < _MOST_PANELS:
        clear = max(cuts[-1] - clear_from, 20)
        if cuts[-1] - first <= _LONGEST_PANEL * clear:
            break
        cuts.append(min(year for year in breaks if cuts[-1] - year <= _SHARED_PANEL * clear))
        clear_from = max(year for year in breaks if year < cuts[-1])
    edges = [year - 0.5 for year in (first, *cuts[::-1])]
    edges[0] -= 0.02 * (edges[1] - edges[0])
    edges[-1] += 0.02 * (edges[-1] - edges[-2])
    return list(pairwise(edges))


def _time_axis(axes: Axes, span: Span, label: str, inches: float, first: bool) -> None:
    def name(year: float) -> str:
        return (f"{year + 0.0:,.0f}" if abs(year) >= 1e4 else f"{year + 0.0:.0f}").replace("-", "−")

    room = max(width_of(name(year)) for year in span) + 0.25
    locator = MaxNLocator(min(max(int(inches / room), 2), 10), integer=True, steps=[1, 2, 5, 10])
    start, end = span

    def clear(year: float) -> bool:
        """A label at the very edge of a panel would run into its neighbour's."""
        gap = min(np.inf if first else year - start, end - year) / (end - start) * inches
        return inches == PLOT_WIDTH or gap + 0.06 > width_of(name(year)) / 2

    ticks = np.asarray(locator.tick_values(start, end)).tolist()
    axes.set_xticks([year for year in ticks if start < year < end and clear(year)])
    axes.xaxis.set_major_formatter(lambda year, _: name(year))
    axes.set(xlim=span, xlabel=label)
    axes.grid(False, axis="x")
    axes.tick_params(axis="y", which="both", left=first)


def _draw_period(
    sheet: Sheet, axes: Axes, axis: FlowAxis, period: Period, record: Record, inches: float
) -> None:
    left, right = axes.get_xlim()
    start, end = max(period.start - 0.5, left), min(period.end + 0.5, right)
    level = min(period.values) if isinstance(period, LargestPeriod) else period.threshold
    shade = axes.fill_between([start, end], axis.bottom, level, color="#000000", alpha=0.1, lw=0)
    edge = axes.plot([start, end], [level] * 2, color=GREY, lw=1.2, solid_capstyle="butt")
    sheet.key("Threshold: other years stayed below it", shade, *edge)
    if isinstance(period, LargestPeriod):
        inside = [f for f in record.floods() if f.year and period.start <= f.year <= period.end]
        ranked, _ = split_by_rank(period.period(), inside)
        if flows := sorted({flood.lower for flood in ranked if flood.year is None}):
            lines = axes.hlines(flows, start, end, VERMILION, DASHES[1], lw=1.6, zorder=3)
            sheet.key("Among the period's largest, year unknown", lines)
    elif count := period.undated_exceedances:
        text, middle = f"{words.counted(count, 'undated flood')} above", (start + end) / 2
        room = inches * (end - start) / (right - left)
        if width_of(text, 8.5) < room:
            draw_note(axes, text, (middle, level), (0, 5), "center")
            return
        mark = axes.plot(middle, level, **symbol("*", 7, VERMILION, VERMILION), zorder=4)
        sheet.key("Undated floods above the threshold", *mark)
        if width_of(f"{count:,}", 8.5) < room:
            draw_note(axes, f"{count:,}", (middle, level), (0, 6), "center")


def _in_years(day: datetime.date) -> float:
    return day.year + (day.month - 1 + (day.day - 0.5) / 31) / 12


def _water_year_start(peaks: Peaks) -> float:
    """In years after 1 January: the nearest month that puts each peak within its water year."""
    lags = [_in_years(peak.date) - peak.year for peak in peaks.floods if peak.date and peak.year]
    earliest, latest = min(lags, default=0), max(lags, default=0)
    if earliest < 0:
        return math.floor(12 * earliest) / 12
    return max(math.ceil(12 * (latest - 1)) / 12, 0)


def _peak_times(peaks: Peaks) -> Array:
    """A water year reaches half a year each way from its number, as for annual maxima."""
    start = _water_year_start(peaks)

    def time(peak: Peak) -> float | None:
        if peak.date is None or (year := peak.water_year) is None:
            return peak.year
        return year + min(max(_in_years(peak.date) - start - year, 0.001), 0.999) - 0.5

    return np.array([time(peak) for peak in peaks.floods], dtype=float)


def _draw_coverage(sheet: Sheet, axes: Axes, axis: FlowAxis, record: Record, peaks: Peaks) -> None:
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
