"""The Pearson III's frequency factor K at many skews, by Chebyshev interpolation in the skew.

The limits of one record need over a thousand, and inverting the gamma law for each would cost more
than all the rest.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from riada.frequency.arrays import Array
from riada.frequency.distributions.p3 import frequency_factor

# Within these bounds the series is good to 1e-12. Beyond them K is computed outright.
_WIDEST_SKEW = 3.0
_SMALLEST_TAIL = 1e-4
_DEGREE = 63


def frequency_factors(aep: Array, skews: Array) -> Array:
    """(rows, skews, AEPs) for skews (rows, skews)."""
    coefficients = np.column_stack([_series(own) for own in aep.tolist()])
    scaled = np.clip(skews / _WIDEST_SKEW, -1, 1)
    factors = np.ascontiguousarray(chebyshev.chebvander(scaled, _DEGREE)) @ coefficients
    beyond = (abs(skews) > _WIDEST_SKEW)[..., None] | (np.minimum(aep, 1 - aep) < _SMALLEST_TAIL)
    row, skew, column = np.nonzero(beyond)
    factors[beyond] = frequency_factor(aep[column], skews[row, skew])
    return np.asarray(factors)


@lru_cache(maxsize=256)
def _series(aep: float) -> Array:
    return chebyshev.chebinterpolate(
        lambda scaled: frequency_factor(np.array(aep), _WIDEST_SKEW * scaled), _DEGREE
    )
