"""Gumbel probability paper: a Gumbel distribution is a straight line on it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from riada.analyses.fitting.result import PlottingPosition
from riada.frequency.arrays import Array
from riada.plots import words
from riada.plots.sheet import PLOT_WIDTH, Sheet, width_of

HEIGHT = 4.0
_POINTS = 161
# Those that come first win where labels would touch.
_TICKS = (
    100, 10, 2, *(10**power for power in (4, 6, 3, 5, 8, 7, 9)), 1.01, 5, 50, 500, 25, 200, 1.25,
    5000, 2000,
)  # fmt: skip


def reduced_variate(return_periods: ArrayLike) -> Array:
    """y = -ln(-ln(1 - 1/T))."""
    return np.asarray(-np.log(-np.log1p(-1 / np.asarray(return_periods, dtype=float))))


@dataclass(frozen=True)
class Paper:
    """Its edges are reduced variates."""

    left: float
    right: float

    @classmethod
    def holding(
        cls, return_periods: Iterable[float], positions: Iterable[PlottingPosition] = ()
    ) -> "Paper":
        ends = [1 / aep for p in positions for aep in (p.aep_min, p.aep_max)]
        shown = reduced_variate([100, *return_periods, *ends])
        margin = 0.02 * np.ptp(shown) + 0.05
        return cls(min(shown.min(), reduced_variate(1.1).item()) - margin, shown.max() + margin)

    @property
    def return_periods(self) -> Array:
        """Evenly spread from edge to edge."""
        aep = -np.expm1(-np.exp(-np.linspace(self.left, self.right, _POINTS)))
        return np.asarray(np.maximum(1 / aep, 1 + 1e-12))

    def on(self, sheet: Sheet) -> Axes:
        [axes] = sheet.panels(height=HEIGHT, headroom=0.45)
        axes.set_xlim(self.left, self.right)
        ticks = self._ticks()
        axes.set_xticks(reduced_variate(ticks), [words.years(t) for t in ticks])
        axes.set_xlabel("Return period (years), on a Gumbel scale")
        top = axes.secondary_xaxis("top")
        top.set_xticks(reduced_variate(ticks), [_chance(t) for t in ticks], size=8.5)
        top.set_xlabel("Annual exceedance probability", size=8.5)
        return axes

    def _ticks(self) -> list[float]:
        taken: dict[float, tuple[float, float]] = {}
        for years in _TICKS:
            place = PLOT_WIDTH * (reduced_variate(years).item() - self.left)
            place /= self.right - self.left
            half = max(width_of(words.years(years)), width_of(_chance(years), 8.5)) / 2 + 0.03
            clear = all(abs(place - other) > half + reach for other, reach in taken.values())
            if clear and 0 <= place <= min(PLOT_WIDTH, PLOT_WIDTH + 0.33 - half):
                taken[years] = place, half
        return sorted(taken)


def _chance(return_period: float) -> str:
    return "99%" if return_period == 1.01 else words.percent(1 / return_period)
