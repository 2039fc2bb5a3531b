"""The vertical axis: chosen so that neither a heavy tail nor a wide band squashes the floods."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter
from numpy.typing import ArrayLike

from riada.frequency.arrays import Array
from riada.views.shared.options import Scale
from riada.views.shared.sheet import fitting

# An axis that would end this many times above the largest flood is made logarithmic.
_HEAVY_TAIL = 5.0
# How far above the floods and curves the axis goes for a band or a limit.
_LINEAR_REACH, _LOG_REACH = 2.0, 30.0


@dataclass(frozen=True)
class FlowAxis:
    bottom: float
    top: float
    log: bool = False

    @classmethod
    def holding(
        cls,
        floods: ArrayLike,
        curves: ArrayLike = (),
        extras: ArrayLike = (),
        scale: Scale = "auto",
    ) -> "FlowAxis":
        """All of `floods`, the top of `curves`, and as much of `extras` as is near them."""
        data, lines, more = (_finite(values) for values in (floods, curves, extras))
        needed = np.r_[data, lines] if data.size + lines.size else np.array([1.0])
        low, high = float(data.min() if data.size else needed.min()), float(needed.max())
        if scale == "auto":
            reach = min(more.max(initial=high), _LINEAR_REACH * high)
            scale = "log" if reach > _HEAVY_TAIL * data.max(initial=0) > 0 else "linear"
        if scale == "log" and high > 0:
            low = float(data[data > 0].min() if (data > 0).any() else needed[needed > 0].min())
            high = min(float(more.max(initial=high)), _LOG_REACH * high, 1e100)
            margin = max((high / low) ** 0.04, 1.02)
            return cls(low / margin ** (2 if (data == 0).any() else 1), high * margin, log=True)
        # Levels and the like vary little against their size, and need no zero.
        bottom = low - 0.1 * (high - low) if low > 0.5 * high or low < 0 else 0.0
        high = min(float(more.max(initial=high)), bottom + _LINEAR_REACH * (high - bottom))
        margin = 0.05 * (high - bottom) or 0.05 * abs(high) or 1.0
        return cls(bottom if high > bottom or not bottom else bottom - margin, high + margin)

    def on(self, axes: Axes, label: str, inches: float = 3.0, along: str = "y") -> None:
        """`inches` is the room for the label."""
        scale, axis = "log" if self.log else "linear", axes.yaxis if along == "y" else axes.xaxis
        axes.set(**{f"{along}scale": scale, f"{along}lim": (self.bottom, self.top)})
        if self.log:
            decades = np.log10(self.top / self.bottom)
            if decades > 0.9:
                steps = (1, 2, 5) if decades < 3.5 else (1,)
                axis.set_major_locator(LogLocator(subs=steps, numticks=12))
            else:
                axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
            axis.set_minor_formatter(NullFormatter())
        axis.set_major_formatter(tick_name)
        axis.set_label_text(fitting(label, inches - 0.8 * self.log, 10) + ", log scale" * self.log)

    def share(self, flows: ArrayLike) -> Array:
        """From 0 at the bottom to 1 at the top."""
        ends = np.array([self.bottom, self.top])
        values, (low, high) = (np.log(flows), np.log(ends)) if self.log else (flows, ends)
        return np.asarray((np.asarray(values) - low) / (high - low))

    def flow(self, share: ArrayLike) -> Array:
        if self.log:
            return np.asarray(self.bottom * (self.top / self.bottom) ** np.asarray(share))
        return np.asarray(self.bottom + (self.top - self.bottom) * np.asarray(share))

    def inside(self, flows: ArrayLike) -> Array:
        return np.asarray(np.clip(flows, self.bottom, self.top))

    def near(self, flows: ArrayLike) -> Array:
        """Zero on a logarithmic axis, and infinity, become points well off the plot."""
        return np.asarray(np.clip(flows, self.flow(-1), self.flow(2)))


def _finite(values: ArrayLike) -> Array:
    flat = np.asarray(values, dtype=float).ravel()
    return np.asarray(flat[np.isfinite(flat)])


def tick_name(value: float, _position: float | None = None) -> str:
    if value and not 1e-4 <= abs(value) < 1e7:
        mantissa, exponent = f"{value:.5e}".split("e")
        return f"{float(mantissa):g}e{int(exponent)}"
    return f"{value + 0.0:,.8g}".replace("-", "−")
