"""A fit's frequency curve."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from riada.analyses.fit.positions import positions_of
from riada.analyses.fit.result import Fit
from riada.core.titles import title_of
from riada.frequency.arrays import Array
from riada.records.upper_limit import LimitUsed
from riada.views.fit.trend import carried
from riada.views.shared import words
from riada.views.shared.curves import Conditions, Curve, Fitted, Rows, spread_over
from riada.views.shared.flow_axis import FlowAxis
from riada.views.shared.lines import (
    MOST_RIVALS,
    draw_limits,
    draw_line,
    draw_table,
    line_name,
    nth_line,
    rival_name,
)
from riada.views.shared.marks import (
    CAUSES,
    Floods,
    cause_name,
    draw_floods,
    draw_low_threshold,
    draw_peaks_threshold,
)
from riada.views.shared.paper import LOG_NORMAL, Paper, paper_for, positions_shown
from riada.views.shared.sheet import COLOURS, DASHES, GREY, Sheet

# These are fitted to logarithms, and are read on logarithmic paper.
_LOGARITHMIC = (*LOG_NORMAL, "log_gumbel")
_MOST_CONDITIONS = 3
_LEAST_WEIGHT = 0.05
_MOST_LINES = len(COLOURS) - 1
_CAUSE_DASHES = (*DASHES[:0:-1], (0, (10, 3)))


def draw(sheet: Sheet, fit: Fit) -> None:
    fitted = Fitted.of(fit)
    at, *others = _conditions_shown(fitted)
    positions = fit.plotting_positions
    if at:
        record = fit.fitted_record()
        positions = positions_of(carried(fitted, record, [at])) if record else []
    shown, periods = positions_shown(positions), [q.return_period for q in fit.quantiles]
    paper = Paper.holding(periods, shown, paper_for(fit.distribution, sheet.paper))
    grid, floods = paper.return_periods, Floods.on_paper(shown)
    curve, causes = fitted.curve(grid, at, band=True), _populations(fit, grid)
    more = {_curve_name(fit, other): fitted.curve(grid, other) for other in others}
    more = _medians(fit, curve) | more | _rivals(fit, fitted, grid, at)
    if not causes:
        more |= _families(fitted, grid, at, _MOST_LINES - len(more))
    limit, threshold = _upper_limit(fit), fit.record_summary.peaks_threshold
    # The world's envelope may lie far above all else.
    reach = 0 if fit.upper_limit and fit.upper_limit.source == "envelope" else limit or 0
    asked = [q.value for q in fit.quantiles]
    axis = FlowAxis.holding(
        np.r_[floods.flows, min(asked) if others else np.nan, threshold or np.nan],
        np.r_[curve.line.value, asked],
        np.r_[curve.limits.tops, reach, *(other.line.value for other in more.values())],
        "log" if sheet.scale == "auto" and fit.distribution in _LOGARITHMIC else sheet.scale,
    )
    axes = paper.on(sheet)
    axis.on(axes, words.flow_name(threshold is not None, fit.units))
    sheet.entitle("Flood frequency curve", fit)
    sheet.subtitle = f"{words.model_name(fit)}; {words.record_length(fit.record_summary)}"
    if at and positions:
        sheet.subtitle = f"{words.model_name(fit)}; floods adjusted to {words.conditions(at)}"
    if len(curve.line.value) > 1:
        line = draw_line(axes, axis, curve, nth_line(0))
        sheet.key(line_name(_curve_name(fit, at), curve), line)
    draw_limits(sheet, axes, axis, curve, fit.interval)
    draw_table(sheet, axes, axis, curve)
    for index, (name, other) in enumerate(more.items(), start=1):
        # The populations take the colours.
        look = nth_line(index) | ({"color": GREY, "lw": 1.1} if causes else {})
        sheet.key(name, draw_line(axes, axis, other, look))
    _draw_populations(sheet, axes, axis, causes)
    if limit:
        line = axes.axhline(axis.near(limit).item(), color=GREY, lw=2.2)
        above = " (above the plot)" * (limit > axis.top)
        sheet.key(_limit_name(limit, fit.upper_limit) + above, line)
    draw_low_threshold(sheet, axes, axis, fit)
    draw_peaks_threshold(sheet, axes, axis, threshold, floods, len(positions) - len(shown))
    draw_floods(sheet, axes, axis, floods, fit.low_outliers, list(causes))


def _medians(fit: Fit, curve: Curve) -> dict[str, Curve]:
    medians = (Rows.bare(rows.return_period, rows.median) for rows in curve[:2])
    return {"Posterior median": Curve(*medians)} if fit.is_bayesian else {}


def _rivals(fit: Fit, fitted: Fitted, grid: Array, at: Conditions | None) -> dict[str, Curve]:
    return {
        rival_name(fit.log_likelihood, rival.log_likelihood): Fitted(
            fit.request, fitted.record, rival.parameters, rival.quantiles
        ).curve(grid, at)
        for rival in fit.alternative_optima[:MOST_RIVALS]
    }


def _families(fitted: Fitted, grid: Array, at: Conditions | None, most: int) -> dict[str, Curve]:
    weighty = sorted((f for f in fitted.families if f[0] > _LEAST_WEIGHT), key=lambda f: -f[0])
    return {
        f"{title_of(own.options.distribution)}, weight {weight:.0%}": own.curve(grid, at)
        for weight, own in weighty[:most]
    }


def _populations(fit: Fit, grid: Array) -> dict[str, Curve]:
    """Each cause alone. With no record, since a population's floods would give another fit."""
    alone = fit.request.model_copy(update={"by_population": False})
    return {
        label: Fitted(alone, None, own.parameters, own.quantiles, own.curves).curve(grid)
        for label, own in (fit.populations or {}).items()
    }


def _draw_populations(sheet: Sheet, axes: Axes, axis: FlowAxis, causes: dict[str, Curve]) -> None:
    for index, (label, curve) in enumerate(causes.items()):
        # Over the combined curve, which the one that governs all but hides behind.
        look: dict[str, Any] = {"color": CAUSES[index][1], "lw": 1.4, "zorder": 3.6}
        line = draw_line(axes, axis, curve, look | {"ls": _CAUSE_DASHES[index]})
        sheet.key(line_name(f"Curve of {cause_name(label, list(causes))} alone", curve), line)
    if causes:
        sheet.remark = "The floods are ranked together, so compare them with the combined curve."


def _conditions_shown(fitted: Fitted) -> list[Conditions | None]:
    """The last comes first: it gets the band and the floods."""
    every = fitted.conditions[::-1]
    return [every[index] for index in spread_over(len(every), _MOST_CONDITIONS)] or [None]


def _curve_name(fit: Fit, at: Conditions | None) -> str:
    codes = {notice.code for notice in fit.warnings}
    name = "Regional curve" if fit.region else "Given curve" if fit.method == "given" else None
    name = "Predictive curve" if fit.is_bayesian else name or "Fitted curve"
    if fit.populations:
        name = "Combined predictive curve" if fit.is_bayesian else "Combined curve"
    if at:
        return f"{name} at {words.conditions(at)}"
    if "upper_limit_infinite" in codes:
        return f"{name} (its upper limit ran to infinity)"
    return f"{name} (reduced to Gumbel)" if "reduced_to_gumbel" in codes else name


def _upper_limit(fit: Fit) -> float | None:
    if used := fit.upper_limit:
        return used.value
    infinite = any(notice.code == "upper_limit_infinite" for notice in fit.warnings)
    drawn = fit.is_bayesian and fit.request.upper_limit is None
    return None if infinite or drawn else fit.parameters.get("upper_limit")


def _limit_name(limit: float, used: LimitUsed | None) -> str:
    name = "World envelope" if used and used.source == "envelope" else "Upper limit"
    doubt = f" ± {words.number(used.sd)}" if used and used.sd else ""
    return f"{name}, {words.number(limit)}{doubt}"
