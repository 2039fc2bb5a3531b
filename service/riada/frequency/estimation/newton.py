"""Many small maximizations at once, by damped Newton steps inside a box."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.derivatives import Taylor, outer

#: Takes points and the indices of the problems that they belong to.
Objective = Callable[[Array, Array], Taylor]

MOST_ITERATIONS = 150
_TOLERANCE = 1e-11

_FLAT = 1e-7  # A curvature under this, in natural units, does not pin a coordinate down.
_ROUNDING = 1e-13
_STALLED_RADIUS = 1e-9
_STALLED_GAIN = 1e-5  # What finite-difference noise can leave of the Newton decrement.
_LARGEST_RADIUS = 2.0
_LEAST_CURVATURE = 1e-12


@dataclass(frozen=True)
class Ascent:
    """Where each problem ended.

    `converged`: the gradient vanishes, but for coordinates pressed against the box (`at_bound`).
    `definite`: the Hessian is negative definite in the others.
    """

    points: Array
    values: Array
    converged: Array
    definite: Array
    at_bound: Array
    gradient_norm: Array
    iterations: Array

    def map(self, function: Callable[..., Array], *others: "Ascent") -> "Ascent":
        """Apply a function to each field, together with the same field of the `others`."""
        return Ascent(*map(function, *[vars(one).values() for one in (self, *others)]))


@quietly
def maximize(
    objective: Objective,
    starts: Array,
    bounds: tuple[Array, Array],
    scales: Callable[[Array], Array],
    *,
    tolerance: float = _TOLERANCE,
    max_iterations: int = MOST_ITERATIONS,
    stop_at: Array | bool = False,
) -> Ascent:
    """Climb from each start until a Newton step promises less than `tolerance`.

    Along each eigenvector of the Hessian the step is the slope over the absolute curvature, so it
    also climbs away from saddles, and is cut to a radius that shrinks when a step fails. Equal
    bounds hold a coordinate fixed. A climb is given up when it presses a coordinate marked in
    `stop_at` against its bound.
    """
    lower, upper = (np.zeros(starts.shape) + bound for bound in bounds)
    points = np.minimum(np.maximum(starts, lower), upper)
    count, size = points.shape
    end = Ascent(
        points.copy(),
        np.full(count, -np.inf),
        np.zeros(count, dtype=bool),
        np.zeros(count, dtype=bool),
        np.zeros((count, size), dtype=bool),
        np.full(count, np.inf),
        np.zeros(count, dtype=int),
    )
    live = np.arange(count)
    here = objective(points, live)
    live, points, lower, upper, *rest = _rows(_finite(here), live, points, lower, upper, *here)
    here = Taylor(*rest)
    radius = np.ones(len(live))
    identity = np.eye(size)
    for iteration in range(max_iterations + 1 if live.size else 0):
        pressed = ((points <= lower) & (here.gradient <= 0)) | (
            (points >= upper) & (here.gradient >= 0)
        )
        units = np.where(pressed, 0.0, scales(points))
        slope = here.gradient * units
        curvature, axes = np.linalg.eigh(
            pressed[:, :, None] * identity - here.hessian * outer(units, units)
        )
        along = np.vecdot(axes.mT, slope[:, None, :])
        full_step = along / np.maximum(np.abs(curvature), _LEAST_CURVATURE)
        promise = np.vecdot(along, full_step)
        stalled = radius < _STALLED_RADIUS
        done = (promise < tolerance) | stalled | (iteration == max_iterations)
        at_bound = pressed & (lower < upper)
        done |= (at_bound & stop_at).any(axis=1)
        if done.any():
            rows = live[done]
            end.points[rows], end.values[rows] = points[done], here.value[done]
            end.converged[rows] = promise[done] < max(_STALLED_GAIN, tolerance)
            end.definite[rows] = curvature[done, 0] > _FLAT
            end.at_bound[rows] = at_bound[done]
            end.gradient_norm[rows] = np.abs(slope[done]).max(axis=1)
            end.iterations[rows] = iteration
            if done.all():
                break
            live, points, lower, upper, radius, units, axes, full_step, *rest = _rows(
                ~done, live, points, lower, upper, radius, units, axes, full_step, *here
            )
            here = Taylor(*rest)
        step = np.minimum(np.maximum(full_step, -radius[:, None]), radius[:, None])
        trial = points + np.vecdot(axes, step[:, None, :]) * units
        trial = np.minimum(np.maximum(trial, lower), upper)
        there = objective(trial, live)
        better = _finite(there) & (there.value > here.value - _ROUNDING * np.abs(here.value))
        length = np.abs(step).max(axis=1)
        grown = np.minimum(np.maximum(radius, 2 * length), _LARGEST_RADIUS)
        radius = np.where(better & (there.value > here.value), grown, length / 4)
        for own, new in zip((points, *here), (trial, *there), strict=True):
            own[better] = new[better]
    return end


def _finite(taylor: Taylor) -> Array:
    total = taylor.value + taylor.gradient.sum(axis=1) + taylor.hessian.sum(axis=(1, 2))
    return np.asarray(np.isfinite(total))


def _rows(keep: Array, *arrays: Array) -> list[Array]:
    return [array[keep] for array in arrays]
