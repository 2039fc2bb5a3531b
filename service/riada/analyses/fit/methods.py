"""The options of each estimation method, as a model of its own, and the families that take them."""

from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from riada.analyses.fit.interval_options import IntervalMethod
from riada.analyses.fit.prior import PriorOptions
from riada.core.phrases import listed
from riada.core.schema import ByName, Flow, Label, Schema, Seed, optional, refuse_unless
from riada.core.wording import say
from riada.frequency.bulletin17c import skew as skews
from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.bounded import LogitAxis
from riada.frequency.distributions.family import Family
from riada.records.choice import Screening
from riada.records.upper_limit import UpperLimit

AVERAGE = "average"
#: Chosen by the hindcast; see docs/evidence/hindcast.md.
AVERAGED_FAMILIES = ("gev", "tcev", "lognormal", "sqrt_etmax", "gamma")
if TYPE_CHECKING:
    DistributionName = str
    FamilyOrAverage = str
else:
    DistributionName = Literal[tuple(FAMILIES)]
    FamilyOrAverage = Literal[(*FAMILIES, AVERAGE)]
Intervals = tuple[IntervalMethod, ...]
Method = Literal["ml", "lmoments", "moments", "real_moments", "ema", "given", "bayes"]
Optimizer = Literal["newton", "substitution", "rosenbrock", "powell", "simplex"]
Parameters = Annotated[
    dict[Label, Annotated[float, Field(strict=True)] | None], Field(max_length=50)
]


def methods_of(family: Family) -> list[str]:
    """Those that estimate it. Whatever has a likelihood has a posterior."""
    return [*family.methods, *["bayes"] * ("ml" in family.methods)]


def fits_a_population(family: Family) -> bool:
    """One component with a likelihood, and no end that is set apart from the other parameters."""
    return "ml" in family.methods and not (family.nested or family.held or family.edge_coordinates)


class RegionalSkew(Schema):
    """Of base-10 logarithms. An `mse` of 0 imposes it, with no error."""

    value: Annotated[float, Field(strict=True, ge=-3, le=3)] = Field(
        description="The skew that a regional study gives for this place."
    )
    mse: Annotated[float, Field(strict=True, ge=0, le=1e6)] = Field(
        description="Its mean squared error: the square of its standard error."
    )
    weighting: skews.Weighting = Field(
        "inverse_variance",
        description="`inverse_variance` is as in Bulletin 17C and PeakFQ up to 7.4.1, and `hwn` as "
        "in PeakFQ 7.5 and 8. `imposed` uses this skew alone, and the confidence limits carry its "
        "`mse`.",
    )

    @model_validator(mode="after")
    def _error_within_the_skews(self) -> Self:
        """Among far larger skews a flood hardly moves, so its limits would come out narrow."""
        message = "An imposed skew's mean squared error can be 9 at most. It is usually under 0.5."
        refuse_unless(self.weighting != "imposed" or self.mse <= 9, "mse", message, "invalid_value")
        return self

    def skew(self) -> skews.RegionalSkew:
        return skews.RegionalSkew(self.value, self.mse, self.weighting)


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


class MethodOptions(Schema):
    """A method takes the fields of its model, and no others."""

    #: The first is the default.
    intervals: ClassVar[Intervals] = ("bootstrap", "none")
    takes_peaks: ClassVar[bool] = False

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

    def check(self) -> None:
        """What the method asks of its own options."""


class _Trending(MethodOptions):
    covariates: Covariates | None = Field(
        None,
        description="Lets the curve change with the year or other covariates. For `gumbel`, "
        "`gev`, `glo` and `gpa`, and averages of them.",
    )


class MomentOptions(MethodOptions):
    regional_skew: RegionalSkew | None = Field(
        None, description="To weight the record's own skew with, for `lp3` by `ema` or `moments`."
    )


class _WithLikelihood(_Trending, Screening):
    takes_peaks = True

    lower_limit: Flow = Field(
        0.0,
        description="For `ev4` and `ln4`: where the curve begins, in the record's unit.",
    )
    by_population: bool = Field(
        False,
        description="Fit a curve to each `population` that the floods are labelled with, and "
        "combine them. For `bayes`, `ml` and `given`.",
    )


class _Bounded(_WithLikelihood):
    upper_limit: Annotated[UpperLimit, ByName] | None = Field(
        None,
        description="The flow that can never be passed, for `ev4`, `ln4` and `tdf`, and for any "
        "fit by `bayes`. With `ml`, by default `generic_equation`.",
    )


class LikelihoodOptions(_Bounded):
    intervals: ClassVar[Intervals] = ("profile", "crlb", "observed", "bootstrap", "none")

    start: Parameters | None = Field(
        None, description="For `ml`: search from these parameters only."
    )
    optimizer: Optimizer = Field(
        "newton", description="How `ml` searches. All but `newton` are checks on the `tcev`."
    )

    def check(self) -> None:
        uncertain = self.upper_limit and self.upper_limit.sd
        refuse_unless(
            not uncertain, "upper_limit.sd", say("An uncertain limit needs method {#bayes}.")
        )


class LMomentOptions(_Trending):
    def check(self) -> None:
        message = say("L-moments give only the location a trend. Use {#ml} for the scale.")
        refuse_unless(not (self.covariates and self.covariates.scale), "covariates.scale", message)


class EmaOptions(MomentOptions, Screening):
    intervals: ClassVar[Intervals] = ("ema", "bootstrap", "none")


class GivenOptions(_WithLikelihood):
    intervals: ClassVar[Intervals] = ("crlb", "observed", "bootstrap", "none")

    parameters: Parameters | None = Field(
        None, description="For method `given`: the curve's, by name. Nothing is estimated."
    )

    def check(self) -> None:
        message = "Method given needs parameters."
        refuse_unless(self.parameters, "parameters", message, "missing_field")


class BayesOptions(_Bounded):
    intervals: ClassVar[Intervals] = ("credible", "none")

    prior: PriorOptions | None = optional(
        "For `bayes`: what is known beside the record. The default is weak."
    )
    seed: Seed = Field(0, description="Of the draws, for `bayes`.")
    families: Annotated[list[DistributionName], Field(min_length=1, max_length=50)] | None = (
        optional(f"For `average`. By default {listed(list(AVERAGED_FAMILIES))}.")
    )

    def check(self) -> None:
        prior, families = self.prior or PriorOptions(), self.families or []
        averaged = self.distribution == AVERAGE
        refuse_unless(averaged or not families, "families", "families go with average.")
        for index, name in enumerate(families):
            field, fits = f"families.{index}", "bayes" in methods_of(FAMILIES[name])
            refuse_unless(name not in families[:index], field, f"{name} is listed twice.")
            message = say("{name:title} has no likelihood, so it cannot be averaged.", name=name)
            refuse_unless(fits, field, message, "unsupported_method")
        message = say(
            "The families of an average do not share their parameters. Give a prior on a flood, "
            "in {@prior.quantiles}, or fit one family."
        )
        shared = prior.parameters.keys() <= {"upper_limit"}
        refuse_unless(shared or not averaged, "prior.parameters", message)
        if limit := self.upper_limit:
            message = (
                "A Bayesian fit draws the upper limit itself. Leave it out, or give what is known "
                "of it by method fixed, with a value and an sd."
            )
            refuse_unless(limit.method not in ("ml", "generic_equation"), "upper_limit", message)
            message = say("Give the upper limit once: here, or as {@prior.parameters.upper_limit}.")
            refuse_unless("upper_limit" not in prior.parameters, "upper_limit", message)


METHODS: dict[Method, type[MethodOptions]] = {
    "ml": LikelihoodOptions,
    "lmoments": LMomentOptions,
    "moments": MomentOptions,
    "real_moments": MethodOptions,
    "ema": EmaOptions,
    "given": GivenOptions,
    "bayes": BayesOptions,
}
#: The options that only some families take. By `bayes` any curve is cut at a physical upper limit.
FAMILIES_OF: dict[str, list[str]] = {
    "start": [name for name, own in FAMILIES.items() if not own.held],
    "optimizer": ["tcev"],
    "upper_limit": [name for name, own in FAMILIES.items() if own.held],
    "lower_limit": [name for name, own in FAMILIES.items() if isinstance(own, LogitAxis)],
    "covariates": [name for name, own in FAMILIES.items() if own.takes_covariates],
    "regional_skew": ["lp3"],
    "by_population": [name for name, own in FAMILIES.items() if fits_a_population(own)],
}
#: Pairs that do not go together. The first of each is the field at fault.
APART = (
    ("covariates", "by_population"),
    ("low_outliers", "by_population"),
    ("prior.regional_fit_id", "by_population"),
    ("covariates", "prior.regional_fit_id"),
    ("prior.quantiles", "covariates"),
)
