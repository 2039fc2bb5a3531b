"""Probability paper. A Gumbel distribution is a straight line on Gumbel's, a normal on the other.

On both, a point is placed by its Gumbel reduced variate. Normal paper only stretches that axis.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy import special

from riada.analyses.fit.positions import PlottingPosition
from riada.frequency.arrays import Array
from riada.views.shared import words
from riada.views.shared.options import PaperName
from riada.views.shared.sheet import PLOT_WIDTH, Sheet, width_of

HEIGHT = 4.0
_POINTS = 161
# Return periods. Those that come first win where labels would touch.
_TICKS = (
    100, 10, 2, *(10**power for power in (4, 6, 3, 5, 8, 7, 9)), 1 / 0.99, 5, 50, 500, 25, 200,
    1.25, 5000, 2000,
)  # fmt: skip
_NORMAL_TICKS = (100, 500, *_TICKS, 1 / 0.9, 1 / 0.95, 1 / 0.999)
#: These are fitted to logarithms, and are read on normal paper.
LOG_NORMAL = ("lp3", "lognormal", "ln3")
# Peaks crowd towards a probability of 1: this is at 4.6 a year. Past the other, digits run out.
_COMMONEST_PEAK, _COMMONEST_FLOOD = 0.99, 1 - 1e-6


def paper_for(distribution: str, asked: PaperName) -> PaperName:
    return "normal" if asked == "auto" and distribution in LOG_NORMAL else asked


def positions_shown(positions: Sequence[PlottingPosition]) -> list[PlottingPosition]:
    """All but the smallest of many peaks a year, which would squeeze the floods that matter."""
    if not any(position.peak for position in positions):
        return list(positions)
    annual = [p.aep_max for p in positions if not p.peak and p.aep_max < _COMMONEST_FLOOD]
    edge = max([_COMMONEST_PEAK, *annual])
    return [position for position in positions if position.aep_max <= edge]


def reduced_variate(return_periods: ArrayLike) -> Array:
    """y = -ln(-ln(1 - 1/T))."""
    return np.asarray(-np.log(-np.log1p(-1 / np.asarray(return_periods, dtype=float))))


def _to_normal(y: ArrayLike) -> Array:
    """z with Φ(z) = exp(-exp(-y))."""
    return np.asarray(special.ndtri_exp(-np.exp(-np.asarray(y))))


def _from_normal(z: ArrayLike) -> Array:
    return np.asarray(-np.log(-special.log_ndtr(np.asarray(z))))


@dataclass(frozen=True)
class Paper:
    """Its edges are in its own variate."""

    left: float
    right: float
    normal: bool

    @classmethod
    def holding(
        cls,
        return_periods: Iterable[float],
        positions: Iterable[PlottingPosition] = (),
        name: PaperName = "auto",
    ) -> "Paper":
        ends = [1 / aep for p in positions for aep in (p.aep_min, p.aep_max)]
        shown = reduced_variate([1.1, 100, *return_periods, *ends])
        shown = _to_normal(shown) if name == "normal" else shown
        margin = 0.02 * np.ptp(shown) + 0.05
        return cls(shown.min() - margin, shown.max() + margin, name == "normal")

    @property
    def return_periods(self) -> Array:
        """Evenly spread from edge to edge."""
        aep = -np.expm1(-np.exp(-self._variates(_POINTS)))
        return np.asarray(np.maximum(1 / aep, 1 + 1e-12))

    def on(self, sheet: Sheet) -> Axes:
        return self.stacked(sheet, 1, HEIGHT)[0]

    def stacked(self, sheet: Sheet, rows: int, height: float) -> list[Axes]:
        """Panels on one scale of return periods, each with its own flows."""
        panels = sheet.panels(rows=rows, height=height, headroom=0.45, gap=0.15, share_axis=False)
        top, ticks = panels[0].twiny(), self._ticks()
        top.grid(False)
        scales = [
            ("Return period (years)", [_years(t) for t in ticks]),
            ("Annual exceedance probability", [words.percent(1 / t) for t in ticks]),
        ]
        # Normal paper is read by probability, as in Bulletin 17C.
        lower, upper = scales[::-1] if self.normal else scales
        on_scale = f", on a {'normal' if self.normal else 'Gumbel'} scale"
        for own, (label, texts), end, sizes in (
            *((axes, lower, on_scale, (9.5, 10)) for axes in panels),
            (top, upper, "", (8.5, 8.5)),
        ):
            if self.normal:
                own.set_xscale("function", functions=(_to_normal, _from_normal))
            own.set_xticks(reduced_variate(ticks), texts, size=sizes[0])
            own.set_xlim(*self._variates(2))
            own.set_xlabel(label + end, size=sizes[1])
        for axes in panels[:-1]:
            axes.set_xlabel("")
            axes.tick_params(labelbottom=False)
        return panels

    def _variates(self, count: int) -> Array:
        even = np.linspace(self.left, self.right, count)
        return _from_normal(even) if self.normal else even

    def _ticks(self) -> list[float]:
        taken: dict[float, tuple[float, float]] = {}
        for years in _NORMAL_TICKS if self.normal else _TICKS:
            y = reduced_variate(years)
            place = PLOT_WIDTH * ((_to_normal(y) if self.normal else y).item() - self.left)
            place /= self.right - self.left
            half = max(width_of(_years(years)), width_of(words.percent(1 / years))) / 2 + 0.02
            clear = all(abs(place - other) > half + reach for other, reach in taken.values())
            if clear and 0 <= place <= min(PLOT_WIDTH, PLOT_WIDTH + 0.33 - half):
                taken[years] = place, half
        return sorted(taken)


def _years(return_period: float) -> str:
    return words.years(round(return_period, 2 if return_period > 1.005 else 3))
