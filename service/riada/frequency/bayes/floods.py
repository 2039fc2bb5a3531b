"""The whole curve of a mixture of beliefs, and of each of them, from one pass over the draws."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, gumbel_variate, quietly
from riada.frequency.bayes.belief import Belief
from riada.frequency.model import Targets
from riada.frequency.roots import Roots, interpolated_roots, secant
from riada.frequency.sampling.weighted import percentiles

#: Every curve is found at these, and at those that are asked for.
CURVE_RETURN_PERIODS = (
    1.01, 1.1, 1.4, 2, 3, 5, 7, 10, 15, 25, 50, 100, 200, 500, 1000, 3000, 1e4, 1e5, 1e6, 1e7,
)  # fmt: skip

_ONE_SD = float(special.ndtr(1.0))
_FLOWS_BEYOND_THE_MEDIANS = 4
# In ln flow, from the line through the last two points.
_SHARP_TURN = 0.15
# Interpolated floods are solved for where they may be farther off than this, in ln flow: the
# mixture's that were not asked for, and a single belief's that were and were not.
_OF_WHOLE, _OF_ONE, _OF_A_LINE = 5e-3, 1e-2, 0.1


class Floods(NamedTuple):
    """One of each for a return period. `spread` is half the width of the central 68%."""

    predictive: Array
    median: Array
    lower: Array
    upper: Array
    spread: Array


class Reading(NamedTuple):
    """`return_periods` rise. `each` belief has only its predictive flood where none was asked."""

    return_periods: Array
    whole: Floods
    each: list[Floods]


@quietly
def read_curves(
    beliefs: Sequence[Belief],
    shares: Array,
    asked: Sequence[float],
    level: float,
    *,
    at: Array | None = None,
    apart: bool = False,
) -> Reading:
    """`at` is one row of covariates. With `apart`, each belief is read alone too."""
    row, whole = np.empty((1, 0)) if at is None else at[None], Belief.mixture(beliefs, shares)
    levels = np.array([0.5, (1 - level) / 2, (1 + level) / 2, 1 - _ONE_SD, _ONE_SD])
    periods, more = np.empty(0), np.union1d(CURVE_RETURN_PERIODS, asked)
    while len(more) > len(periods):  # Seldom twice.
        periods = more
        usual, wanted = ((periods[:, None] == own).any(1) for own in (CURVE_RETURN_PERIODS, asked))
        targets = Targets(1 / periods, row.repeat(len(periods), axis=0))
        draws = [belief.quantile_draws(targets) for belief in beliefs]
        every = np.hstack(draws)
        limits = percentiles(every, whole.weights, levels)
        more = np.union1d(periods, _about_sharp_turns(limits[0, usual]))

    # The table does not depend on what is asked, so no flood does.
    flows = _flows_to_tabulate(limits[0, usual], every[usual])
    rows = row.repeat(len(flows), axis=0)
    chances = np.array([belief.exceedance(flows, rows) for belief in beliefs])
    chances = np.vstack([shares @ chances, *(chances if apart else ())])
    guesses = interpolated_roots(
        np.log(flows[1:]), gumbel_variate(chances[:, 1:]), gumbel_variate(targets.aep)
    )

    def floods(index: int, belief: Belief, own: Array, limits: Array, allowed: Array) -> Floods:
        guess = Roots(*(part[index] for part in guesses))
        wet = chances[index, 0] > targets.aep
        predictive = _predictive(belief, targets, own, guess, wet & ~(guess.error < allowed))
        median, lower, upper, below, above = limits
        return Floods(np.where(wet, predictive, 0.0), median, lower, upper, (above - below) / 2)

    each = []
    for index, (belief, own) in enumerate(zip(beliefs, draws, strict=True) if apart else ()):
        some = np.full(limits.shape, np.nan)
        some[:, wanted] = percentiles(own[wanted], belief.weights, levels)
        each.append(floods(index + 1, belief, own, some, np.where(wanted, _OF_ONE, _OF_A_LINE)))
    return Reading(periods, floods(0, whole, every, limits, _OF_WHOLE * ~wanted), each)


def _about_sharp_turns(medians: Array) -> Array:
    """More return periods, so that the curve can be read where a second component takes over."""
    periods = np.array(CURVE_RETURN_PERIODS)
    widths = np.diff(gumbel_variate(1 / periods))
    turns = np.abs(np.diff(np.diff(np.log(medians)) / widths)) * np.minimum(widths[:-1], widths[1:])
    sharp = np.pad((turns > _SHARP_TURN) & (periods[1:-1] >= 3) & (periods[1:-1] < 1000), 1)
    return np.asarray(np.sqrt(periods[:-1] * periods[1:])[sharp[:-1] | sharp[1:]].round(1))


def _flows_to_tabulate(medians: Array, draws: Array) -> Array:
    """Zero, then flows that span the predictive curves, which lie wider than the medians."""
    lowest, top = draws[0].min(), np.clip(draws[-1].max(), 1e-300, 1e300)
    steps = np.linspace(0, 1, _FLOWS_BEYOND_THE_MEDIANS + 1)[1:] ** 1.5
    flows = np.concatenate([[lowest], medians, medians[-1] * (top / medians[-1]) ** steps])
    flows = np.sort(flows[(flows > 0) & (flows < np.inf)])
    return np.concatenate([[0.0], flows[np.diff(flows, prepend=0.0) > 1e-9 * flows]])


def _predictive(
    belief: Belief, targets: Targets, draws: Array, guess: Roots, rough: Array
) -> Array:
    """It lies between the lowest and the highest of the draws' own floods."""
    flows, rows = np.exp(guess.root), np.flatnonzero(rough)
    if not rows.size:
        return np.asarray(flows)
    aep, covariates = targets.aep[rows], targets.covariates[rows]

    def surplus(log_flows: Array, live: Array) -> Array:
        """On the Gumbel variate, where the curve is nearly straight."""
        chance = belief.exceedance(np.exp(log_flows), covariates[live])
        return np.asarray(gumbel_variate(chance) - gumbel_variate(aep[live]))

    lowest, highest = draws[rows].min(axis=1), np.minimum(draws[rows].max(axis=1), 1e300)
    floor = np.where(lowest > 0, lowest, 1e-12 * np.fmin(highest, flows[rows]) + 1e-300)
    within = np.log(floor), np.log(highest)
    flows[rows] = np.exp(secant(surplus, within, guess.root[rows], guess.run[rows]))
    return np.asarray(flows)
