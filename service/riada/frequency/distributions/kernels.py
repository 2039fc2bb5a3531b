"""Distributions with no parameters, from which most families are shifted, scaled and bent.

Each gives ln f and ln F with their first two derivatives.
"""

from typing import Protocol

import numpy as np

from riada.frequency.arrays import Array, gumbel_variate, log1mexp
from riada.frequency.derivatives import Jet


class Kernel(Protocol):
    #: The first two L-moments.
    lmoments: tuple[float, float]

    def log_pdf(self, y: Array) -> Jet: ...
    def log_cdf(self, y: Array) -> Jet: ...
    def quantile(self, aep: Array) -> Array: ...


class GumbelKernel:
    """F = exp(-e^-y)."""

    lmoments = (np.euler_gamma, float(np.log(2)))

    def log_pdf(self, y: Array) -> Jet:
        tail = np.exp(-y)
        return [-y - tail, tail - 1, -tail]

    def log_cdf(self, y: Array) -> Jet:
        tail = np.exp(-y)
        return [-tail, tail, -tail]

    def quantile(self, aep: Array) -> Array:
        return gumbel_variate(aep)


class MirroredGumbelKernel:
    """F = 1 - exp(-e^y), the law of minima."""

    lmoments = (-np.euler_gamma, float(np.log(2)))

    def log_pdf(self, y: Array) -> Jet:
        hazard = np.exp(y)
        return [y - hazard, 1 - hazard, -hazard]

    def log_cdf(self, y: Array) -> Jet:
        hazard = np.exp(y)
        slope = hazard / np.expm1(hazard)
        return [log1mexp(-hazard), slope, slope * (1 - hazard - slope)]

    def quantile(self, aep: Array) -> Array:
        return np.asarray(np.log(-np.log(aep)))
