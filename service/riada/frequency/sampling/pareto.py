"""Pareto-smoothed importance weights (Vehtari, Simpson, Gelman, Yao and Gabry, 2024)."""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array


def pareto_fit(excesses: Array) -> tuple[float, float]:
    """The shape k and the scale of rising excesses, by Zhang and Stephens (2009)."""
    count = len(excesses)
    steps = 30 + int(np.sqrt(count))
    quartile = excesses[int(count / 4 + 0.5) - 1]
    # b = -k / scale has a closed profile likelihood, which is averaged over this grid.
    grid = 1 / excesses[-1] + (1 - np.sqrt(steps / (np.arange(steps) + 0.5))) / (3 * quartile)
    shapes = np.log1p(-grid[:, None] * excesses).mean(axis=1)
    b = special.softmax(count * (np.log(-grid / shapes) - shapes - 1)) @ grid
    shape = float(np.log1p(-b * excesses).mean())
    # The paper's weak prior: ten more excesses, with k = 0.5.
    return (count * shape + 5) / (count + 10), float(-shape / b)


def pareto_smoothed(weights: Array) -> tuple[Array, float]:
    """The largest weights replaced by their expected order statistics, and the shape k.

    k is infinite where too few draws have any weight to tell.
    """
    count = int(min(len(weights) / 5, 3 * np.sqrt(len(weights))))
    largest = np.argpartition(weights, -count - 1)[-count - 1 :]
    cut, *_ = ordered = np.sort(weights[largest])
    shape, scale = pareto_fit(ordered[1:] - cut)
    if not np.isfinite(shape + scale):
        return weights, np.inf
    hazard = -np.log1p(-(np.arange(count) + 0.5) / count)
    smooth = weights.copy()
    tail = largest[np.argsort(weights[largest])][1:]
    smooth[tail] = np.minimum(cut + scale * hazard * special.exprel(shape * hazard), ordered[-1])
    return smooth / smooth.sum(), shape
