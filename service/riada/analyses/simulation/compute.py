"""A scenario's bias, error, sample gains and interval coverage, in chunks that can run anywhere."""

from collections.abc import Iterator, Sequence

import numpy as np

from riada.analyses.gains.compute import KINDS_OF_HISTORY, River, river_of
from riada.analyses.simulation.request import SimulatedLimit, SimulationRequest, set_up
from riada.analyses.simulation.result import Performance, SampleGain, Simulation
from riada.core.notices import Notice, notice
from riada.core.schema import Schema, finite
from riada.frequency.arrays import Array, quietly
from riada.frequency.estimation.upper_limit import LimitRule
from riada.frequency.model import stationary_targets
from riada.frequency.uncertainty.bootstrap import redrawn_samples
from riada.frequency.uncertainty.profile import Limits
from riada.frequency.uncertainty.simulation import Fitted, Trial

# A chunk holds about this many floods, so that it takes a second or so. Changing it changes
# which random numbers each replicate gets.
_FLOODS_A_CHUNK = 25_000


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


def _chunk_size(request: SimulationRequest) -> int:
    effort = {"bootstrap": request.interval.replicates, "profile": 4 * len(request.return_periods)}
    return max(
        _FLOODS_A_CHUNK // (request.floods * effort.get(request.interval.method or "", 1)), 1
    )


def chunk_count(request: SimulationRequest) -> int:
    return -(-request.replicates // _chunk_size(request))


@quietly
def simulate_chunk(request: SimulationRequest, index: int) -> Tally:
    river, trials, limit = set_up(request)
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
        yield notice("failed_replicates.simulation", failed=failed, replicates=request.replicates)
    if request.historical_years and "binomial" not in fitted:
        yield notice("largest_flood_unknown")
