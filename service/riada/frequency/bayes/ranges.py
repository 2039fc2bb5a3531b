"""A smooth map of the real line onto a range, which is nearly the identity far from its ends."""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, log1mexp


def into_range(u: Array, low: Array | float, high: Array | float) -> tuple[Array, Array]:
    """The value, and ln of its slope. Either end may be infinite."""
    above_low, below_high = special.log_expit(u - low), special.log_expit(high - u)
    return u - above_low + below_high, above_low + below_high + np.log(-np.expm1(low - high))


def out_of_range(value: Array, low: Array | float, high: Array | float) -> Array:
    """The inverse of `into_range`."""
    return np.asarray(value + log1mexp(low - value) - log1mexp(value - high))
