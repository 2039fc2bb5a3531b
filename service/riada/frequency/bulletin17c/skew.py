"""A station's skew weighted with its region's, by mean squared errors (Bulletin 17B, 1982)."""

from typing import Literal, NamedTuple

import numpy as np

from riada.frequency.arrays import Array

Weighting = Literal["inverse_variance", "hwn", "imposed"]


class RegionalSkew(NamedTuple):
    """The skew of log flows that a regional study gives.

    `hwn` is the weighting of PeakFQ 7.5 and 8, which differs only where years are censored.
    An `imposed` skew has all the weight, and keeps its error. An `mse` of 0 imposes it with none.
    """

    value: float
    mse: float
    weighting: Weighting = "inverse_variance"


def station_skew_mse(skew: Array | float, years: Array | float) -> Array:
    """10^(A - B log10(N / 10)): equation 6 of Bulletin 17B, after Wallis et al. (1974)."""
    size = np.abs(skew)
    a = np.where(size <= 0.9, -0.33 + 0.08 * size, -0.52 + 0.30 * size)
    b = np.where(size <= 1.5, 0.94 - 0.26 * size, 0.55)
    return np.asarray(10 ** (a - b * np.log10(years / 10)))


def regional_weight(station_mse: Array | float, regional: RegionalSkew) -> Array:
    """The regional skew's share of the weighted skew."""
    if regional.weighting == "imposed":
        return np.ones(np.shape(station_mse))
    return np.asarray(station_mse / (station_mse + regional.mse))


def weighted_skew(skew: Array | float, years: Array | float, regional: RegionalSkew) -> Array:
    """Equation 5 of Bulletin 17B, for the sample skew of `years` gauged years."""
    weight = regional_weight(station_skew_mse(skew, years), regional)
    return np.asarray(weight * regional.value + (1 - weight) * skew)
