"""One likelihood for a region: each site has its own leading coordinates, and shares the rest.

The Hessian is a block arrow. For given shared coordinates the sites are independent and are solved
as one batch; Newton's method on the shared ones then uses the Schur complement. Time and memory
stay linear in the sites.
"""

from dataclasses import dataclass

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.derivatives import Taylor
from riada.frequency.estimation.likelihood import Likelihood
from riada.frequency.estimation.newton import Ascent, maximize
from riada.frequency.model import Model
from riada.frequency.regional.region import Region
from riada.frequency.sample import Sample


def fit_own_coordinates(
    model: Model, sample: Sample, rows: Array, starts: Array, own: int
) -> Ascent:
    """Maximize each row's likelihood over the first `own` coordinates of its start."""
    free = np.arange(model.size) < own
    lower, upper = (np.where(free, side[rows], starts) for side in model.bounds(sample))
    return maximize(Likelihood(model, sample, rows), starts, (lower, upper), model.scales)


@quietly
def shared_part(matrix: Array, own: int) -> tuple[Array, Array]:
    """The Schur complement of a site's matrix, and how its own coordinates follow the shared."""
    block, coupling = matrix[..., :own, :own], matrix[..., :own, own:]
    sound = np.abs(np.linalg.det(block))[..., None, None] > 0
    follow = -np.linalg.solve(
        np.where(sound, block, np.eye(own)), np.where(sound, coupling, np.nan)
    )
    return matrix[..., own:, own:] + coupling.mT @ follow, follow


def with_region(information: Array, others: Array, own: int) -> Array:
    """Each site's information (sites, ...), plus what the `others` know of the shared part."""
    shared = shared_part(others, own)[0]
    total = information.copy()
    total[:, own:, own:] += shared.sum(axis=0) - shared
    return total


@dataclass
class _SharedProfile:
    """The region's log-likelihood at shared coordinates, with every site at its best."""

    model: Model
    sample: Sample
    own: int
    rows: Array  # (problems, sites)
    points: Array  # (problems, sites, size): the best so far, from which the next fits start
    follow: Array
    values: Array

    def __call__(self, shared: Array, problems: Array) -> Taylor:
        own, rows, starts = self.own, self.rows[problems], self.points[problems]
        change = shared[:, None] - starts[..., own:]
        drift = np.vecdot(self.follow[problems], change[:, :, None])
        reach = self.model.scales(starts)[..., :own]
        starts[..., :own] += np.clip(drift, -reach, reach)
        starts[..., own:] = shared[:, None]
        flat = rows.ravel()
        ends = fit_own_coordinates(
            self.model, self.sample, flat, starts.reshape(len(flat), -1), own
        )
        _, gradient, hessian = Likelihood(self.model, self.sample)(ends.points, flat)
        curvature, follow = (
            a.reshape(*rows.shape, *a.shape[1:]) for a in shared_part(hessian, own)
        )
        value = np.where(ends.converged, ends.values, -np.inf).reshape(rows.shape).sum(axis=1)
        better = (value >= self.values[problems]) & np.isfinite(curvature).all(axis=(1, 2, 3))
        self.points[problems[better]] = ends.points.reshape(starts.shape)[better]
        self.follow[problems[better]], self.values[problems[better]] = follow[better], value[better]
        slope = gradient[:, own:].reshape(*rows.shape, -1).sum(axis=1)
        return Taylor(value, slope, curvature.sum(axis=1))


@quietly
def joint_ascent(model: Model, region: Region, starts: Array, own: int) -> tuple[Ascent, Array]:
    """Climb from starts (replicates, n, sites, size), skipping those that hold NaN.

    Gives the ends of the shared coordinates (replicates, n, ...), and all the sites' points.
    """
    replicates, count, sites, size = starts.shape
    points = starts.reshape(-1, sites, size).copy()
    rows = np.arange(region.whole.rows).reshape(replicates, sites).repeat(count, axis=0)
    follow = np.zeros((len(points), sites, own, size - own))
    profile = _SharedProfile(
        model, region.whole, own, rows, points, follow, np.full(len(points), -np.inf)
    )
    lower, upper = (side[0, own:] for side in model.bounds(region.whole))
    ends = maximize(
        profile, points[:, 0, own:].copy(), (lower, upper), np.ones_like,
        tolerance=1e-9, stop_at=model.family.nested is not None,
    )  # fmt: skip
    ends = ends.map(lambda array: array.reshape(replicates, count, *array.shape[1:]))
    return ends, profile.points.reshape(starts.shape)
