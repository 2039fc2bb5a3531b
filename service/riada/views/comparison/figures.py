"""Several models on one record."""

import numpy as np

from riada.analyses.comparison.result import ComparedModel, Comparison
from riada.analyses.fit.intervals.used import as_used
from riada.analyses.fit.request import FitOptions
from riada.core.titles import title_of
from riada.records.record import Record
from riada.views.shared import words
from riada.views.shared.curves import Curve, Fitted
from riada.views.shared.flow_axis import FlowAxis
from riada.views.shared.lines import draw_limits, draw_line, nth_line
from riada.views.shared.marks import Floods, draw_floods, draw_peaks_threshold
from riada.views.shared.paper import Paper, positions_shown
from riada.views.shared.sheet import COLOURS, Sheet

_FAINT = {"color": "#b5b5b5", "lw": 0.7, "zorder": 2}


def draw(sheet: Sheet, comparison: Comparison) -> None:
    record = comparison.record
    fitted = [(own, _fitted(own, own.request, record)) for own in comparison.models if own.request]
    best = fitted[0][0]
    periods = [q.return_period for q in best.quantiles]
    shown = positions_shown(comparison.plotting_positions)
    paper, floods = Paper.holding(periods, shown, sheet.paper), Floods.on_paper(shown)
    used = record and fitted[0][1].options.used(record)
    threshold = used.peaks.threshold if used and used.peaks else None
    curves: list[tuple[str, Curve]] = []
    for model, own in fitted:
        at = model.quantiles[-1].at
        name = _name(model, comparison) + (f", at {words.conditions(at)}" if at else "")
        curves.append((name, own.curve(paper.return_periods, at, band=model is best)))
    if (advised := comparison.recommended) and advised.request:
        own = _fitted(advised, advised.request, record)
        curves.insert(1, ("Recommended estimate", own.curve(paper.return_periods)))
    named, rest = curves[: len(COLOURS)], curves[len(COLOURS) :]
    tops = [curve.line.value.max() for _, curve in named]
    # One wild tail may leave the plot; most may not.
    needed = [tops[0], np.median(tops)]
    flows = np.r_[floods.flows, threshold or np.nan]
    axis = FlowAxis.holding(flows, needed, np.r_[tops, curves[0][1].limits.tops], sheet.scale)
    axes = paper.on(sheet)
    axis.on(axes, words.flow_name(threshold is not None, comparison.units))
    sheet.entitle("Models compared", comparison)
    sheet.subtitle = f"Ranked by {title_of(comparison.rank_by)}, best first"
    if best.rank is None:
        sheet.subtitle = f"None can be ranked by {title_of(comparison.rank_by)}"
    if failed := [model.label for model in comparison.models if model.error]:
        sheet.subtitle += f"; could not be fitted: {', '.join(failed)}"
    for index, (name, curve) in enumerate(named):
        sheet.key(name, draw_line(axes, axis, curve, nth_line(index)))
    for _, curve in rest:
        sheet.key(words.counted(len(rest), "other model"), draw_line(axes, axis, curve, _FAINT))
    if best.interval:
        draw_limits(
            sheet, axes, axis, curves[0][1], best.interval, f" of {title_of(best.distribution)}"
        )
    left_out = len(comparison.plotting_positions) - len(shown)
    draw_peaks_threshold(sheet, axes, axis, threshold, floods, left_out)
    labelled = any(own.options.by_population for _, own in fitted)
    causes = used.populations() if used and labelled else ()
    # The models take the colours.
    draw_floods(sheet, axes, axis, floods, causes=causes, coloured=False)


def _name(model: ComparedModel, comparison: Comparison) -> str:
    if model.rank is None:
        return f"{model.label}, not ranked"
    if comparison.rank_by == "standard_error_of_fit":
        return f"{model.rank}. {model.label}, {words.number(model.standard_error_of_fit or 0)}"
    return f"{model.rank}. {model.label}, Δ{title_of(comparison.rank_by)} {model.difference:.1f}"


def _fitted(model: ComparedModel, asked: FitOptions, record: Record | None) -> Fitted:
    options = as_used(asked, model.interval)
    return Fitted(options, record, model.parameters, model.quantiles, model.curves)


FIGURES = {"curve": draw}
