"""What any interval method hands on to the answer."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from math import isfinite
from typing import Protocol

import numpy as np
from pydantic import TypeAdapter

from riada.analyses.fit.result import IntervalUsed, Quantile
from riada.core.notices import Notice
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
    #: The Cramér-Rao limits, whichever method gave `lower` and `upper`.
    crlb: tuple[Array, Array] | None = None


class Limited(Protocol):
    """A flood or a volume."""

    @property
    def lower(self) -> float | None: ...

    @property
    def upper(self) -> float | None: ...

    @property
    def crlb_lower(self) -> float | None: ...

    @property
    def crlb_upper(self) -> float | None: ...


def with_crlb(spread: Spread, bound: Spread) -> Spread:
    return replace(spread, crlb=(bound.lower, bound.upper))


def has_crlb_apart(rows: Iterable[Limited]) -> bool:
    """Whether a table of them has Cramér-Rao limits to show, other than its main ones."""
    return any(
        row.crlb_lower is not None and (row.crlb_lower, row.crlb_upper) != (row.lower, row.upper)
        for row in rows
    )


def no_spread(used: IntervalUsed, count: int) -> Spread:
    nothing = np.full(count, np.nan)
    return Spread(used, nothing, nothing, nothing)


def years_of(aep: Array) -> list[float]:
    """The return periods as they were asked for, each once."""
    return [float(f"{1 / chance:.12g}") for chance in dict.fromkeys(aep.tolist())]


def quantile_rows(
    return_periods: Sequence[float],
    values: Array,
    spread: Spread | None = None,
    floor: float = 0.0,
    medians: Array | None = None,
) -> list[Quantile]:
    """Flows cannot be negative, so values and limits are cut at `floor`."""
    flows = np.maximum(values, floor).tolist()
    errors = lower = upper = crlb_lower = crlb_upper = [np.nan] * len(flows)
    middles = [None] * len(flows) if medians is None else medians.tolist()
    if spread is not None:
        errors = spread.standard_error.tolist()
        lower, upper = (np.maximum(own, floor).tolist() for own in (spread.lower, spread.upper))
        if spread.crlb is not None:
            crlb_lower, crlb_upper = (np.maximum(own, floor).tolist() for own in spread.crlb)
    return _ROWS.validate_python(
        [
            {
                "return_period": years,
                "aep": 1 / years,
                "value": value,
                "median": middle,
                "standard_error": error if isfinite(error) else None,
                "lower": low if isfinite(low) else None,
                "upper": high if isfinite(high) else None,
                "crlb_lower": crlb_low if isfinite(crlb_low) else None,
                "crlb_upper": crlb_high if isfinite(crlb_high) else None,
            }
            for years, value, middle, error, low, high, crlb_low, crlb_high in zip(
                return_periods,
                flows,
                middles,
                errors,
                lower,
                upper,
                crlb_lower,
                crlb_upper,
                strict=True,
            )
        ]
    )
