"""The weights of the families of an average."""

from collections.abc import Sequence

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.bayes.belief import Belief
from riada.frequency.model import stationary_targets
from riada.frequency.record import YearTable
from riada.frequency.sampling.weighted import percentiles

_UNSURPRISING = 0.05
# A family is wild if it gives more than this chance to a flood so many times the largest.
_WILD_MULTIPLE, _WILD_CHANCE = 20, 0.005
_USUAL_YEARS = 50


def shares_by_large_floods(beliefs: Sequence[Belief], table: YearTable, before: Array) -> Array:
    """As `before`, but for families that are wild, or that the large floods surprise.

    Weights by evidence did worse on real rivers, since they go by the many ordinary floods.
    """
    plausible, tame = merits(beliefs, table)
    weights = before * plausible * tame
    return np.asarray(weights / weights.sum())


def merits(beliefs: Sequence[Belief], table: YearTable) -> tuple[Array, Array]:
    """How plausible each finds the large floods, and how tame its tail is. At best both are 1."""
    flows = table.largest_flood * np.array([1, _WILD_MULTIPLE])
    as_large, wild = np.transpose([belief.chances_of_reaching(flows, table) for belief in beliefs])
    plausible = np.clip(_chance(beliefs, table, as_large) / _UNSURPRISING, 1e-12, 1.0)
    return plausible, _tameness(wild)


def shares_without_a_record(beliefs: Sequence[Belief], before: Array) -> Array:
    """As `before`, but for wild families. The flood of a usual record stands for its largest."""
    whole, target = Belief.mixture(beliefs, before), stationary_targets([_USUAL_YEARS])
    [largest] = percentiles(whole.quantile_draws(target), whole.weights, np.array([0.5]))
    wild = [own.exceedance(_WILD_MULTIPLE * largest, target.covariates)[0] for own in beliefs]
    weights = before * _tameness(_USUAL_YEARS * np.array(wild))
    return np.asarray(weights / weights.sum())


def _tameness(wild: Array) -> Array:
    return np.asarray(_WILD_CHANCE / np.maximum(wild, _WILD_CHANCE))


def _chance(beliefs: Sequence[Belief], table: YearTable, as_large: Array) -> Array:
    """Of a flood so large or small: the largest, or what an eighth of the gauged years reached."""
    # Where bounds may hide a larger flood, the largest known cannot be too small.
    known = table.upper[table.lower > -np.inf].max() == table.largest_flood
    chance = np.minimum(as_large, 1 - as_large) if known else as_large
    gauged = table.systematic()
    rank = -(-gauged.total_years // 8)
    if 0 < rank <= len(gauged.lower) and not table.covariates.size:
        flow = np.sort(gauged.lower)[-rank]
        if flow > 0 and not ((gauged.lower < flow) & (gauged.upper > flow)).any():
            reached = np.array([belief.chance_of_as_many(flow, rank, gauged) for belief in beliefs])
            chance = np.minimum(chance, np.minimum(reached, 1 - reached))
    return np.asarray(chance)
