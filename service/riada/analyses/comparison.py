"""Many models on one record, ranked where their scores can be compared."""

import math
from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, model_validator

from riada.analyses.faults import Fault, fault_of, faults_of
from riada.analyses.fields import (
    Aic,
    Bic,
    EngineVersion,
    ErrorOfFit,
    GivenName,
    LogLikelihood,
    SourceStationId,
    Units,
    Warnings,
)
from riada.analyses.fitting.fit import fit_many
from riada.analyses.fitting.positions import positions_of
from riada.analyses.fitting.request import (
    AVERAGE,
    FitOptions,
    IntervalOptions,
    Method,
    ModelOptions,
    QuantileOptions,
)
from riada.analyses.fitting.result import (
    DesignFloods,
    Fit,
    IntervalUsed,
    LowOutliersFound,
    PlottingPositions,
)
from riada.analyses.fitting.second_opinion import far_outside, is_comparable
from riada.analyses.fitting.whole_curve import WholeCurves
from riada.analyses.record import Record
from riada.analyses.schema import ENGINE_VERSION, ByName, Notice, Schema, absent, figure
from riada.analyses.station import RecordSource, Station
from riada.analyses.upper_limit import BasinArea, UpperLimit, UsedLimit, area_for_envelope
from riada.analyses.years import within
from riada.frequency.distributions import FAMILIES
from riada.frequency.errors import AnalysisError
from riada.frequency.progress import in_steps, progress_within

Criterion = Literal["aic", "bic", "standard_error_of_fit"]

_USUAL = (
    "tcev", "gumbel", "gev", "glo", "log_gumbel", "weibull", "lognormal", "ln3", "gamma", "lp3",
    "sqrt_etmax",
)  # fmt: skip
_BOUNDED = ("ev4", "ln4", "tdf")
_ADVICE = (
    "The best AIC is a poor guide to rare floods: it rewards the fit to ordinary ones. On real "
    "rivers the best-ranked family's 100-year flood was passed about three times as often as "
    "promised. Unless physics or a guideline names a family, use the recommended estimate."
)
# Models this close to the best have about as much support (Burnham and Anderson, 2002).
_AS_GOOD = 2.0
_DISAGREEMENT = 1.5


def named_model(model: Any) -> Any:
    if not isinstance(model, str):
        return model
    if model in (AVERAGE, "recommended"):
        return {}
    return {
        "distribution": model,
        "method": FAMILIES[model].methods[0] if model in FAMILIES else "ml",
    }


class ComparisonRequest(QuantileOptions, RecordSource):
    """One record, and the models to rank on it."""

    models: (
        Annotated[
            list[Annotated[ModelOptions, BeforeValidator(named_model)]],
            Field(min_length=1, max_length=50),
        ]
        | None
    ) = Field(
        None,
        description="The models to fit. A family's name may stand for one. By default the usual "
        "families by `ml`.",
    )
    upper_limit: Annotated[UpperLimit, ByName] | None = Field(
        None,
        description="For `ev4`, `ln4` and `tdf` models with none of their own. It adds those "
        "three to the default `models`. A physical one also cuts the recommended estimate.",
    )
    area_km2: BasinArea = None
    rank_by: Criterion = Field(
        "aic",
        description="The score to rank by; lower is better. `aic` and `bic` rank only fits by "
        "`ml`.",
    )

    @model_validator(mode="after")
    def _at_is_used(self) -> Self:
        if self.at and not any(model.covariates for model in self.models or []):
            raise AnalysisError("conflicting_fields", "at goes with a model's covariates.", "at")
        return self

    def with_station(self, station: Station) -> Self:
        area = self.area_km2 or area_for_envelope(station.all_descriptors(), station.record.units)
        return super().with_station(station).model_copy(update={"area_km2": area})

    def chosen_models(self) -> list[ModelOptions]:
        names = _USUAL + _BOUNDED * (self.upper_limit is not None)
        doubtful = self.record and any(within(self.record, self.years).uncertain_evidence())
        method: Method = "bayes" if doubtful else "ml"
        return self.models or [ModelOptions(distribution=name, method=method) for name in names]

    def recommended_options(self) -> FitOptions:
        interval = IntervalOptions(level=self.interval.level)
        return FitOptions(
            **self._data(),
            return_periods=self.return_periods,
            interval=interval,
            area_km2=self.area_km2,
            upper_limit=limit if (limit := self.upper_limit) and limit.is_physical else None,
        )

    def _data(self) -> dict[str, Any]:
        return {"years": self.years, "peaks_threshold": self.peaks_threshold}

    def options_for(self, model: ModelOptions) -> FitOptions | Fault:
        options = dict(model) | {"return_periods": self.return_periods, "interval": self.interval}
        options |= self._data()
        if model.covariates:
            options["at"] = self.at
        if model.distribution == AVERAGE:
            options["area_km2"] = self.area_km2
        if model.distribution in _BOUNDED and model.method in ("ml", "bayes"):
            options["upper_limit"] = model.upper_limit or self.upper_limit
        try:
            return FitOptions.model_validate(options)
        except ValidationError as error:
            return faults_of(error.errors(), options)[0]


class ComparedModel(Schema):
    """One model of a comparison. One that failed has an `error`, and no figures."""

    label: str = Field(description="A short name for tables and plots, such as `gev (lmoments)`.")
    distribution: str = Field(description="Its family, or `average`.")
    method: str = Field(description="How it was estimated, as in a fit's request.")
    rank: int | None = Field(
        None, description="1 is the best. Null if its score cannot be compared."
    )
    not_ranked_because: str | None = Field(
        None, description="Why it has no `rank`, in a sentence. Null if it has one."
    )
    difference: float | None = Field(
        None, description="Its score less the best model's. Null if it is not ranked."
    )
    weight: float | None = Field(
        None,
        description="Akaike's weight, or its like for the BIC: its share of the ranked models' "
        "support. Null if it is not ranked, or by `standard_error_of_fit`.",
    )
    log_likelihood: LogLikelihood = None
    aic: Aic = None
    bic: Bic = None
    standard_error_of_fit: ErrorOfFit = None
    parameters: dict[str, float | None] = Field(
        {}, description="The curve's, by name, as in a fit. Empty for an average."
    )
    quantiles: DesignFloods = []
    curves: WholeCurves = []
    low_outliers: LowOutliersFound | None = Field(
        None, exclude_if=absent, description="The small floods that were censored, as in a fit."
    )
    upper_limit: UsedLimit = None
    interval: IntervalUsed | None = Field(
        None, description="How the floods' `lower` and `upper` were found. Null if it failed."
    )
    warnings: Warnings = []
    error: Fault | None = Field(None, description="Why it could not be fitted. Null if it was.")
    request: FitOptions | None = Field(None, description="With the record, gives the whole fit.")


class Comparison(Schema):
    """Several models of one record, ranked, beside the recommended estimate."""

    station_id: SourceStationId
    name: GivenName = None
    units: Units
    rank_by: Criterion = Field(
        description="The score that the models are ranked by; lower is better."
    )
    recommended: ComparedModel | None = Field(
        None, description="The recommended estimate, with its credible limits. It is not ranked."
    )
    advice: str | None = Field(None, description="How far to trust the ranking.")
    models: list[ComparedModel] = Field(description="Best first, then unranked, then failed.")
    warnings: Warnings
    plotting_positions: PlottingPositions
    engine_version: EngineVersion = ENGINE_VERSION
    record: Record | None = Field(
        None, description="The whole record as it was, whatever `years` were used."
    )


def compare(request: ComparisonRequest) -> Comparison:
    record, models = request.resolved_record(), request.chosen_models()
    used = request.used(record)
    with progress_within(0, len(models) / (len(models) + 1)):
        outcomes = in_steps(lambda model: _outcome(request.options_for(model), record), models)
    fits = [outcome for outcome in outcomes if isinstance(outcome, Fit)]
    if not fits:
        first = next(outcome for outcome in outcomes if isinstance(outcome, Fault))
        raise AnalysisError(first.code, f"No model can be fitted. {first.message}", first.field)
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
        station_id=request.station_id,
        name=request.name,
        units=record.units,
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


def model_label(model: ModelOptions) -> str:
    if model.is_recommended:
        return "recommended"
    details: list[str] = [] if model.method == "ml" else [model.method]
    details += [" + ".join(model.families)] if model.families else []
    details += ["by population"] if model.by_population else []
    details += ["own prior"] if model.prior else []
    if limit := model.upper_limit:
        details.append(f"limit {figure(limit.value) if limit.value else limit.method}")
    if (low := model.low_outliers) and (low.method != "none" or model.distribution == AVERAGE):
        details.append(f"low outliers {figure(low.value) if low.value else low.method}")
    if model.covariates:
        details += [f"{name} ~ {' + '.join(terms)}" for name, terms in model.covariates if terms]
    return f"{model.distribution} ({', '.join(details)})" if details else model.distribution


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
        return f"Its {criterion} cannot be computed."
    if criterion == "standard_error_of_fit":
        if fit.request.covariates:
            return "With covariates, floods are ranked within their own years: another measure."
        return None
    if fit.method != "ml":
        return "Only method ml maximizes the likelihood. Rank by standard_error_of_fit instead."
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
        message = "No model could be ranked by this criterion: each says why in not_ranked_because."
        return [Notice(code="nothing_ranked", message=message)]
    close = [e for e in ranked if e.weight is not None and (e.difference or 0) <= _AS_GOOD]
    rarest = [(max(e.quantiles, key=lambda q: q.return_period), e.label) for e in close]
    rarest.sort(key=lambda item: item[0].value)
    if not rarest or rarest[-1][0].value <= _DISAGREEMENT * rarest[0][0].value:
        return []
    (low, low_label), (high, high_label) = rarest[0], rarest[-1]
    message = (
        f"The record supports {low_label} and {high_label} about equally, yet their "
        f"{figure(low.return_period)}-year floods are {figure(low.value)} and "
        f"{figure(high.value)}. The rank cannot settle that: choose on physical grounds, or add "
        "history or a region."
    )
    return [Notice(code="models_disagree", message=message)]
