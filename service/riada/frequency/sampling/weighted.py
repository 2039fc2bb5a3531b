"""Percentiles of weighted draws."""

import numpy as np

from riada.frequency.arrays import Array


def percentiles(values: Array, weights: Array, levels: Array) -> Array:
    """(levels, columns) of values (draws, columns), whose weights sum to 1."""
    found = np.empty((len(levels), values.shape[1]))
    for index, column in enumerate(np.ascontiguousarray(values.T)):
        order = np.argsort(column)
        ordered = weights[order]
        found[:, index] = np.interp(levels, ordered.cumsum() - ordered / 2, column[order])
    return found


def relative_error_of_limits(values: Array, weights: Array) -> float:
    """The larger standard error of the 95% limits, as a share of each, for independent draws."""
    tail, step = 0.025, 0.0125
    levels = np.array([[tail], [1 - tail]]) + np.array([-step, 0.0, step])
    below, limit, above = percentiles(values[:, None], weights, levels.ravel()).reshape(2, 3).T
    beyond = np.array([values < limit[0], values > limit[1]])
    error_of_level = np.sqrt(np.square(beyond - tail) @ np.square(weights))
    errors = error_of_level * (above - below) / (2 * step) / limit
    return float(np.max(errors, where=(limit > 0) & np.isfinite(errors), initial=0.0))
