"""What a fit answers with."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import Field

from riada.analyses.fit.interval_options import IntervalMethod
from riada.analyses.fit.positions import PlottingPosition
from riada.analyses.fit.prior import PriorUsed
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.whole_curve import WholeCurves
from riada.core.fields import (
    Aic,
    Bic,
    EngineVersion,
    ErrorOfFit,
    GivenName,
    LogLikelihood,
    RowCovariates,
    RowReturnPeriod,
    SourceStationId,
    Units,
    Warnings,
)
from riada.core.notices import Notice
from riada.core.schema import ENGINE_VERSION, Printed, Schema, absent, optional
from riada.records.record import Record
from riada.records.upper_limit import UsedLimit

_MeanRecurrence = Annotated[
    float | None,
    Field(
        exclude_if=absent,
        description="With peaks: the mean time between floods that pass it, in years. It is about "
        "half a year less than the return period, as one year may have several.",
    ),
]


class Quantile(Schema):
    """The flood of one return period. It is in the record's unit, except in a growth curve."""

    return_period: RowReturnPeriod
    aep: float = Field(description="Annual exceedance probability: 1 / `return_period`.")
    value: float = Field(
        description="The flood. In a Bayesian fit it is the predictive one, whose chance of being "
        "passed, averaged over the posterior, is `aep`. Design with it."
    )
    median: float | None = optional(
        "In a Bayesian fit: the posterior median. The true flood is as likely above it as below."
    )
    standard_error: float | None = Field(
        None,
        description="Of the flood; in a Bayesian fit, half the width of the central 68%. Null "
        "with no interval, or where it cannot be computed.",
    )
    lower: float | None = Field(
        None,
        description="The lower confidence limit, or in a Bayesian fit the lower credible limit, "
        "at `interval.level`. Null with no interval, or where it cannot be computed.",
    )
    upper: float | None = Field(
        None,
        description="The upper confidence limit, or in a Bayesian fit the upper credible limit. "
        "Null as `lower` is, and where the record cannot rule out floods of any size.",
    )
    crlb_lower: float | None = optional(
        "By `ml` or `given`: the lower Cramér-Rao limit, at `interval.level`, whichever method "
        "gave `lower`. Absent with no interval, and where there is no such bound."
    )
    crlb_upper: float | None = optional("The upper Cramér-Rao limit, as `crlb_lower`.")
    at: RowCovariates = None
    gain: float | None = optional(
        "The share of the variance that history removes. Only by `ml` or `given`, with history and "
        "an interval."
    )
    equivalent_years: float | None = optional(
        "With `gain`: how many gauged years would do as well as the whole record."
    )
    mean_recurrence: _MeanRecurrence = None
    gain_over_annual_maxima: float | None = optional(
        "With peaks, by `ml` or `given` and with an interval: the share of the variance that they "
        "remove, against the same years' annual maxima. Negative if those do better."
    )
    governing_population: str | None = optional(
        "With `by_population`: the cause that passes this flood most often."
    )
    population_shares: dict[str, float] | None = optional(
        "With `by_population`: each cause's share of the floods that pass this one."
    )


def conditions_of(quantiles: Iterable[Quantile]) -> list[dict[str, float] | None]:
    """The `at` of the rows, each once."""
    return list({str(row.at): row.at for row in quantiles}.values())


DesignFloods = Annotated[
    list[Quantile],
    Field(description="The design floods: a row for each return period, in the order asked."),
]


class FlowFrequency(Schema):
    """How rare a given flow is. In a Bayesian fit, averaged over the posterior."""

    flow: float = Field(description="One of the request's `flows`.")
    aep: float = Field(
        description="Annual exceedance probability: the chance that a year's maximum passes it."
    )
    return_period: float | None = Field(
        description="In years: 1 / `aep`. Null if the curve does not reach the flow."
    )
    mean_recurrence: _MeanRecurrence = None
    at: RowCovariates = None


PlottingPositions = Annotated[
    list[PlottingPosition],
    Field(description="The record's floods at their observed frequencies, largest first."),
]


class IntervalUsed(Schema):
    """How the floods' intervals were found."""

    method: IntervalMethod = Field(
        description="The one really used. `credible` gives credible limits, `none` gives none, "
        "and the others confidence limits."
    )
    level: float = Field(
        description="The chance that an interval is meant to hold the true flood: 0.95 for 95% "
        "limits."
    )
    replicates: int | None = optional("For `bootstrap`: how many records were redrawn.")
    failed_replicates: int | None = optional(
        "For `bootstrap`: how many of them could not be fitted, and were left out."
    )
    seed: int | None = optional("For `bootstrap`: the seed of its random numbers.")


UsedInterval = Annotated[
    IntervalUsed, Field(description="How the floods' `lower` and `upper` were found.")
]


class Convergence(Schema):
    """How the search for the parameters ended."""

    converged: bool = Field(
        description="Whether it settled, with nothing more to gain from further steps."
    )
    optimizer: str = Field(
        description="The request's `optimizer`, or `ema` for Bulletin 17C's iteration."
    )
    iterations: int = Field(description="The steps taken from the start that gave this fit.")
    starts: int = Field(description="How many starting points were tried.")
    gradient_norm: float | None = Field(
        description="The log-likelihood's largest slope at the end, in the fit's own scale. Near "
        "0 at a maximum. Null for `ema`."
    )
    hessian_definite: bool | None = Field(
        description="Whether the log-likelihood curves down in every free direction, as at a true "
        "maximum. Null for `ema`."
    )
    parameters_at_bound: list[str] = Field(
        description="Those held at the edge of the range that is searched. Usually none."
    )


class AlternativeOptimum(Schema):
    """Another maximum of the likelihood, which the data barely tell from the best."""

    log_likelihood: float = Field(description="At this maximum. It is within 3 of the best.")
    parameters: dict[str, float | None] = Field(
        description="Of the curve at this maximum, by name."
    )
    quantiles: list[Quantile] = Field(description="The floods of that curve, without intervals.")


class Slope(Schema):
    """The effect of one covariate term."""

    parameter: str = Field(description="Its name in `parameters`, such as `location_year`.")
    value: float = Field(
        description="The change in the location, or in the logarithm of the scale, for one unit "
        "of the term."
    )
    standard_error: float | None = Field(
        description="Of `value`; by `bayes`, its posterior standard deviation. Null where it "
        "cannot be computed."
    )
    statistic: float | None = Field(
        description="`value` over its standard error: Student's t by `lmoments`, Wald's z by "
        "`ml`. Null by `bayes`."
    )
    p_value: float | None = Field(
        description="Two-sided, against a slope of 0. Null where `statistic` is."
    )
    probability_positive: float | None = optional(
        "By `bayes`, in place of a test: the posterior chance that the slope is above 0."
    )


class LikelihoodRatio(Schema):
    """A test of all the covariates together, against the same family without them."""

    statistic: float = Field(description="Twice the gain in log-likelihood.")
    degrees_of_freedom: int = Field(description="The number of slopes.")
    p_value: float = Field(
        description="By the χ² distribution. A small one supports the covariates."
    )
    stationary_log_likelihood: float = Field(description="Of the fit without covariates.")


class TrendTests(Schema):
    """Whether the record supports its covariates."""

    slopes: list[Slope] = Field(description="One for each term.")
    r_squared: float | None = Field(
        None,
        description="For `lmoments`: the share of the flows' variance that the covariates explain.",
    )
    likelihood_ratio: LikelihoodRatio | None = Field(
        None, description="For `ml`. Null where the test does not hold, as for the `gpa`."
    )


class LowOutliersFound(Schema):
    """The small floods that count only as being below a threshold."""

    method: str = Field(
        description="`mgbt`, `threshold` or `small_floods`. `none` where `ema` censored only dry "
        "years."
    )
    threshold: float | None = Field(
        description="In the record's unit. Floods under it are censored; null if none is."
    )
    count: int = Field(
        description="The years known to lie under the threshold, dry ones included. 0 with no "
        "threshold."
    )
    partly_up_to: float | None = optional(
        "For `small_floods`: a flood between the threshold and this is censored in part, so that "
        "none makes the answer jump."
    )


class Skews(Schema):
    """Of base-10 logarithms, with their mean squared errors."""

    station: float = Field(description="The skew of this record alone.")
    station_mse: float = Field(description="The mean squared error of `station`.")
    regional: float | None = Field(
        description="The request's `regional_skew.value`. Null without one."
    )
    regional_mse: float | None = Field(
        description="The request's `regional_skew.mse`. Null without one."
    )
    weighted: float | None = Field(
        description="The skew that the curve uses: the two combined, or an imposed regional one. "
        "Null without a regional skew."
    )


class RecordSummary(Schema):
    """What a record holds."""

    years: int = Field(description="All the years that the record covers, gauged or in a period.")
    systematic_years: int = Field(
        description="The gauged years: the observations outside all periods, and the years of any "
        "peaks, rounded."
    )
    exact_floods: int = Field(
        description="How many flows above zero are known exactly, historical ones included."
    )
    zero_flows: int = Field(description="How many years were dry.")
    largest_flood: float = Field(
        description="The highest flow that is known to have been reached, in the record's unit."
    )
    peaks: int | None = optional("How many of `exact_floods` are peaks over a threshold.")
    peaks_threshold: float | None = optional("The flow that those peaks passed.")
    extended_years: int = Field(
        0,
        description="How many of the years were added from a neighbour, and not measured.",
    )


UsedYears = Annotated[RecordSummary, Field(description="Of the years that were used.")]


class Sampling(Schema):
    """How the posterior was drawn. For an average, of all its families together."""

    method: Literal["importance", "tempering", "mcmc"] = Field(
        description="The sampler. `tempering` and then `mcmc` are fallbacks, where `importance` "
        "fails."
    )
    draws: int = Field(description="How many curves were drawn from the posterior.")
    effective_draws: float = Field(
        description="As many independent draws would do as well. Under 1,000 the credible limits "
        "are rough."
    )
    pareto_k: float | None = Field(
        description="The shape of the tail of the importance weights. Above 0.7 they fail. Null "
        "for `mcmc`."
    )
    seed: int = Field(description="Of the draws. The same seed gives the same answer.")


class EvidenceFound(Schema):
    """The posterior of a rating's multiplier, or of a period's threshold or start."""

    quantity: Literal["multiplier", "threshold", "start"] = Field(
        description="A `multiplier` turns recorded flows into true ones. A `threshold` is in the "
        "record's unit, and a `start` is a year."
    )
    start: int = Field(
        description="The first year of the rating or period, as the record gives it."
    )
    end: int = Field(description="Its last year.")
    median: float = Field(description="The posterior median of the quantity.")
    lower: float = Field(description="Its lower credible limit, at `interval.level`.")
    upper: float = Field(description="Its upper credible limit, at `interval.level`.")


class AveragedFamily(Schema):
    """One family of an average, with the average's small floods and upper limit."""

    distribution: str = Field(description="Its name in /v1/distributions.")
    weight: float = Field(description="Its share of the average. The weights sum to 1.")
    quantiles: list[Quantile] = Field(description="The floods that this family gives alone.")
    curves: WholeCurves = []
    parameters: dict[str, float | None] = Field(
        description="Of its curve at the posterior's medians, by name."
    )
    prior: PriorUsed = Field(description="This family's own, term by term.")
    sampler: Sampling = Field(description="How this family's posterior was drawn.")


class PopulationFit(Schema):
    """The largest flood of one cause in a year, whether or not another cause brings a larger."""

    floods: int = Field(description="How many exact floods of the record have this label.")
    parameters: dict[str, float | None] = Field(
        description="Of its curve, by name; by `bayes`, at the posterior's medians. Empty for an "
        "average."
    )
    quantiles: list[Quantile] = Field(
        description="The floods of this cause alone. Design with the combined curve."
    )
    curves: WholeCurves = []


class SourceRegion(Schema):
    """The regional fit that a published fit was taken from."""

    id: str = Field(description="Its id in /v1/regional-fits.")
    sites: int = Field(description="How many sites it has.")
    family_weights: dict[str, float] | None = optional(
        "For `hierarchical`: each family's weight here."
    )


class Fit(Printed):
    """A curve fitted to one record. What cannot be computed is null, and a warning says why."""

    id: str | None = Field(
        None, description="Its id in /v1/fits. Null if it is not stored, as in a batch."
    )
    station_id: SourceStationId = None
    name: GivenName = None
    distribution: str = Field(
        description="The family that was fitted, or `average` for a mixture of `families`."
    )
    method: str = Field(
        description="How it was estimated, as in a request. With `region`, the region's method."
    )
    description: str | None = optional("For `average`: what this estimate is, in a sentence.")
    units: Units
    quantiles: list[Quantile] = Field(
        description="The design floods: a row for each return period in the order asked, and with "
        "covariates for each entry of `at` in turn."
    )
    warnings: Warnings
    stale: Notice | None = optional(
        "Only when a stored fit is read: its station's record has changed since."
    )
    interval: UsedInterval
    flows: list[FlowFrequency] = Field(description="How rare each of the request's `flows` is.")
    parameters: dict[str, float | None] = Field(
        description="The curve's, by name; in a Bayesian fit, at the posterior's medians. Empty "
        "for an average. One is null if its component is absent, or it is too large to write."
    )
    parameter_standard_errors: dict[str, float | None] = Field(
        description="By name; in a Bayesian fit, posterior standard deviations. Null for one that "
        "is taken as known, or where no covariance was computed."
    )
    covariance: list[list[float | None]] | None = Field(
        description="Of the parameters, in the order of `parameters`. Null where none was "
        "computed, as for an average."
    )
    derived: dict[str, float | None] = Field(
        description="The curve in other conventions, and its moments where they exist. The names "
        "depend on the family. With peaks it has `peaks_per_year` and `excess_scale`, the scale of "
        "their excesses over the threshold."
    )
    log_likelihood: LogLikelihood
    aic: Aic
    bic: Bic
    standard_error_of_fit: ErrorOfFit
    convergence: Convergence | None = Field(
        description="For `ml` and `ema`. Null where nothing was searched for."
    )
    alternative_optima: list[AlternativeOptimum] = Field(
        description="For `ml`: rival maxima of the likelihood, best first. Usually none."
    )
    trend: TrendTests | None = Field(
        None, description="The tests of the covariates' slopes. Null without covariates."
    )
    low_outliers: LowOutliersFound | None = Field(
        None, description="The small floods that were censored. Null if none were looked for."
    )
    upper_limit: UsedLimit = None
    skew: Skews | None = Field(
        None,
        description="The record's skew and the region's, for `ema` and with a `regional_skew`. "
        "Else null.",
    )
    prior: PriorUsed | None = optional("For `bayes`: the prior that was used.")
    sampler: Sampling | None = optional("For `bayes`: how the posterior was drawn, and how well.")
    families: list[AveragedFamily] | None = optional(
        "For `average`: each family with its weight and its own floods."
    )
    populations: dict[str, PopulationFit] | None = optional(
        "With `by_population`: each label's own curve. `quantiles` are then of the combined curve, "
        "and `parameters` are named as `rain.location`."
    )
    uncertain_evidence: list[EvidenceFound] | None = optional(
        "What `bayes` makes of ratings and periods in doubt."
    )
    region: SourceRegion | None = optional(
        "Set where the floods are a region's. `method` is then the region's, and only the region "
        "gives them again: `request` does not."
    )
    curves: WholeCurves = []
    record_summary: UsedYears
    plotting_positions: PlottingPositions = []
    engine_version: EngineVersion = ENGINE_VERSION
    request: FitOptions = Field(description="The options that it was made with, without the data.")
    record: Record | None = Field(
        None, description="The whole record as it was, whatever `years` were used. Null in a batch."
    )

    @property
    def is_bayesian(self) -> bool:
        """Then its floods are predictive ones, and its intervals credible ones."""
        return self.request.method == "bayes"

    def fitted_record(self) -> Record | None:
        """Only the years and the peaks that the request chose."""
        return self.record and self.request.used(self.record)

    def reproducing_request(self) -> dict[str, Any]:
        """The JSON request that gives this fit again, whatever became of its station."""
        record = self.record.model_dump(mode="json") if self.record else None
        asked = self.request.model_dump(mode="json", exclude_defaults=True)
        named = {"name": self.name} if self.name else {}
        return {"distribution": self.distribution} | named | asked | {"record": record}
