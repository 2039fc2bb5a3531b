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


class _Weighed(NamedTuple):
    points: Array
    log_weights: Array

    def draws(self, enough: float) -> Draws:
        if not np.isfinite(self.log_weights.max()):
            return Draws(self.points, np.zeros(len(self.points)), -np.inf, 0.0, np.inf)
        raw, log_mass = normalized(self.log_weights)
        weights, shape = pareto_smoothed(raw)
        return Draws(self.points, weights, log_mass, effective_count(weights), shape, enough=enough)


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

    def _weigh(self, proposal: Proposal, stream: int, count: int, skip: int = 0) -> _Weighed:
        points = proposal.draw((self.seed, stream), count, skip)
        return _Weighed(points, self.density(points) - proposal.log_density(points))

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
            pilot = self._weigh(proposal, stream, count)
            if np.isfinite(pilot.log_weights).sum() <= 4 * proposal.size:
                break
            before, efficiency = (
                efficiency,
                effective_count(normalized(pilot.log_weights)[0]) / count,
            )
            levelled = _FAIR_EFFICIENCY < efficiency < 1.1 * before
            done = (
                efficiency > _GOOD_EFFICIENCY or levelled
            ) and stream + 1 >= self.effort.fewest_rounds
            proposal = self.learned(
                *pilot, most=1 if done and not stream else self.effort.components
            )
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
            weighed = self._weigh(proposal, stream, fewest)
            draws = self._judged(weighed)
            if not draws.effective > 4 * proposal.size:
                break
            wanted = fewest * self._shortfall(draws) if most > fewest else fewest
            if (count := _power_of_two(min(wanted, most))) > fewest:
                more = self._weigh(proposal, stream, count, skip=fewest)
                weighed = _Weighed(*map(np.concatenate, zip(weighed, more, strict=True)))
                draws = self._judged(weighed)
            if draws.sound or stream == streams[-1]:
                break
            proposal = self.learned(*weighed, components).widened(_OVERLAP)
        return draws, proposal

    def _judged(self, weighed: _Weighed) -> Draws:
        draws = weighed.draws(self.effort.enough)
        if not (self.effort.precise and draws.effective):
            return draws
        values = np.where(draws.weights > 0, self.yardstick(draws.points)[:, 0], 0.0)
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
