"""What any interval method hands on to the answer."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from math import isfinite

import numpy as np
from pydantic import TypeAdapter

from riada.analyses.fitting.result import IntervalUsed, Quantile
from riada.analyses.schema import Notice, figure, listed
from riada.frequency.arrays import Array

_ROWS = TypeAdapter(list[Quantile])


@dataclass(frozen=True)
class Spread:
    """One value a quantile, NaN for none. `covariance` is of the published parameters."""

    used: IntervalUsed
    standard_error: Array
    lower: Array
    upper: Array
    covariance: Array | None = None
    notices: list[Notice] = field(default_factory=list)


def no_spread(used: IntervalUsed, count: int) -> Spread:
    nothing = np.full(count, np.nan)
    return Spread(used, nothing, nothing, nothing)


def years_of(aep: Array) -> str:
    return _years_of(*aep.tolist())


@lru_cache(64)
def _years_of(*aep: float) -> str:
    return listed([figure(1 / chance) for chance in dict.fromkeys(aep)])


def quantile_rows(
    return_periods: Sequence[float], values: Array, spread: Spread | None = None, floor: float = 0.0
) -> list[Quantile]:
    """Flows cannot be negative, so values and limits are cut at `floor`."""
    flows = np.maximum(values, floor).tolist()
    if spread is None:
        errors = lower = upper = [np.nan] * len(flows)
    else:
        errors = spread.standard_error.tolist()
        lower, upper = (np.maximum(own, floor).tolist() for own in (spread.lower, spread.upper))
    return _ROWS.validate_python(
        [
            {
                "return_period": years,
                "aep": 1 / years,
                "value": value,
                "standard_error": error if isfinite(error) else None,
                "lower": low if isfinite(low) else None,
                "upper": high if isfinite(high) else None,
            }
            for years, value, error, low, high in zip(
                return_periods, flows, errors, lower, upper, strict=True
            )
        ]
    )
