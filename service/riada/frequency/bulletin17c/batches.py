"""Many records at once, each with the numbers that it would get alone, up to rounding."""

from collections.abc import Callable

import numpy as np

from riada.frequency.arrays import Array


def each_matrix(operation: Callable[..., Array], *stacks: Array) -> Array:
    """A function of `np.linalg`, with NaN for a matrix that it refuses, in place of an error."""
    try:
        return operation(*stacks)
    except np.linalg.LinAlgError:
        if len(stacks[0]) == 1:
            return np.full(stacks[-1].shape, np.nan)
    halves = zip(*(np.array_split(stack, 2) for stack in stacks), strict=True)
    return np.concatenate([each_matrix(operation, *half) for half in halves])
