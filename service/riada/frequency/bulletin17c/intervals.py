"""EMA's confidence limits (Cohn et al., 2001; Bulletin 17C, appendix 7).

A quantile that comes out high also comes with a large standard error. The limits allow for that,
and for the error of the standard error, so they lean upward.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from riada.core.errors import AnalysisError
from riada.core.wording import say
from riada.frequency.arrays import Array, quietly
from riada.frequency.bulletin17c.covariance import Perception, alike, estimate_covariance
from riada.frequency.bulletin17c.fit import EmaFit
from riada.frequency.bulletin17c.likely_estimates import likely_estimates, weighted_covariance
from riada.frequency.distributions.p3 import frequency_factor

FEWEST_DEGREES_OF_FREEDOM = 5.0
SMALLEST_DIVISOR = 0.5

_SMALLEST_SHARE_SEEN = 0.25
_CHECKPOINTS = special.ndtr(np.linspace(-5, 5, 41))


class EmaIntervals(NamedTuple):
    """One entry an AEP, in the unit of the flows.

    `covariance` is that of the mean, sd and skew of log10 flows.
    """

    floods: Array
    lower: Array
    upper: Array
    standard_errors: Array
    covariance: Array


def ema_intervals(
    fits: Sequence[EmaFit], aep: Array, level: float
) -> list[EmaIntervals | AnalysisError]:
    """Two-sided limits at `level` for the floods with these annual exceedance probabilities.

    The fits share their regional skew.
    """
    found: dict[int, EmaIntervals | AnalysisError] = {}
    for places, perception, _ in alike([f.perception for f in fits], [f.screened for f in fits]):
        some = [fits[place] for place in places]
        found.update(zip(places, _intervals_alike(some, perception, aep, level), strict=True))
    return [found[place] for place in range(len(fits))]


@quietly
def _intervals_alike(
    fits: list[EmaFit], perception: Perception, aep: Array, level: float
) -> list[EmaIntervals | AnalysisError]:
    curves = np.array([[fit.mean, fit.sd**2, fit.skew] for fit in fits])
    covariance = estimate_covariance(perception, curves, fits[0].regional, fits[0].screened)
    # Checkpoints on the way from the median to each AEP.
    on_the_way = (aep.min(initial=0.5) <= _CHECKPOINTS) & (aep.max(initial=0.5) >= _CHECKPOINTS)
    checkpoints = _CHECKPOINTS[on_the_way]
    every = np.r_[aep, checkpoints]
    mean, sd, skew = curves[:, :1], np.sqrt(curves[:, 1:2]), curves[:, 2:]
    log_floods = mean + sd * frequency_factor(every, skew)
    joint = _joint_scatter(curves, covariance, perception, fits[0], every)
    lower, upper = 10 ** _rising(log_floods + _reaches(joint, level), aep, checkpoints)
    floods = 10 ** log_floods[:, : aep.size]
    errors = floods * np.log(10) * np.sqrt(joint[:, : aep.size, 0, 0])

    # Where only the top of the curve is seen, or the mean is known less well than from one
    # flood, the quadrature breaks down and the limits come out falsely narrow.
    top = mean + sd * frequency_factor(np.array(_SMALLEST_SHARE_SEEN), skew)
    sound = (perception.threshold <= top).any(axis=1) & (covariance[:, 0, 0] < curves[:, 1])
    sound &= np.isfinite([lower, upper, errors]).all(axis=(0, 2))
    to_sd = np.hstack([np.ones_like(sd), 1 / (2 * sd), np.ones_like(sd)])
    covariance = covariance * (to_sd[:, :, None] * to_sd[:, None, :])
    rows = map(EmaIntervals, floods, lower, upper, errors, covariance)
    return [own if good else _not_computable() for own, good in zip(rows, sound, strict=True)]


def _joint_scatter(
    curves: Array, covariance: Array, perception: Perception, like: EmaFit, aep: Array
) -> Array:
    """The covariance (rows, AEPs, 2, 2) of a log quantile y and its standard error s.

    Eight likely estimates give the scatter of y. Eight more about each of them give the s that it
    would have reported.
    """
    outer, weights = likely_estimates(curves, covariance)
    rows, nodes = weights.shape
    each, seen = outer.reshape(-1, 3), perception.take(np.repeat(np.arange(rows), nodes))
    inner, inner_weights = likely_estimates(
        each, estimate_covariance(seen, each, like.regional, like.screened)
    )
    scattered = _log_quantiles(inner.reshape(rows, -1, 3), aep).reshape(rows, -1, nodes, nodes, 1)
    variances = weighted_covariance(scattered, inner_weights.reshape(rows, 1, nodes, nodes))
    pairs = np.stack([_log_quantiles(outer, aep), np.sqrt(variances[..., 0, 0])], axis=-1)
    return weighted_covariance(pairs, weights[:, None])


def _reaches(joint: Array, level: float) -> Array:
    """From y down and up to its limits: ± s t / (1 ∓ β t).

    β is the slope of s on y, and t is Student's.
    """
    variance = joint[..., 0, 0]
    slope = joint[..., 0, 1] / variance
    unexplained = np.maximum(joint[..., 1, 1] - slope * joint[..., 0, 1], 1e-12 * variance)
    freedom = np.maximum(variance / (2 * unexplained), FEWEST_DEGREES_OF_FREEDOM)
    t = np.multiply.outer([1, -1], special.stdtrit(freedom, (1 - level) / 2))
    return np.asarray(np.sqrt(variance) * t / np.maximum(1 - slope * t, SMALLEST_DIVISOR))


def _log_quantiles(curves: Array, aep: Array) -> Array:
    """(rows, AEPs, curves) for curves (rows, curves, 3)."""
    factors = frequency_factor(aep, curves[..., 2:])
    return np.asarray(curves[..., :1] + np.sqrt(curves[..., 1:2]) * factors).mT


def _rising(limits: Array, aep: Array, checkpoints: Array) -> Array:
    """As in PeakFQ, a limit may not turn back on its way out from the median.

    On their last axis, `limits` are those of the AEPs, then of the checkpoints. These are fixed, so
    that one return period's limits do not depend on which others are asked for.
    """
    outward = np.where(aep < 0.5, 1.0, -1.0)
    passed = (checkpoints - aep[:, None]) * (0.5 - checkpoints) >= 0
    own, on_the_way = limits[..., : aep.size], limits[..., None, aep.size :]
    farthest = np.where(passed, outward[:, None] * on_the_way, -np.inf).max(axis=-1)
    return np.asarray(outward * np.maximum(outward * own, farthest))


def _not_computable() -> AnalysisError:
    message = say(
        "Too few floods are measured for Bulletin 17C's confidence limits. Censor fewer low "
        "floods, or set {@interval:bootstrap} or {@interval:none}."
    )
    return AnalysisError("not_computable", message, "interval.method")
