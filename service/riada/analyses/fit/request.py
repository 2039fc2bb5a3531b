"""What a fit is asked for with."""

from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from riada.analyses.fit.interval_options import IntervalMethod, IntervalOptions, WantedInterval
from riada.analyses.fit.methods import (
    APART,
    AVERAGE,
    AVERAGED_FAMILIES,
    FAMILIES_OF,
    METHODS,
    BayesOptions,
    EmaOptions,
    GivenOptions,
    LikelihoodOptions,
    LMomentOptions,
    fits_a_population,
    methods_of,
)
from riada.analyses.fit.prior import PriorOptions
from riada.core.errors import AnalysisError
from riada.core.faults import validated
from riada.core.fields import WantedReturnPeriods
from riada.core.limits import at_most, within_context
from riada.core.phrases import listed
from riada.core.schema import DEFAULT_RETURN_PERIODS, Flow, NamedNumbers, refuse_unless
from riada.core.wording import say
from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.bounded import LogitAxis
from riada.records.choice import Choice
from riada.records.record import Record
from riada.records.sites import Site
from riada.records.station import RecordSource, Station
from riada.records.upper_limit import BasinArea, area_for_envelope

_AVERAGED_WITH_COVARIATES = ("gev", "glo", "gumbel")


_WAYS_OUT = {
    "regional_skew": "For {#bayes}, give its mean and sd as {@prior.parameters.skew}.",
    "seed": "The bootstrap's is {@interval.seed}.",
    "parameters": "To search from them, call them {@start}.",
    "upper_limit": "By {#bayes}, any curve is cut at a limit that is given, or at an envelope.",
    "by_population": "Two {#gumbel} populations make the {#tcev}.",
}


class ModelOptions(BayesOptions, GivenOptions, EmaOptions, LMomentOptions, LikelihoodOptions):
    """A family, and how to estimate it."""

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

    def takes(self, option: str) -> bool:
        return option in METHODS[self.method].model_fields

    def _asked(self) -> list[str]:
        """The options that say something."""
        fields = ModelOptions.model_fields.items()
        asked = [name for name, field in fields if getattr(self, name) != field.default]
        asked = [name for name in asked if name != "low_outliers" or self.censors]
        if self.prior:
            asked += ["prior.regional_fit_id"] * self.prior.is_regional
            asked += ["prior.quantiles"] * bool(self.prior.quantiles)
        return asked

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        asked, method = self._asked(), self.method
        if self.distribution == AVERAGE and method != "bayes":
            message = say("An average of families is fitted by {#bayes}.")
            named = "distribution" in self.model_fields_set
            refuse_unless(not named, "method", message, "unsupported_method")
            message = f"Method {method} needs a distribution. Leave both out for the "
            message += "recommended estimate."
            raise AnalysisError("missing_field", message, "distribution")
        name = self.members()[0].distribution
        if method not in (*(offered := methods_of(FAMILIES[name])), "given") and not self.families:
            template = "{name:title} is not fitted by {method:title}. Its methods are {all:titles}."
            message = say(template, name=name, method=method, all=offered)
            raise AnalysisError("unsupported_method", message, "method")
        for option in asked:
            if option in ModelOptions.model_fields and not self.takes(option):
                others = [name for name, own in METHODS.items() if option in own.model_fields]
                raise _unsuited(option, others, method, "method")
        METHODS[method].check(self)
        for first, second in APART:
            if first in asked and second in asked:
                template = "{first:option} does not go with {second:option}. Leave out one."
                message = say(template, first=first, second=second)
                raise AnalysisError(
                    "conflicting_fields", message, first.removesuffix(".regional_fit_id")
                )
        if self.low_outlier_method == "small_floods" and (method != "bayes" or self.covariates):
            message = say(
                "{#small_floods} goes with {#bayes}, and not with covariates. Use {#mgbt}."
            )
            raise AnalysisError("conflicting_fields", message, "low_outliers")
        self._check_families(asked)
        return self

    def _check_families(self, asked: list[str]) -> None:
        names = [member.distribution for member in self.members()]
        is_cut = self.method == "bayes" and self.upper_limit and self.upper_limit.is_physical
        for option in filter(FAMILIES_OF.__contains__, asked):
            others = [name for name in names if name not in FAMILIES_OF[option]]
            # A limit serves those of an average that have one.
            serves = option.endswith("_limit") and others != names
            if others and not serves and not (option == "upper_limit" and is_cut):
                field = "families" if self.families else "distribution"
                raise _unsuited(option, FAMILIES_OF[option], others[0], field)


def _unsuited(option: str, suited: list[Any], name: str, field: str) -> AnalysisError:
    """`name` is the method or the family of the request's `field`."""
    template = "{option:option} goes with {suited:titles}, and not with {name:title}. "
    message = say(
        (template + _WAYS_OUT.get(option, "")).strip(), option=option, suited=suited, name=name
    )
    if option == "by_population":
        return AnalysisError("unsupported_method", message, field)
    code = "censored_data_unsupported" if option == "low_outliers" else "conflicting_fields"
    return AnalysisError(code, message, option)


class QuantileOptions(Choice):
    """Which floods are wanted, and from which years."""

    return_periods: WantedReturnPeriods = DEFAULT_RETURN_PERIODS
    interval: WantedInterval = IntervalOptions()
    at: Annotated[list[NamedNumbers], Field(min_length=1, max_length=200)] | None = Field(
        None, description="Covariate values to give quantiles at; by default the last year's."
    )

    @field_validator("at", mode="before")
    @classmethod
    def _one_or_many(cls, at: Any) -> Any:
        return [at] if isinstance(at, dict) else at

    @model_validator(mode="after")
    def _few_enough_rows(self, info: ValidationInfo) -> Self:
        if self.at:
            rows = len(self.at) * len(self.return_periods)
            within_context(info, rows, "max_observations", f"A table of {rows:,} quantiles", "at")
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

    def with_choice(self, source: Choice, **more: Any) -> Self:
        """These same options, if nothing changes them."""
        changes = source.choice_over(self) | {name: own for name, own in more.items() if own}
        return validated(type(self), dict(self) | changes, sent=False) if changes else self

    def options(self) -> "FitOptions":
        """Of a request, without its data."""
        return FitOptions(**{name: getattr(self, name) for name in FitOptions.model_fields})

    def at_site(self, site: Site) -> Self:
        """These same options, if the site adds nothing to them."""
        own = self.with_choice(site, upper_limit=site.upper_limit)
        if site.area_km2 and self.distribution == AVERAGE:
            own = own.model_copy(update={"area_km2": site.area_km2})
        return own.in_basin(site.descriptors, site.resolved_record())

    @property
    def interval_method(self) -> IntervalMethod:
        if self.method == "given" and "ml" not in FAMILIES[self.distribution].methods:
            return self.interval.method or "bootstrap"
        return self.interval.method or METHODS[self.method].intervals[0]

    @model_validator(mode="after")
    def _coherent_quantiles(self) -> Self:
        offered = METHODS[self.method].intervals
        if self.interval_method not in offered:
            message = (
                f"Interval method {self.interval_method} does not describe an estimate by "
                f"{self.method}. Its interval methods are {listed(list(offered))}."
            )
            raise AnalysisError("unsupported_method", message, "interval.method")
        refuse_unless(self.at is None or self.covariates, "at", "at goes with covariates.")
        return self


class FitRequest(FitOptions, RecordSource):
    """One record, and the model to fit to it. Only the data are required."""

    def with_station(self, station: Station) -> Self:
        return super().with_station(station).in_basin(station.all_descriptors(), station.record)
