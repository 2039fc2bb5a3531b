"""A Bayesian curve as it is stored. It has no parameters that would give it again."""

from math import isfinite
from typing import Annotated

import numpy as np
from pydantic import Field

from riada.core.fields import RowCovariates
from riada.core.schema import Schema, absent
from riada.frequency.arrays import Array
from riada.frequency.tabulated import flows_at

_Column = Annotated[
    list[float | None] | None,
    Field(exclude_if=absent, description="As in `quantiles`. Absent for a part of a mixture."),
]


class WholeCurve(Schema):
    """Columns, to six digits. Between its points a curve is read by interpolation."""

    at: RowCovariates = None
    return_period: list[float] = Field(
        description="Rising, from 1.01 to ten million years, with those that were asked for."
    )
    value: list[float | None] = Field(description="The predictive floods. Null if one overflows.")
    median: _Column = None
    lower: _Column = None
    upper: _Column = None

    def read(self, column: str, return_periods: Array) -> Array:
        """NaN where it is not known."""
        flows = getattr(self, column) or [None] * len(self.return_period)
        return flows_at(np.array(self.return_period), np.array(flows, float), return_periods)


WholeCurves = Annotated[
    list[WholeCurve],
    Field(
        description="In a Bayesian fit: the whole curve. With covariates there is one for each of "
        "`at`, and then some along each covariate. Any other curve follows from its `parameters`.",
    ),
]


def column_of(flows: Array) -> list[float | None]:
    return [float(f"{flow:.6g}") if isfinite(flow) else None for flow in flows.tolist()]
