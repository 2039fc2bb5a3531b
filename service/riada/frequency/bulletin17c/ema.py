"""The Expected Moments Algorithm (Cohn et al., 1997) for the log-Pearson III, on a batch.

One round replaces each censored year by its expected powers under the current curve, and takes the
moments again. The fit is the curve that a round leaves unchanged.
"""

from typing import NamedTuple

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.bulletin17c.batches import each_matrix
from riada.frequency.bulletin17c.pearson import conditional_moments
from riada.frequency.sample import Sample

# PeakFQ's limit. Below it, rounds with censored low floods can run away.
LOWEST_SKEW = -1.41
FEWEST_EXACT = 3

_MAX_ITERATIONS = 200
_TOLERANCE = 1e-8
_LONGEST_STEP = 0.3
_NUDGE = 1e-6


class ExpectedMoments(NamedTuple):
    """`moments` (rows, 3) are the mean, sd and skew of log10 flows; NaN where not `converged`."""

    moments: Array
    converged: Array
    iterations: Array


class _Logs(NamedTuple):
    """Log flows, standardized by the mean and sd of each row's exact ones."""

    exact_count: Array
    exact_cubes: Array
    lower: Array
    upper: Array
    years: Array
    regional_skew: Array
    regional_weight: Array

    def take(self, rows: Array) -> "_Logs":
        return _Logs(*(column[rows] for column in self))


@quietly
def expected_moments(
    sample: Sample, regional_skew: Array | float = 0.0, regional_weight: Array | float = 0.0
) -> ExpectedMoments:
    """Fit each row of flows. Every round gives `regional_skew` its share, `regional_weight`.

    A dry year is taken to lie below the smallest flow of its row.
    """
    wet = sample.exact.weights * (sample.values > 0)
    count = wet.sum(axis=1)
    logs = np.log10(np.where(wet > 0, sample.values, 1.0))
    centre = (np.vecdot(wet, logs) / count)[:, None]
    scale = np.sqrt(np.vecdot(wet, (logs - centre) ** 2) / (count - 1))[:, None]
    lower, upper, years = _censored_years(sample)
    standardized = _Logs(
        count,
        np.vecdot(wet, ((logs - centre) / scale) ** 3),
        (np.log10(lower) - centre) / scale,
        (np.log10(upper) - centre) / scale,
        years,
        np.broadcast_to(regional_skew, count.shape),
        np.broadcast_to(regional_weight, count.shape),
    )
    fittable = np.flatnonzero((count >= FEWEST_EXACT) & (scale[:, 0] > 1e-12))
    point, iterations = _solve(standardized, fittable)
    mean, log_sd, skew = point.T[:, :, None]
    moments = np.hstack([centre + scale * mean, scale * np.exp(log_sd), skew])
    return ExpectedMoments(moments, np.isfinite(moments).all(axis=1), iterations)


def _censored_years(sample: Sample) -> tuple[Array, Array, Array]:
    """Bounds and weights (rows, terms) of every year that has no exact flow above zero."""
    zeros = (sample.exact.weights * (sample.values <= 0)).sum(axis=1, keepdims=True)
    none = np.zeros_like(zeros)
    lower = np.hstack([none, np.zeros_like(sample.below.upper), sample.between.lower])
    upper = np.hstack([none, sample.below.upper, sample.between.upper])
    years = np.hstack([zeros, sample.below.weights, sample.between.weights])
    used = years.any(axis=0)
    lower, upper = np.maximum(lower, 0), np.where(upper > 0, upper, sample.lowest_wet_flow[:, None])
    return lower[:, used], upper[:, used], years[:, used]


def _round(logs: _Logs, point: Array) -> Array:
    """Bulletin 17C's equations 7-1 to 7-10, on points (..., rows, 3) of mean, ln sd and skew."""
    mean, sd, skew = point[..., 0], np.exp(point[..., 1]), point[..., 2]
    bounds = ((bound - mean[..., None]) / sd[..., None] for bound in (logs.lower, logs.upper))
    powers = conditional_moments(next(bounds), next(bounds), skew[..., None])
    sums = np.where(logs.years > 0, logs.years * powers, 0).sum(axis=-1)
    first, second, third = sums[0] * sd, sums[1] * sd**2, sums[2] * sd**3

    n, censored = logs.exact_count, logs.years.sum(axis=-1)
    new_mean = (first + censored * mean) / (n + censored)
    shift = mean - new_mean
    censored_squares = second + 2 * shift * first + censored * shift**2
    censored_cubes = third + 3 * shift * second + 3 * shift**2 * first + censored * shift**3
    exact_squares = n - 1 + n * new_mean**2
    exact_cubes = logs.exact_cubes - 3 * new_mean * (n - 1) - n * new_mean**3

    # The bias factors count the exact peaks, and correct only their sums.
    variance = (n / (n - 1) * exact_squares + censored_squares) / (n + censored)
    cubes = (n**2 / ((n - 1) * (n - 2)) * exact_cubes + censored_cubes) / (n + censored)
    weight = logs.regional_weight
    new_skew = weight * logs.regional_skew + (1 - weight) * cubes / variance**1.5
    return np.stack([new_mean, np.log(variance) / 2, new_skew], axis=-1)


def _solve(logs: _Logs, rows: Array) -> tuple[Array, Array]:
    """The fixed point of `_round` for these rows, and the iterations; NaN for the other rows.

    Plain rounds take thousands of turns when most years are censored. Each step here stands for
    `span` of them, linearized, and the span grows until the step is Newton's (pseudo-transient
    continuation). So the search follows the path of the rounds, and ends where they would.
    """
    solution = np.full((len(logs.exact_count), 3), np.nan)
    iterations = np.zeros(len(solution), dtype=int)
    point, span = np.zeros((rows.size, 3)), np.full(rows.size, 2.0)
    last_step = np.zeros_like(point)
    for _ in range(_MAX_ITERATIONS):
        if not rows.size:
            break
        iterations[rows] += 1
        change, slope = _linearized(logs.take(rows), point)
        newton = _solved(slope, change)
        done = abs(newton).max(axis=1) < _TOLERANCE
        solution[rows[done]] = (point + newton)[done]

        step = _solved(slope + np.eye(3) / span[:, None, None], change)
        length = abs(step).max(axis=1)
        step *= np.minimum(1, _LONGEST_STEP / length)[:, None]
        turned = (step * last_step).sum(axis=1) < -0.5 * (last_step**2).sum(axis=1)
        growth = np.where(turned, 0.25, np.where(length > _LONGEST_STEP, 1.0, 4.0))
        span = np.clip(span * growth, 0.5, 1e12)
        point = point + step
        point[:, 2] = np.maximum(point[:, 2], LOWEST_SKEW)

        going = ~done & (abs(point).max(axis=1) < 100)
        rows, point, span, last_step = rows[going], point[going], span[going], step[going]
    solution[:, 2] = np.maximum(solution[:, 2], LOWEST_SKEW)
    return solution, iterations


def _linearized(logs: _Logs, point: Array) -> tuple[Array, Array]:
    """What a round changes, and minus its Jacobian. A skew pressed to its limit is held there."""
    trials = point + _NUDGE * np.eye(4, 3, k=-1)[:, None, :]
    changes = _round(logs, trials) - trials
    change, slope = changes[0], np.moveaxis(changes[0] - changes[1:], 0, -1) / _NUDGE
    held = (point[:, 2] <= LOWEST_SKEW) & (change[:, 2] < 0)
    change[held, 2], slope[held, 2] = 0, (0, 0, 1)
    return change, slope


def _solved(matrix: Array, vector: Array) -> Array:
    return each_matrix(np.linalg.solve, matrix, vector[..., None])[..., 0]
