"""What any interval method hands on to the answer."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from riada.analyses.fit.result import IntervalUsed, Quantile
from riada.core.notices import Notice
from riada.core.schema import finite
from riada.frequency.arrays import Array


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


def with_crlb(spread: Spread, bound: Spread) -> Spread:
    return replace(spread, crlb=(bound.lower, bound.upper))


def has_crlb_apart(rows: Iterable[Quantile]) -> bool:
    """Whether a table of them has Cramér-Rao limits to show, other than its main ones."""
    return any(
        row.crlb_lower is not None and (row.crlb_lower, row.crlb_upper) != (row.lower, row.upper)
        for row in rows
    )


def no_spread(used: IntervalUsed, count: int, *notices: Notice) -> Spread:
    nothing = np.full(count, np.nan)
    return Spread(used, nothing, nothing, nothing, notices=[*notices])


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
    flows = {"value": values}
    if spread is not None:
        flows |= {"lower": spread.lower, "upper": spread.upper}
        flows |= zip(("crlb_lower", "crlb_upper"), spread.crlb or (), strict=False)
    columns = {name: np.maximum(own, floor) for name, own in flows.items()}
    columns |= {} if spread is None else {"standard_error": spread.standard_error}
    columns |= {} if medians is None else {"median": medians}
    return [
        Quantile.model_validate(
            dict(zip(columns, map(finite, row), strict=True), return_period=years, aep=1 / years)
        )
        for years, row in zip(return_periods, np.array([*columns.values()]).T.tolist(), strict=True)
    ]
