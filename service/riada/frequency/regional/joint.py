"""One likelihood for a region: each site has its own leading coordinates, and shares the rest.

The Hessian is a block arrow. For given shared coordinates the sites are independent and are solved
as one batch; Newton's method on the shared ones then uses the Schur complement. Time and memory
stay linear in the sites.
"""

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


@quietly
def joint_ascent(model: Model, region: Region, starts: Array, own: int) -> tuple[Ascent, Array]:
    """Climb from starts (replicates, n, sites, size), skipping those that hold NaN.

    Gives the ends of the shared coordinates (replicates, n, ...), and all the sites' points.
    """
    replicates, count, sites, size = starts.shape
    owners = np.arange(region.whole.rows).reshape(replicates, sites).repeat(count, axis=0)
    # Each problem's best so far, from which its next fits start.
    best = starts.reshape(-1, sites, size).copy()
    follows, values = np.zeros((len(best), sites, own, size - own)), np.full(len(best), -np.inf)

    def profile(shared: Array, problems: Array) -> Taylor:
        """The region's log-likelihood at shared coordinates, with every site at its best."""
        rows, points = owners[problems].ravel(), best[problems]
        change = shared[:, None] - points[..., own:]
        drift = np.vecdot(follows[problems], change[:, :, None])
        reach = model.scales(points)[..., :own]
        points[..., :own] += np.clip(drift, -reach, reach)
        points[..., own:] = shared[:, None]
        ends = fit_own_coordinates(model, region.whole, rows, points.reshape(-1, size), own)
        _, gradient, hessian = Likelihood(model, region.whole)(ends.points, rows)
        curvature, follow = shared_part(hessian.reshape(-1, sites, size, size), own)
        value = np.where(ends.converged, ends.values, -np.inf).reshape(-1, sites).sum(axis=1)
        better = (value >= values[problems]) & np.isfinite(curvature).all(axis=(1, 2, 3))
        best[problems[better]] = ends.points.reshape(points.shape)[better]
        follows[problems[better]], values[problems[better]] = follow[better], value[better]
        slope = gradient.reshape(points.shape)[..., own:].sum(axis=1)
        return Taylor(value, slope, curvature.sum(axis=1))

    lower, upper = (side[0, own:] for side in model.bounds(region.whole))
    ends = maximize(
        profile, best[:, 0, own:].copy(), (lower, upper), np.ones_like,
        tolerance=1e-9, stop_at=model.family.nested is not None,
    )  # fmt: skip
    ends = ends.map(lambda array: array.reshape(replicates, count, *array.shape[1:]))
    return ends, best.reshape(starts.shape)
