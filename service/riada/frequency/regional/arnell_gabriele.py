"""The iterated regional TCEV of Arnell and Gabriele (1988)."""

import numpy as np

from riada.frequency.arrays import quietly
from riada.frequency.distributions.tcev import TCEV
from riada.frequency.estimation.maximum_likelihood import maximum_likelihood
from riada.frequency.model import Model
from riada.frequency.regional.estimate import RegionalEstimate
from riada.frequency.regional.joint import fit_own_coordinates
from riada.frequency.regional.joint_tcev import OWN, joint_ml
from riada.frequency.regional.region import Region

_ROUNDS = 4


@quietly
def arnell_gabriele(region: Region) -> RegionalEstimate:
    """Standardize by each site's own TCEV; then fit the pool and the sites in turn.

    Every round raises the joint likelihood, so the iteration ends at one of its maxima, but may
    take hundreds of rounds, or pick a low one. So Newton's method finishes it, and the best of
    that end and `joint_ml`'s own is the answer.
    """
    model, rows = Model(TCEV), np.arange(region.whole.rows)
    shape = (region.replicates, region.sites, model.size)
    sites = maximum_likelihood(model, region.whole).points.reshape(shape)
    for _ in range(_ROUNDS):
        growth = maximum_likelihood(model, region.pooled(sites[..., :OWN])).points
        starts = TCEV.rescaled(growth[:, None], sites[..., :OWN]).reshape(len(rows), -1)
        sites = fit_own_coordinates(model, region.whole, rows, starts, OWN).points.reshape(shape)
    return joint_ml(region, sites[:, None])
