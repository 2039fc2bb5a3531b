"""What a posterior, or a weighted mixture of several, says of floods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, quietly
from riada.frequency.bayes.posterior import Curves, Posterior
from riada.frequency.distributions.family import coordinates
from riada.frequency.model import Targets
from riada.frequency.record import YearTable
from riada.frequency.roots import secant
from riada.frequency.sampling.weighted import percentiles

_VALUES_AT_ONCE = 2_000_000
_BLOCK_VALUES = 16_000
_UNSURPRISING = 0.05
_ONE_SD = float(special.ndtr(1.0))


class Floods(NamedTuple):
    """One of each for a target. `spread` is half the width of the central 68%."""

    predictive: Array
    median: Array
    lower: Array
    upper: Array
    spread: Array


@dataclass(frozen=True)
class Belief:
    """Curves of models with the same covariates, and the probability of each."""

    parts: Sequence[Curves]
    shares: Array

    @classmethod
    def mixture(cls, beliefs: Sequence["Belief"], shares: Array) -> "Belief":
        parts = [part for belief in beliefs for part in belief.parts]
        return cls(
            parts, np.concatenate([b.shares * s for b, s in zip(beliefs, shares, strict=True)])
        )

    @property
    def weights(self) -> Array:
        """Of all the parts' draws, in order."""
        return np.concatenate([p.weights * s for p, s in zip(self.parts, self.shares, strict=True)])

    def _blocks(self, columns: int) -> Iterator[tuple[Curves, Array, Array]]:
        """Points and weights, so few at a time that temporaries stay in the CPU cache."""
        step = max(_BLOCK_VALUES // columns, 1)
        for part, share in zip(self.parts, self.shares, strict=True):
            for start in range(0, len(part.weights), step):
                rows = slice(start, start + step)
                yield part, part.points[rows], share * part.weights[rows]

    @quietly
    def exceedance(self, flows: Array, covariates: Array) -> Array:
        """The chance of each flow being passed, averaged over the posterior."""
        total = np.zeros(len(flows))
        for part, points, weights in self._blocks(len(flows)):
            p = [column.T for column in part.model.local(points, covariates)]
            total -= np.expm1(part.model.family.log_cdf(flows[:, None], p)) @ weights
        return np.clip(total, 0.0, 1.0)

    @quietly
    def chance_of_largest_flood(self, table: YearTable) -> float:
        """That a record this long holds a flood as large as it does."""
        alike, group = np.unique(table.covariates, axis=0, return_inverse=True)
        years, flood = np.bincount(group.ravel(), table.years), np.array([table.largest_flood])
        return sum(
            float(
                -np.expm1(part.model.family.log_cdf(flood, part.model.local(points, alike)) @ years)
                @ weights
            )
            for part, points, weights in self._blocks(len(years))
        )

    @quietly
    def chance_of_reaching(self, flow: float, count: int, gauged: YearTable) -> float:
        """That at least `count` floods of such a record reach the flow. Not for covariates."""
        total, years, of_peaks = 0.0, gauged.total_years, gauged.years[gauged.peak].sum()
        for part, points, weights in self._blocks(1):
            log_cdf = part.model.family.log_cdf(np.array([flow]), coordinates(points))[:, 0]
            chance = np.clip(-np.expm1(log_cdf), 0.0, 1.0)
            if of_peaks:
                expected = max(years - of_peaks, 0) * chance - of_peaks * log_cdf
                total += special.gammainc(count, expected) @ weights
            else:
                total += special.bdtrc(count - 1, years, chance) @ weights
        return float(total)

    def quantile_draws(self, targets: Targets) -> Array:
        """(draws, targets), cut at 0."""
        values = np.vstack([part.model.quantiles(part.points, targets) for part in self.parts])
        return np.asarray(np.maximum(values, 0.0))

    @quietly
    def floods(self, targets: Targets, level: float) -> Floods:
        weights = self.weights
        step = max(_VALUES_AT_ONCE // len(weights), 1)
        some = [
            self._floods(
                Targets(*(column[start : start + step] for column in targets)), weights, level
            )
            for start in range(0, len(targets.aep), step)
        ]
        return Floods(*np.hstack(some))

    def _floods(self, targets: Targets, weights: Array, level: float) -> Array:
        values = self.quantile_draws(targets)
        levels = np.array([0.5, (1 - level) / 2, (1 + level) / 2, 1 - _ONE_SD, _ONE_SD])
        median, lower, upper, below, above = percentiles(values, weights, levels)
        predictive = self._predictive(targets, values, (median, above))
        return np.array([predictive, median, lower, upper, (above - below) / 2])

    def _predictive(self, targets: Targets, values: Array, guesses: tuple[Array, Array]) -> Array:
        """It lies between the lowest and the highest of the draws' own floods."""
        aep, covariates = targets
        lowest, highest = values.min(axis=0), np.minimum(values.max(axis=0), 1e300)
        wet = lowest > 0
        if not wet.all():
            wet[~wet] = self.exceedance(lowest[~wet], covariates[~wet]) > aep[~wet]
        rows = np.flatnonzero(wet)
        floor = np.where(lowest > 0, lowest, 1e-12 * np.minimum(highest, guesses[1]) + 1e-300)

        def surplus(log_flows: Array, live: Array) -> Array:
            """On the Gumbel variate, where the curve is nearly straight."""
            chance = self.exceedance(np.exp(log_flows), covariates[rows[live]])
            return np.asarray(np.log(np.log1p(-aep[rows[live]]) / np.log1p(-chance)))

        low, high, first, second = (np.log(flow[rows]) for flow in (floor, highest, *guesses))
        flows = np.zeros(len(aep))
        flows[rows] = np.exp(secant(surplus, (low, high), (first, second)))
        return flows


def belief_of(parts: Sequence[Posterior]) -> Belief:
    """Of one family: with and without its second component, weighed by their evidence."""
    return Belief(parts, special.softmax([part.log_evidence for part in parts]))


def shares_by_large_floods(beliefs: Sequence[Belief], table: YearTable) -> Array:
    """Equal, but for families under which the large floods are surprisingly large or small.

    Two are looked at: the largest of all, and the one that an eighth of the gauged years reached.
    Weights by evidence did worse on real rivers, since they go by the many ordinary floods.
    """
    as_large = np.array([belief.chance_of_largest_flood(table) for belief in beliefs])
    # Where bounds may hide a larger flood, the largest known cannot be too small.
    known = table.upper[table.lower > -np.inf].max() == table.largest_flood
    chance = np.minimum(as_large, 1 - as_large) if known else as_large
    gauged = table.systematic()
    rank = -(-gauged.total_years // 8)
    if 0 < rank <= len(gauged.lower) and not table.covariates.size:
        flow = np.sort(gauged.lower)[-rank]
        if flow > 0 and not ((gauged.lower < flow) & (gauged.upper > flow)).any():
            reached = np.array(
                [belief.chance_of_reaching(flow, rank, gauged) for belief in beliefs]
            )
            chance = np.minimum(chance, np.minimum(reached, 1 - reached))
    weights = np.clip(chance / _UNSURPRISING, 1e-12, 1.0)
    return np.asarray(weights / weights.sum())
