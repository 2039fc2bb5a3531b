"""Percentiles of weighted draws."""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array

_TAIL_STRETCH = 1.5


def percentiles(values: Array, weights: Array, levels: Array) -> Array:
    """(levels, quantities) of values (quantities, draws), whose weights sum to 1."""
    found = np.empty((len(levels), len(values)))
    for index, own in enumerate(np.ascontiguousarray(values)):
        order = own.argsort()
        ordered = weights.take(order)
        found[:, index] = np.interp(levels, ordered.cumsum() - ordered / 2, own.take(order))
    return found


def thinned(values: Array, weights: Array, most: int) -> tuple[Array, Array]:
    """The rows and weights of draws that each stand for a run of `values`, short in the tails."""
    order = values.argsort()
    total = weights[order].cumsum()
    middles = total - weights[order] / 2
    runs = (most * special.ndtr(special.ndtri(middles / total[-1]) / _TAIL_STRETCH)).astype(int)
    ends = total[np.flatnonzero(np.diff(runs, append=most + 1))]
    masses = np.diff(ends, prepend=0.0)
    return order[total.searchsorted(ends - masses / 2)], masses


def relative_error_of_limits(values: Array, weights: Array) -> float:
    """The larger standard error of the 95% limits, as a share of each, for independent draws."""
    tail, step = 0.025, 0.0125
    levels = np.array([[tail], [1 - tail]]) + np.array([-step, 0.0, step])
    below, limit, above = percentiles(values[None], weights, levels.ravel()).reshape(2, 3).T
    beyond = np.array([values < limit[0], values > limit[1]])
    error_of_level = np.sqrt(np.square(beyond - tail) @ np.square(weights))
    errors = error_of_level * (above - below) / (2 * step) / limit
    return float(np.max(errors, where=(limit > 0) & np.isfinite(errors), initial=0.0))
