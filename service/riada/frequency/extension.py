"""MOVE.3: the years that a long neighbour is worth to a short record.

Vogel and Stedinger (1985), as in appendix 8 of Bulletin 17C. x is the neighbour and y the short
record, both as logarithms; n1 years have both, and n2 only x.
"""

from typing import NamedTuple

import numpy as np

from riada.frequency.arrays import Array


class Moments(NamedTuple):
    """Of y over all the years, and how many more years of its own would give that variance."""

    mean: float
    variance: float
    correlation: float
    years_worth: float


class Line(NamedTuple):
    """y = intercept + slope x."""

    intercept: float
    slope: float


def extended_moments(y1: Array, x1: Array, x2: Array) -> Moments:
    """Matalas and Jacobs's (1964) unbiased estimators."""
    n1, n2 = len(y1), len(x2)
    (sx, covariance), (_, sy) = np.cov(x1, y1)
    beta, rho = covariance / sx, covariance / np.sqrt(sx * sy)
    shift = beta * (x2.mean() - x1.mean())
    noise = n2 * (n1 - 4) * (n1 - 1) / ((n1 - 3) * (n1 - 2)) * (1 - rho**2) * sy
    squares = (n1 - 1) * sy + beta**2 * n2 * x2.var() + noise + n1 * n2 / (n1 + n2) * shift**2
    mean = y1.mean() + n2 / (n1 + n2) * shift
    worth = 2 / variance_of_variance(n1, n2, rho) + 1 - n1
    return Moments(float(mean), float(squares / (n1 + n2 - 1)), float(rho), worth)


def variance_of_variance(n1: int, n2: int, rho: float) -> float:
    """Of the extended variance, over σ⁴. The short record alone has 2 / (n1 - 1)."""
    both = n1 * n2 * (n1 - 4) / ((n1 - 3) * (n1 - 2))
    a = (n2 + 2) * (n1 - 6) * (n1 - 8) / (n1 - 5)
    a += (n1 - 4) * (both - 2 * n2 * (n1 - 4) / (n1 - 3) - 4)
    b = 6 * (n2 + 2) * (n1 - 6) / (n1 - 5) + 2 * (n1**2 - n1 - 14)
    b += (n1 - 4) * (2 * n2 * (n1 - 5) / (n1 - 3) - 2 * (n1 + 3) - 2 * both)
    c = 2 * (n1 + 1) + 3 * (n2 + 2) / (n1 - 5) - (n1 + 1) * (2 * n1 + n2 - 2) * (n1 - 3) / (n1 - 1)
    c += (n1 - 4) * (2 * n2 / (n1 - 3) + 2 * (n1 + 1) + both)
    change = n2 / ((n1 + n2 - 1) ** 2 * (n1 - 3)) * (a * rho**4 + b * rho**2 + c)
    return float(2 / (n1 - 1) + change)


def line_through(moments: Moments, y1: Array, x_added: Array) -> Line | None:
    """That by which y1 and the added years have these moments. None if no line gives them."""
    n1, added = len(y1), len(x_added)
    level = ((n1 + added) * moments.mean - y1.sum()) / added
    left = (n1 + added - 1) * moments.variance - ((y1 - moments.mean) ** 2).sum()
    left -= added * (level - moments.mean) ** 2
    if left <= 0 or np.ptp(x_added) == 0:
        return None
    slope = float(np.sqrt(left / (added * x_added.var())))
    return Line(float(level - slope * x_added.mean()), slope)
