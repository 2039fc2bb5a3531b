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


def secant(
    rising: Callable[[Array, Array], Array],
    within: tuple[Array, Array],
    guesses: tuple[Array, Array],
    tolerance: float = 1e-4,
) -> Array:
    """For costly functions, which take trial values and the indices of the roots still sought.

    A step that leaves the bracket, or follows slow progress, is replaced by a bisection. One more
    step is taken once the function is within `tolerance` of zero.
    """
    low, high = (end.copy() for end in within)
    trial, second = (np.clip(guess, low, high) for guess in guesses)
    last, last_value = np.full((2, len(low)), np.nan)
    live = np.arange(len(low))
    for step in range(200):
        if not live.size:
            break
        x = trial[live]
        value = rising(x, live)
        low[live] = np.where(value > 0, low[live], np.maximum(low[live], x))
        high[live] = np.where(value > 0, np.minimum(high[live], x), high[live])
        ahead = x - value * (x - last[live]) / (value - last_value[live]) if step else second
        close = np.abs(value) < tolerance
        usable = (ahead > low[live]) & (ahead < high[live]) & (step < 10 or step % 2 == 0)
        if not step:
            # Any second point gives the slope, also one outside the bracket.
            usable, close = ahead != x, value == 0
        last[live], last_value[live] = x, value
        trial[live] = np.where(
            usable & (value != 0), ahead, np.where(close, x, (low + high)[live] / 2)
        )
        live = live[~close & (high[live] - low[live] > 1e-12)]
    return trial
