"""Quantiles against each covariate."""

from typing import NamedTuple

import numpy as np
import scipy
from matplotlib.axes import Axes

from riada.analyses.fit.covariates import MOST_TRACED
from riada.analyses.fit.result import Fit
from riada.core.errors import AnalysisError
from riada.frequency.arrays import Array
from riada.records.record import Record
from riada.views.fit.trend import carried, covariate_values
from riada.views.shared import words
from riada.views.shared.curves import Conditions, Fitted, Rows, band_grid, spread_over
from riada.views.shared.flow_axis import FlowAxis
from riada.views.shared.lines import draw_band, draw_bars, nth_line
from riada.views.shared.marks import Floods, distinct, draw_floods, symbol
from riada.views.shared.sheet import GREY, PLOT_WIDTH, Sheet, fitting

_MOST_LINES = 4
_POINTS = 61


class _Panel(NamedTuple):
    """`lines` has a row for each return period. `limits` are those of the rarest flood."""

    label: str
    floods: Floods
    x: Array
    lines: Array
    limits_x: Array
    limits: Rows
    banded: bool


def draw(sheet: Sheet, fit: Fit) -> None:
    if fit.request.covariates is None or (record := fit.fitted_record()) is None:
        message = "This fit has no covariates to plot against. Ask for kind curve or record."
        raise AnalysisError("no_covariates", message, "kind")
    fitted = Fitted.of(fit)
    periods, names = _return_periods(fit), _names(fit)
    panels = [_panel(fitted, record, name, names, periods) for name in names[:MOST_TRACED]]
    axis = FlowAxis.holding(
        np.concatenate([panel.floods.flows for panel in panels]),
        np.concatenate([panel.lines.ravel() for panel in panels]),
        np.concatenate([panel.limits.tops for panel in panels]),
        sheet.scale,
    )
    sheet.entitle("Quantiles against covariates", fit)
    sheet.subtitle = words.model_name(fit)
    if len(names) > MOST_TRACED:
        sheet.subtitle += f"; the first {MOST_TRACED} of {len(names)} covariates"
    every = sheet.panels(rows=len(panels), height=3.8 if len(panels) == 1 else 2.7)
    for axes, panel in zip(every, panels, strict=True):
        axis.on(axes, words.with_units("Annual maximum", fit.units))
        margin = 0.015 * np.ptp(panel.x)
        axes.set_xlim(panel.x[0] - margin, panel.x[-1] + margin)
        axes.set_xlabel(fitting(panel.label, PLOT_WIDTH, 10))
        axes.ticklabel_format(axis="x", useOffset=False)
        for index, (years, flows) in enumerate(zip(periods[::-1], panel.lines[::-1], strict=True)):
            line = axes.plot(panel.x, axis.near(flows), **nth_line(index))
            sheet.key(f"{words.years(years)}-year flood", *line)
        label = f"{words.limits_name(fit.interval)}, {words.years(periods[-1])}-year"
        draw_limits = draw_band if panel.banded else draw_bars
        draw_limits(sheet, axes, axis, panel.limits_x, panel.limits, label)
        seen = panel.floods.x
        for start, end in ((panel.x[0], seen.min()), (seen.max(), panel.x[-1])):
            if start < end:
                beyond = axes.axvspan(start, end, color=GREY, alpha=0.12, lw=0, zorder=0)
                sheet.key("Beyond the record", beyond)
        _draw_years(sheet, axes, axis, panel.floods)


def _draw_years(sheet: Sheet, axes: Axes, axis: FlowAxis, years: Floods) -> None:
    """The quiet years of a period are too many for an arrow each."""
    quiet = years.historical & np.isinf(years.lower)
    if quiet.any():
        x, level = years.x[quiet], years.upper[quiet]
        keep = distinct(axes, axis, x, level)
        marks = axes.plot(x[keep], level[keep], **symbol("_", 4, GREY, GREY))
        sheet.key("Threshold: the year stayed below it", *marks)
    draw_floods(sheet, axes, axis, years.take(~quiet))


def _return_periods(fit: Fit) -> Array:
    """The median, which should run through the floods, and a few of those asked for."""
    asked = np.union1d([2.0], [q.return_period for q in fit.quantiles])
    if len(asked) <= _MOST_LINES:
        return asked
    usual = np.union1d(np.intersect1d(asked, [2, 10, 100]), asked[-1:])
    spread = asked[spread_over(len(asked), _MOST_LINES)]
    return usual if len(usual) > 2 else spread


def _names(fit: Fit) -> list[str]:
    covariates = fit.request.covariates
    terms = [*covariates.location, *covariates.scale] if covariates else []
    known = fit.quantiles[0].at or {}
    return list(dict.fromkeys(term if term in known else term.rpartition("^")[0] for term in terms))


def _panel(fitted: Fitted, record: Record, name: str, names: list[str], periods: Array) -> _Panel:
    table, last = record.table(year_by_year=True), fitted.conditions[-1]
    seen = covariate_values(record, table, name)
    if held := {other: last[other] for other in names if other != name}:
        table = carried(fitted, record, [held | {name: value} for value in seen.tolist()])
    floods = Floods.plain(seen, table.lower, table.upper)
    floods = floods._replace(historical=table.historical, peak=table.peak, added=table.extended)
    asked = [at for at in fitted.conditions if held.items() <= at.items()]
    ends = [floods.x.min(), floods.x.max(), *(at[name] for at in asked)]
    x = np.linspace(min(ends), max(ends), _POINTS)
    label = f"{name} (curves and floods adjusted to {words.conditions(held)})" if held else name
    if fitted.options.method == "bayes":
        *lines, rarest_rows = _stored_lines(fitted, name, held, x, periods)
        values = np.array([own.value for own in (*lines, rarest_rows)])
        return _Panel(label, floods, x, values, x, rarest_rows, True)

    def along(values: Array) -> list[Conditions]:
        """With the table's own rows, against which the result is checked."""
        return [last | {name: value} for value in np.union1d(values, ends[2:]).tolist()]

    where = along(x)
    if (found := fitted.evaluate(periods, where)) is None:
        message = "The stored parameters are too coarse to redraw this trend. Centre the covariate."
        raise AnalysisError("not_computable", message, "kind")
    rarest = [q for q in fitted.quantiles if q.return_period == periods[-1] and q.at in asked]
    coarse, stored = along(band_grid(x, fitted.options.interval_method)), Rows.of(rarest)
    band = fitted.refit(periods[-1:], coarse) if stored.has_limits else None
    limited = coarse if band else [q.at or last for q in rarest]
    x, limits_x = (np.array([at[name] for at in own]) for own in (where, limited))
    values = found.value.reshape(len(where), -1).T
    return _Panel(label, floods, x, values, limits_x, band or stored, band is not None)


def _stored_lines(
    fitted: Fitted, name: str, held: Conditions, x: Array, periods: Array
) -> list[Rows]:
    """For each return period, a row at each x."""
    curves = {
        own.at[name]: own for own in fitted.curves if own.at and held.items() <= own.at.items()
    }
    if len(curves) < 2:
        message = "This fit was stored without its curves. Fit it again, or ask for kind curve."
        raise AnalysisError("not_computable", message, "kind")
    known = sorted(curves)
    cells = np.array([Rows.read(curves[value], periods) for value in known])
    finite = np.isfinite(cells)
    smooth = scipy.interpolate.PchipInterpolator(known, np.where(finite, cells, 0.0))(x)
    return [Rows(*own) for own in np.where(finite.all(axis=0), smooth, np.nan).T]
