"""Roots of many monotone functions at once."""

from collections.abc import Callable
from typing import NamedTuple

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


class Roots(NamedTuple):
    """`run` is the slope of the inverse function there, and `error` how far off a root may be."""

    root: Array
    run: Array
    error: Array


def interpolated_roots(x: Array, y: Array, targets: Array) -> Roots:
    """Where each row of y (functions, x), which rises, meets each target: (functions, targets).

    By a cubic in y through the nearest four points, or fewer where those are not finite.
    """
    x, y = (np.pad(own, [(0, 0), (2, 2)], constant_values=np.nan) for own in (x[None], y))
    above = 2 + (y[:, None] < targets[:, None]).sum(axis=-1)
    nodes = above + np.array([-1, 0, -2, 1])[:, None, None]
    terms, ys = x[0, nodes], y[np.arange(len(y))[:, None], nodes]
    low, high = terms[:2].copy()
    for order in (1, 2, 3):  # Newton's divided differences.
        terms[order:] = (terms[order:] - terms[order - 1]) / (ys[order:] - ys[order - 1])
    first, second, third = targets - ys[:3]
    steps = terms[1:] * np.array([first, first * second, first * second * third])
    runs = terms[1:] * np.array(
        [np.ones(first.shape), first + second, first * second + (first + second) * third]
    )
    error = np.abs(steps[2]) + steps[1] ** 2 / (high - low)
    usable = np.isfinite(steps)
    root = low + steps.sum(axis=0, where=usable)
    error = np.where((root >= low) & (root <= high), error, np.nan)
    return Roots(np.fmin(np.fmax(root, low), high), runs.sum(axis=0, where=usable), error)


def secant(
    rising: Callable[[Array, Array], Array],
    within: tuple[Array, Array],
    guess: Array,
    run: Array,
    tolerance: float = 2e-3,
) -> Array:
    """For costly functions, which take trial values and the indices of the roots still sought.

    `run` is a guess at the inverse of the slope. A step that leaves the bracket, or follows slow
    progress, is replaced by a bisection. One more is taken once within `tolerance` of zero.
    """
    low, high = (end.copy() for end in within)
    trial, run = np.fmin(np.fmax(guess, low), high), run.copy()
    last, last_value = np.empty((2, len(low)))
    live = np.arange(len(low))
    for step in range(200):
        if not live.size:
            break
        x = trial[live]
        value = rising(x, live)
        low[live] = below = np.where(value > 0, low[live], x)
        high[live] = above = np.where(value > 0, x, high[live])
        if step:
            run[live] = (x - last[live]) / (value - last_value[live])
        ahead, close = x - value * run[live], np.abs(value) < tolerance
        usable = (ahead > below) & (ahead < above) & (step < 10 or step % 2 == 0)
        last[live], last_value[live] = x, value
        trial[live] = np.where(usable, ahead, np.where(close, x, (below + above) / 2))
        live = live[~close & (above - below > 1e-12)]
    return trial
