"""A posterior, or a weighted mixture of several, and the chances that it gives to floods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, blocks, quietly
from riada.frequency.bayes.curves import Curves, Limit
from riada.frequency.bayes.small_floods import SmallFloods
from riada.frequency.model import Targets
from riada.frequency.record import YearTable

_BLOCK_VALUES = 30_000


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

    def ended(self, limit: Limit | None, small: SmallFloods | None = None) -> "Belief":
        return Belief([part.ended(limit, small) for part in self.parts], self.shares)

    @cached_property
    def weights(self) -> Array:
        """Of all the parts' draws, in order."""
        return np.concatenate([p.weights * s for p, s in zip(self.parts, self.shares, strict=True)])

    def _blocks(self, columns: int) -> Iterator[tuple[Curves, Array]]:
        """Curves and weights, so few at a time that temporaries stay in the CPU cache."""
        for part, share in zip(self.parts, self.shares, strict=True):
            for rows in blocks(len(part.weights), _BLOCK_VALUES // columns):
                yield part.take(rows), share * part.weights[rows]

    @quietly
    def exceedance(self, flows: Array, covariates: Array) -> Array:
        """The chance of each flow being passed, averaged over the posterior."""
        total = np.zeros(len(flows))
        for some, weights in self._blocks(len(flows)):
            total -= np.expm1(some.log_cdf(flows, covariates)) @ weights
        return np.clip(total, 0.0, 1.0)

    @quietly
    def chances_of_reaching(self, flows: Array, table: YearTable) -> Array:
        """That a record as long as this holds a flood as large as each."""
        alike, years = np.empty((1, 0)), np.array([table.length])
        if table.covariates.size:
            alike, group = np.unique(table.covariates, axis=0, return_inverse=True)
            years = np.bincount(group.ravel(), table.years)
        every, rows = flows.repeat(len(years)), np.tile(alike, (len(flows), 1))
        total = np.zeros(len(flows))
        for some, weights in self._blocks(len(every)):
            log_cdf = some.log_cdf(every, rows).reshape(len(flows), len(years), -1)
            total -= np.expm1(years @ log_cdf) @ weights
        return total

    @quietly
    def chance_of_as_many(self, flow: float, count: int, gauged: YearTable) -> float:
        """That at least `count` floods of such a record reach the flow. Not for covariates."""
        years, of_peaks = gauged.total_years, gauged.years[gauged.peak].sum()
        flows, covariates = np.array([flow]), np.empty((1, 0))
        [log_cdf] = np.hstack([part.log_cdf(flows, covariates) for part in self.parts])
        chance = np.clip(-np.expm1(log_cdf), 0.0, 1.0)
        if of_peaks:
            expected = max(years - of_peaks, 0) * chance - of_peaks * log_cdf
            return float(special.gammainc(count, expected) @ self.weights)
        return float(special.bdtrc(count - 1, years, chance) @ self.weights)

    @quietly
    def quantile_draws(self, targets: Targets) -> Array:
        """(targets, draws)."""
        return np.hstack([some.quantiles(targets) for some, _ in self._blocks(len(targets.aep))])
