"""The Pearson III with mean 0 and variance 1: its moments over a range.

Everything is smooth through a skew g of zero, where the gamma shape 4/g² is infinite.
"""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions.incomplete_gamma import stirling_error
from riada.frequency.distributions.p3 import SMALL_SKEW

_FAR = 1e4
_NARROW = 1e-5


def _normal_deviate(z: Array, g: Array) -> Array:
    """w, where w²/2 = (4/g²) (u - ln(1 + u)) and u = g z / 2; infinite off the support."""
    u = np.maximum(g * z / 2, -1.0)
    series = 1 + u * (-2 / 3 + u * (1 / 2 - 0.4 * u))
    return np.asarray(z * np.sqrt(np.where(abs(u) < 1e-3, series, 2 * (u - np.log1p(u)) / u**2)))


def _cdf(z: Array, g: Array) -> Array:
    chance = np.full(z.shape, np.nan)
    for side, incomplete in (
        (g >= SMALL_SKEW, special.gammainc),
        (g <= -SMALL_SKEW, special.gammaincc),
    ):
        shape = 4 / g[side] ** 2
        chance[side] = incomplete(shape, shape * np.maximum(1 + g[side] * z[side] / 2, 0))
    if (small := abs(g) < SMALL_SKEW).any():
        # Temme's (1979) uniform expansion.
        w = np.clip(_normal_deviate(z[small], g[small]), -40, 40)
        eta = g[small] * w / 2
        correction = g[small] / 2 * (1 / 3 - eta / 12 + 2 * eta**2 / 135)
        chance[small] = special.ndtr(w) + correction * np.exp(-(w**2) / 2) / np.sqrt(2 * np.pi)
    return chance


def _edge(z: Array, g: Array) -> Array:
    """(1 + g z / 2) f(z), whose derivative is -z f(z)."""
    w = _normal_deviate(z, g)
    return np.asarray(np.exp(-(w**2) / 2 - stirling_error(4 / g**2)) / np.sqrt(2 * np.pi))


@quietly
def partial_moments(lower: Array, upper: Array, skew: Array, order: int) -> Array:
    """M_k = ∫ z^k f(z) dz from `lower` to `upper`, for k = 0 to `order`, on a new first axis.

    By parts, M_(k+1) = k (M_(k-1) + g M_k / 2) - [z^k (1 + g z / 2) f(z)].
    """
    a, b, g = np.broadcast_arrays(np.clip(lower, -_FAR, _FAR), np.clip(upper, -_FAR, _FAR), skew)
    # A range in the upper tail is mirrored, so that its small probability keeps its digits.
    sign = np.where(a + b > 0, -1.0, 1.0)
    at_a, at_b = _edge(a, g), _edge(b, g)
    moments = [sign * (_cdf(sign * b, sign * g) - _cdf(sign * a, sign * g)), at_a - at_b]
    for k in range(1, order):
        at_a, at_b = at_a * a, at_b * b
        moments.append(k * (moments[k - 1] + g / 2 * moments[k]) + at_a - at_b)
    return np.stack(moments)


@quietly
def conditional_moments(lower: Array, upper: Array, skew: Array) -> Array:
    """E[z], E[z²] and E[z³] within a range, on a new first axis.

    A range that the curve cannot reach stands for its nearer end, as in PeakFQ.
    """
    lower, upper = np.clip(lower, -_FAR, _FAR), np.clip(upper, -_FAR, _FAR)
    partial = partial_moments(lower, upper, skew, 3)
    narrow = upper - lower < _NARROW
    point = np.where(narrow, (lower + upper) / 2, np.clip(0.0, lower, upper))
    powers = np.stack([np.broadcast_to(point**k, partial[0].shape) for k in (1, 2, 3)])
    return np.where(narrow | (partial[0] < 1e-250), powers, partial[1:] / partial[0])
