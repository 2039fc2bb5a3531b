"""Array conventions.

Independent problems (starts, stations, replicates) are rows, on the first axis. A *point* holds a
model's coordinates on the last axis.
"""

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

Array: TypeAlias = NDArray[Any]

P = ParamSpec("P")
T = TypeVar("T")

_is_quiet = ContextVar("is_quiet", default=False)


def quietly(function: Callable[P, T]) -> Callable[P, T]:
    """Trial points stray outside a family's support; the optimizer reads the infinities."""

    @wraps(function)
    def quiet(*args: P.args, **kwargs: P.kwargs) -> T:
        if _is_quiet.get():  # Most calls are within another, and `errstate` is slow.
            return function(*args, **kwargs)
        token = _is_quiet.set(True)
        try:
            with np.errstate(all="ignore"):
                return function(*args, **kwargs)
        finally:
            _is_quiet.reset(token)

    return quiet


def frozen(array: Array) -> Array:
    """For one that is shared."""
    array.flags.writeable = False
    return array


def any_of(flags: Array) -> bool:
    """`any`, in less time for a scalar or a small array."""
    return bool(np.count_nonzero(flags) if flags.ndim else flags)


def padded(rows: Sequence[Array], filler: float) -> Array:
    """Rows of any lengths as one array. A lone row is not copied."""
    if len(rows) == 1:
        return rows[0][None]
    lengths = np.array([*map(len, rows)])
    cells = np.full((len(rows), lengths.max()), filler)
    cells[np.arange(lengths.max()) < lengths[:, None]] = np.concatenate(rows)
    return cells


def eigen(matrix: Array | list[list[float]]) -> tuple[Array, Array]:
    """`np.linalg.eigh` of one matrix. Its checks take longer than a small matrix does."""
    values, vectors, failed = lapack.dsyevd(matrix, 1, 1)  # With vectors, from the lower half.
    if failed:
        raise np.linalg.LinAlgError("Eigenvalues did not converge")
    return values, vectors


def log1mexp(x: Array) -> Array:
    """ln(1 - e^x) for x <= 0, accurate at both ends (Mächler, 2012)."""
    return np.where(x > -0.693, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def gumbel_variate(aep: Array) -> Array:
    """y = -ln(-ln F) at an annual exceedance probability."""
    return np.asarray(-np.log(-np.log1p(-aep)))


def aep_of_variate(variate: Array) -> Array:
    return np.asarray(-np.expm1(-np.exp(-variate)))


def middle_of(ordered: Array) -> float:
    """The median of sorted values, in far less time than `np.median`."""
    count = len(ordered)
    return float(ordered.item(count // 2) + ordered.item((count - 1) // 2)) / 2
