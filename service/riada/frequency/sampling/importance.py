"""Adaptive importance sampling: learn a proposal from a few rounds of draws, then draw from it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.derivatives import jacobian
from riada.frequency.sampling.draws import (
    ENOUGH_EFFECTIVE_DRAWS,
    Draws,
    LogDensity,
    effective_count,
    normalized,
    power_that_keeps,
)
from riada.frequency.sampling.pareto import pareto_smoothed
from riada.frequency.sampling.proposal import Proposal, fitted_proposal
from riada.frequency.sampling.tempering import tempered_draws
from riada.frequency.sampling.weighted import relative_error_of_limits

_MOST_PILOT_DRAWS = 8192
_PILOT_ROUNDS = 8
_FAIR_EFFICIENCY, _GOOD_EFFICIENCY = 0.2, 0.5
_GUARD_SHARE = 0.1
_OVERLAP = 1.15
# Aimed at in the yardstick's limits, were the draws independent. Even ones do several times better.
_LIMIT_ERROR = 0.027
_FEWEST_EFFECTIVE_DRAWS = 100
_PLAIN_ROUNDS = 4


class Effort(NamedTuple):
    """`tries` is how often draws that are not sound are drawn again, the first time included.

    `share` is their weight in the mixture that they are part of: the less, the fewer will do.
    Unless it is `precise`, only as many are drawn as make them sound.
    """

    fewest_draws: int
    most_draws: int
    fewest_rounds: int = 1
    tries: int = 4
    may_temper: bool = True
    components: int = 10
    precise: bool = True
    share: float = 1.0
    #: Of the proposal along the yardstick, so that more draws lie about its limits.
    stretch: float = 1.4

    @property
    def enough(self) -> float:
        """If every part has this many effective draws, so has the mixture enough."""
        return max(self.share * ENOUGH_EFFECTIVE_DRAWS, _FEWEST_EFFECTIVE_DRAWS)


@dataclass(frozen=True)
class ImportanceSampler:
    """`guard` keeps a share of every proposal, so that no round can lose what it covers.

    `yardstick` gives a value (..., 1) at points. There are enough draws for its 95% limits.
    """

    density: LogDensity
    guard: Proposal
    seed: int
    yardstick: Callable[[Array], Array]
    effort: Effort

    def _weigh(
        self, proposal: Proposal, stream: int, count: int, skip: int = 0
    ) -> tuple[Array, Array]:
        """Points, and ln of their weights."""
        points = proposal.draw((self.seed, stream), count, skip)
        return points, self.density(points) - proposal.log_density(points)

    def learned(self, points: Array, log_weights: Array, most: int) -> Proposal:
        """Weights that rest on too few draws are flattened, which moves the proposal part way."""
        power = power_that_keeps(log_weights, 20 * self.guard.size)
        weights, _ = normalized(power * log_weights)
        whole = fitted_proposal(points, weights, 1).widened(1.7)
        parts = fitted_proposal(points, weights, most)
        # Narrow components leave gaps between them, where weights are high.
        parts = parts.widened(_OVERLAP if len(parts.shares) > 1 else 1.0)
        return parts.mixed(whole.mixed(self.guard, 0.5), _GUARD_SHARE)

    def moved(self, guess: Proposal, count: int) -> Proposal | None:
        """One t at the mean and covariance of a few small rounds. None if they do not settle."""
        proposal, wanted = guess, 12 * guess.size
        for stream in range(_PLAIN_ROUNDS):
            points, log_weights = self._weigh(proposal, stream, count)
            if np.count_nonzero(np.isfinite(log_weights)) <= 2 * wanted:
                break
            power = power_that_keeps(log_weights, wanted)
            proposal = fitted_proposal(points, normalized(power * log_weights)[0], 1)
            if power == 1:
                return proposal
        return None

    def adapted(self, proposal: Proposal) -> Proposal:
        most = min(_MOST_PILOT_DRAWS, max(self.effort.fewest_draws, 512))
        count, efficiency = _power_of_two(min(max(100 * proposal.size**2, 512), most)), 0.0
        for stream in range(_PILOT_ROUNDS):
            points, log_weights = self._weigh(proposal, stream, count)
            if np.isfinite(log_weights).sum() <= 4 * proposal.size:
                break
            before, efficiency = efficiency, effective_count(normalized(log_weights)[0]) / count
            good = efficiency > _GOOD_EFFICIENCY or _FAIR_EFFICIENCY < efficiency < 1.1 * before
            done = good and stream + 1 >= self.effort.fewest_rounds
            components = 1 if done and not stream else self.effort.components
            proposal = self.learned(points, log_weights, components)
            if done:
                break
        return proposal

    def run(self, proposal: Proposal) -> tuple[Draws, Proposal]:
        """The draws, which may not be sound, and the proposal that they came from."""
        fewest, most, _, tries, _, components, *_ = self.effort
        streams = range(_PILOT_ROUNDS, _PILOT_ROUNDS + tries)
        for stream in streams:
            slopes = jacobian(self.yardstick, proposal.centres, np.ones(proposal.centres.shape))
            proposal = proposal.turned_to(slopes[:, 0], self.effort.stretch)
            points, log_weights = self._weigh(proposal, stream, fewest)
            draws = self._judged(points, log_weights)
            if not draws.effective > 4 * proposal.size:
                break
            wanted = fewest * self._shortfall(draws) if most > fewest else fewest
            if (count := _power_of_two(min(wanted, most))) > fewest:
                more = self._weigh(proposal, stream, count, skip=fewest)
                points, log_weights = np.vstack([points, more[0]]), np.r_[log_weights, more[1]]
                draws = self._judged(points, log_weights)
            if draws.sound or stream == streams[-1]:
                break
            proposal = self.learned(points, log_weights, components).widened(_OVERLAP)
        return draws, proposal

    def best_draws(self, first: Proposal) -> Draws:
        """The first that are sound, by tempering if need be, or else the most effective."""
        draws, proposal = self.run(self.adapted(first))
        if draws.sound or not self.effort.may_temper:
            return draws
        start = proposal.mixed(proposal.widened(3.0), 0.3)
        if (walked := tempered_draws(self.density, start, self.seed)) is None:
            return draws
        again, _ = self.run(self.learned(walked.points, np.log(walked.weights), most=24))
        if again.sound:
            return replace(again, method="tempering")
        return walked if walked.sound else max(draws, walked, key=lambda some: some.effective)

    def _judged(self, points: Array, log_weights: Array) -> Draws:
        if not np.isfinite(log_weights.max()):
            return Draws(points, np.zeros(len(points)), -np.inf, 0.0, np.inf)
        raw, log_mass = normalized(log_weights)
        weights, shape = pareto_smoothed(raw)
        effective = effective_count(weights)
        draws = Draws(points, weights, log_mass, effective, shape, enough=self.effort.enough)
        if not self.effort.precise:
            return draws
        values = np.where(weights > 0, self.yardstick(points)[:, 0], 0.0)
        return replace(draws, yardsticks=values)

    def _shortfall(self, draws: Draws) -> float:
        """How many times as many draws are needed."""
        shortfall = (1 + self.effort.share) * draws.enough / draws.effective
        if draws.yardsticks is None:
            return shortfall
        error = relative_error_of_limits(draws.yardsticks, draws.weights)
        return max(self.effort.share * (error / _LIMIT_ERROR) ** 2, shortfall)


def _power_of_two(at_least: float) -> int:
    return int(2 ** np.ceil(np.log2(max(at_least, 1))))
