"""A rising curve that is known at some return periods, read between them."""

from collections.abc import Callable

import numpy as np
import scipy

from riada.frequency.arrays import Array, gumbel_variate, quietly
from riada.frequency.roots import bisect


@quietly
def flows_at(return_periods: Array, flows: Array, wanted: Array) -> Array:
    """NaN outside the flows that are known."""
    return _through(return_periods, flows)(wanted)


def _through(return_periods: Array, flows: Array) -> Callable[[Array], Array]:
    """A monotone cubic on Gumbel paper, as a function of the return period."""
    known = np.isfinite(flows)
    if known.sum() < 2:
        return lambda wanted: np.full(len(wanted), np.nan)
    # Nearly the logarithm for large floods, yet it takes a dry year's zero.
    unit = flows[known & (flows > 0)].min(initial=np.inf) if flows[known].any() else 1.0
    x, y = gumbel_variate(1 / return_periods[known]), np.arcsinh(flows[known] / unit)
    # A spline's slopes, held to those with which it keeps rising (Hyman, 1983).
    secants = np.pad(np.maximum(np.diff(y) / np.diff(x), 0.0), 1, mode="edge")
    steepest = 3 * np.minimum(secants[:-1], secants[1:])
    slopes = np.clip(scipy.interpolate.CubicSpline(x, y)(x, 1), 0.0, steepest)
    cubic = scipy.interpolate.CubicHermiteSpline(x, y, slopes, extrapolate=False)
    return lambda wanted: np.asarray(unit * np.sinh(cubic(gumbel_variate(1 / wanted))))


@quietly
def chances_at(return_periods: Array, flows: Array, wanted: Array) -> Array:
    """Of each wanted flow being passed. 0 above the curve, and linear towards 1 under it."""
    periods, flows = return_periods[np.isfinite(flows)], flows[np.isfinite(flows)]
    low, high = (np.full(len(wanted), np.log(end)) for end in periods[[0, -1]])
    curve = _through(periods, flows)
    log_periods = bisect(lambda x: curve(np.exp(x)) - wanted, low, high, 40)
    under = 1 - (1 - 1 / periods[0]) * wanted / flows[0]
    return np.select([wanted >= flows[-1], wanted < flows[0]], [0.0, under], np.exp(-log_periods))
