"""Fitted curves as lines on probability paper."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from riada.views.shared.curves import Curve
from riada.views.shared.flow_axis import FlowAxis
from riada.views.shared.marks import symbol
from riada.views.shared.paper import reduced_variate
from riada.views.shared.sheet import BLUE, COLOURS, DASHES, Sheet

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
