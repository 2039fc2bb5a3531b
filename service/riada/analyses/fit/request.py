"""What a fit is asked for with."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from riada.analyses.fit.prior import PriorOptions
from riada.core.errors import AnalysisError
from riada.core.faults import validated
from riada.core.fields import WantedReturnPeriods
from riada.core.schema import (
    DEFAULT_RETURN_PERIODS,
    ByName,
    Flow,
    Label,
    NamedNumbers,
    Positive,
    Replicates,
    Schema,
    Seed,
    absent,
    at_most,
    listed,
    refuse_unless,
    unchecked_rows,
    unused,
    within_limit,
)
from riada.frequency.bulletin17c import skew as skews
from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.bounded import LogitAxis
from riada.frequency.distributions.family import Family
from riada.records.record import Record
from riada.records.station import RecordSource, Site, Station
from riada.records.upper_limit import BasinArea, UpperLimit, area_for_envelope
from riada.records.years import YearsToUse, over_threshold, within

AVERAGE = "average"
#: Chosen by the hindcast; see docs/evidence/hindcast.md.
AVERAGED_FAMILIES = ("gev", "tcev", "lognormal", "sqrt_etmax", "gamma")
_AVERAGED_WITH_COVARIATES = ("gev", "glo", "gumbel")

if TYPE_CHECKING:
    DistributionName = str
    FamilyOrAverage = str
else:
    DistributionName = Literal[tuple(FAMILIES)]
    FamilyOrAverage = Literal[(*FAMILIES, AVERAGE)]

Method = Literal["ml", "lmoments", "moments", "real_moments", "ema", "given", "bayes"]
IntervalMethod = Literal["crlb", "observed", "profile", "bootstrap", "ema", "credible", "none"]
Optimizer = Literal["newton", "substitution", "rosenbrock", "powell", "simplex"]
Level = Annotated[float, Field(strict=True, ge=0.5, le=0.9999)]
Parameters = Annotated[
    dict[Label, Annotated[float, Field(strict=True)] | None], Field(max_length=50)
]

# The first is the default.
INTERVAL_METHODS: dict[Method, tuple[IntervalMethod, ...]] = {
    "ml": ("profile", "crlb", "observed", "bootstrap", "none"),
    "lmoments": ("bootstrap", "none"),
    "moments": ("bootstrap", "none"),
    "real_moments": ("bootstrap", "none"),
    "ema": ("ema", "bootstrap", "none"),
    "given": ("crlb", "observed", "bootstrap", "none"),
    "bayes": ("credible", "none"),
}


def methods_of(family: Family) -> list[str]:
    """Those that estimate it. Whatever has a likelihood has a posterior."""
    return [*family.methods, *["bayes"] * ("ml" in family.methods)]


def fits_a_population(family: Family) -> bool:
    """One component with a likelihood, and no end that is set apart from the other parameters."""
    return "ml" in family.methods and not (family.nested or family.held or family.edge_coordinates)


class IntervalOptions(Schema):
    """How the floods' intervals are found."""

    method: IntervalMethod | None = Field(
        None,
        description="By default `profile` for `ml`, `crlb` (the Cramér-Rao bound) for `given`, "
        "`ema` for `ema`, `credible` for `bayes`, else `bootstrap`.",
    )
    level: Level = Field(
        0.95,
        description="The chance that an interval is to hold the true flood: 0.95 for 95% limits.",
    )
    replicates: Replicates = Field(
        1000, description="For `bootstrap`: how many records to redraw and fit."
    )
    seed: Seed = Field(
        0, description="Of the bootstrap's random numbers. The same seed gives the same intervals."
    )


WantedInterval = Annotated[
    IntervalOptions,
    ByName,
    Field(
        description="How to find the floods' confidence or credible limits. A method's name may "
        "stand for the object."
    ),
]


class LowOutliers(Schema):
    """Floods that are to count only as being small."""

    method: Literal["mgbt", "threshold", "small_floods", "none"] = Field(
        description="`mgbt` is the Multiple Grubbs-Beck test. `threshold` takes `value`. "
        "`small_floods`, for `bayes`, are those under a third to a half of the median."
    )
    value: Positive | None = Field(
        None,
        description="For `threshold`: smaller floods count only as being below it. In the "
        "record's unit.",
    )

    @model_validator(mode="after")
    def _own_fields(self) -> Self:
        message = "Method threshold needs a value, and the others take none."
        refuse_unless((self.value is None) != (self.method == "threshold"), "value", message)
        return self


class RegionalSkew(Schema):
    """Of base-10 logarithms. An `mse` of 0 imposes it."""

    value: Annotated[float, Field(strict=True, ge=-3, le=3)] = Field(
        description="The skew that a regional study gives for this place."
    )
    mse: Annotated[float, Field(strict=True, ge=0, le=1e6)] = Field(
        description="Its mean squared error: the square of its standard error."
    )
    weighting: Literal["inverse_variance", "hwn"] = Field(
        "inverse_variance",
        exclude_if=lambda name: name == "inverse_variance",
        description="As in Bulletin 17C and PeakFQ up to 7.4.1, or as in PeakFQ 7.5 and 8.",
    )

    def skew(self) -> skews.RegionalSkew:
        return skews.RegionalSkew(self.value, self.mse, self.weighting == "hwn")


class Covariates(Schema):
    """Terms such as `t`, `t^2` or `soi`. `year` always exists. The scale's logarithm is linear."""

    location: list[Label] = Field(
        [],
        max_length=10,
        description="The terms that the location is linear in. Each may have a power up to 4.",
    )
    scale: list[Label] = Field(
        [],
        max_length=10,
        description="The terms that the logarithm of the scale is linear in. Not with `lmoments`.",
    )

    @model_validator(mode="after")
    def _some(self) -> Self:
        message = "Name a covariate for the location or the scale, or leave covariates out."
        refuse_unless(self.location or self.scale, "location", message, "missing_field")
        return self


class ModelOptions(Schema):
    """A family, and how to estimate it."""

    distribution: FamilyOrAverage = Field(
        AVERAGE,
        description="A family of /v1/distributions, or an `average` of several. Leave it out for "
        "the recommended estimate.",
    )
    method: Method = Field(
        "ml",
        description="`ml` is maximum likelihood, `ema` is Bulletin 17C, `real_moments` fits the "
        "`lp3` to the moments of the flows themselves, and `given` takes `parameters`. For "
        "`average`, and with no family, it is `bayes`.",
    )
    parameters: Parameters | None = Field(
        None, description="For method `given`: the curve's, by name. Nothing is estimated."
    )
    start: Parameters | None = Field(
        None, description="For `ml`: search from these parameters only."
    )
    optimizer: Optimizer = Field(
        "newton", description="How `ml` searches. All but `newton` are checks on the `tcev`."
    )
    upper_limit: Annotated[UpperLimit, ByName] | None = Field(
        None,
        description="The flow that can never be passed, for `ev4`, `ln4` and `tdf`, and for any "
        "fit by `bayes`. With `ml`, by default `generic_equation`.",
    )
    lower_limit: Flow = Field(
        0.0,
        description="For `ev4` and `ln4`: where the curve begins, in the record's unit.",
    )
    covariates: Covariates | None = Field(
        None,
        description="Lets the curve change with the year or other covariates. For `gumbel`, "
        "`gev`, `glo` and `gpa`, and averages of them.",
    )
    low_outliers: Annotated[LowOutliers, ByName] | None = Field(
        None,
        description="Which small floods to censor, for `ml`, `bayes` and `ema`. By default `mgbt` "
        "for `ema`, `small_floods` for an average of plain annual maxima, else `none`.",
    )
    regional_skew: RegionalSkew | None = Field(
        None, description="To weight the record's own skew with, for `lp3` by `ema` or `moments`."
    )
    prior: PriorOptions | None = Field(
        None,
        exclude_if=absent,
        description="For `bayes`: what is known beside the record. The default is weak.",
    )
    seed: Seed = Field(0, exclude_if=unused, description="Of the draws, for `bayes`.")
    families: Annotated[list[DistributionName], Field(min_length=1, max_length=50)] | None = Field(
        None,
        exclude_if=absent,
        description=f"For `average`. By default {listed(list(AVERAGED_FAMILIES))}.",
    )
    by_population: bool = Field(
        False,
        exclude_if=unused,
        description="Fit a curve to each `population` that the floods are labelled with, and "
        "combine them. For `bayes`, `ml` and `given`.",
    )

    @model_validator(mode="before")
    @classmethod
    def _average_is_bayesian(cls, options: Any) -> Any:
        averaged = isinstance(options, dict) and options.get("distribution", AVERAGE) == AVERAGE
        return {"method": "bayes"} | options if averaged else options

    @property
    def is_recommended(self) -> bool:
        own = self.families or self.covariates or self.by_population
        own = own or self.low_outlier_method != "small_floods"
        return self.distribution == AVERAGE and not own and self.prior in (None, PriorOptions())

    def members(self) -> list[Self]:
        """The options of each family that is fitted."""
        if self.distribution != AVERAGE:
            return [self]
        usual = list(_AVERAGED_WITH_COVARIATES if self.covariates else AVERAGED_FAMILIES)
        if self.by_population:
            usual = [name for name in usual if fits_a_population(FAMILIES[name])]
        learned = self.prior.region.families if self.prior and self.prior.region else []
        names = self.families or [own.distribution for own in learned] or usual
        for_all = (limit := self.upper_limit) and limit.is_physical
        return [
            self.model_copy(
                update={
                    "distribution": name,
                    "families": None,
                    "upper_limit": limit if FAMILIES[name].held or for_all else None,
                    "lower_limit": self.lower_limit * isinstance(FAMILIES[name], LogitAxis),
                }
            )
            for name in names
        ]

    @property
    def low_outlier_method(self) -> str:
        if self.low_outliers:
            return self.low_outliers.method
        averaged = self.distribution == AVERAGE and self.method == "bayes"
        if averaged and not (self.covariates or self.by_population):
            return "small_floods"
        return "mgbt" if self.method == "ema" else "none"

    @model_validator(mode="after")
    def _coherent_screening(self) -> Self:
        refuse_unless(
            self.low_outlier_method == "none" or self.method in ("ml", "ema", "given", "bayes"),
            "low_outliers",
            f"Method {self.method} cannot use censored low outliers. Use bayes, ml or ema.",
            "censored_data_unsupported",
        )
        refuse_unless(
            self.low_outlier_method != "small_floods"
            or (self.method == "bayes" and not self.covariates),
            "low_outliers",
            "small_floods goes with method bayes, and not with covariates. Use mgbt or threshold.",
        )
        weighted = self.distribution == "lp3" and self.method in ("ema", "moments")
        message = "regional_skew goes with lp3, by ema or moments."
        if self.method == "bayes":
            message += " For bayes, give its mean and sd as prior.parameters.skew."
        refuse_unless(weighted or not self.regional_skew, "regional_skew", message)
        return self

    @model_validator(mode="after")
    def _coherent_bayes(self) -> Self:
        bayes, averaged = self.method == "bayes", self.distribution == AVERAGE
        refuse_unless(bayes or not self.prior, "prior", "A prior goes with method bayes.")
        message = "seed goes with method bayes. The bootstrap's is interval.seed."
        refuse_unless(bayes or not self.seed, "seed", message)
        refuse_unless(averaged or not self.families, "families", "families go with average.")
        message = "An average of families is fitted by method bayes."
        if "distribution" not in self.model_fields_set:
            unnamed = f"Method {self.method} needs a distribution. Leave both out for the "
            refuse_unless(bayes, "distribution", unnamed + "recommended estimate.", "missing_field")
        refuse_unless(bayes or not averaged, "method", message, "unsupported_method")
        named = self.prior.parameters if self.prior else {}
        message = (
            "The families of an average do not share their parameters. Give a prior on a flood, "
            "in prior.quantiles, or fit one family."
        )
        refuse_unless(not averaged or named.keys() <= {"upper_limit"}, "prior.parameters", message)
        for index, name in enumerate(self.families or []):
            earlier = (self.families or [])[:index]
            refuse_unless(name not in earlier, f"families.{index}", f"{name} is listed twice.")
            message = f"{name} has no likelihood, so it cannot be averaged."
            fits = "bayes" in methods_of(FAMILIES[name])
            refuse_unless(fits, f"families.{index}", message, "unsupported_method")
        if bayes and self.upper_limit:
            message = (
                "Method bayes draws the upper limit itself. Leave upper_limit out, or give what is "
                "known of it by method fixed, with a value and an sd."
            )
            estimated = self.upper_limit.method in ("ml", "generic_equation")
            refuse_unless(not estimated, "upper_limit", message)
            message = "Give the upper limit once: here, or as prior.parameters.upper_limit."
            refuse_unless("upper_limit" not in named, "upper_limit", message)
        elif self.upper_limit:
            message = "An uncertain limit needs method bayes."
            refuse_unless(not self.upper_limit.sd, "upper_limit.sd", message)
        message = "A region knows nothing of covariates. Leave out one or the other."
        refuse_unless(
            not (self.prior and self.prior.is_regional and self.covariates), "covariates", message
        )
        message = "With covariates a flood depends on its year. Give priors on parameters instead."
        expert = self.prior and self.prior.quantiles
        refuse_unless(not expert or not self.covariates, "prior.quantiles", message)
        return self

    @model_validator(mode="after")
    def _coherent_populations(self) -> Self:
        if not self.by_population:
            return self
        message = (
            f"Method {self.method} cannot fit populations apart, since each year shows only the "
            "larger of their floods. Use bayes or ml."
        )
        refuse_unless(
            self.method in ("ml", "bayes", "given"), "method", message, "unsupported_method"
        )
        for name, used in (
            ("covariates", self.covariates),
            ("low_outliers", self.low_outlier_method != "none"),
            ("prior", self.prior and self.prior.is_regional),
        ):
            what = "A region as the prior" if name == "prior" else f"The option {name}"
            refuse_unless(not used, name, f"{what} does not go with by_population.")
        for member in self.members():
            message = (
                f"The {member.distribution} cannot be a population. Choose a family with one "
                "component and no fixed end, such as gev or gumbel. Two gumbel populations make "
                "the tcev."
            )
            field = "families" if self.families else "distribution"
            fits = fits_a_population(FAMILIES[member.distribution])
            refuse_unless(fits, field, message, "unsupported_method")
        return self

    @model_validator(mode="after")
    def _coherent_model(self) -> Self:
        name, method = self.distribution, self.method
        families = [FAMILIES[member.distribution] for member in self.members()]
        family, offered = families[0], methods_of(families[0])
        if method not in (*offered, "given"):
            message = f"{name} is not fitted by {method}. Its methods are {listed(offered)}."
            raise AnalysisError("unsupported_method", message, "method")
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
            message = (
                "Only ev4, ln4 and tdf have an upper limit. Other curves are cut at a fixed or "
                "francou_rodier one by method bayes."
            )
            cut = method == "bayes" and self.upper_limit.is_physical
            refuse_unless(cut or any(each.held for each in families), "upper_limit", message)
            message = "With method given, upper_limit is one of the parameters."
            refuse_unless(method != "given", "upper_limit", message)
        if self.lower_limit:
            message = "Only ev4 and ln4 have a lower limit."
            refuse_unless(any(isinstance(f, LogitAxis) for f in families), "lower_limit", message)
        if self.covariates is not None:
            message = "Only gumbel, gev, glo and gpa take covariates."
            refuse_unless(all(f.takes_covariates for f in families), "covariates", message)
            refuse_unless(
                method != "moments", "method", "Covariates go with ml, bayes or lmoments."
            )
            message = "L-moments give only the location a trend. Use method ml for the scale."
            refuse_unless(
                method != "lmoments" or not self.covariates.scale, "covariates.scale", message
            )
        return self


class QuantileOptions(Schema):
    """Which floods are wanted, and from which years."""

    years: YearsToUse = None
    peaks_threshold: Positive | None = Field(
        None,
        exclude_if=absent,
        description="For a record of peaks: use only those above this flow, which may not be under "
        "the record's own threshold. /v1/thresholds suggests one.",
    )
    return_periods: WantedReturnPeriods = DEFAULT_RETURN_PERIODS
    interval: WantedInterval = IntervalOptions()
    at: Annotated[list[NamedNumbers], Field(min_length=1, max_length=200)] | None = Field(
        None, description="Covariate values to give quantiles at; by default the last year's."
    )

    @field_validator("at", mode="before")
    @classmethod
    def _one_or_many(cls, at: Any) -> Any:
        return [at] if isinstance(at, dict) else at

    def used(self, record: Record) -> Record:
        """The part of the record that is asked for."""
        return over_threshold(within(record, self.years), self.peaks_threshold)

    @model_validator(mode="after")
    def _few_enough_rows(self) -> Self:
        if self.at:
            rows = len(self.at) * len(self.return_periods)
            within_limit(rows, "max_observations", f"A table of {rows:,} quantiles", "at")
        return self


class FitOptions(QuantileOptions, ModelOptions):
    """A fit request without its data."""

    flows: Annotated[list[Flow], at_most("max_return_periods", "flows")] = Field(
        [], description="Flows whose return period is wanted, in the record's unit."
    )
    area_km2: BasinArea = None

    def in_basin(self, descriptors: dict[str, float], record: Record) -> Self:
        """With what they say beneath the options' own, as far as the fit has a use for it."""
        update: dict[str, Any] = {}
        if self.prior and self.prior.is_regional:
            known = descriptors | self.prior.descriptors
            update["prior"] = self.prior.model_copy(update={"descriptors": known})
        if self.distribution == AVERAGE and (area := area_for_envelope(descriptors, record.units)):
            update["area_km2"] = self.area_km2 or area
        return self.model_copy(update=update) if update else self

    def at_site(self, site: Site) -> Self:
        """These same options, if the site adds nothing to them."""
        own = self
        if site.upper_limit:
            own = validated(type(self), dict(self) | {"upper_limit": site.upper_limit})
        if site.area_km2 and self.distribution == AVERAGE:
            own = own.model_copy(update={"area_km2": site.area_km2})
        return own.in_basin(site.descriptors, site.resolved_record())

    @property
    def interval_method(self) -> IntervalMethod:
        if self.method == "given" and "ml" not in FAMILIES[self.distribution].methods:
            return self.interval.method or "bootstrap"
        return self.interval.method or INTERVAL_METHODS[self.method][0]

    @model_validator(mode="after")
    def _coherent_quantiles(self) -> Self:
        offered = INTERVAL_METHODS[self.method]
        if self.interval_method not in offered:
            message = (
                f"Interval method {self.interval_method} does not describe an estimate by "
                f"{self.method}. Its interval methods are {listed(list(offered))}."
            )
            raise AnalysisError("unsupported_method", message, "interval.method")
        refuse_unless(self.at is None or self.covariates, "at", "at goes with covariates.")
        return self


_OPTION_NAMES = tuple(FitOptions.model_fields)


class FitRequest(FitOptions, RecordSource):
    """One record, and the model to fit to it. Only the data are required."""

    def with_station(self, station: Station) -> Self:
        return super().with_station(station).in_basin(station.all_descriptors(), station.record)

    def options(self) -> FitOptions:
        own = vars(self)
        fields = {name: own[name] for name in _OPTION_NAMES}
        return unchecked_rows(FitOptions, [fields], set(fields))[0]
