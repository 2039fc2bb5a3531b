"""Adaptive importance sampling: learn a proposal from a few rounds of draws, then draw from it."""

from collections.abc import Callable
from dataclasses import dataclass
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
_TAIL_STRETCH = 1.4
# Aimed at in the yardstick's limits, were the draws independent. Even ones do several times better.
_LIMIT_ERROR = 0.027


class Effort(NamedTuple):
    """`tries` is how often draws that are not sound are drawn again, the first time included.

    Unless it is `precise`, only as many are drawn as make them sound.
    """

    fewest_draws: int
    most_draws: int
    fewest_rounds: int = 1
    tries: int = 4
    may_temper: bool = True
    components: int = 10
    precise: bool = True


class _Weighed(NamedTuple):
    points: Array
    log_weights: Array

    def draws(self) -> Draws:
        if not np.isfinite(self.log_weights.max()):
            return Draws(self.points, np.zeros(len(self.points)), -np.inf, 0.0, np.inf)
        raw, log_mass = normalized(self.log_weights)
        weights, shape = pareto_smoothed(raw)
        return Draws(self.points, weights, log_mass, effective_count(weights), shape)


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

    def adapted(self, proposal: Proposal) -> Proposal:
        most = _MOST_PILOT_DRAWS if self.effort.precise else self.effort.fewest_draws // 2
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
        fewest, most, _, tries, _, components, _ = self.effort
        streams = range(_PILOT_ROUNDS, _PILOT_ROUNDS + tries)
        for stream in streams:
            slopes = jacobian(self.yardstick, proposal.centres, np.ones(proposal.centres.shape))
            proposal = proposal.turned_to(slopes[:, 0], _TAIL_STRETCH)
            weighed = self._weigh(proposal, stream, fewest)
            draws = weighed.draws()
            if not draws.effective > 4 * proposal.size:
                break
            wanted = fewest * self._shortfall(draws) if most > fewest else fewest
            if (count := _power_of_two(min(wanted, most))) > fewest:
                more = self._weigh(proposal, stream, count, skip=fewest)
                weighed = _Weighed(*map(np.concatenate, zip(weighed, more, strict=True)))
                draws = weighed.draws()
            if draws.sound or stream == streams[-1]:
                break
            proposal = self.learned(*weighed, components).widened(_OVERLAP)
        return draws, proposal

    def _shortfall(self, draws: Draws) -> float:
        """How many times as many draws are needed."""
        if not self.effort.precise:
            return 1.1 * ENOUGH_EFFECTIVE_DRAWS / draws.effective
        kept = draws.weights > 0
        error = relative_error_of_limits(
            self.yardstick(draws.points[kept])[:, 0], draws.weights[kept]
        )
        return max((error / _LIMIT_ERROR) ** 2, 2 * ENOUGH_EFFECTIVE_DRAWS / draws.effective)


def _power_of_two(at_least: float) -> int:
    return int(2 ** np.ceil(np.log2(max(at_least, 1))))
