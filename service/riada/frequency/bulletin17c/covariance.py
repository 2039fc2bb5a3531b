"""The sampling covariance of EMA's estimates, from perception thresholds (Cohn et al., 2001).

A *curve* holds the mean, variance and skew of log10 flows on its last axis.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from riada.frequency.arrays import Array, blocks, quietly
from riada.frequency.bulletin17c.batches import each_matrix
from riada.frequency.bulletin17c.likely_estimates import central_covariance
from riada.frequency.bulletin17c.pearson import conditional_moments, partial_moments
from riada.frequency.bulletin17c.skew import RegionalSkew, regional_weight, station_skew_mse
from riada.frequency.record import YearTable

# PeakFQ's limit. Past it the density is so abrupt at its end that the asymptotic theory fails.
LARGEST_SKEW = 1.41

# Bulletin 17B's formula was fitted to short records; PeakFQ trusts it up to this length.
_LONGEST_FORMULA_RECORD = 150
_NUDGE = 1e-4
# Below this skew PeakFQ takes Wd to be 1.
_NEARLY_NORMAL = 0.04
# Bounds the memory where each uncertain flood is a block of its own.
_BLOCKS_AT_ONCE = 512


class Perception(NamedTuple):
    """Blocks of `years` in which a flood was known to be below, between or above two log10 flows.

    Between them its size was also known, in the `measured` share of those years. Each field is
    (rows, blocks), with a row a curve, or (blocks,) for all curves alike.
    """

    years: Array
    threshold: Array
    ceiling: Array
    measured: Array

    def take(self, rows: Array | int) -> "Perception":
        return Perception(*(field[rows] for field in self))


@quietly
def perception_of(table: YearTable) -> Perception:
    """As in Bulletin 17C, a flood over a threshold would have been measured.

    The exceptions are those that the record shows: floods with only a lower bound, and lone
    intervals.
    """
    table = table.select(np.isfinite(table.lower) | np.isfinite(table.upper))
    limits = np.log10(np.maximum(np.column_stack([table.threshold, table.ceiling]), 0))
    ends, block = np.unique(limits, axis=0, return_inverse=True)
    above = np.bincount(block, table.years * (table.lower >= table.threshold))
    unbounded = np.bincount(block, table.years * (table.upper == np.inf))
    measured = np.where(ends[:, 1] < np.inf, 0, 1 - unbounded / np.maximum(above, 1))
    return Perception(np.bincount(block, table.years), ends[:, 0], ends[:, 1], measured)


def gauged(years: Array | float) -> Perception:
    years = np.asarray(years)[..., None]
    far = np.full(years.shape, np.inf)
    return Perception(years, -far, far, np.ones(years.shape))


def alike(
    perceptions: Sequence[Perception], screened: Sequence[bool]
) -> Iterator[tuple[list[int], Perception, bool]]:
    """Records that can be rows of one calculation: their places, and how they were observed."""
    groups = defaultdict(list)
    for place, perception in enumerate(perceptions):
        groups[len(perception.years), screened[place]].append(place)
    for (width, was_screened), places in groups.items():
        for part in blocks(len(places), _BLOCKS_AT_ONCE // width):
            fields = np.stack([perceptions[place] for place in places[part]], axis=1)
            yield places[part], Perception(*fields), was_screened


@quietly
def asymptotic_covariance(perception: Perception, curves: Array) -> Array:
    """A⁻¹ B A⁻ᵀ, for curves (rows, 3), in units that make the mean 0 and the variance 1."""
    slopes, scatter = _slopes_and_scatter(perception, curves)
    inverse = each_matrix(np.linalg.inv, slopes)
    return np.asarray(inverse @ scatter @ inverse.mT)


@quietly
def determinant_ratio(perception: Perception, curves: Array) -> Array:
    """Wd = det A / det A[:2, :2], with A for one year: the HWN factor of PeakFQ 7.5 and 8.

    It is 1 for a gauged record. Censored years repeat whatever skew they are given, so without
    it the regional skew counts once more for each of them.
    """
    slopes = _slopes_and_scatter(perception, curves)[0]
    years = perception.years.sum(axis=-1)
    ratio = np.linalg.det(slopes) / np.linalg.det(slopes[:, :2, :2]) / years
    return np.where(abs(curves[:, 2]) < _NEARLY_NORMAL, 1.0, ratio)


def _slopes_and_scatter(perception: Perception, curves: Array) -> tuple[Array, Array]:
    """A = Σ ∂E[ψ]/∂curve, the true curve moving under a fixed ψ, and B = Σ E[ψ ψᵀ].

    EMA solves Σ ψ = 0, ψ being a year's expected powers less the curve's.
    """
    mean, variance, skew = curves.T[:, :, None]
    years, threshold, ceiling, measured = map(np.atleast_2d, perception)
    far = np.full_like(threshold, np.inf)
    flows = np.stack([-far, threshold, ceiling, far])
    edges = (flows - mean) / np.sqrt(variance)
    lower, upper = edges[:-1], edges[1:]
    # Years by class (below, between, above): those that give the flood, and those that do not.
    exact_years = years * measured
    class_years = np.stack([years, years - exact_years, years])

    whole = np.stack([np.zeros_like(skew), np.ones_like(skew), skew])
    class_psi = conditional_moments(lower, upper, skew) - whole[:, None]
    # Column j of ψ for a measured flood is z^j less the curve's: coefficients of 1, z, z², z³.
    exact_psi = np.tile(np.eye(3, 4, k=1), (len(skew), 1, 1))
    exact_psi[:, :, 0] = -whole[:, :, 0].T

    def expected_psi(shift: Array) -> Array:
        centre, sd = shift[0], np.sqrt(1 + shift[1])
        m = partial_moments((lower - centre) / sd, (upper - centre) / sd, skew + shift[2], 3)
        m0, m1, m2, m3 = ((m[k, 1] * exact_years).sum(axis=-1) * sd**k for k in range(4))
        powers = [
            m0,
            m1 + centre * m0,
            m2 + 2 * centre * m1 + centre**2 * m0,
            m3 + 3 * centre * m2 + 3 * centre**2 * m1 + centre**3 * m0,
        ]
        from_floods = (exact_psi * np.stack(powers, axis=-1)[:, None]).sum(axis=-1)
        return np.asarray((class_psi * m[0] * class_years).sum(axis=(1, 3)).T + from_floods)

    slopes = [(expected_psi(h) - expected_psi(-h)) / (2 * _NUDGE) for h in _NUDGE * np.eye(3)]
    moments = partial_moments(lower, upper, skew, 6)
    products = (moments[:, 1] * exact_years).sum(axis=-1).T[:, np.add.outer(range(4), range(4))]
    scatter = exact_psi @ products @ exact_psi.mT
    scatter += (class_psi * class_psi[:, None] * moments[0] * class_years).sum(axis=(2, 4)).T
    return np.stack(slopes, axis=-1), scatter


def _limited(curves: Array) -> Array:
    return np.column_stack([curves[:, :2], np.clip(curves[:, 2], -LARGEST_SKEW, LARGEST_SKEW)])


@quietly
def station_covariance(perception: Perception, curves: Array) -> Array:
    """The covariance of the mean, variance and skew that EMA estimates from the station alone.

    The first-order result is kept for the moments about the origin, which are nearly linear.
    """
    curves = _limited(curves)
    skew, first_order = curves[:, 2], asymptotic_covariance(perception, curves)
    to_origin = np.tile(np.eye(3), (len(skew), 1, 1))
    to_origin[:, 2, 0], to_origin[:, 2, 1] = 3, 1.5 * skew
    covariance = central_covariance(to_origin @ first_order @ to_origin.mT, skew)
    units = np.column_stack([np.sqrt(curves[:, 1]), curves[:, 1], np.ones_like(skew)])
    return np.asarray(covariance * units[:, :, None] * units[:, None, :])


def skew_mse(perception: Perception, curves: Array, screened: bool) -> Array:
    """The station skew's mean squared error, as PeakFQ takes it.

    Bulletin 17B's formula is scaled by how censoring changes the variance of the skew. It stands
    as it is if the record was `screened`, since a threshold that the test chose is not fixed.
    """
    years = perception.years.sum(axis=-1)
    if screened:
        return station_skew_mse(curves[:, 2], years)
    length = np.minimum(years, _LONGEST_FORMULA_RECORD)
    as_observed = station_covariance(perception, curves)[:, 2, 2]
    if_gauged = station_covariance(gauged(length), curves)[:, 2, 2]
    return np.asarray(station_skew_mse(curves[:, 2], length) * as_observed / if_gauged)


def estimate_covariance(
    perception: Perception, curves: Array, regional: RegionalSkew | None, screened: bool
) -> Array:
    """As `station_covariance`, with the skew weighted by an independent regional one."""
    covariance = station_covariance(perception, curves)
    if regional is None:
        return covariance
    weight = regional_weight(skew_mse(perception, _limited(curves), screened), regional)
    covariance[:, 2, :] *= 1 - weight[:, None]
    covariance[:, :, 2] *= 1 - weight[:, None]
    # A skew with no error has no variance, and the Cholesky factor needs a trace of one.
    covariance[:, 2, 2] += weight**2 * regional.mse + 1e-30
    return covariance
