"""Whether floods over a threshold come at a constant rate (Lang, Ouarda and Bobée, 1999)."""

from typing import NamedTuple

import numpy as np
import scipy

from riada.frequency.arrays import Array
from riada.frequency.diagnostics.series_tests import SHUFFLES


class LangTest(NamedTuple):
    """The count expected by each flood's year, and its tolerance band."""

    statistic: float
    p_value: float
    expected: Array
    lower: Array
    upper: Array


def _departure(positions: Array, years: int) -> Array:
    """The running count's largest distance from its mean, at a flood or in the year before it."""
    floods = positions.shape[-1]
    gap = np.arange(1, floods + 1) - positions * floods / years
    return np.asarray(np.maximum(gap, 1 - floods / years - gap).max(axis=-1))


def lang_test(positions: Array, years: int, level: float, rng: np.random.Generator) -> LangTest:
    """`positions` are the flood years' places, from 1, among the `years` that were watched.

    The band holds for one year at a time, and a sound record often leaves it somewhere. So the
    verdict rests on the largest departure, against floods scattered at random over the years.
    """
    floods = len(positions)
    scattered = (np.sort(rng.choice(years, floods, replace=False)) + 1 for _ in range(SHUFFLES))
    others = np.array([_departure(sample, years) for sample in scattered])
    statistic = float(_departure(positions, years))
    tails = np.array([[1 - level], [1 + level]]) / 2
    lower, upper = np.asarray(scipy.stats.binom.ppf(tails, floods, positions / years))
    p_value = (1 + np.sum(others >= statistic - 1e-9)) / (SHUFFLES + 1)
    return LangTest(statistic, float(p_value), positions * floods / years, lower, upper)
