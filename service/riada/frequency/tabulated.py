"""A rising curve that is known at some return periods, read between them."""

import numpy as np
import scipy

from riada.frequency.arrays import Array, gumbel_variate, quietly

# A curve is inverted along so many straight pieces between two of its points.
_PIECES = 64


@quietly
def flows_at(return_periods: Array, flows: Array, wanted: Array) -> Array:
    """By a monotone cubic on Gumbel paper. NaN outside the flows that are known."""
    known = np.isfinite(flows)
    if known.sum() < 2:
        return np.full(len(wanted), np.nan)
    # Nearly the logarithm for large floods, yet it takes a dry year's zero.
    unit = flows[known & (flows > 0)].min(initial=np.inf) if flows[known].any() else 1.0
    x, y = gumbel_variate(1 / return_periods[known]), np.arcsinh(flows[known] / unit)
    # A spline's slopes, held to those with which it keeps rising (Hyman, 1983).
    secants = np.pad(np.maximum(np.diff(y) / np.diff(x), 0.0), 1, mode="edge")
    steepest = 3 * np.minimum(secants[:-1], secants[1:])
    slopes = np.clip(scipy.interpolate.CubicSpline(x, y)(x, 1), 0.0, steepest)
    cubic = scipy.interpolate.CubicHermiteSpline(x, y, slopes, extrapolate=False)
    return np.asarray(unit * np.sinh(cubic(gumbel_variate(1 / wanted))))


@quietly
def chances_at(return_periods: Array, flows: Array, wanted: Array) -> Array:
    """Of each wanted flow being passed. 0 above the curve, and linear towards 1 under it."""
    periods, flows = return_periods[np.isfinite(flows)], flows[np.isfinite(flows)]
    places = np.arange((len(periods) - 1) * _PIECES + 1) / _PIECES
    log_periods = np.interp(places, np.arange(len(periods)), np.log(periods))
    dense = flows_at(periods, flows, np.exp(log_periods))
    dense[::_PIECES] = flows
    between = np.exp(-np.interp(wanted, np.maximum.accumulate(dense), log_periods))
    under = 1 - (1 - 1 / periods[0]) * wanted / flows[0]
    return np.where(wanted >= flows[-1], 0.0, np.where(wanted < flows[0], under, between))


def rising(flows: Array) -> Array:
    """Whether each is known, above 0, and above all the earlier ones."""
    return np.asarray(flows > np.fmax.accumulate(np.concatenate([[0.0], flows]))[:-1])


def held_to_rows(years: Array, wanted: Array, return_periods: Array, flows: Array) -> Array:
    """Return periods of the wanted flows, such that no rounding takes one past a row's."""
    ends = np.concatenate([[1.0], return_periods, [np.inf]])
    least, most = ends[flows.searchsorted(wanted, "right")], ends[flows.searchsorted(wanted) + 1]
    return np.asarray(np.minimum(np.maximum(years, least), most))
