"""Many small maximizations at once, by damped Newton steps inside a box."""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass
from operator import mul
from typing import NamedTuple

import numpy as np

from riada.frequency.arrays import Array, eigen, quietly
from riada.frequency.derivatives import Taylor, outer

#: Takes points and the indices of the problems that they belong to.
Objective = Callable[[Array, Array], Taylor]
#: The value, the gradient, the Hessian and the scales at a point.
Seen = tuple[float, list[float], list[list[float]], list[float]]

MOST_ITERATIONS = 150
_TOLERANCE = 1e-11

_FLAT = 1e-7  # A curvature under this, in natural units, does not pin a coordinate down.
_ROUNDING = 1e-13
_STALLED_RADIUS = 1e-9
_STALLED_GAIN = 1e-5  # What finite-difference noise can leave of the Newton decrement.
_LARGEST_RADIUS = 2.0
_LEAST_CURVATURE = 1e-12
# With no more coordinates than this in all, a step takes less time in floats than in arrays.
_FEW_COORDINATES = 8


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


class _Rules(NamedTuple):
    tolerance: float
    max_iterations: int
    stop_at: Array | bool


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
    climb = _climb_in_floats if 0 < starts.size <= _FEW_COORDINATES else _climb_in_arrays
    return climb(
        objective, points, lower, upper, scales, _Rules(tolerance, max_iterations, stop_at)
    )


def maximize_alone(
    look: Callable[[list[float]], Seen], start: Array, bounds: tuple[Array, Array]
) -> Ascent:
    """`maximize` for one start (1, 1, size), whose trials never become arrays."""
    [lower], [upper] = bounds[0].tolist(), bounds[1].tolist()
    point = [*map(min, map(max, start.ravel().tolist(), lower), upper)]
    steps = _steps(point, lower, upper, _Rules(_TOLERANCE, MOST_ITERATIONS, False))
    try:
        trial = next(steps)
        while True:
            trial = steps.send(look(trial))
    except StopIteration as end:
        return Ascent(*[np.array([[field]]) for field in end.value])


def _climb_in_arrays(
    objective: Objective,
    points: Array,
    lower: Array,
    upper: Array,
    scales: Callable[[Array], Array],
    rules: _Rules,
) -> Ascent:
    count, size = points.shape
    tolerance, max_iterations, stop_at = rules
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
        if stop_at is not False:
            done |= (pressed & (lower < upper) & stop_at).any(axis=1)
        if done.any():
            rows = live[done]
            end.points[rows], end.values[rows] = points[done], here.value[done]
            end.converged[rows] = promise[done] < max(_STALLED_GAIN, tolerance)
            end.definite[rows] = curvature[done, 0] > _FLAT
            end.at_bound[rows] = (pressed & (lower < upper))[done]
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
        if better.all():
            points, here = trial, there
        else:
            points = np.where(better[:, None], trial, points)
            here = Taylor(
                np.where(better, there.value, here.value),
                np.where(better[:, None], there.gradient, here.gradient),
                np.where(better[:, None, None], there.hessian, here.hessian),
            )
    return end


def _finite(taylor: Taylor) -> Array:
    total = taylor.value + taylor.gradient.sum(axis=1) + taylor.hessian.sum(axis=(1, 2))
    return np.asarray(np.isfinite(total))


def _rows(keep: Array, *arrays: Array) -> list[Array]:
    return [array[keep] for array in arrays]


#: One problem's fields of `Ascent`.
_End = tuple[list[float], float, bool, bool, list[bool], float, int]


def _climb_in_floats(
    objective: Objective,
    points: Array,
    lower: Array,
    upper: Array,
    scales: Callable[[Array], Array],
    rules: _Rules,
) -> Ascent:
    """The steps of `_climb_in_arrays`. Each problem takes its own; all are evaluated at once."""
    boxes = zip(points.tolist(), lower.tolist(), upper.tolist(), strict=True)
    climbs = [_steps(*box, rules) for box in boxes]
    trials = {problem: next(climb) for problem, climb in enumerate(climbs)}
    ends: dict[int, _End] = {}
    while live := list(trials):
        points = np.array(list(trials.values()))
        seen = [part.tolist() for part in (*objective(points, np.array(live)), scales(points))]
        for problem, there in zip(live, zip(*seen, strict=True), strict=True):
            try:
                trials[problem] = climbs[problem].send(there)
            except StopIteration as end:
                ends[problem] = end.value
                del trials[problem]
    return Ascent(*map(np.array, zip(*[ends[problem] for problem in sorted(ends)], strict=True)))


def _steps(
    point: list[float], lower: list[float], upper: list[float], rules: _Rules
) -> Generator[list[float], Seen, _End]:
    """Yields each point to try, and is sent what is found there."""
    each, (tolerance, max_iterations, stop_at) = range(len(point)), rules
    here = yield point
    if not _is_finite(here):
        return point, -math.inf, False, False, [False for _ in each], math.inf, 0
    radius, iteration = 1.0, 0
    while True:
        value, gradient, hessian, scales = here
        pressed = [
            i
            for i in each
            if (point[i] <= lower[i] and gradient[i] <= 0)
            or (point[i] >= upper[i] and gradient[i] >= 0)
        ]
        units = [0.0 if i in pressed else scales[i] for i in each] if pressed else scales
        slope = list(map(mul, gradient, units))
        bends = [[-hessian[i][j] * (units[i] * units[j]) for j in each] for i in each]
        for i in pressed:
            bends[i][i] = 1.0
        eigenvalues, axes = eigen(bends)
        curvature = eigenvalues.tolist()
        along = [sum(map(mul, axis, slope)) for axis in axes.T.tolist()]
        full_step = [along[i] / max(abs(curvature[i]), _LEAST_CURVATURE) for i in each]
        promise = sum(map(mul, along, full_step))
        done = promise < tolerance or radius < _STALLED_RADIUS or iteration == max_iterations
        if done or (pressed and stop_at is not False):
            at_bound = [i in pressed and lower[i] < upper[i] for i in each]
            if done or np.logical_and(at_bound, stop_at).any():
                converged, definite = promise < max(_STALLED_GAIN, tolerance), curvature[0] > _FLAT
                return point, value, converged, definite, at_bound, max(map(abs, slope)), iteration
        step = [min(max(own, -radius), radius) for own in full_step]
        moves = [sum(map(mul, row, step)) for row in axes.tolist()]
        trial = [min(max(point[i] + moves[i] * units[i], lower[i]), upper[i]) for i in each]
        there = yield trial
        better = _is_finite(there) and there[0] > value - _ROUNDING * abs(value)
        length = max(map(abs, step))
        grown = min(max(radius, 2 * length), _LARGEST_RADIUS)
        radius = grown if better and there[0] > value else length / 4
        if better:
            point, here = trial, there
        iteration += 1


def _is_finite(seen: Seen) -> bool:
    value, gradient, hessian, _ = seen
    return math.isfinite(value + sum(gradient) + sum(map(sum, hessian)))
