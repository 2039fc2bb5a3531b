"""Floods that are too small to say anything of large ones count only as being small.

One very dry year widens a lognormal or a gamma, whose tails then set the rare floods. A single cut
would make the answer jump when a flood crosses it, so the likelihood is averaged over a range of
cuts: a flood under all of them is censored, and one among them is so in part.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.record import YearTable

#: The lowest and the highest cut, as shares of the usual flood.
CUTS = 1 / 3, 1 / 2
# Where most years are all but dry the median is too, so the usual flood is at least this share of
# the flow that so many years stay under.
_LEAST_USUAL = {0.75: 1 / 2, 0.9: 1 / 4}
_FEWEST_WHOLE_FLOODS = 4


@dataclass(frozen=True)
class SmallFloods:
    """`flows` are those under `highest_cut`, rising."""

    lowest_cut: float
    highest_cut: float
    flows: Array

    @cached_property
    def _law(self) -> tuple[float, float]:
        """The dry share of these years, and the power of the flow that the others' follows."""
        wet = self.flows[self.flows > 0]
        # As if one more had been seen, so that a lone flood gives no extreme.
        power = (len(wet) + 1) / (np.log(self.highest_cut / wet).sum() + 0.5)
        return (len(self.flows) - len(wet)) / (len(self.flows) + 1), float(power)

    def log_share_under(self, flows: Array) -> Array:
        """Of the years under the highest cut. The fit says nothing of how small they are."""
        dry, power = self._law
        return np.asarray(
            np.log(dry + (1 - dry) * np.minimum(flows / self.highest_cut, 1) ** power)
        )

    def flow_at(self, share: Array) -> Array:
        """The inverse of that share."""
        dry, power = self._law
        return np.asarray(
            self.highest_cut * (np.maximum(share - dry, 0) / (1 - dry)) ** (1 / power)
        )

    def censored(self, table: YearTable) -> YearTable:
        """A flood among the cuts has two rows, which share its year."""
        small = np.flatnonzero(_seen_at_any_size(table) & (table.upper < self.highest_cut))
        span = np.log(self.highest_cut / self.lowest_cut)
        kept = np.log(np.maximum(table.upper[small] / self.lowest_cut, 1.0)) / span
        # One term stands for them all, at the mean of the cuts that censor each.
        cut = self.lowest_cut * np.exp(span * np.average((1 + kept) / 2, weights=1 - kept))
        years = table.years.copy()
        years[small] *= kept
        left = np.flatnonzero(years > 0)
        both = table.select(np.r_[small, left])
        below = np.arange(len(both.years)) < len(small)
        return replace(
            both,
            lower=np.where(below, -np.inf, both.lower),
            upper=np.where(below, cut, both.upper),
            years=np.r_[table.years[small] - years[small], years[left]],
        )


def _seen_at_any_size(table: YearTable) -> Array:
    """The gauged years, also those that lie within a period."""
    return np.asarray(~table.historical | (table.exact & np.isinf(table.threshold)))


def small_floods_of(table: YearTable) -> SmallFloods | None:
    """None if there is none. Not for peaks."""
    seen = _seen_at_any_size(table)
    flows = np.sort(np.where(np.isinf(table.upper), table.lower, table.upper)[seen])
    distinct = np.unique(table.lower[table.exact & (table.lower > 0)])
    if not (flows.size and distinct.size):
        return None
    median, *high = np.interp([0.5, *_LEAST_USUAL], np.linspace(0, 1, len(flows)), flows)
    usual = max(median, *np.multiply(high, [*_LEAST_USUAL.values()]))
    highest = min(CUTS[1] * usual or distinct[0], distinct[-_FEWEST_WHOLE_FLOODS:][0])
    small = np.sort(table.upper[seen & (table.upper < highest)])
    if not small.size:
        return None
    return SmallFloods(float(highest * CUTS[0] / CUTS[1]), float(highest), small)
