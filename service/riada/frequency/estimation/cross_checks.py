"""The papers' ways to maximize the TCEV likelihood, as checks on Newton's method."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy

from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions.family import coordinates
from riada.frequency.distributions.tcev import TCEV
from riada.frequency.estimation.likelihood import Likelihood
from riada.frequency.estimation.maximum_likelihood import Maxima, choose, climb
from riada.frequency.model import Model
from riada.frequency.sample import Sample

Cost = Callable[[Array], float]
_MOST_EVALUATIONS = 4000


@quietly
def substitution(flows: Array, start: Array, most_iterations: int = 5000) -> tuple[Array, int]:
    """Equations 24 and 25 of Campos-Aranda (2021), run until nothing moves."""
    unit = flows.mean()
    x = flows / unit
    parameters = np.concatenate(TCEV.parameters(coordinates(start)))
    intensity, rate = parameters[::2, None], parameters[1::2, None] * unit
    iterations, change = 0, np.inf
    while change > 1e-9 and iterations < most_iterations:
        expected = intensity * np.exp(-rate * x)
        share = rate * expected / (rate * expected).sum(axis=0)
        count = share.sum(axis=1, keepdims=True)
        growth = count / expected.sum(axis=1, keepdims=True)
        # Equation 25 takes the intensities that equation 24 has just given.
        faster = (count + rate * growth * (expected @ x)[:, None]) / (share @ x)[:, None]
        change = max(np.abs(growth - 1).max(), np.abs(faster / rate - 1).max())
        intensity, rate, iterations = intensity * growth, faster, iterations + 1
    return np.array(TCEV.locate(list(np.hstack([intensity, rate / unit]).ravel()))), iterations


def rosenbrock(cost: Cost, size: int) -> tuple[Array, int]:
    """Rosenbrock's (1960) rotating directions, from the origin."""
    point, axes, steps = np.zeros(size), np.eye(size), np.full(size, 0.1)
    least, travelled = cost(point), np.zeros(size)
    settled, stages = np.zeros(size, dtype=bool), 0
    for trial in range(_MOST_EVALUATIONS):
        axis = trial % size
        if (value := cost(point + steps[axis] * axes[axis])) < least:
            point, least = point + steps[axis] * axes[axis], value
            travelled[axis] += steps[axis]
            steps[axis] *= 3
        else:
            settled[axis] = travelled[axis] != 0
            steps[axis] *= -0.5
        if np.abs(steps).max() < 1e-7:
            break
        if settled.all():  # Turn the first axis along the way just gone.
            ways = np.cumsum((travelled[:, None] * axes)[::-1], axis=0)[::-1]
            turned, triangle = np.linalg.qr(ways.T)
            axes, steps = (turned * np.copysign(1, np.diag(triangle))).T, np.abs(steps)
            settled, travelled, stages = np.zeros(size, dtype=bool), np.zeros(size), stages + 1
    return point, stages


def _scipy_search(cost: Cost, size: int, optimizer: str) -> tuple[Array, int]:
    origin = np.zeros(size)
    if optimizer == "powell":
        found = scipy.optimize.minimize(
            cost, origin, method="Powell",
            options={"xtol": 1e-5, "ftol": 1e-11, "maxfev": _MOST_EVALUATIONS},
        )  # fmt: skip
    else:
        simplex = np.vstack([origin, 0.3 * np.eye(size)])
        found = scipy.optimize.minimize(
            cost, origin, method="Nelder-Mead",
            options={"initial_simplex": simplex, "xatol": 1e-6, "maxfev": _MOST_EVALUATIONS},
        )  # fmt: skip
    return found.x, found.nit


@quietly
def cross_check(sample: Sample, starts: Array, optimizer: str) -> Maxima:
    """Search one sample from starts (n, 4). The gradient and Hessian judge where each one ends."""
    model = Model(TCEV)
    likelihood = Likelihood(model, sample)
    lower, upper = (bound[0] for bound in model.bounds(sample))

    def search(start: Array) -> tuple[Array, int]:
        if optimizer == "substitution":
            return substitution(sample.values[0], start)
        scales = model.scales(start)

        def cost(offset: Array) -> float:
            point = start + offset * scales
            inside = (lower <= point).all() and (point <= upper).all()
            return min(-float(likelihood.values(point[None])[0]), 1e30) if inside else 1e30

        offset, iterations = (
            rosenbrock(cost, model.size)
            if optimizer == "rosenbrock"
            else _scipy_search(cost, model.size, optimizer)
        )
        return start + offset * scales, iterations

    points, iterations = zip(*map(search, starts), strict=True)
    ends = climb(model, sample, np.array([points]), max_iterations=0)
    return choose(model, sample, replace(ends, iterations=np.array([iterations])))
