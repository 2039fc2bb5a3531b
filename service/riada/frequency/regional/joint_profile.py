"""Profile limits under the joint regional TCEV.

The other sites matter to a site only through their profile over the shared ln λ and ln θ. That is
tabulated once for all, so the cost stays linear in the sites.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from riada.frequency.arrays import Array, quietly
from riada.frequency.derivatives import Taylor, to_taylor
from riada.frequency.distributions.family import points_from
from riada.frequency.distributions.tcev import TCEV
from riada.frequency.estimation.likelihood import Likelihood
from riada.frequency.model import Model, Targets
from riada.frequency.regional.estimate import RegionalEstimate
from riada.frequency.regional.joint import fit_own_coordinates
from riada.frequency.regional.joint_tcev import OWN
from riada.frequency.sample import Sample
from riada.frequency.uncertainty.profile import Limits, Surface, profile_limits, searches_for

_MODEL = Model(TCEV)
_BOX = np.array(TCEV.shape_bounds)
_ORDERS = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))
_FIRST_REACH = 1.6  # Times the reach of the region if the likelihood were quadratic.
_MOST_WIDENINGS = 6
_MARGIN = 0.5


@dataclass(frozen=True)
class _Table:
    """Each site's best point and log-likelihood (nodes, nodes, sites, ...) over the two axes."""

    axes: tuple[Array, Array]
    points: Array
    values: Array


def _tabulate(sample: Sample, site_points: Array, box: Array, centre: Array) -> _Table:
    """Nodes crowd around the centre, as the box may be stretched far towards a bound."""
    nodes = 21 if sample.rows <= 50 else 13
    first, second = (
        middle + np.sinh(np.linspace(np.arcsinh(low - middle), np.arcsinh(high - middle), nodes))
        for (low, high), middle in zip(box, centre, strict=True)
    )
    shared = points_from(first[:, None, None], second[None, :, None])
    starts = points_from(*site_points.T[:OWN], shared[..., 0], shared[..., 1])
    rows = np.tile(np.arange(sample.rows), nodes * nodes)
    ends = fit_own_coordinates(_MODEL, sample, rows, starts.reshape(-1, 4), OWN)
    return _Table(
        (first, second), ends.points.reshape(starts.shape), ends.values.reshape(starts.shape[:3])
    )


def _covering_table(
    sample: Sample, site_points: Array, box: Array, centre: Array, floor: float
) -> _Table:
    for _ in range(_MOST_WIDENINGS):
        table = _tabulate(sample, site_points, box, centre)
        total = table.values.sum(axis=-1)
        touched = np.array([[total[0], total[-1]], [total[:, 0], total[:, -1]]]).max(axis=-1)
        growing = (touched > floor - _MARGIN) & (box != _BOX)
        if not growing.any():
            break
        wider = centre[:, None] + 2.5 * (box - centre[:, None])
        box = np.clip(np.where(growing, wider, box), _BOX[:, :1], _BOX[:, 1:])
    return table


def _site_surface(sample: Sample, table: _Table) -> Surface:
    """A site's own log-likelihood plus the others' profile, within the table."""
    likelihood, total = Likelihood(_MODEL, sample), table.values.sum(axis=-1)
    low, high = np.array([axis[[0, -1]] for axis in table.axes]).T
    others = [
        scipy.interpolate.RectBivariateSpline(*table.axes, total - own)
        for own in table.values.transpose(2, 0, 1)
    ]

    def surface(points: Array, sites: Array) -> Taylor:
        value, gradient, hessian = likelihood(points, sites)
        jet = np.empty((len(_ORDERS), len(points)))
        order = np.argsort(sites, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(sites[order])) + 1):
            spline, at = others[sites[rows[0]]], points[rows, OWN:].T
            jet[:, rows] = [spline.ev(at[0], at[1], dx, dy) for dx, dy in _ORDERS]
        rest = to_taylor(jet, 2)
        gradient[:, OWN:] += rest.gradient
        hessian[:, OWN:, OWN:] += rest.hessian
        inside = ((points[:, OWN:] >= low - 1e-9) & (points[:, OWN:] <= high + 1e-9)).all(axis=1)
        return Taylor(np.where(inside, value + rest.value, -np.inf), gradient, hessian)

    return surface


@quietly
def joint_profile(
    sample: Sample,
    estimate: RegionalEstimate,
    shared_errors: Array,
    targets: Targets,
    cutoff: float,
) -> tuple[Limits, Limits]:
    """The limits of the sites (sites, targets), and of the growth curve (targets)."""
    assert estimate.maxima is not None
    maxima, best = estimate.maxima, estimate.site_points[0]
    floor, centre = float(maxima.values[0]) - cutoff, best[0, OWN:]
    box = _BOX
    if maxima.reduced[0]:
        centre = np.array([-3.0, -1.0])
    elif np.isfinite(shared_errors).all():
        near = maxima.ends.points[0, maxima.ends.values[0] > floor, OWN:]
        reach = _FIRST_REACH * np.sqrt(2 * cutoff) * shared_errors
        box = np.column_stack([near.min(axis=0) - reach, near.max(axis=0) + reach])
        box = np.clip(box, _BOX[:, :1], _BOX[:, 1:])
    table = _covering_table(sample, best, box, centre, floor)
    total = table.values.sum(axis=-1)

    # Besides the best point, start from the region's lightest and heaviest tails.
    inside = table.points[total > floor + 0.05]
    rare = TCEV.standard_quantile(np.array([1e-2, 1e-4]), [inside[:, 0, 2:3], inside[:, 0, 3:]])
    extremes: Array | list[int] = (
        np.unique([rare.argmin(axis=0), rare.argmax(axis=0)]) if len(inside) else []
    )
    seeds = np.concatenate([best[None], inside[extremes]]).swapaxes(0, 1)
    searches = searches_for(_MODEL, sample, best, targets, _site_surface(sample, table))
    sites = profile_limits(searches, seeds, np.full((sample.rows, len(targets.aep)), floor))
    return sites, _growth_limits(table, total, floor, targets)


def _growth_limits(table: _Table, total: Array, floor: float, targets: Targets) -> Limits:
    fine = [np.interp(np.linspace(0, len(a) - 1, 300), np.arange(len(a)), a) for a in table.axes]
    inside = scipy.interpolate.RectBivariateSpline(*table.axes, total)(fine[0], fine[1]) >= floor
    # The extremes lie on the region's rim.
    rim = inside & ~(np.roll(inside, 1, axis=0) & np.roll(inside, -1, axis=0))
    rim[[0, -1]] = inside[[0, -1]]
    log_lambda, log_theta = (
        axis[index, None] for axis, index in zip(fine, np.nonzero(rim), strict=True)
    )
    growth = TCEV.standard_quantile(targets.aep, [log_lambda, log_theta])
    if not growth.size:
        return Limits(*np.full((2, len(targets.aep)), np.nan))
    unlimited = (log_theta[growth.argmax(axis=0), 0] < _BOX[1, 0] + 1) & (growth.max(axis=0) > 1e3)
    return Limits(growth.min(axis=0), np.where(unlimited, np.inf, growth.max(axis=0)))
