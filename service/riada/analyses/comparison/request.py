"""What a comparison is asked for with."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, model_validator

from riada.analyses.fit.interval_options import IntervalOptions
from riada.analyses.fit.methods import AVERAGE, Method
from riada.analyses.fit.request import FitOptions, ModelOptions, QuantileOptions
from riada.core.faults import Fault, faults_of
from riada.core.phrases import figure
from riada.core.schema import ByName, refuse_unless
from riada.frequency.distributions import FAMILIES
from riada.records.choice import Choice
from riada.records.station import RecordSource, Station
from riada.records.upper_limit import BasinArea, UpperLimit, area_for_envelope

Criterion = Literal["aic", "bic", "standard_error_of_fit"]
_USUAL = (
    "tcev", "gumbel", "gev", "glo", "log_gumbel", "weibull", "lognormal", "ln3", "gamma", "lp3",
    "sqrt_etmax",
)  # fmt: skip
_BOUNDED = ("ev4", "ln4", "tdf")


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
        trending = any(model.covariates for model in self.models or [])
        refuse_unless(trending or not self.at, "at", "at goes with a model's covariates.")
        return self

    def with_station(self, station: Station) -> Self:
        area = self.area_km2 or area_for_envelope(station.all_descriptors(), station.record.units)
        return super().with_station(station).model_copy(update={"area_km2": area})

    def chosen_models(self) -> list[ModelOptions]:
        names = _USUAL + _BOUNDED * (self.upper_limit is not None)
        doubtful = self.record and any(self.used_record().uncertain_evidence())
        method: Method = "bayes" if doubtful else "ml"
        return self.models or [ModelOptions(distribution=name, method=method) for name in names]

    def recommended_options(self) -> FitOptions:
        return FitOptions(
            **self._shared(),
            interval=IntervalOptions(level=self.interval.level),
            area_km2=self.area_km2,
            upper_limit=limit if (limit := self.upper_limit) and limit.is_physical else None,
        )

    def _shared(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("return_periods", *Choice.model_fields)}

    def options_for(self, model: ModelOptions) -> FitOptions | Fault:
        options = dict(model) | self._shared() | {"interval": self.interval}
        options["low_outliers"] = model.low_outliers or self.low_outliers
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
