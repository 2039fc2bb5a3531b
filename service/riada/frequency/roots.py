"""Roots of many monotone functions at once."""

from collections.abc import Callable

import numpy as np

from riada.frequency.arrays import Array


def bisect(rising: Callable[[Array], Array], low: Array, high: Array, steps: int = 60) -> Array:
    """Where a rising function crosses zero; the nearer end if it does not."""
    for _ in range(steps):
        middle = (low + high) / 2
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return np.asarray((low + high) / 2)


def solve_rising(
    rising: Callable[[Array], Array], target: Array, within: tuple[float, float]
) -> Array:
    """Where a rising function takes each target value; NaN if it does not within the range."""
    low, high = within
    root = bisect(lambda x: rising(x) - target, np.full(target.shape, low), np.array(high))
    margin = 1e-14 * (high - low)
    return np.where((root > low + margin) & (root < high - margin), root, np.nan)
