"""A comparison, as text and as rows."""

from collections.abc import Iterator

from riada.analyses.comparison.request import model_label
from riada.analyses.comparison.result import ComparedModel, Comparison
from riada.analyses.fit.request import ModelOptions
from riada.core.titles import title_of
from riada.formats.writers import batch_table, quantile_table
from riada.views.base import Json, Rows, View
from riada.views.shared.cells import (
    ENDING,
    FLOOD,
    INTERVAL,
    error_cells,
    interval_cells,
    warning_cells,
)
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


def comparison_table(comparison: Comparison) -> str:
    criterion = title_of(comparison.rank_by)
    models = [*filter(None, [comparison.recommended]), *comparison.models]
    rows = [_row(model, comparison.rank_by) for model in models]
    unranked = (m for m in comparison.models if m.not_ranked_because and not m.error)
    level = next((m.interval.level for m in models if m.interval), None)
    advised = comparison.recommended
    ends = Tails.of(advised, comparison.units).lines() if advised else []
    return sections(
        lines(
            comparison.name or comparison.station_id,
            *_floods_used(comparison),
            f"Each model's {flow_heading(comparison.units)}, ranked by {criterion}"
            + (f"; limits are {level * 100:g}%" if level else ""),
        ),
        side_by_side(["model", "rank", criterion, "weight"], rows),
        lines(*(f"recommended, {line}" for line in ends)),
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


def _request(comparison: Comparison) -> Json | None:
    """Of the models that could be fitted: the others keep no options."""
    if not comparison.record:
        return None
    request = comparison.model_dump(mode="json", include={"name", "rank_by", "record"})
    request["models"] = []
    for model in comparison.models:
        if model.request:
            asked = model.request.model_dump(mode="json", exclude_defaults=True)
            own = {name: asked.pop(name) for name in ModelOptions.model_fields if name in asked}
            if "upper_limit" in own and model.label != model_label(model.request):
                request["upper_limit"] = own.pop("upper_limit")  # It was the comparison's.
            request["models"].append({"distribution": model.distribution} | own)
            request |= asked
    if comparison.recommended and (advised := comparison.recommended.request):
        basin = {"area_km2", "upper_limit", "low_outliers"}
        request |= advised.model_dump(mode="json", include=basin, exclude_defaults=True)
    return request


def _rows(comparison: Json) -> Rows:
    floods, peaks = comparison["plotting_positions"], (comparison["record"] or {}).get("peaks", {})
    count, added = (sum(flood[kind] for flood in floods) for kind in ("peak", "extended"))
    for model in filter(None, [comparison["recommended"], *comparison["models"]]):
        shared = model | {"model": model["label"], "units": comparison["units"], "error": None}
        shared |= interval_cells(model["interval"]) | error_cells(model["error"])
        if asked := model["request"]:
            threshold = asked.get("peaks_threshold", peaks["threshold"]) if count else None
            shared |= quantile_table.record_cells(count, threshold, added)
        for flood in model["quantiles"] or [{}]:
            at = batch_table.covariates_cell(flood.get("at", {}))
            own = flood | quantile_table.share_cells(flood) | {"at": at}
            yield shared | own | warning_cells(comparison, model)


VIEW = View(
    comparison_table,
    _rows,
    f"model distribution method rank weight aic bic standard_error_of_fit units {FLOOD} at "
    f"{INTERVAL} not_ranked_because {ENDING}",
    request=_request,
)
