"""What a fit is asked for with."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from riada.analyses.schema import (
    DEFAULT_RETURN_PERIODS,
    Flow,
    Label,
    NamedNumbers,
    Positive,
    Replicates,
    ReturnPeriods,
    Schema,
    Seed,
    at_most,
    listed,
    within_limit,
)
from riada.analyses.station import RecordSource
from riada.frequency.bulletin17c import skew as skews
from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.bounded import LogitAxis
from riada.frequency.errors import AnalysisError

if TYPE_CHECKING:
    DistributionName = str
else:
    DistributionName = Literal[tuple(FAMILIES)]

Method = Literal["ml", "lmoments", "moments", "real_moments", "ema", "given"]
IntervalMethod = Literal["crlb", "observed", "profile", "bootstrap", "ema", "none"]
Optimizer = Literal["newton", "substitution", "rosenbrock", "powell", "simplex"]
Level = Annotated[float, Field(strict=True, ge=0.5, le=0.9999)]
Parameters = Annotated[
    dict[Label, Annotated[float, Field(strict=True)] | None], Field(max_length=50)
]

# The first is the default.
INTERVAL_METHODS: dict[Method, tuple[IntervalMethod, ...]] = {
    "ml": ("crlb", "observed", "profile", "bootstrap", "none"),
    "lmoments": ("bootstrap", "none"),
    "moments": ("bootstrap", "none"),
    "real_moments": ("bootstrap", "none"),
    "ema": ("ema", "bootstrap", "none"),
    "given": ("crlb", "observed", "bootstrap", "none"),
}


def _by_method_name(value: Any) -> Any:
    return {"method": value} if isinstance(value, str) else value


#: "none" may stand for {"method": "none"}.
ByName = BeforeValidator(_by_method_name)


def refuse_unless(
    holds: object, field: str, message: str, code: str = "conflicting_fields"
) -> None:
    if not holds:
        raise AnalysisError(code, message, field)


class IntervalOptions(Schema):
    method: IntervalMethod | None = Field(
        None,
        description="By default `crlb` for `ml` and `given`, `ema` for `ema`, else `bootstrap`.",
    )
    level: Level = 0.95
    replicates: Replicates = Field(1000, description="For `bootstrap`.")
    seed: Seed = 0


class UpperLimit(Schema):
    method: Literal["fixed", "francou_rodier", "max_observed", "ml", "generic_equation"]
    value: Positive | None = Field(None, description="For `fixed`: a probable maximum flood.")
    area_km2: Positive | None = Field(None, description="For `francou_rodier`.")
    k: Annotated[float, Field(strict=True, ge=0, lt=10)] | None = Field(
        None, description="For `francou_rodier`; by default 6, the world's envelope."
    )

    @model_validator(mode="after")
    def _own_fields(self) -> Self:
        for name, owner in (
            ("value", "fixed"),
            ("area_km2", "francou_rodier"),
            ("k", "francou_rodier"),
        ):
            if getattr(self, name) is not None:
                refuse_unless(self.method == owner, name, f"{name} goes with method {owner}.")
            elif name != "k":
                refuse_unless(
                    self.method != owner, name, f"Method {owner} needs {name}.", "missing_field"
                )
        return self


class LowOutliers(Schema):
    """Floods to censor: by the Multiple Grubbs-Beck test, or those under a `value`."""

    method: Literal["mgbt", "threshold", "none"]
    value: Positive | None = None

    @model_validator(mode="after")
    def _own_fields(self) -> Self:
        message = "Method threshold needs a value, and the others take none."
        refuse_unless((self.value is None) != (self.method == "threshold"), "value", message)
        return self


class RegionalSkew(Schema):
    """Of base-10 logarithms. An `mse` of 0 imposes it."""

    value: Annotated[float, Field(strict=True, ge=-3, le=3)]
    mse: Annotated[float, Field(strict=True, ge=0, le=1e6)]

    def weighting(self) -> skews.RegionalSkew:
        return skews.RegionalSkew(self.value, self.mse)


class Covariates(Schema):
    """Terms such as `t`, `t^2` or `soi`. `year` always exists. The scale's logarithm is linear."""

    location: list[Label] = Field([], max_length=10)
    scale: list[Label] = Field([], max_length=10)

    @model_validator(mode="after")
    def _some(self) -> Self:
        message = "Name a covariate for the location or the scale, or leave covariates out."
        refuse_unless(self.location or self.scale, "location", message, "missing_field")
        return self


class ModelOptions(Schema):
    """A family, and how to estimate it."""

    distribution: DistributionName
    method: Method = "ml"
    parameters: Parameters | None = Field(None, description="For method `given`.")
    start: Parameters | None = Field(None, description="Search from these parameters only.")
    optimizer: Optimizer = Field("newton", description="The others are checks on the TCEV.")
    upper_limit: Annotated[UpperLimit, ByName] | None = Field(
        None, description="For `ev4`, `ln4` and `tdf`; by default `generic_equation`."
    )
    lower_limit: Flow = Field(0.0, description="For `ev4` and `ln4`.")
    covariates: Covariates | None = None
    low_outliers: Annotated[LowOutliers, ByName] | None = Field(
        None, description="For `ml` and `ema`. By default `mgbt` for `ema`, else `none`."
    )
    regional_skew: RegionalSkew | None = Field(None, description="For `lp3` by `ema` or `moments`.")

    @property
    def low_outlier_method(self) -> str:
        if self.low_outliers:
            return self.low_outliers.method
        return "mgbt" if self.method == "ema" else "none"

    @model_validator(mode="after")
    def _coherent_screening(self) -> Self:
        refuse_unless(
            self.low_outlier_method == "none" or self.method in ("ml", "ema", "given"),
            "low_outliers",
            f"Low outliers are censored, which method {self.method} cannot use. Use ml or ema.",
            "censored_data_unsupported",
        )
        weighted = self.distribution == "lp3" and self.method in ("ema", "moments")
        message = "regional_skew goes with lp3, by ema or moments."
        refuse_unless(weighted or not self.regional_skew, "regional_skew", message)
        return self

    @model_validator(mode="after")
    def _coherent_model(self) -> Self:
        family, name, method = FAMILIES[self.distribution], self.distribution, self.method
        refuse_unless(
            method in (*family.methods, "given"),
            "method",
            f"{name} is not fitted by {method}. Its methods are {listed(list(family.methods))}.",
            "unsupported_method",
        )
        if method == "given":
            refuse_unless(
                self.parameters, "parameters", "Method given needs parameters.", "missing_field"
            )
        else:
            message = "parameters go with method given. To search from them, call them start."
            refuse_unless(self.parameters is None, "parameters", message)
        if self.start is not None:
            refuse_unless(method == "ml", "start", "start goes with method ml.")
            refuse_unless(not family.held, "start", f"{name} has one maximum, and takes no start.")
        if self.optimizer != "newton":
            message = f"Optimizer {self.optimizer} is a check on the tcev by method ml."
            refuse_unless((name, method) == ("tcev", "ml"), "optimizer", message)
        if self.upper_limit is not None:
            refuse_unless(family.held, "upper_limit", "Only ev4, ln4 and tdf have an upper limit.")
            message = "With method given, upper_limit is one of the parameters."
            refuse_unless(method == "ml", "upper_limit", message)
        if self.lower_limit:
            message = "Only ev4 and ln4 have a lower limit."
            refuse_unless(isinstance(family, LogitAxis), "lower_limit", message)
        if self.covariates is not None:
            message = "Only gumbel, gev, glo and gpa take covariates."
            refuse_unless(family.takes_covariates, "covariates", message)
            refuse_unless(method != "moments", "method", "Covariates go with ml or lmoments.")
            message = "L-moments give only the location a trend. Use method ml for the scale."
            refuse_unless(
                method != "lmoments" or not self.covariates.scale, "covariates.scale", message
            )
        return self


class QuantileOptions(Schema):
    """Which floods are wanted."""

    return_periods: ReturnPeriods = DEFAULT_RETURN_PERIODS
    interval: Annotated[IntervalOptions, ByName] = IntervalOptions()
    at: Annotated[list[NamedNumbers], Field(min_length=1, max_length=200)] | None = Field(
        None, description="Covariate values to give quantiles at; by default the last year's."
    )

    @field_validator("at", mode="before")
    @classmethod
    def _one_or_many(cls, at: Any) -> Any:
        return [at] if isinstance(at, dict) else at

    @model_validator(mode="after")
    def _few_enough_rows(self) -> Self:
        if self.at:
            rows = len(self.at) * len(self.return_periods)
            within_limit(rows, "max_observations", f"A table of {rows:,} quantiles", "at")
        return self


class FitOptions(QuantileOptions, ModelOptions):
    """A fit request without its data."""

    flows: Annotated[list[Flow], at_most("max_return_periods", "flows")] = Field(
        [], description="Flows whose return period is wanted."
    )

    @property
    def interval_method(self) -> IntervalMethod:
        if self.method == "given" and "ml" not in FAMILIES[self.distribution].methods:
            return self.interval.method or "bootstrap"
        return self.interval.method or INTERVAL_METHODS[self.method][0]

    @model_validator(mode="after")
    def _coherent_quantiles(self) -> Self:
        offered = INTERVAL_METHODS[self.method]
        message = (
            f"Interval method {self.interval_method} does not describe an estimate by "
            f"{self.method}. Its interval methods are {listed(list(offered))}."
        )
        refuse_unless(
            self.interval_method in offered, "interval.method", message, "unsupported_method"
        )
        refuse_unless(self.at is None or self.covariates, "at", "at goes with covariates.")
        return self


class FitRequest(FitOptions, RecordSource):
    """Only the data and `distribution` are required."""

    def options(self) -> FitOptions:
        return FitOptions.model_construct(**{n: getattr(self, n) for n in FitOptions.model_fields})
