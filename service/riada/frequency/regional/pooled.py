"""Regional TCEVs that standardize each site and pool the results (Francés, 1995, section 5.8)."""

from dataclasses import replace

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions.gumbel import GUMBEL, Gumbel
from riada.frequency.distributions.tcev import TCEV, Tcev
from riada.frequency.estimation.maximum_likelihood import maximum_likelihood
from riada.frequency.estimation.moments import gauged_flows
from riada.frequency.model import Model
from riada.frequency.regional.estimate import RegionalEstimate
from riada.frequency.regional.joint import fit_own_coordinates
from riada.frequency.regional.region import Region
from riada.frequency.regional.skew_test import ordinary_counts
from riada.frequency.sample import Sample, exact_terms

_MOST_ROUNDS = 200
_SETTLED = 1e-6


class _StandardGumbel(Gumbel):
    def bounds(self, sample: Sample) -> tuple[Array, Array]:
        return np.zeros((sample.rows, 2)), np.zeros((sample.rows, 2))


class _StandardTcev(Tcev):
    """λ1 = θ1 = 1."""

    nested = _StandardGumbel()

    def bounds(self, sample: Sample) -> tuple[Array, Array]:
        lower, upper = super().bounds(sample)
        lower[:, :2] = upper[:, :2] = 0.0
        return lower, upper


def ordinary_floods(gauged: Sample) -> tuple[Sample, Array]:
    """The gauged years without the floods that the skew test finds extraordinary; their count."""
    ordered = np.sort(gauged_flows(gauged)[0], axis=1)
    outliers = (~np.isnan(ordered)).sum(axis=1) - ordinary_counts(ordered)
    values = gauged.sorted_values()
    kept = np.arange(values.shape[1]) < (gauged.exact_count - outliers)[:, None]
    exact = exact_terms(values, kept, gauged.exact.covariates)
    between = gauged.between
    large = (outliers > 0)[:, None] & (between.lower > exact.upper.max(axis=1, keepdims=True))
    return Sample(exact, gauged.below, between._replace(weights=between.weights * ~large)), outliers


@quietly
def site_gumbels(region: Region) -> Array:
    """(replicates, sites, 2)."""
    points = maximum_likelihood(Model(GUMBEL), ordinary_floods(region.gauged)[0]).points
    return points.reshape(region.replicates, region.sites, 2)


def frances(region: Region) -> RegionalEstimate:
    """All four parameters are fitted to the pooled years."""
    scalings = site_gumbels(region)
    maxima = maximum_likelihood(Model(TCEV), region.pooled(scalings))
    return RegionalEstimate(Model(TCEV), maxima.points, scalings, maxima)


def rossi(region: Region) -> RegionalEstimate:
    """Rossi et al. (1984) take each site's Gumbel for its first component."""
    scalings = site_gumbels(region)
    maxima = maximum_likelihood(Model(_StandardTcev()), region.pooled(scalings))
    return RegionalEstimate(Model(TCEV), maxima.points, scalings, maxima)


@quietly
def arnell_gabriele(region: Region) -> RegionalEstimate:
    """Standardize by each site's own TCEV; then fit the pool and the sites in turn.

    Every round raises the joint likelihood, so this ends at one of its maxima.
    """
    model, shape = Model(TCEV), (region.replicates, region.sites, -1)
    scalings = maximum_likelihood(model, region.whole).points.reshape(shape)[..., :2].copy()
    rows = np.arange(region.whole.rows).reshape(region.replicates, region.sites)
    growth, going = np.full((region.replicates, 4), np.nan), np.arange(region.replicates)
    for turn in range(_MOST_ROUNDS):
        part = region.select(rows[going])
        pool = part.pooled(scalings[going])
        warm = maximum_likelihood(model, pool, growth[going, None]).points
        # Search widely while the sites are still far from their places, or if the maximum is lost.
        if (afresh := np.flatnonzero(np.isnan(warm[:, 0]) | (turn < 3))).size:
            warm[afresh] = maximum_likelihood(model, pool.take(afresh)).points
        starts = TCEV.rescaled(warm[:, None], scalings[going]).reshape(-1, 4)
        sites = fit_own_coordinates(model, part.whole, np.arange(len(starts)), starts, 2)
        moved = np.abs(warm[:, 2:] - growth[going, 2:]).max(axis=1)
        scalings[going] = sites.points.reshape(len(going), region.sites, 4)[..., :2]
        growth[going] = warm * [0, 0, 1, 1]
        going = going[~(moved < _SETTLED) & ~np.isnan(warm[:, 0])]
        if not going.size:
            break
    growth[going] = np.nan
    standard = Model(_StandardTcev())
    maxima = maximum_likelihood(standard, region.pooled(scalings), growth[:, None])
    reduced = growth[:, 2] == TCEV.vanished[0]
    if reduced.any():
        maxima = maximum_likelihood(standard, region.pooled(scalings))
    return RegionalEstimate(model, growth, scalings, replace(maxima, reduced=reduced))
