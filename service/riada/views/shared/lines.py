"""Fitted curves as lines, and their limits: a band where they are known all along, or bars."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D

from riada.analyses.fit.result import IntervalUsed
from riada.frequency.arrays import Array
from riada.views.shared import words
from riada.views.shared.curves import Curve, Rows
from riada.views.shared.flow_axis import FlowAxis
from riada.views.shared.marks import bar_key, symbol
from riada.views.shared.paper import reduced_variate
from riada.views.shared.sheet import BLUE, COLOURS, DASHES, Sheet

_OPEN = "No upper confidence limit found"
MOST_RIVALS = 3
_MOST_DOTS = 20


def nth_line(index: int) -> dict[str, Any]:
    width = 1.5 if index else 2.0
    return {"color": COLOURS[index], "ls": DASHES[index], "lw": width, "zorder": 3.5 - index / 10}


def draw_line(axes: Axes, axis: FlowAxis, curve: Curve, look: dict[str, Any]) -> Line2D:
    rows = curve.line
    dots: dict[str, Any] = {} if curve.is_smooth else {"marker": "."}
    return axes.plot(reduced_variate(rows.return_period), axis.near(rows.value), **look, **dots)[0]


def line_name(name: str, curve: Curve) -> str:
    return name + " (straight between the table's rows)" * (not curve.is_smooth)


def draw_table(sheet: Sheet, axes: Axes, axis: FlowAxis, curve: Curve) -> None:
    """The quantiles that were asked for."""
    if len(curve.table.value) <= _MOST_DOTS:
        x, y = reduced_variate(curve.table.return_period), axis.near(curve.table.value)
        sheet.key(
            "Quantile in the table", *axes.plot(x, y, **symbol("D", 3.8, BLUE, BLUE), zorder=4)
        )


def rival_name(best: float | None, own: float) -> str:
    return "Rival maximum" + (f" (log-likelihood {best - own:.2f} lower)" if best else "")


def draw_limits(
    sheet: Sheet, axes: Axes, axis: FlowAxis, curve: Curve, interval: IntervalUsed, of: str = ""
) -> None:
    draw = draw_band if curve.band else draw_bars
    rows = _past_the_dry_years(curve.band) if curve.band else curve.table
    x = reduced_variate(rows.return_period)
    draw(sheet, axes, axis, x, rows, words.limits_name(interval) + of)


def _past_the_dry_years(band: Rows) -> Rows:
    """A curve leaves zero so steeply that limits from its slope soar. Start where they settle."""
    wet = start = int(np.argmax(band.value > 0))
    while wet and start + 1 < len(band.upper) and band.upper[start] > band.upper[start + 1]:
        start += 1
    return band if start == wet else band.take(slice(start, None))


def draw_band(sheet: Sheet, axes: Axes, axis: FlowAxis, x: Array, rows: Rows, label: str) -> None:
    known = np.isfinite(rows.lower) | np.isfinite(rows.upper)
    lower = axis.near(np.where(np.isnan(rows.lower), rows.value, rows.lower))
    upper, closed = axis.near(rows.upper), np.isfinite(rows.upper)
    if closed.any():
        band = axes.fill_between(x, lower, upper, closed, color=BLUE, alpha=0.16, lw=0, zorder=1)
        sheet.key(label, band)
    for edge in (rows.lower, rows.upper):
        axes.plot(x, axis.near(edge), color=BLUE, alpha=0.6, lw=0.6, zorder=2)
    if (unbounded := known & ~closed).any():
        # From the last point that has a limit, so that no gap is left between the two.
        reach = known & (unbounded | np.r_[unbounded[1:], False] | np.r_[False, unbounded[:-1]])
        region = axes.fill_between(
            x, lower, axis.top, reach, facecolor=to_rgba(BLUE, 0.07),
            edgecolor=to_rgba(BLUE, 0.5), hatch="//", lw=0, zorder=1,
        )  # fmt: skip
        sheet.key(_OPEN if closed.any() else f"{label}: {_OPEN.lower()}", region)


def draw_bars(sheet: Sheet, axes: Axes, axis: FlowAxis, x: Array, rows: Rows, label: str) -> None:
    if not rows.has_limits:
        return
    known = np.isfinite(rows.lower) | np.isfinite(rows.upper)
    x, rows = x[known], rows.take(known)
    lower = axis.near(np.where(np.isnan(rows.lower), rows.value, rows.lower))
    upper, closed = axis.near(rows.upper), np.isfinite(rows.upper)
    axes.vlines(x, lower, np.where(closed, upper, rows.value), BLUE, lw=1.1, zorder=2)
    caps = axis.near(np.r_[rows.lower, rows.upper])
    axes.plot(np.r_[x, x], caps, **symbol("_", 8, BLUE, BLUE), zorder=2)
    sheet.key(label, bar_key(BLUE))
    if not closed.all():
        axes.vlines(x[~closed], rows.value[~closed], axis.top, BLUE, "dotted", lw=1.1, zorder=2)
        tips = np.full((~closed).sum(), axis.flow(0.985))
        sheet.key(_OPEN, *axes.plot(x[~closed], tips, **symbol("^", 6, BLUE, "white"), zorder=3))
