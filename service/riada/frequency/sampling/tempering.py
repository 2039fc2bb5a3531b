"""The fallback: sequential Monte Carlo (Del Moral, Doucet and Jasra, 2006).

Walkers pass from a proposal q to the density p through q^(1 - β) p^β. They move by differential
evolution (ter Braak, 2006), which needs no step to be tuned and follows edges and ridges.
"""

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.sampling.draws import (
    ENOUGH_EFFECTIVE_DRAWS,
    Draws,
    LogDensity,
    normalized,
    power_that_keeps,
)
from riada.frequency.sampling.proposal import Proposal

WALKERS = 2048
_MOST_STAGES = 60
_MOVES_A_STAGE = 6
_MOVES_A_SNAPSHOT = 20
_MOST_SNAPSHOTS = 20


class _Walkers:
    def __init__(self, density: LogDensity, proposal: Proposal, seed: int) -> None:
        self.density, self.proposal = density, proposal
        self.rng = np.random.default_rng([seed, 1])
        self.points = proposal.draw((seed, 0), WALKERS)
        self.base, self.log_weights = self._heights(self.points)

    def _heights(self, points: Array) -> tuple[Array, Array]:
        """ln q, and ln(p / q)."""
        base = self.proposal.log_density(points)
        return base, np.where(np.isfinite(base), self.density(points) - base, -np.inf)

    def resample(self, weights: Array) -> None:
        evenly = (np.arange(WALKERS) + self.rng.random()) / WALKERS
        chosen = np.searchsorted(weights.cumsum(), evenly * weights.cumsum()[-1])
        self.points, self.base = self.points[chosen], self.base[chosen]
        self.log_weights = self.log_weights[chosen]

    def move(self, power: float, times: int) -> None:
        """Each half of the walkers steps along differences within the other half."""
        rng, size = self.rng, self.points.shape[1]
        for _ in range(times):
            halves = rng.permutation(WALKERS).reshape(2, -1)
            for own, other in (halves, halves[::-1]):
                # A whole difference jumps between maxima; small parts of one follow a ridge.
                length = rng.choice([1.0, *np.array([1.7, 0.8, 0.3]) / np.sqrt(size)], len(own))
                # Or copies of a few walkers would trade places, and seem to mix.
                length *= rng.uniform(0.9, 1.1, len(own))
                difference = self.points[rng.permutation(other)] - self.points[other]
                trial = self.points[own] + length[:, None] * difference
                base, log_weights = self._heights(trial)
                gain = base - self.base[own] + power * (log_weights - self.log_weights[own])
                taken = gain > np.log(rng.random(len(own)))
                rows = own[taken]
                self.points[rows], self.base[rows] = trial[taken], base[taken]
                self.log_weights[rows] = log_weights[taken]


def tempered_draws(density: LogDensity, proposal: Proposal, seed: int) -> Draws | None:
    """None where the walkers do not arrive."""
    walkers = _Walkers(density, proposal, seed)
    if np.isfinite(walkers.log_weights).sum() <= 4 * proposal.size:
        return None
    remaining, log_mass = 1.0, 0.0
    for _ in range(_MOST_STAGES):
        step = power_that_keeps(walkers.log_weights, WALKERS / 2, remaining)
        weights, log_mean = normalized(step * walkers.log_weights)
        remaining, log_mass = remaining - step, log_mass + log_mean
        walkers.resample(weights)
        walkers.move(1 - remaining, _MOVES_A_STAGE + proposal.size)
        if not remaining:
            return _snapshots(walkers, log_mass)
    return None


def _snapshots(walkers: _Walkers, log_mass: float) -> Draws:
    snapshots: list[Array] = []
    effective = 0.0
    while len(snapshots) < _MOST_SNAPSHOTS and effective < 4 * ENOUGH_EFFECTIVE_DRAWS:
        walkers.move(1.0, _MOVES_A_SNAPSHOT)
        snapshots.append(walkers.points.copy())
        effective = _effective_draws(np.array(snapshots)) if len(snapshots) > 3 else 0.0
    points = np.vstack(snapshots)
    return Draws(points, np.full(len(points), 1 / len(points)), log_mass, effective, method="mcmc")


def _effective_draws(snapshots: Array) -> float:
    """Snapshots count for as much as the slowest coordinate forgets between them."""
    centred = snapshots - snapshots.mean(axis=(0, 1))
    memory = ((centred[1:] * centred[:-1]).mean(axis=(0, 1)) / centred.var(axis=(0, 1))).max()
    kept = np.clip(np.nan_to_num(memory, nan=1.0), 0.0, 1.0)
    return float(len(snapshots) * WALKERS * (1 - kept) / (1 + kept))
