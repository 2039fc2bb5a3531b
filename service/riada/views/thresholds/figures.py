"""How the fit of a record's peaks changes with their threshold."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from riada.analyses.thresholds.compute import COUNTS_SIGNIFICANCE, GOOD_FIT
from riada.analyses.thresholds.result import Ranged, Thresholds
from riada.frequency.arrays import Array
from riada.views.shared import words
from riada.views.shared.flow_axis import FlowAxis, tick_name
from riada.views.shared.marks import symbol
from riada.views.shared.sheet import BLUE, DASHES, GREY, INK, PLOT_WIDTH, VERMILION, Sheet, fitting

_HEIGHT, _GAP = 1.1, 0.16
_ESTIMATE: dict[str, Any] = symbol("o", 3.5, BLUE, BLUE) | {"ls": "solid", "lw": 1.3, "zorder": 3}
_GUIDE: dict[str, Any] = {"color": GREY, "ls": DASHES[2], "lw": 1.1}
# How far limits may stretch an axis beyond the estimates, in widths of a narrow interval.
_REACH = 1.2
_RATE_ROOM = 0.45


def draw(sheet: Sheet, result: Thresholds) -> None:
    rows = result.thresholds
    x = np.array([row.threshold for row in rows])
    counted = any(row.dispersion is not None for row in rows)
    panels = sheet.panels(
        rows=4 + counted, height=_HEIGHT, gap=_GAP, headroom=0.45, share_axis=False
    )
    sheet.entitle("Choice of threshold", result)
    sheet.subtitle = (
        f"The GEV by maximum likelihood, fitted to the peaks of {words.number(result.years, 3)} "
        "years over each threshold"
    )
    units = f"\n({fitting(words.unit_name(result.units), 0.9)})" if result.units else ""
    flood = fitting(f"{words.years(result.return_period)}-year flood", 1.25)
    for axes, label, values in (
        (panels[0], "Mean excess" + units, [row.mean_excess for row in rows]),
        (panels[1], "Shape", [row.shape for row in rows]),
        (panels[2], flood + units, [row.flood for row in rows]),
    ):
        _draw_estimates(sheet, axes, x, values, result.level)
        axes.set_ylabel(label)
    _draw_p_values(sheet, panels[3], x, result)
    if counted:
        _draw_dispersion(sheet, panels[4], x, result)
    margin = 0.03 * np.ptp(x) or 0.1 * x[0]
    best = result.suggested
    name = f"Suggested: {words.number(best.threshold, 6)}, with {words.counted(best.peaks, 'peak')}"
    for axes in panels:
        axes.set_xlim(x[0] - margin, x[-1] + margin)
        axes.xaxis.set_major_formatter(tick_name)
        axes.yaxis.set_major_formatter(tick_name)
        axes.yaxis.label.set_fontsize(9)
        axes.tick_params(labelbottom=axes is panels[-1])
        sheet.key(name, axes.axvline(best.threshold, color=VERMILION, lw=4, alpha=0.45))
    sheet.figure.align_ylabels(panels)
    panels[-1].set_xlabel(fitting(words.with_units("Threshold", result.units), PLOT_WIDTH, 10))
    _draw_rates(panels[0], result)


def _draw_estimates(
    sheet: Sheet, axes: Axes, x: Array, estimates: Sequence[Ranged | None], level: float
) -> None:
    cells = [(own.value, own.lower, own.upper) if own else (None,) * 3 for own in estimates]
    value, lower, upper = np.array(cells, dtype=float).T
    axis = _axis_of(value, lower, upper)
    axes.set_ylim(axis.bottom, axis.top)
    axes.locator_params(axis="y", nbins=4)
    sheet.key("At each threshold tried", *axes.plot(x, value, **_ESTIMATE))
    unbounded = np.isnan(upper) & np.isfinite(lower)
    ends = axis.near(lower), axis.near(np.where(unbounded, np.inf, upper))
    band = axes.fill_between(x, *ends, color=BLUE, alpha=0.16, lw=0)
    axes.vlines(x, *ends, BLUE, alpha=0.6, lw=0.6, zorder=2.5)
    sheet.key(f"{words.percent(level)} confidence limits", band)
    if unbounded.any():
        tips = np.full(unbounded.sum(), axis.flow(0.95))
        marks = axes.plot(x[unbounded], tips, **symbol("^", 5, BLUE, "white"))
        sheet.key("No upper confidence limit found", *marks)


def _axis_of(value: Array, lower: Array, upper: Array) -> FlowAxis:
    """The wide limits of the last few peaks would flatten the rest."""
    known, widths = value[np.isfinite(value)], (upper - lower)[np.isfinite(upper - lower)]
    reach = _REACH * np.quantile(widths, 0.25) if widths.size else np.ptp(known)
    low = max(np.nanmin(np.r_[known, lower]), known.min() - reach)
    high = min(np.nanmax(np.r_[known, upper]), known.max() + reach)
    margin = 0.07 * (high - low) or 0.1 * abs(high) or 1.0
    return FlowAxis(low - margin, high + margin)


def _draw_p_values(sheet: Sheet, axes: Axes, x: Array, result: Thresholds) -> None:
    p_values = np.array([row.fit_p_value for row in result.thresholds], dtype=float)
    axes.plot(x, p_values, **_ESTIMATE)
    axes.set(ylim=(-0.05, 1.05), yticks=[0, GOOD_FIT, 0.5, 1], ylabel="p-value\nof the fit")
    sheet.key(f"A good fit has p of {GOOD_FIT} or more", axes.axhline(GOOD_FIT, **_GUIDE))


def _draw_dispersion(sheet: Sheet, axes: Axes, x: Array, result: Thresholds) -> None:
    cells = [(row.dispersion, row.poisson_p_value) for row in result.thresholds]
    ratios, p_values = np.array(cells, dtype=float).T
    axes.plot(x, ratios, **_ESTIMATE)
    top = max(2, 1.15 * np.nanmax(ratios))
    axes.set(ylim=(0, top), ylabel="Dispersion\nof the counts")
    axes.locator_params(axis="y", nbins=4)
    line = axes.axhline(1, color=GREY, ls=DASHES[1], lw=1)
    sheet.key("Poisson counts have a dispersion of 1", line)
    if (rejected := p_values < COUNTS_SIGNIFICANCE).any():
        rings = axes.plot(x[rejected], ratios[rejected], **symbol("o", 8, INK, "none"), zorder=4)
        sheet.key(f"Not Poisson (p under {COUNTS_SIGNIFICANCE})", *rings)


def _draw_rates(axes: Axes, result: Thresholds) -> None:
    """At the thresholds that were tried, since the rate is known nowhere else."""
    left, right = axes.get_xlim()
    room = _RATE_ROOM / PLOT_WIDTH * (right - left)
    named = [result.suggested]
    for row in result.thresholds:
        if all(abs(row.threshold - other.threshold) > room for other in named):
            named.append(row)
    top = axes.twiny()
    top.grid(False)
    rates = [words.number(row.peaks_per_year, 2) for row in named]
    top.set_xticks([row.threshold for row in named], rates, size=8.5)
    top.set_xlim(left, right)
    top.set_xlabel("Peaks a year", size=8.5)


FIGURES = {"curve": draw}
