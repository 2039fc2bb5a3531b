"""What historical information would be worth, before anyone goes looking for it."""

from typing import Annotated, NamedTuple, Self, TypeVar

import numpy as np
from pydantic import Field, model_validator

from riada.analyses.fitting.estimate import varying_at
from riada.analyses.fitting.problem import family_of, point_of
from riada.analyses.fitting.request import DistributionName, Parameters
from riada.analyses.fitting.result import Fit
from riada.analyses.schema import (
    DEFAULT_RETURN_PERIODS,
    ENGINE_VERSION,
    Count,
    Flow,
    Label,
    Notice,
    ReturnPeriod,
    ReturnPeriods,
    Schema,
    finite,
    refuse_unless,
    unused,
    within_limit,
)
from riada.frequency.arrays import Array, quietly
from riada.frequency.errors import AnalysisError
from riada.frequency.model import Model, stationary_targets
from riada.frequency.uncertainty.gains import design_variances, scenario_designs

KINDS_OF_HISTORY = ("binomial", "censored", "largest")


class GainsRequest(Schema):
    """A river, by `distribution` and `parameters` or by `fit_id`, and a way of observing it."""

    distribution: DistributionName | None = Field(None, description="The river's family.")
    parameters: Parameters | None = Field(None, description="The family's parameters, by name.")
    lower_limit: Flow = Field(0.0, description="For `ev4` and `ln4`.")
    dry_years: bool = Field(False, description="Whether the curve below zero is seen only as 0.")
    fit_id: Label | None = Field(
        None, description="A stored fit, in place of `distribution` and `parameters`."
    )
    systematic_years: Annotated[Count, Field(ge=5)] = Field(description="The years of the gauge.")
    historical_years: Count = Field(description="The years of history before the gauge.")
    threshold_return_period: ReturnPeriod = Field(
        description="Historical floods were noticed above the flood with this return period."
    )
    return_periods: ReturnPeriods = Field(
        DEFAULT_RETURN_PERIODS, description="Of the floods that are wanted, in years."
    )

    @model_validator(mode="after")
    def _one_river(self) -> Self:
        for name in ("distribution", "parameters"):
            if self.fit_id is None:
                message = "Give a distribution and its parameters, or a fit_id."
                refuse_unless(getattr(self, name), name, message, "missing_field")
            else:
                refuse_unless(getattr(self, name) is None, name, f"fit_id stands for {name}.")
        for name, setting in (
            ("systematic_years", "max_observations"),
            ("historical_years", "max_period_years"),
        ):
            within_limit(getattr(self, name), setting, f"{getattr(self, name):,} years", name)
        return self


class Gain(Schema):
    """Gains are 1 - Var(with history) / Var(gauged years only)."""

    return_period: float = Field(description="In years.")
    value: float = Field(description="The flood itself.")
    systematic_standard_error: float | None = Field(
        description="Of the flood, from the gauged years alone."
    )
    binomial: float | None = Field(description="Only the number of exceedances is known.")
    censored: float | None = Field(description="Their sizes are known too.")
    largest: float | None = Field(description="Only the period's largest flood is known.")


class Gains(Schema):
    """What each kind of history would remove from the variance of each flood."""

    distribution: str = Field(description="The river's family.")
    parameters: dict[str, float | None] = Field(description="The family's parameters, by name.")
    lower_limit: float = Field(0.0, exclude_if=unused, description="For `ev4` and `ln4`.")
    dry_years: bool = Field(
        False, exclude_if=unused, description="Whether the curve below zero is seen only as 0."
    )
    systematic_years: int = Field(description="The years of the gauge.")
    historical_years: int = Field(description="The years of history before the gauge.")
    threshold_return_period: float = Field(description="Of the threshold, in years.")
    threshold: float = Field(description="The flow above which historical floods were noticed.")
    gains: list[Gain] = Field(description="One row a return period.")
    warnings: list[Notice] = Field(description="What to know before relying on the result.")
    engine_version: str = Field(ENGINE_VERSION, description="Of the statistics that made it.")

    def reproducing_request(self) -> GainsRequest:
        shared = self.model_dump(include=set(GainsRequest.model_fields))
        periods = [row.return_period for row in self.gains]
        return GainsRequest.model_construct(**shared, return_periods=periods)


class River(NamedTuple):
    model: Model
    point: Array
    threshold: float


Scenario = TypeVar("Scenario", bound=GainsRequest)


def with_fit(request: Scenario, fit: Fit) -> Scenario:
    """The request with the stored fit's family and parameters in place of its `fit_id`."""
    message = "This fit has covariates, and gains are for a stationary river."
    refuse_unless(fit.request.covariates is None, "fit_id", message)
    message = "An average has no parameters of its own. Give the fit of one of its families."
    refuse_unless(fit.families is None, "fit_id", message)
    message = "This fit has several populations, and gains are for a river with one curve."
    refuse_unless(fit.populations is None, "fit_id", message)
    river = {
        "distribution": fit.distribution,
        "parameters": fit.parameters,
        "dry_years": request.dry_years or fit.record_summary.zero_flows > 0,
    }
    return request.model_copy(
        update=river | {"lower_limit": fit.request.lower_limit, "fit_id": None}
    )


def river_of(request: GainsRequest) -> River:
    if request.distribution is None or request.parameters is None:
        message = "A fit_id needs the service and its store. Give distribution and parameters."
        raise AnalysisError("fit_not_found", message, "fit_id")
    dry = "zero_probability" in request.parameters
    model = Model(family_of(request.distribution, request.lower_limit, dry))
    point = point_of(model, request.parameters, "parameters")
    asked = [request.threshold_return_period, *request.return_periods]
    flows = model.quantiles(point, stationary_targets(asked))
    message = "The quantiles of this curve overflow."
    refuse_unless(np.isfinite(flows).all(), "parameters", message, "not_computable")
    return River(model, point, float(flows[0]))


@quietly
def compute_gains(request: GainsRequest) -> Gains:
    model, point, threshold = river_of(request)
    message = "Without historical years there is no gain."
    refuse_unless(request.historical_years, "historical_years", message, "invalid_value")
    designs = scenario_designs(
        request.systematic_years,
        request.historical_years,
        threshold,
        floor=0.0 if request.dry_years else -np.inf,
    )
    targets = stationary_targets(request.return_periods)
    variances = design_variances(
        model, point, varying_at(model, point), list(designs.values()), targets
    )
    if np.isnan(variances).all():
        message = (
            f"{model.family.name} has no Cramér-Rao bound at these parameters, so it has no "
            "asymptotic gain. A simulation job measures the gain of a family fitted by ml."
        )
        raise AnalysisError("irregular_family", message, "parameters")
    rows = [
        Gain(
            return_period=years,
            value=max(value, 0.0),
            systematic_standard_error=finite(np.sqrt(alone)) or None,
            **{k: finite(1 - v / alone) for k, v in zip(KINDS_OF_HISTORY, rest, strict=True)},
        )
        for years, value, (alone, *rest) in zip(
            request.return_periods, model.quantiles(point, targets), variances.T, strict=True
        )
    ]
    message = (
        "A flood that falls among the dry years, or on the upper limit, has no variance to reduce."
    )
    undefined = any(row.censored is None for row in rows)
    return Gains(
        distribution=model.family.name,
        parameters=request.parameters or {},
        lower_limit=request.lower_limit,
        dry_years=request.dry_years,
        systematic_years=request.systematic_years,
        historical_years=request.historical_years,
        threshold_return_period=request.threshold_return_period,
        threshold=threshold,
        gains=rows,
        warnings=[Notice(code="no_gain", message=message)] if undefined else [],
    )
