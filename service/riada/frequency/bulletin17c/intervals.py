"""EMA's confidence limits (Cohn et al., 2001; Bulletin 17C, appendix 7).

A quantile that comes out high also comes with a large standard error. The limits allow for that,
and for the error of the standard error, so they lean upward.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, quietly
from riada.frequency.bulletin17c.covariance import estimate_covariance
from riada.frequency.bulletin17c.fit import EmaFit
from riada.frequency.bulletin17c.likely_estimates import likely_estimates, weighted_covariance
from riada.frequency.distributions.p3 import frequency_factor
from riada.frequency.errors import AnalysisError

FEWEST_DEGREES_OF_FREEDOM = 5.0
SMALLEST_DIVISOR = 0.5

_SMALLEST_SHARE_SEEN = 0.25
_CHECKPOINTS = special.ndtr(np.linspace(-5, 5, 41))


class EmaIntervals(NamedTuple):
    """One entry an AEP, in the unit of the flows but for `variance_log10`, which PeakFQ prints.

    `covariance` is that of the mean, sd and skew of log10 flows.
    """

    lower: Array
    upper: Array
    standard_errors: Array
    variance_log10: Array
    covariance: Array


@quietly
def ema_intervals(fit: EmaFit, aep: Array, level: float) -> EmaIntervals:
    """Two-sided limits at `level` for the floods with these annual exceedance probabilities."""
    aep = np.asarray(aep, dtype=float)
    # Checkpoints on the way from the median to each AEP.
    on_the_way = (aep.min(initial=0.5) <= _CHECKPOINTS) & (aep.max(initial=0.5) >= _CHECKPOINTS)
    checkpoints = _CHECKPOINTS[on_the_way]
    try:
        limits, variance, covariance = _log_limits(fit, np.r_[aep, checkpoints], level)
    except np.linalg.LinAlgError:
        raise _not_computable() from None
    lower, upper = (10 ** _rising(side, aep, checkpoints) for side in limits)
    variance = variance[: aep.size]
    errors = fit.quantiles(aep) * np.log(10) * np.sqrt(variance)
    if not np.isfinite([lower, upper, errors]).all():
        raise _not_computable()
    to_sd = np.array([1, 1 / (2 * fit.sd), 1])
    return EmaIntervals(lower, upper, errors, variance, covariance * np.outer(to_sd, to_sd))


def _log_limits(fit: EmaFit, aep: Array, level: float) -> tuple[Array, Array, Array]:
    """y ± s t / (1 ∓ β t), where β is the slope of s on y and t is Student's.

    Eight likely estimates give the scatter of the quantile y. Eight more about each of them give
    the standard error s that it would have reported.
    """
    curve = np.array([[fit.mean, fit.sd**2, fit.skew]])
    covariance = estimate_covariance(fit.perception, curve, fit.regional, fit.screened)
    # Where only the top of the curve is seen, or the mean is known less well than from one
    # flood, the quadrature breaks down and the limits come out falsely narrow.
    top = _log_quantiles(curve[0], np.array([_SMALLEST_SHARE_SEEN]))[0]
    if fit.perception.threshold.min() > top or not covariance[0, 0, 0] < fit.sd**2:
        raise _not_computable()
    (outer,), (weights,) = likely_estimates(curve, covariance)
    inner, inner_weights = likely_estimates(
        outer, estimate_covariance(fit.perception, outer, fit.regional, fit.screened)
    )
    errors = np.sqrt(weighted_covariance(_log_quantiles(inner, aep)[..., None], inner_weights))
    pairs = np.stack([_log_quantiles(outer, aep), errors[..., 0, 0]], axis=-1)
    joint = weighted_covariance(pairs, weights)

    variance = joint[:, 0, 0]
    slope = joint[:, 0, 1] / variance
    unexplained = np.maximum(joint[:, 1, 1] - slope * joint[:, 0, 1], 1e-12 * variance)
    freedom = np.maximum(variance / (2 * unexplained), FEWEST_DEGREES_OF_FREEDOM)
    t = special.stdtrit(freedom, (1 - level) / 2) * np.array([[1], [-1]])
    reach = np.sqrt(variance) * t / np.maximum(1 - slope * t, SMALLEST_DIVISOR)
    return _log_quantiles(curve[0], aep) + reach, variance, covariance[0]


def _log_quantiles(curves: Array, aep: Array) -> Array:
    """(AEPs, ...) for curves (..., 3)."""
    factors = frequency_factor(aep.reshape(-1, *[1] * (curves.ndim - 1)), curves[..., 2])
    return np.asarray(curves[..., 0] + np.sqrt(curves[..., 1]) * factors)


def _rising(limits: Array, aep: Array, checkpoints: Array) -> Array:
    """As in PeakFQ, a limit may not turn back on its way out from the median.

    `limits` are those of the AEPs, then of the checkpoints. These are fixed, so that one return
    period's limits do not depend on which others are asked for.
    """
    outward = np.where(aep < 0.5, 1.0, -1.0)
    passed = (checkpoints - aep[:, None]) * (0.5 - checkpoints) >= 0
    farthest = np.where(passed, outward[:, None] * limits[aep.size :], -np.inf).max(axis=1)
    return np.asarray(outward * np.maximum(outward * limits[: aep.size], farthest))


def _not_computable() -> AnalysisError:
    message = (
        "Too few floods are measured for Bulletin 17C's confidence limits. Censor fewer low "
        "floods, or choose interval method bootstrap or none."
    )
    return AnalysisError("not_computable", message, "interval.method")
