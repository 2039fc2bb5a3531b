"""Floods as symbols, the same in every plot."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.path import Path

from riada.analyses.fitting.result import Fit, PlottingPosition
from riada.frequency.arrays import Array
from riada.frequency.record import YearTable
from riada.plots import words
from riada.plots.flow_axis import FlowAxis
from riada.plots.paper import reduced_variate
from riada.plots.sheet import DASHES, GREY, INK, VERMILION, Sheet

# Symbols closer than this share of the plot hide each other, so one stands for both.
_CELL = 1 / 250
_CROWD = 500
_MOST_COUNTS = 6
# The foot is at the bound. The first point only keeps the foot in the middle of the symbol.
_ARROW = Path(
    [(0, -1), (0, 0), (0, 0.6), (0.17, 0.6), (0, 1), (-0.17, 0.6), (0, 0.6), (0, 0), (-0.17, 0),
     (0.17, 0)],
    [Path.MOVETO, Path.MOVETO, *[Path.LINETO] * 8],
)  # fmt: skip
_DOWN_ARROW = Path(np.negative(_ARROW.vertices), _ARROW.codes)


def symbol(marker: str | Path, size: float, edge: str, face: str) -> dict[str, Any]:
    return {"marker": marker, "ms": size, "mec": edge, "mfc": face, "mew": 0.9, "ls": "none"}


_SYSTEMATIC = symbol("o", 4.5, INK, "white")
_HISTORICAL = symbol("s", 5.5, INK, VERMILION)
_DRY = symbol("x", 4.5, GREY, GREY)
_LOW = symbol("v", 4, "#8c8c8c", "#8c8c8c")


class Floods(NamedTuple):
    """Each lies between `lower` and `upper`. `left` and `right` span where it may stand.

    `years` is above 1 for the undated exceedances of a period.
    """

    x: Array
    lower: Array
    upper: Array
    historical: Array
    years: Array
    left: Array
    right: Array

    @classmethod
    def on_paper(cls, positions: Sequence[PlottingPosition]) -> "Floods":
        cells = [
            (p.aep, p.aep_max, p.aep_min, p.value, p.lower, p.upper, p.historical, p.count)
            for p in positions
        ]
        columns = np.array(cells, dtype=float).reshape(-1, 8).T
        x, left, right = reduced_variate(1 / columns[:3])
        value, lower, upper, historical, count = columns[3:]
        upper = np.where(np.isnan(value), np.nan_to_num(upper, nan=np.inf), value)
        return cls(x, np.fmax(value, lower), upper, historical > 0, count, left, right)

    @classmethod
    def at(cls, x: Array, table: YearTable) -> "Floods":
        return cls(x, table.lower, table.upper, table.historical, np.ones(len(x)), x, x)

    def take(self, keep: Array) -> "Floods":
        return Floods(*(column[keep] for column in self))

    @property
    def flows(self) -> Array:
        return np.asarray(np.r_[self.lower, self.upper])


def distinct(axes: Axes, axis: FlowAxis, x: Array, y: Array, cell: float = _CELL) -> Array:
    """Which points to draw, so that a file's size does not grow with the record."""
    if len(x) < _CROWD:
        return np.arange(len(x))
    cells = np.round(np.c_[x / np.ptp(axes.get_xlim()), axis.share(y)] / cell)
    return np.sort(np.unique(cells, axis=0, return_index=True)[1])


def draw_floods(
    sheet: Sheet, axes: Axes, axis: FlowAxis, floods: Floods, censored_below: float = 0.0
) -> None:
    exact, dry = floods.lower == floods.upper, floods.upper == 0
    low = exact & ~dry & (floods.upper < censored_below)
    measured = exact & ~dry & ~low
    for label, chosen, look in (
        ("Systematic flood", measured & ~floods.historical, _SYSTEMATIC),
        ("Historical flood", measured & floods.historical, _HISTORICAL),
        ("Low flood, censored in the fit", low, _LOW),
        ("Zero flow" + " (on the bottom edge)" * axis.log, dry, _DRY),
    ):
        if chosen.any():
            x, y = floods.x[chosen], axis.inside(floods.lower[chosen])
            keep = distinct(axes, axis, x, y)
            sheet.key(label, *axes.plot(x[keep], y[keep], **look, zorder=5, clip_on=False))
    for historical, colour, name in ((False, INK, "Flood"), (True, VERMILION, "Historical flood")):
        bounded = floods.take(~exact & ~dry & (floods.historical == historical))
        draw_bounded(sheet, axes, axis, bounded, colour, name)
    _draw_counts(axes, floods.take(floods.years > 1))
    _draw_unknown_ranks(sheet, axes, axis, floods.take(floods.left < floods.right))


def low_threshold(fit: Fit) -> float:
    return (fit.low_outliers.threshold if fit.low_outliers else None) or 0.0


def draw_low_threshold(sheet: Sheet, axes: Axes, axis: FlowAxis, fit: Fit) -> None:
    if fit.low_outliers and (threshold := fit.low_outliers.threshold):
        line = axes.axhline(axis.near(threshold).item(), color=INK, ls=DASHES[2], lw=1)
        below = words.counted(fit.low_outliers.count, "year")
        sheet.key(f"Low-outlier threshold, {words.number(threshold)} ({below} below)", line)


def draw_bounded(
    sheet: Sheet, axes: Axes, axis: FlowAxis, floods: Floods, colour: str, name: str = "Flood"
) -> None:
    above, below = np.isinf(floods.upper), np.isinf(floods.lower)
    for chosen, bound, arrow, label in (
        (above, floods.lower, _ARROW, f"{name} above a bound"),
        (below, floods.upper, _DOWN_ARROW, "Year below a bound"),
    ):
        if chosen.any():
            x, foot = floods.x[chosen], axis.inside(bound[chosen])
            keep, look = distinct(axes, axis, x, foot), symbol(arrow, 26, colour, colour)
            axes.plot(x[keep], foot[keep], **look, zorder=4.5)
            sheet.key(label, Line2D([], [], **symbol(_centred(arrow), 11, colour, colour)))
    if (between := ~above & ~below & (floods.lower < floods.upper)).any():
        x, lower, upper = (column[between] for column in floods[:3])
        keep = distinct(axes, axis, x, axis.inside(upper))
        x, ends = x[keep], (axis.inside(lower[keep]), axis.inside(upper[keep]))
        _strokes(axes, (x, x), ends, colour, 1.6)
        axes.plot(np.r_[x, x], np.concatenate(ends), **symbol("_", 6, colour, colour), zorder=4)
        sheet.key(f"{name} within a range", bar_key(colour))


def _centred(arrow: Path) -> Path:
    points = np.asarray(arrow.vertices)[1:]
    return Path(points - (0, (points[:, 1].min() + points[:, 1].max()) / 2))


def bar_key(colour: str) -> Line2D:
    ends = [(-0.4, 1), (0.4, 1), (0, 1), (0, -1), (-0.4, -1), (0.4, -1)]
    return Line2D([], [], **symbol(Path(ends), 10, colour, "none"))


def _draw_counts(axes: Axes, floods: Floods) -> None:
    if len(floods.x) <= _MOST_COUNTS:
        for x, flow, count in zip(floods.x, floods.lower, floods.years, strict=True):
            draw_note(axes, f"{count:,.0f} floods", (x, flow), (6, 4), "left")


def draw_note(
    axes: Axes, text: str, place: tuple[float, float], offset: tuple[int, int], align: str
) -> None:
    backing = {"facecolor": "white", "alpha": 0.75, "lw": 0, "pad": 1}
    axes.annotate(
        text, place, offset, textcoords="offset points", ha=align, size=8.5, bbox=backing, zorder=4
    )


def _draw_unknown_ranks(sheet: Sheet, axes: Axes, axis: FlowAxis, floods: Floods) -> None:
    if len(floods.x):
        lower, upper = axis.inside(floods.lower), axis.inside(floods.upper)
        middle = axis.flow((axis.share(lower) + axis.share(upper)) / 2)
        y = np.where(np.isinf(floods.upper), lower, middle)
        keep = distinct(axes, axis, floods.x, y)
        ends = floods.left[keep], floods.right[keep]
        line = _strokes(axes, ends, (y[keep], y[keep]), GREY, 0.8)
        sheet.key("Span of an uncertain rank", line)


def _strokes(
    axes: Axes, x: tuple[Array, Array], y: tuple[Array, Array], colour: str, width: float = 1.1
) -> Line2D:
    """Many separate segments, as one path."""
    gaps = np.full(len(x[0]), np.nan)
    across, up = (np.column_stack([*ends, gaps]).ravel() for ends in (x, y))
    return axes.plot(across, up, color=colour, lw=width, zorder=4, solid_capstyle="butt")[0]
