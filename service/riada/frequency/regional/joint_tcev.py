"""The regional TCEV by one likelihood: λ1 and θ1 for every site, and shared λ and θ."""

from dataclasses import replace

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions.family import coordinates, points_from
from riada.frequency.distributions.gumbel import GUMBEL
from riada.frequency.distributions.tcev import TCEV
from riada.frequency.distributions.two_components import FEWEST_FLOODS
from riada.frequency.estimation.maximum_likelihood import Maxima, maximum_likelihood, or_nested
from riada.frequency.estimation.newton import Ascent
from riada.frequency.model import Model
from riada.frequency.regional.estimate import RegionalEstimate
from riada.frequency.regional.joint import joint_ascent
from riada.frequency.regional.pooled import frances
from riada.frequency.regional.region import Region

OWN = 2
_FAINT_SECOND_COMPONENT = (-3.0, -0.7)
# Besides the pooled fit: a rare and far second component, and a common and near one.
_GENERAL_STARTS = points_from(0.0, np.array([0, -0.4]), np.log([0.05, 0.8]), np.log([0.15, 0.45]))


@quietly
def joint_ml(region: Region, more_starts: Array | None = None) -> RegionalEstimate:
    """The best admissible maximum, or else Gumbels. Starts are (replicates, n, sites, 4)."""
    pooled = frances(region)
    general = np.broadcast_to(_GENERAL_STARTS, (region.replicates, *_GENERAL_STARTS.shape))
    curves = np.concatenate([pooled.growth[:, None], general], axis=1)
    model, starts = Model(TCEV), TCEV.rescaled(curves[:, :, None], pooled.scalings[:, None])
    if more_starts is not None:
        starts = np.concatenate([more_starts, starts], axis=1)
    starts[starts[..., 2] == TCEV.vanished[0], OWN:] = _FAINT_SECOND_COMPONENT
    ends, site_ends = joint_ascent(model, region, starts, OWN)
    ends = replace(
        ends,
        points=site_ends[:, :, 0] * [0, 0, 1, 1],
        at_bound=np.pad(ends.at_bound, ((0, 0), (0, 0), (OWN, 0))),
    )

    by_start = site_ends.swapaxes(0, 1).reshape(starts.shape[1], -1, 4)
    shares = TCEV.ordinary_share(region.whole.values, coordinates(by_start))
    ordinary = np.vecdot(shares, region.whole.exact.weights).reshape(
        -1, region.replicates, region.sites
    )
    interior = ends.converged & ends.definite & ~ends.at_bound.any(axis=-1)
    interior &= ordinary.mean(axis=-1).T >= FEWEST_FLOODS
    chosen = np.where(interior, ends.values, -np.inf).argmax(axis=1)
    own = Maxima(
        ends, interior, chosen, np.asarray(interior.any(axis=1)), np.zeros(len(chosen), dtype=bool)
    )

    gumbels = maximum_likelihood(Model(GUMBEL), region.whole)
    best = gumbels.ends.map(
        lambda a: gumbels.of_best(a).reshape(region.replicates, region.sites, *a.shape[2:])
    )
    simple = Ascent(
        np.zeros((region.replicates, 2)),
        gumbels.values.reshape(best.values.shape).sum(axis=1),
        np.asarray(best.converged.all(axis=1)),
        np.asarray(best.definite.all(axis=1)),
        np.asarray(best.at_bound.any(axis=1)),
        best.gradient_norm.max(axis=1),
        best.iterations.max(axis=1),
    )
    maxima = or_nested(model, own, simple)
    site_ends = np.concatenate([site_ends, TCEV.embed(best.points)[:, None]], axis=1)
    return RegionalEstimate(model, maxima.points, maxima.of_best(site_ends)[..., :OWN], maxima)
