"""A comparison as text."""

from collections.abc import Iterator

from riada.analyses.comparison.result import ComparedModel, Comparison
from riada.views.shared.floods import Row, grouped, side_by_side
from riada.views.shared.tails import Tails
from riada.views.shared.text import (
    Cell,
    cell,
    decimals,
    fitted_as_one,
    flow_heading,
    lines,
    peaks_used,
    sections,
    share,
    warnings,
)

_CRITERIA = {"aic": "AIC", "bic": "BIC", "standard_error_of_fit": "standard error of fit"}


def comparison_table(comparison: Comparison) -> str:
    criterion = _CRITERIA[comparison.rank_by]
    models = [*filter(None, [comparison.recommended]), *comparison.models]
    rows = [_row(model, comparison.rank_by) for model in models]
    unranked = (m for m in comparison.models if m.not_ranked_because and not m.error)
    level = next((m.interval.level for m in models if m.interval), None)
    return sections(
        lines(
            comparison.name or comparison.station_id,
            *_floods_used(comparison),
            f"Each model's {flow_heading(comparison.units)}, ranked by {criterion}"
            + (f"; limits are {level * 100:g}%" if level else ""),
        ),
        side_by_side(["model", "rank", criterion, "weight"], rows),
        lines(*(f"recommended, {line}" for line in Tails.of_recommended(comparison).lines())),
        lines(comparison.advice),
        lines(*(f"{m.label} is not ranked. {m.not_ranked_because}" for m in unranked)),
        warnings(comparison.warnings),
        grouped("not fitted", ((m.label, m.error) for m in models if m.error)),
        grouped(
            "warning",
            ((m.label, w) for m in models for w in m.warnings if w not in comparison.warnings),
        ),
    )


def _floods_used(comparison: Comparison) -> Iterator[str | None]:
    asked = [model.request for model in comparison.models if model.request]
    if not asked or not comparison.record:
        return
    record = asked[0].used(comparison.record)
    if record.peaks:
        yield peaks_used(record.peaks)
    if added := record.extended():
        yield f"{len(added):,} of the years are added from a neighbour"
    if any(own.by_population for own in asked):
        yield "The recommended estimate here takes all floods as one; a fit can take them apart"
    else:
        yield fitted_as_one(record)


def _row(model: ComparedModel, criterion: str) -> Row:
    score = getattr(model, criterion) if model.rank else None
    shown = cell(score) if criterion == "standard_error_of_fit" else decimals(score, 1)
    cells: list[Cell] = [model.label, model.rank, shown, share(model.weight)]
    return cells, model.quantiles
