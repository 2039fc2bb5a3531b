"""One station's n-day floods, as mean flows and as volumes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from riada.analyses.volumes.result import Crossing, DurationCurve, Volumes
from riada.views.shared import words
from riada.views.shared.curves import Curve, Fitted, Rows
from riada.views.shared.flow_axis import FlowAxis
from riada.views.shared.lines import draw_line, line_name
from riada.views.shared.marks import Floods, draw_bounded, draw_site, draw_site_keys
from riada.views.shared.paper import Paper, paper_for, positions_shown, reduced_variate
from riada.views.shared.sheet import COLOURS, DASHES, VERMILION, Sheet
from riada.views.volumes import duration

_HEIGHT = 2.7
_MARKERS = "os^pv<>hd*8H"
# In the reduced variate, so that a crossing at one return period shows.
_NARROWEST_CROSSING = 0.12


def draw(sheet: Sheet, volumes: Volumes) -> None:
    fits = [own.fit for own in volumes.curves]
    positions = [positions_shown(fit.plotting_positions) for fit in fits]
    paper = Paper.holding(
        (q.return_period for q in fits[0].quantiles),
        (position for own in positions for position in own),
        paper_for(fits[0].distribution, sheet.paper),
    )
    curves = [Fitted.of(fit).curve(paper.return_periods) for fit in fits]
    floods = [Floods.on_paper(own) for own in positions]
    flows, water = paper.stacked(sheet, 2, _HEIGHT)
    sheet.entitle("Flood volumes", fits[0].model_copy(update={"name": volumes.name}))
    sheet.subtitle = f"{words.model_name(fits[0])}; each duration is fitted alone"
    factors = [_volume_of_unit_flow(own) for own in volumes.curves]
    # Logarithmic unless asked, which keeps the durations apart from end to end.
    scale = "log" if sheet.scale == "auto" else sheet.scale
    for axes, quantity, label, scales in (
        (flows, "mean_flow", words.with_units("Mean flow", volumes.units), [1.0] * len(fits)),
        (water, "volume", words.with_units("Volume", volumes.volume_units), factors),
    ):
        lines = [_scaled(curve, by) for curve, by in zip(curves, scales, strict=True)]
        marks = [own.rescaled(0, 1 / by) for own, by in zip(floods, scales, strict=True)]
        values = np.concatenate([curve.line.value for curve in lines])
        axis = FlowAxis.holding(Floods.joined(marks).flows, values, scale=scale)
        axis.on(axes, label, inches=_HEIGHT)
        for index, own in enumerate(volumes.curves):
            look = _look(index)
            line = draw_line(axes, axis, lines[index], look)
            points = draw_site(axes, axis, marks[index], _MARKERS[index], look["color"], 3.5)
            draw_bounded(sheet, axes, axis, marks[index], look["color"])
            sheet.key(line_name(duration(own.days), lines[index]), line, points)
        for crossing in volumes.crossings:
            if crossing.quantity == quantity:
                _draw_crossing(sheet, axes, crossing)
    draw_site_keys(sheet, Floods.joined(floods))
    if any(fit.record_summary.peaks for fit in fits):
        sheet.remark = "Peaks say nothing of a curve where it runs under the lowest of them."


def _volume_of_unit_flow(curve: DurationCurve) -> float:
    flows = sum(q.value for q in curve.fit.quantiles)
    return sum(row.value for row in curve.volumes) / flows if flows else np.nan


def _scaled(curve: Curve, factor: float) -> Curve:
    return Curve(*(Rows.bare(rows.return_period, rows.value * factor) for rows in curve[:2]))


def _look(index: int) -> dict[str, Any]:
    turn, place = divmod(index, len(COLOURS))
    return {"color": COLOURS[place], "ls": DASHES[(place + turn) % len(DASHES)], "lw": 1.5}


def _draw_crossing(sheet: Sheet, axes: Axes, crossing: Crossing) -> None:
    left, right = reduced_variate([crossing.first_return_period, crossing.last_return_period])
    more = max(_NARROWEST_CROSSING - (right - left), 0) / 2
    span = axes.axvspan(
        left - more, right + more, facecolor="none", edgecolor=VERMILION, alpha=0.45, hatch="\\\\",
        lw=0.8, zorder=1,
    )  # fmt: skip
    wrong = "flow above" if crossing.quantity == "mean_flow" else "volume below"
    longer, shorter = duration(crossing.longer_days), duration(crossing.shorter_days)
    sheet.key(f"Curves cross: {longer} {wrong} {shorter}", span)


FIGURES = {"curve": draw}
