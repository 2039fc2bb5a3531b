"""The skew test for extraordinary floods (Francés, 1995, section 5.8.2)."""

from functools import cache
from typing import NamedTuple

import numpy as np

from riada.frequency.arrays import Array, quietly

FEWEST_YEARS = 10

# Table 5.3: years, mean and deviation of a Gumbel sample's skew (Matalas et al., 1975).
# The table prints 0.56 at 40 years; its own critical value gives 0.526.
_TABLE = np.array(
    [
        (10, 0.525, 0.625), (20, 0.740, 0.586), (30, 0.841, 0.555), (40, 0.898, 0.526),
        (50, 0.937, 0.504), (60, 0.964, 0.485), (70, 0.986, 0.468), (80, 1.002, 0.452),
        (90, 1.015, 0.437),
    ]
)  # fmt: skip
_DEVIATIONS_AT_95 = 1.866  # The skew is taken to be Gumbel too.
_SIMULATED_YEARS = (90, 120, 160, 220, 300, 450, 700, 1200, 2500, 5000, 10_000)


class SkewTest(NamedTuple):
    skew: float
    critical_value: float
    outliers: Array


@quietly
def sample_skew(values: Array) -> Array:
    """m3 / m2^1.5, with no bias factor."""
    deviations = values - values.mean(axis=-1, keepdims=True)
    squares = deviations * deviations
    return np.asarray((squares * deviations).mean(axis=-1) / squares.mean(axis=-1) ** 1.5)


@cache
def _critical_at_node(years: int) -> float:
    if years <= _TABLE[-1, 0]:
        mean, deviation = (np.interp(years, _TABLE[:, 0], column) for column in _TABLE.T[1:])
    else:
        skews = sample_skew(np.random.default_rng(years).gumbel(size=(3_000_000 // years, years)))
        mean, deviation = skews.mean(), skews.std()
    return float(mean + _DEVIATIONS_AT_95 * deviation)


@cache
def critical_skew(years: int) -> float:
    """The skew that 5% of Gumbel samples of this length exceed."""
    if years <= _SIMULATED_YEARS[0]:
        return _critical_at_node(years)
    above = min(int(np.searchsorted(_SIMULATED_YEARS, years)), len(_SIMULATED_YEARS) - 1)
    nodes = _SIMULATED_YEARS[above - 1 : above + 1]
    return float(np.interp(np.log(years), np.log(nodes), [_critical_at_node(n) for n in nodes]))


@quietly
def ordinary_counts(ordered: Array) -> Array:
    """How many of each row's sorted flows (padded with NaN) are left when the test has done."""
    count = np.arange(1, ordered.shape[1] + 1)
    heights = ordered - ordered[:, :1]
    mean, squares, cubes = ((heights**power).cumsum(axis=1) / count for power in (1, 2, 3))
    skew = (cubes - 3 * mean * squares + 2 * mean**3) / (squares - mean**2) ** 1.5
    too_skewed = (skew > np.array([critical_skew(n) for n in count.tolist()])) & (
        count >= FEWEST_YEARS
    )
    return np.asarray(np.where(too_skewed | np.isnan(ordered), 0, count).max(axis=1))


def skew_test(values: Array) -> SkewTest:
    """Drop the largest flood while the skew is too high for a Gumbel."""
    ordered = np.sort(values)
    outliers = ordered[ordinary_counts(ordered[None])[0] :][::-1]
    return SkewTest(float(sample_skew(ordered)), critical_skew(len(ordered)), outliers)
