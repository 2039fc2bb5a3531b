"""The weights of the families of an average."""

from collections.abc import Sequence

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.bayes.belief import Belief
from riada.frequency.record import YearTable

_UNSURPRISING = 0.05


def shares_by_large_floods(beliefs: Sequence[Belief], table: YearTable, before: Array) -> Array:
    """As `before`, but for families under which the large floods are surprisingly large or small.

    Two are looked at: the largest of all, and the one that an eighth of the gauged years reached.
    Weights by evidence did worse on real rivers, since they go by the many ordinary floods.
    """
    largest = table.largest_flood
    as_large = np.array([belief.chance_of_reaching(largest, table) for belief in beliefs])
    # Where bounds may hide a larger flood, the largest known cannot be too small.
    known = table.upper[table.lower > -np.inf].max() == largest
    chance = np.minimum(as_large, 1 - as_large) if known else as_large
    gauged = table if table.plain else table.systematic()
    rank = -(-gauged.total_years // 8)
    if 0 < rank <= len(gauged.lower) and not table.covariates.size:
        flow = np.sort(gauged.lower)[-rank]
        if flow > 0 and not ((gauged.lower < flow) & (gauged.upper > flow)).any():
            reached = np.array([belief.chance_of_as_many(flow, rank, gauged) for belief in beliefs])
            chance = np.minimum(chance, np.minimum(reached, 1 - reached))
    weights = before * np.clip(chance / _UNSURPRISING, 1e-12, 1.0)
    return np.asarray(weights / weights.sum())
