"""Gamma functions in forms that keep their digits for large shapes."""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.distributions.kernels import LOG_ROOT_TWO_PI

#: From this shape on, three terms of Stirling's series are exact to rounding.
LARGE_SHAPE = 44.0


def stirling_error(shape: Array) -> Array:
    """ln Γ(α) less Stirling's formula."""
    direct = special.gammaln(shape) - (shape - 0.5) * np.log(shape) + shape - LOG_ROOT_TWO_PI
    series = (1 / 12 - (1 / 360 - 1 / 1260 / shape**2) / shape**2) / shape
    return np.where(shape > LARGE_SHAPE, series, direct)


def log_tail(shape: Array, x: Array, lower: Array | bool) -> Array:
    """ln of the gamma law's probability below x if `lower`, else above it."""
    shape, x = np.broadcast_arrays(shape, np.maximum(x, 0.0))
    # Each side is costly, and only one that holds under half is used: past the mean, the upper.
    below, above = np.ones(x.shape), np.ones(x.shape)
    near = ~(x > shape)
    below[near] = special.gammainc(shape[near], x[near])
    far = ~(below < 0.5)
    above[far] = special.gammaincc(shape[far], x[far])
    wanted, other = np.where(lower, below, above), np.where(lower, above, below)
    return np.where(wanted < 0.5, np.log(wanted), np.log1p(-other))
