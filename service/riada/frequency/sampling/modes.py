"""A first proposal, with a component at each maximum of the density."""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.derivatives import Taylor, stencil, taylor_from_stencil
from riada.frequency.estimation.newton import maximize
from riada.frequency.sampling.draws import LogDensity
from riada.frequency.sampling.proposal import Proposal

_STEP = 1e-3
_CLOSE_ENOUGH = 1e-2
_MOST_ITERATIONS = 60
# A maximum this far below the highest, in ln density, holds no mass.
_NEGLIGIBLE = 15.0
_LARGEST_SD = 2.0


def proposal_at_modes(density: LogDensity, starts: Array) -> Proposal | None:
    """None where the density vanishes at every start. Coordinates must be of order 1."""
    size = starts.shape[1]

    def taylor(points: Array, problems: Array | None = None) -> Taylor:
        around = points + _STEP * stencil(size)[:, None]
        values = density(around.reshape(-1, size)).reshape(around.shape[:2])
        return taylor_from_stencil(values, np.full(points.shape, _STEP))

    ends = maximize(
        taylor,
        starts,
        (np.array(-np.inf), np.array(np.inf)),
        np.ones_like,
        tolerance=_CLOSE_ENOUGH,
        max_iterations=_MOST_ITERATIONS,
    )
    high = np.flatnonzero(ends.values > ends.values.max() - _NEGLIGIBLE)
    if not high.size:
        return None
    points = ends.points[high]
    values, _, hessians = taylor(points)
    curvatures, axes = np.linalg.eigh(-hessians)
    curvatures = np.maximum(np.abs(curvatures), _LARGEST_SD**-2)
    # The symmetric root does not depend on the signs or the order of the axes.
    roots = axes * curvatures[:, None] ** -0.5 @ axes.mT
    kept: list[int] = []
    for mode in range(len(points)):
        apart = np.linalg.solve(roots[kept], (points[mode] - points[kept])[..., None])
        if (np.square(apart).sum(axis=(1, 2)) > 1).all():
            kept.append(mode)
    mass = special.softmax((values - np.log(curvatures).sum(axis=1) / 2)[kept])
    return Proposal((mass + 1 / len(kept)) / 2, points[kept], roots[kept])
