"""Distributions with no parameters, from which most families are shifted, scaled and bent.

Each gives ln f and ln F with their first two derivatives.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, gumbel_variate, log1mexp
from riada.frequency.derivatives import Jet

LOG_ROOT_TWO_PI = float(np.log(2 * np.pi) / 2)
_GUMBEL_DEVIATION = float(np.pi / np.sqrt(6))


class Kernel(Protocol):
    #: The first two L-moments.
    lmoments: tuple[float, float]
    #: The mean and the standard deviation.
    moments: tuple[float, float]

    def log_pdf(self, y: Array) -> Jet: ...
    def log_cdf(self, y: Array) -> Jet: ...
    def quantile(self, aep: Array) -> Array: ...


class GumbelKernel:
    """F = exp(-e^-y)."""

    lmoments = (np.euler_gamma, float(np.log(2)))
    moments = (np.euler_gamma, _GUMBEL_DEVIATION)

    def log_pdf(self, y: Array) -> Jet:
        tail = np.exp(-y)
        bend = -tail
        return [bend - y, tail - 1.0, bend]

    def log_cdf(self, y: Array) -> Jet:
        tail = np.exp(-y)
        return [-tail, tail, -tail]

    def quantile(self, aep: Array) -> Array:
        return gumbel_variate(aep)


class MirroredGumbelKernel:
    """F = 1 - exp(-e^y), the law of minima."""

    lmoments = (-np.euler_gamma, float(np.log(2)))
    moments = (-np.euler_gamma, _GUMBEL_DEVIATION)

    def log_pdf(self, y: Array) -> Jet:
        hazard = np.exp(y)
        return [y - hazard, 1 - hazard, -hazard]

    def log_cdf(self, y: Array) -> Jet:
        hazard = np.exp(y)
        slope = hazard / np.expm1(hazard)
        return [log1mexp(-hazard), slope, slope * (1 - hazard - slope)]

    def quantile(self, aep: Array) -> Array:
        return np.asarray(np.log(-np.log(aep)))


class NormalKernel:
    lmoments = (0.0, float(1 / np.sqrt(np.pi)))
    moments = (0.0, 1.0)

    def log_pdf(self, y: Array) -> Jet:
        return [-0.5 * y * y - LOG_ROOT_TWO_PI, -y, np.full(y.shape, -1.0)]

    def log_cdf(self, y: Array) -> Jet:
        value = special.log_ndtr(y)
        slope = np.exp(-0.5 * y * y - LOG_ROOT_TWO_PI - value)
        return [value, slope, -slope * (y + slope)]

    def quantile(self, aep: Array) -> Array:
        return np.asarray(-special.ndtri(aep))


class LogisticKernel:
    """F = 1 / (1 + e^-y)."""

    lmoments = (0.0, 1.0)
    moments = (0.0, float(np.pi / np.sqrt(3)))

    def log_pdf(self, y: Array) -> Jet:
        value = 2 * special.log_expit(y) - y
        return [value, -np.tanh(y / 2), -2 * np.exp(value)]

    def log_cdf(self, y: Array) -> Jet:
        above = special.expit(-y)
        return [special.log_expit(y), above, above * (above - 1)]

    def quantile(self, aep: Array) -> Array:
        return np.asarray(-special.logit(aep))


@dataclass
class ExponentialKernel:
    """F = 1 - e^-y. `softness` multiplies the density by F to that power, so that it fades at 0."""

    softness: float = 0.0
    lmoments = (1.0, 0.5)
    moments = (1.0, 1.0)

    def log_pdf(self, y: Array) -> Jet:
        jet = [np.where(y >= 0, -y, -np.inf), np.full(y.shape, -1.0), np.zeros(y.shape)]
        if not self.softness:
            return jet
        return [own + self.softness * fade for own, fade in zip(jet, self.log_cdf(y), strict=True)]

    def log_cdf(self, y: Array) -> Jet:
        slope = 1 / np.expm1(y)
        return [log1mexp(-np.maximum(y, 0.0)), slope, -slope * (1 + slope)]

    def quantile(self, aep: Array) -> Array:
        return np.asarray(-np.log(aep))
