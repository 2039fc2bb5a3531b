"""The four-parameter kappa distribution (Hosking, 1994), which homogeneity tests draw from.

x(F) = location + scale (1 - ((1 - F^h) / h)^k) / k
"""

from typing import NamedTuple

import numpy as np
import scipy
from scipy import special

from riada.frequency.arrays import Array, quietly

_ORDERS = np.arange(1.0, 5.0)


class Kappa(NamedTuple):
    location: float
    scale: float
    k: float
    h: float

    def quantile(self, cdf: Array) -> Array:
        reduced = -special.boxcox(cdf, self.h)
        return np.asarray(self.location - self.scale * special.boxcox(reduced, self.k))


def _lmoments(k: float, h: float) -> Array:
    """(l1, l2, t3, t4) at location 0 and scale 1. The formulas have removable gaps at zero."""
    k, h = (float(np.copysign(max(abs(value), 1e-5), value)) for value in (k, h))
    edge = _ORDERS / h if h > 0 else -k - _ORDERS / h
    g = _ORDERS * np.exp(special.betaln(edge, 1 + k) - (1 + k) * np.log(abs(h)))
    spread = g[0] - g[1]
    third, fourth = g @ [-1, 3, -2, 0], g @ [1, -6, 10, -5]
    return np.array([(1 - g[0]) / k, spread / k, third / spread, fourth / spread])


@quietly
def fit_kappa(l_cv: float, t3: float, t4: float) -> Kappa:
    """With a mean of 1. Above the generalized logistic (h = -1) there is none, so that serves."""

    def miss(shapes: Array) -> Array:
        return np.asarray(np.nan_to_num(_lmoments(*shapes)[2:] - [t3, t4], nan=1.0))

    k, h = -t3, -1.0
    if t4 < (1 + 5 * t3**2) / 6:
        found = scipy.optimize.least_squares(
            miss,
            [np.clip((1 - 3 * t3) / (1 + t3), -0.9, 5), 1.0],
            bounds=([-0.999, -1.0], [50.0, 50.0]),
        )
        k, h = found.x
    mean, l_scale = _lmoments(k, h)[:2]
    return Kappa(1 - l_cv / l_scale * mean, l_cv / l_scale, k, h)
