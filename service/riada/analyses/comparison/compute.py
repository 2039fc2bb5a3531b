"""Many models on one record, ranked where their scores can be compared."""

import math
from collections import Counter

from riada.analyses.comparison.request import ComparisonRequest, Criterion, model_label
from riada.analyses.comparison.result import ComparedModel, Comparison
from riada.analyses.fit.compute import fit_many
from riada.analyses.fit.positions import positions_of
from riada.analyses.fit.request import FitOptions, ModelOptions
from riada.analyses.fit.result import Fit
from riada.analyses.fit.second_opinion import far_outside, is_comparable
from riada.core.errors import AnalysisError
from riada.core.faults import Fault, fault_of
from riada.core.notices import Notice, notice
from riada.core.titles import title_of
from riada.frequency.progress import in_steps, progress_within
from riada.records.record import Record

_ADVICE = (
    "The best AIC is a poor guide to rare floods: it rewards the fit to ordinary ones. On real "
    "rivers the best-ranked family's 100-year flood was passed about three times as often as "
    "promised. Unless physics or a guideline names a family, use the recommended estimate."
)
# Models this close to the best have about as much support (Burnham and Anderson, 2002).
_AS_GOOD = 2.0
_DISAGREEMENT = 1.5


def compare(request: ComparisonRequest) -> Comparison:
    record, models = request.resolved_record(), request.chosen_models()
    used = request.used(record)
    with progress_within(0, len(models) / (len(models) + 1)):
        outcomes = in_steps(lambda model: _outcome(request.options_for(model), record), models)
    fits = [outcome for outcome in outcomes if isinstance(outcome, Fit)]
    if not fits:
        first = next(outcome for outcome in outcomes if isinstance(outcome, Fault))
        raise AnalysisError(first.code, "No model can be fitted. " + first.text, first.field)
    usual_floor = Counter(map(_low_threshold, fits)).most_common(1)[0][0]
    all_labelled = all(fit.request.by_population for fit in fits)
    with progress_within(len(models) / (len(models) + 1), 1):
        recommended = _outcome(request.recommended_options(), record)
    entries = []
    for model, outcome in zip(models, outcomes, strict=True):
        reason = None
        if isinstance(outcome, Fit):
            reason = _why_not_comparable(outcome, request.rank_by, usual_floor, all_labelled)
            if is_comparable(outcome) and isinstance(recommended, Fit):
                far = far_outside(outcome.quantiles, recommended.quantiles)
                outcome = outcome.model_copy(update={"warnings": outcome.warnings + far})
        entries.append(_entry(model, outcome, reason))
    ranked = _ranked([e for e in entries if e.not_ranked_because is None], request.rank_by)
    rest = sorted((e for e in entries if e.not_ranked_because), key=lambda e: e.error is not None)
    return Comparison(
        **request.heading(),
        rank_by=request.rank_by,
        recommended=_entry(ModelOptions(), recommended, "It is the estimate to design with."),
        advice=_ADVICE,
        models=ranked + rest,
        warnings=[*used.provenance(), *_notices(ranked)],
        plotting_positions=positions_of(used.table()),
        record=record,
    )


def _entry(model: ModelOptions, outcome: Fit | Fault, unranked: str | None) -> ComparedModel:
    head = {"label": model_label(model), "distribution": model.distribution, "method": model.method}
    if isinstance(outcome, Fault):
        return ComparedModel(**head, error=outcome, not_ranked_because="It could not be fitted.")
    shared = ComparedModel.model_fields.keys() & Fit.model_fields.keys()
    body = {name: getattr(outcome, name) for name in shared} | {"not_ranked_because": unranked}
    return ComparedModel.model_validate(head | body)


def _outcome(options: FitOptions | Fault, record: Record) -> Fit | Fault:
    if isinstance(options, Fault):
        return options
    [outcome] = fit_many(options, [record])
    return fault_of(outcome) if isinstance(outcome, AnalysisError) else outcome


def _low_threshold(fit: Fit) -> float | None:
    """An average is never ranked, so its small floods do not count."""
    low = None if fit.families else fit.low_outliers
    return low.threshold if low and low.count else None


def _why_not_comparable(
    fit: Fit, criterion: Criterion, usual_floor: float | None, all_labelled: bool
) -> str | None:
    if fit.request.by_population and not all_labelled and criterion != "standard_error_of_fit":
        return "Its likelihood is also of the floods' labels, so it is scored on other data."
    if _low_threshold(fit) != usual_floor and not fit.families:
        return "It censors other low floods than the rest, so it is scored on other data."
    if fit.method == "bayes" and (fit.families or criterion != "standard_error_of_fit"):
        return "A Bayesian fit is many curves, not one. Distribution average weighs families."
    if getattr(fit, criterion) is None:
        return f"Its {title_of(criterion)} cannot be computed."
    if criterion == "standard_error_of_fit":
        if fit.request.covariates:
            return "With covariates, floods are ranked within their own years: another measure."
        return None
    if fit.method != "ml":
        return "Its method never maximizes the likelihood. Rank by the standard error of fit."
    at_bound = fit.convergence.parameters_at_bound if fit.convergence else []
    pressed = {name.rpartition(".")[2] for name in at_bound}
    codes = {warning.code for warning in fit.warnings}
    if pressed & {"shape", "skew"} or "upper_limit_at_largest_flood" in codes:
        return "Its end point meets a flood, so its likelihood depends on where the search is cut."
    return None


def _ranked(entries: list[ComparedModel], criterion: Criterion) -> list[ComparedModel]:
    # Rounding lets a model that reduced to a simpler one stand behind it.
    entries = sorted(
        entries, key=lambda e: (float(f"{getattr(e, criterion):.10g}"), len(e.parameters))
    )
    gaps = [max(getattr(e, criterion) - getattr(entries[0], criterion), 0.0) for e in entries]
    support = [math.exp(-gap / 2) for gap in gaps]
    weighted = criterion != "standard_error_of_fit"
    return [
        entry.model_copy(
            update={
                "rank": rank,
                "difference": gap,
                "weight": own / sum(support) if weighted else None,
            }
        )
        for rank, (entry, gap, own) in enumerate(zip(entries, gaps, support, strict=True), start=1)
    ]


def _notices(ranked: list[ComparedModel]) -> list[Notice]:
    if not ranked:
        return [notice("nothing_ranked")]
    close = [e for e in ranked if e.weight is not None and (e.difference or 0) <= _AS_GOOD]
    rarest = [(max(e.quantiles, key=lambda q: q.return_period), e.label) for e in close]
    rarest.sort(key=lambda item: item[0].value)
    if not rarest or rarest[-1][0].value <= _DISAGREEMENT * rarest[0][0].value:
        return []
    (low, low_label), (high, high_label) = rarest[0], rarest[-1]
    floods = {"return_period": low.return_period, "low": low.value, "high": high.value}
    return [notice("models_disagree", low_model=low_label, high_model=high_label, **floods)]
