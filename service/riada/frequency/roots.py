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
