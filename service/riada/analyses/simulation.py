"""A scenario's bias, error, sample gains and interval coverage, in chunks that can run anywhere."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from riada.analyses.fields import EngineVersion, RowReturnPeriod, Warnings
from riada.analyses.fitting.problem import family_of
from riada.analyses.fitting.request import DistributionName, IntervalOptions
from riada.analyses.gains import KINDS_OF_HISTORY, GainsRequest, River, river_of
from riada.analyses.schema import (
    ENGINE_VERSION,
    ByName,
    Notice,
    Positive,
    Replicates,
    Schema,
    Seed,
    finite,
    refuse_unless,
    within_limit,
)
from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.family import coordinates
from riada.frequency.estimation.upper_limit import LimitRule
from riada.frequency.model import Model, stationary_targets
from riada.frequency.progress import in_steps
from riada.frequency.uncertainty.bootstrap import redrawn_samples
from riada.frequency.uncertainty.gains import scenario_designs
from riada.frequency.uncertainty.profile import Limits
from riada.frequency.uncertainty.simulation import Fitted, Trial

# A chunk holds about this many floods, so that it takes a second or so. Changing it changes
# which random numbers each replicate gets.
_FLOODS_A_CHUNK = 25_000
_NEGLIGIBLE = 1e-9


class SimulatedLimit(Schema):
    """The upper limit of a fitted `ev4`, `ln4` or `tdf`."""

    method: Literal["fixed", "max_observed", "ml", "generic_equation"] = Field(
        "fixed",
        description="`fixed` is a probable maximum flood (PMF). The others take it from each "
        "record, as in a fit.",
    )
    value: Positive | None = Field(
        None,
        description="For `fixed`: the PMF, in the river's unit. By default the river's own upper "
        "limit.",
    )
    bias: Annotated[float, Field(strict=True, gt=-1, le=100)] = Field(
        0.0, description="For `fixed`: the PMF's relative error, 0.2 for 20% too high."
    )
    coefficient_of_variation: Annotated[float, Field(strict=True, ge=0, le=10)] = Field(
        0.0, description="For `fixed`: a lognormal error of the PMF, drawn for each replicate."
    )


class SimulationRequest(GainsRequest):
    """A river and a way of observing it. With `historical_years` of 0, only its gauged years."""

    replicates: Replicates = Field(1000, description="How many records to draw and fit.")
    seed: Seed = Field(0, description="Of the drawn records. The same seed gives the same result.")
    fitted_distribution: DistributionName | None = Field(
        None, description="The family to fit to each record, by `ml`. By default the river's."
    )
    upper_limit: Annotated[SimulatedLimit, ByName] | None = Field(
        None, description="For a fitted `ev4`, `ln4` or `tdf`. By default the river's own."
    )
    interval: Annotated[IntervalOptions, ByName] = Field(
        IntervalOptions(), description="The interval whose coverage is measured."
    )

    @model_validator(mode="after")
    def _feasible(self) -> Self:
        within_limit(
            self.floods,
            "max_observations",
            f"A record of about {self.floods:,} floods",
            "historical_years",
        )
        method = self.interval.method
        message = f"Simulations fit by ml, which interval method {method} does not describe."
        refuse_unless(method not in ("ema", "credible"), "interval.method", message)
        if self.interval.method == "bootstrap":
            fits = self.replicates * self.interval.replicates
            within_limit(
                fits / 100,
                "max_replicates",
                f"A hundredth of these {fits:,} nested fits",
                "interval.replicates",
            )
        if self.fit_id is None:
            _set_up(self)
        return self

    @property
    def floods(self) -> int:
        return self.systematic_years + round(self.historical_years / self.threshold_return_period)


class Sums(Schema):
    """For one kind of record, one entry a return period. Errors are in units of `Tally.unit`."""

    fits: int
    errors: list[float]
    squared_errors: list[float]
    intervals: list[int]
    covered: list[int]
    without_upper_limit: list[int]


class Tally(Schema):
    unit: float
    sums: dict[str, Sums]


class Performance(Schema):
    """How well one kind of record estimates one flood. Flows are in the river's unit."""

    record: str = Field(description="`systematic`, or the kind of history added to it.")
    return_period: RowReturnPeriod
    true_value: float = Field(description="The river's own flood.")
    fits: int = Field(description="How many replicates could be fitted. The figures are of those.")
    bias: float | None = Field(description="The mean estimate less `true_value`. Null with no fit.")
    rmse: float | None = Field(
        description="The root mean square error of the estimates. Null with no fit."
    )
    intervals: int = Field(description="How many of the fits had an interval.")
    coverage: float | None = Field(
        description="The share of them that held the true value. Null with none."
    )
    without_upper_limit: int = Field(
        description="How many of them had no upper confidence limit, as `profile` intervals may "
        "not."
    )


class SampleGain(Schema):
    """1 - MSE(with history) / MSE(gauged years only), where MSE is the mean squared error."""

    return_period: RowReturnPeriod
    binomial: float | None = Field(
        description="If only the number of floods above the threshold is known. Null with an "
        "upper limit by `generic_equation`."
    )
    censored: float | None = Field(description="If their sizes are known too.")
    largest: float | None = Field(description="If only the period's largest flood is known.")


class Simulation(Schema):
    """How well a river's floods are estimated, over many records drawn from it."""

    replicates: int = Field(description="How many records were drawn.")
    seed: int = Field(description="Of the drawn records.")
    threshold: float = Field(
        description="The flow above which historical floods were noticed, in the river's unit."
    )
    gains: list[SampleGain] = Field(
        description="What history is worth, for each return period. Empty with no historical years."
    )
    performance: list[Performance] = Field(
        description="A row for each kind of record and return period."
    )
    warnings: Warnings
    request: SimulationRequest = Field(
        description="What it was made from, with the river in place of any `fit_id`."
    )
    engine_version: EngineVersion = ENGINE_VERSION


def _set_up(request: SimulationRequest) -> tuple[River, dict[str, Trial], SimulatedLimit | None]:
    river = river_of(request)
    parent = river.model.family
    name = request.fitted_distribution or parent.name
    message = f"Simulations fit by ml, which {name} does not offer."
    refuse_unless(
        "ml" in FAMILIES[name].methods, "fitted_distribution", message, "unsupported_method"
    )
    # A family on the positive axis sees the river's negative flows as dry years.
    at_zero = np.exp(parent.log_cdf(np.zeros(1), coordinates(river.point))).item()
    dry = FAMILIES[name].positive and at_zero > _NEGLIGIBLE
    model = Model(family_of(name, request.lower_limit * (name == parent.name), dry))
    dry_river = "zero_probability" in parent.parameter_names
    designs = scenario_designs(
        request.systematic_years, request.historical_years, river.threshold,
        floor=0.0 if dry or request.dry_years or dry_river else -np.inf,
    )  # fmt: skip
    limit = request.upper_limit
    if not model.family.held:
        refuse_unless(limit is None, "upper_limit", "Only ev4, ln4 and tdf have an upper limit.")
    elif (limit := limit or SimulatedLimit()).method == "fixed" and limit.value is None:
        message = "This river has no upper limit of its own. Give the PMF as upper_limit.value."
        refuse_unless(parent.held, "upper_limit", message, "missing_field")
        limit = limit.model_copy(update={"value": float(river.point[-1])})
    elif limit.method == "generic_equation":  # Refused where a bound may hide the largest flood.
        designs.pop("binomial", None)
    targets = stationary_targets(request.return_periods)
    return river, {kind: Trial(model, design, targets) for kind, design in designs.items()}, limit


def _chunk_size(request: SimulationRequest) -> int:
    effort = {"bootstrap": request.interval.replicates, "profile": 4 * len(request.return_periods)}
    return max(
        _FLOODS_A_CHUNK // (request.floods * effort.get(request.interval.method or "", 1)), 1
    )


def chunk_count(request: SimulationRequest) -> int:
    return -(-request.replicates // _chunk_size(request))


@quietly
def simulate_chunk(request: SimulationRequest, index: int) -> Tally:
    river, trials, limit = _set_up(request)
    size = _chunk_size(request)
    replicates = min(size, request.replicates - index * size)
    truth = _true_quantiles(request, river)
    unit = float(truth.max()) or 1.0
    sums = {}
    for kind, trial in trials.items():
        # The same numbers for every kind of record, so that their gauged years are the same.
        floods, errors = np.random.default_rng([request.seed, index]).spawn(2)
        totals, fits = np.zeros((5, len(truth))), 0
        for sample in redrawn_samples(river.model, river.point, trial.design, replicates, floods):
            fitted = trial.fit(sample, _limit_rule(limit, sample.rows, errors))
            if fitted.sample.rows:
                lower, upper = _limits(request, trial, fitted, limit, errors)
                error = (np.maximum(fitted.quantiles, 0.0) - truth) / unit
                exists = ~np.isnan(lower + np.minimum(upper, 0))
                covered = exists & (lower <= truth) & (truth <= np.maximum(upper, 0.0))
                totals += np.sum([error, error**2, exists, covered, np.isinf(upper)], axis=1)
                fits += len(error)
        columns = np.nan_to_num(totals, posinf=1e300).tolist()
        sums[kind] = Sums(**dict(zip(Sums.model_fields, [fits, *columns], strict=True)))
    return Tally(unit=unit, sums=sums)


def _true_quantiles(request: SimulationRequest, river: River) -> Array:
    targets = stationary_targets(request.return_periods)
    return np.asarray(np.maximum(river.model.quantiles(river.point, targets), 0.0))


def _limit_rule(
    limit: SimulatedLimit | None, rows: int, rng: np.random.Generator
) -> LimitRule | None:
    if limit is None:
        return None
    if limit.method != "fixed":
        return limit.method
    variance = np.log1p(limit.coefficient_of_variation**2)
    return (
        (limit.value or 0.0) * (1 + limit.bias) * rng.lognormal(-variance / 2, variance**0.5, rows)
    )


def _limits(
    request: SimulationRequest,
    trial: Trial,
    fitted: Fitted,
    limit: SimulatedLimit | None,
    rng: np.random.Generator,
) -> Limits:
    interval = request.interval
    if interval.method == "none":
        return Limits(*np.full((2, *fitted.quantiles.shape), np.nan))
    if interval.method == "profile":
        return trial.profile_limits(fitted, interval.level)
    if interval.method == "bootstrap":
        rule = limit.method if limit and limit.method != "fixed" else None
        return trial.bootstrap_limits(fitted, interval.level, interval.replicates, rng, rule)
    return trial.information_limits(fitted, interval.level, interval.method == "observed")


@quietly
def summarize(request: SimulationRequest, tallies: Sequence[Tally]) -> Simulation:
    river, unit = river_of(request), tallies[0].unit
    truth = _true_quantiles(request, river)
    performance, squared, fitted = [], {}, {}
    for kind in tallies[0].sums:
        fits, errors, squares, intervals, covered, unlimited = (
            np.sum([getattr(tally.sums[kind], name) for tally in tallies], axis=0)
            for name in Sums.model_fields
        )
        squared[kind], fitted[kind] = squares / fits, int(fits)
        performance += [
            Performance(
                record=kind,
                return_period=years,
                true_value=truth[row],
                fits=int(fits),
                bias=finite(unit * errors[row] / fits),
                rmse=finite(unit * np.sqrt(squared[kind][row])),
                intervals=int(intervals[row]),
                coverage=finite(covered[row] / intervals[row]),
                without_upper_limit=int(unlimited[row]),
            )
            for row, years in enumerate(request.return_periods)
        ]
    unknown = np.full(len(truth), np.nan)
    gains = {k: 1 - squared.get(k, unknown) / squared["systematic"] for k in KINDS_OF_HISTORY}
    return Simulation(
        replicates=request.replicates,
        seed=request.seed,
        threshold=river.threshold,
        gains=[
            SampleGain(return_period=years, **{k: finite(gain[row]) for k, gain in gains.items()})
            for row, years in enumerate(request.return_periods)
            if request.historical_years
        ],
        performance=performance,
        warnings=list(_notices(request, fitted)),
        request=request,
    )


def _notices(request: SimulationRequest, fitted: dict[str, int]) -> Iterator[Notice]:
    if (failed := request.replicates - min(fitted.values())) > 0.01 * request.replicates:
        message = (
            f"Up to {failed:,} of {request.replicates:,} records could not be fitted, as when a "
            "flood exceeds the upper limit. The figures describe the rest, and flatter the model."
        )
        yield Notice(code="failed_replicates", message=message)
    if request.historical_years and "binomial" not in fitted:
        message = "The generic equation cannot use binomial history, so that gain is null."
        yield Notice(code="largest_flood_unknown", message=message)


def simulate(request: SimulationRequest) -> Simulation:
    return summarize(
        request, in_steps(lambda i: simulate_chunk(request, i), range(chunk_count(request)))
    )
