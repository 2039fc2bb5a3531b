"""How rare flows are on a finished curve, with limits, in agreement with its table of floods.

The lower limit of a return period is where the curve of upper limits reaches the flow, and the
other way round.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from riada.analyses.fit.result import Quantile
from riada.analyses.fit.whole_curve import WholeCurve
from riada.frequency.arrays import Array, quietly
from riada.frequency.tabulated import chances_at, held_to_rows, rising

#: Of each flow being passed in a year.
Chances = Callable[[Array], Array]


class Limit(NamedTuple):
    #: One for each flow. It is 0 under the `known` return periods, infinite above them, and NaN
    #: if there are none.
    years: Array
    #: Those at which the fit holds this limit, rising.
    known: Array


class Rarity(NamedTuple):
    #: Infinite where the curve does not reach the flow.
    years: Array
    lower: Limit
    upper: Limit


class FloodTable(NamedTuple):
    """Columns by rising return period. NaN is what is not known."""

    periods: Array
    values: Array
    lower: Array
    upper: Array

    @classmethod
    def of(cls, rows: Sequence[Quantile], curve: WholeCurve | None = None) -> "FloodTable":
        """The rows count before the curve, which holds the same floods to six digits."""
        known: dict[float, Sequence[float | None]] = {}
        if curve:
            nothing = [None] * len(curve.value)
            flows = zip(curve.value, curve.lower or nothing, curve.upper or nothing, strict=True)
            known = dict(zip(curve.return_period, flows, strict=True))
        known |= {row.return_period: (row.value, row.lower, row.upper) for row in rows}
        return cls(*np.array([(years, *known[years]) for years in sorted(known)], float).T)

    def rows(self, chosen: Array) -> "FloodTable":
        return FloodTable(*(column[chosen] for column in self))

    def chances(self, flows: Array) -> Array:
        return chances_at(self.periods, self.values, flows)


@quietly
def rarity_of(flows: Array, table: FloodTable, chances: Chances) -> Rarity:
    """Between two rows, a limit is taken to be a power of the flood."""
    whole = table.rows(rising(table.values))
    high, low = whole.rows(rising(whole.upper)), whole.rows(rising(whole.lower))
    floods = _floods_at(flows, high.upper, high.values), _floods_at(flows, low.lower, low.values)
    years, least, most = 1 / chances(np.concatenate([flows, *floods])).reshape(3, len(flows))
    return Rarity(
        held_to_rows(years, flows, whole.periods, whole.values),
        _limit(least, flows, high.periods, high.upper),
        _limit(most, flows, low.periods, low.lower),
    )


def _floods_at(flows: Array, limits: Array, floods: Array) -> Array:
    """The floods whose limits these flows are."""
    if not limits.size:
        return flows
    return np.asarray(np.exp(np.interp(np.log(flows), np.log(limits), np.log(floods))))


def _limit(years: Array, flows: Array, periods: Array, limits: Array) -> Limit:
    if not limits.size:
        return Limit(np.full(len(flows), np.nan), periods)
    years = held_to_rows(years, flows, periods, limits)
    return Limit(
        np.where(flows < limits[0], 0, np.where(flows > limits[-1], np.inf, years)), periods
    )
