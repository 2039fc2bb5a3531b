"""Tests that a series of annual maxima is random: no persistence, trend, jump or change of spread.

The textbook p-values of most of them assume normal data, and floods are far from it: Bartlett's
test then rejects a fifth of sound Gumbel records. So each p-value that matters is found by
shuffling the years, which is exact for any distribution (WMO, 1966, has the classical forms).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy
from scipy import special

from riada.frequency.arrays import Array, blocks, centred_ranks, quietly

SHUFFLES = 1999
_PARTS = 3
_CELLS_AT_ONCE = 500_000


class Outcome(NamedTuple):
    """`sign` is the direction of the departure; `position` the index that it points to."""

    statistic: float
    p_value: float
    classical_p_value: float | None = None
    sign: int = 0
    position: int | None = None


def _shuffled_p_value(
    extremeness: Callable[[Array], Array],
    values: Array,
    rng: np.random.Generator,
    two_sided: bool = False,
) -> float:
    observed = extremeness(values)
    counts = (part.stop - part.start for part in blocks(SHUFFLES, _CELLS_AT_ONCE // len(values)))
    shuffled = (rng.permuted(np.tile(values, (count, 1)), axis=1) for count in counts)
    others = np.concatenate([*map(extremeness, shuffled)])
    rounding = 1e-12 * abs(observed) if np.isfinite(observed) else 0.0
    above = (1 + np.sum(~(others < observed - rounding))) / (SHUFFLES + 1)
    below = (1 + np.sum(~(others > observed + rounding))) / (SHUFFLES + 1)
    return float(min(2 * min(above, below), 1.0) if two_sided else above)


def _standardized(values: Array) -> Array:
    return np.asarray((values - values.mean()) / values.std())


def _two_sided(deviate: float) -> float:
    return float(2 * special.ndtr(-abs(deviate)))


def _circular_correlation(z: Array) -> Array:
    return np.asarray((z * np.roll(z, 1, axis=-1)).mean(axis=-1))


def von_neumann(values: Array, rng: np.random.Generator) -> Outcome:
    """Σ (x[i+1] - x[i])² / Σ (x - mean)², which is near 2 unless the series drifts."""
    n, z = len(values), _standardized(values)

    def ratio(z: Array) -> Array:
        return np.asarray((np.diff(z) ** 2).sum(axis=-1) / n)

    observed = float(ratio(z))
    classical = float(special.ndtr((observed - 2) / np.sqrt(4 * (n - 2) / (n * n - 1))))
    return Outcome(observed, _shuffled_p_value(lambda z: -ratio(z), z, rng), classical, 1)


def anderson(values: Array, rng: np.random.Generator) -> Outcome:
    """The circular lag-one correlation, on both sides."""
    n, z = len(values), _standardized(values)
    r = float(_circular_correlation(z))
    deviate = (r * (n - 1) + 1) / np.sqrt(n - 2)
    p_value = _shuffled_p_value(_circular_correlation, z, rng, True)
    return Outcome(r, p_value, _two_sided(deviate), 1 if deviate > 0 else -1)


def sneyers(values: Array, rng: np.random.Generator) -> Outcome:
    """u = ((n - 1) r + 1) / √(n - 1), against persistence only."""
    n, z = len(values), _standardized(values)
    u = float(((n - 1) * _circular_correlation(z) + 1) / np.sqrt(n - 1))
    return Outcome(u, _shuffled_p_value(_circular_correlation, z, rng), float(special.ndtr(-u)), 1)


@quietly
def wald_wolfowitz(values: Array, rng: np.random.Generator) -> Outcome:
    """Σ x[i] x[i+1] around the circle, standardized by its exact moments under shuffling."""
    n, z = len(values), _standardized(values)
    fourth = np.sum(z**4)
    mean = -n / (n - 1)
    variance = (n * n - fourth) / (n - 1) + (n * n - 2 * fourth) / ((n - 1) * (n - 2)) - mean**2
    u = float((n * _circular_correlation(z) - mean) / np.sqrt(variance)) if variance > 1e-9 else 0.0
    p_value = _shuffled_p_value(_circular_correlation, z, rng, True)
    return Outcome(u, p_value, _two_sided(u), 1 if u > 0 else -1)


def mann_kendall(values: Array, _: np.random.Generator) -> Outcome:
    """Kendall's tau against time."""
    tau, p_value = scipy.stats.kendalltau(np.arange(len(values)), values)
    return Outcome(float(tau), float(p_value), sign=1 if tau > 0 else -1)


def spearman(values: Array, _: np.random.Generator) -> Outcome:
    rho, p_value = scipy.stats.spearmanr(np.arange(len(values)), values)
    return Outcome(float(rho), float(p_value), sign=1 if rho > 0 else -1)


@quietly
def cramer(values: Array, rng: np.random.Generator) -> Outcome:
    """Student's t of each third's mean against the whole record's; the largest counts."""
    n, z = len(values), _standardized(values)

    def t_values(z: Array) -> Array:
        parts = np.array_split(z, _PARTS, axis=-1)
        k = np.array([part.shape[-1] for part in parts])
        tau = np.stack([part.mean(axis=-1) for part in parts], axis=-1)
        return np.asarray(tau * np.sqrt(k * (n - 2) / np.maximum(n - k * (1 + tau**2), 1e-12)))

    part = int(np.abs(t_values(z)).argmax())
    t = float(t_values(z)[part])
    p_value = _shuffled_p_value(lambda z: np.abs(t_values(z)).max(axis=-1), z, rng)
    classical = min(2 * _PARTS * float(special.stdtr(n - 2, -abs(t))), 1.0)
    return Outcome(t, p_value, classical, 1 if t > 0 else -1, part)


@quietly
def bartlett(values: Array, rng: np.random.Generator) -> Outcome:
    """Equal variances in the record's thirds."""

    def test(z: Array) -> tuple[Array, Array]:
        statistic, p_value = scipy.stats.bartlett(*np.array_split(z, _PARTS, axis=-1), axis=-1)
        return np.asarray(statistic), np.asarray(p_value)

    z = _standardized(values)
    statistic, classical = test(z)
    return Outcome(
        float(statistic), _shuffled_p_value(lambda z: test(z)[0], z, rng), float(classical)
    )


def pettitt(values: Array, rng: np.random.Generator) -> Outcome:
    """K, the largest Mann-Whitney sum over all cuts. The jump comes after `position`."""
    n = len(values)
    centred, cut, total = _largest_rank_sum(values)
    largest = abs(total)
    p_value = _shuffled_p_value(lambda r: np.abs(r.cumsum(axis=-1)).max(axis=-1), centred, rng)
    classical = min(2 * float(np.exp(-6 * largest**2 / (n**3 + n**2))), 1.0)
    return Outcome(largest, p_value, classical, 1 if total < 0 else -1, cut)


def likeliest_jump(values: Array) -> tuple[int, float]:
    """Pettitt's cut, and Mann and Whitney's deviate there, with ties. It is positive for a rise.

    Unlike K, the deviate does justice to a jump near either end.
    """
    n = len(values)
    centred, cut, total = _largest_rank_sum(values)
    variance = float(centred @ centred) * (cut + 1) * (n - cut - 1) / (n * (n - 1))
    return cut, -total / variance**0.5 if total else 0.0


def _largest_rank_sum(values: Array) -> tuple[Array, int, float]:
    """The centred ranks, the index up to which their sum is farthest from zero, and that sum."""
    centred = centred_ranks(values)
    sums = centred.cumsum()
    cut = int(np.abs(sums).argmax())
    return centred, cut, float(sums[cut])
