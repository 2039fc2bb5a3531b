"""Values that travel with their first and second derivatives.

A jet in k variables is a list of arrays: the value, k slopes, then the upper triangle of the
Hessian row by row.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np

from riada.frequency.arrays import Array

Jet: TypeAlias = list[Array]

SLOPE_STEP = 1e-5
CURVATURE_STEP = 2e-5


class Taylor(NamedTuple):
    """A function's value (rows), gradient (rows, k) and Hessian (rows, k, k)."""

    value: Array
    gradient: Array
    hessian: Array


@cache
def pairs(size: int) -> tuple[Array, Array]:
    """Row and column of each Hessian entry of a jet."""
    rows, columns = np.triu_indices(size)
    return rows, columns


@cache
def hessian_index(size: int) -> Array:
    """Where entry (i, j) of the Hessian stands in a jet."""
    index = np.empty((size, size), dtype=int)
    rows, columns = pairs(size)
    index[rows, columns] = index[columns, rows] = 1 + size + np.arange(rows.size)
    return index


def to_taylor(jet: Array, size: int) -> Taylor:
    """Unpack a stacked jet of shape (entries, rows)."""
    by_row = jet.T
    return Taylor(by_row[:, 0], by_row[:, 1 : size + 1], by_row.take(hessian_index(size), axis=1))


def outer(left: Array, right: Array) -> Array:
    return np.asarray(left[..., :, None] * right[..., None, :])


@cache
def stencil(size: int) -> Array:
    """Offsets for central differences: the centre, ± each axis, ± each pair of axes together."""
    axes = np.eye(size)
    rows, columns = np.triu_indices(size, 1)
    diagonals = axes[rows] + axes[columns]
    return np.vstack([np.zeros((1, size)), axes, -axes, diagonals, -diagonals])


def jet_from_stencil(values: Array, steps: list[Array]) -> Jet:
    """Central differences of values taken at `stencil` offsets times `steps`."""
    size = len(steps)
    centre = values[0]
    up, down = values[1 : size + 1], values[size + 1 : 2 * size + 1]
    bends = up + down - 2 * centre
    diagonals = values[2 * size + 1 :]
    both = iter(np.add(*np.split(diagonals, 2)) - 2 * centre)
    jet = [centre] + [(up[i] - down[i]) / (2 * steps[i]) for i in range(size)]
    for i, j in zip(*pairs(size), strict=True):
        bend = bends[i] if i == j else (next(both) - bends[i] - bends[j]) / 2
        jet.append(bend / (steps[i] * steps[j]))
    return jet


def taylor_from_stencil(values: Array, steps: Array) -> Taylor:
    """For values (offsets, rows) and steps (rows, k)."""
    return to_taylor(np.array(jet_from_stencil(values, list(steps.T))), steps.shape[1])


def jacobian(function: Callable[[Array], Array], points: Array, scales: Array) -> Array:
    """Slopes (rows, outputs, k) of a function from points (..., k) to values (..., outputs)."""
    size, steps = points.shape[-1], SLOPE_STEP * scales
    values = function(points + stencil(size)[1 : 2 * size + 1, None] * steps)
    return np.asarray((values[:size] - values[size:]).transpose(1, 2, 0) / (2 * steps[:, None, :]))
