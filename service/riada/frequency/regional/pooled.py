"""Regional TCEVs that standardize each site and pool the results (Francés, 1995, section 5.8)."""

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions.gumbel import GUMBEL, Gumbel
from riada.frequency.distributions.tcev import TCEV, Tcev
from riada.frequency.estimation.maximum_likelihood import maximum_likelihood
from riada.frequency.estimation.moments import gauged_flows
from riada.frequency.model import Model
from riada.frequency.regional.estimate import RegionalEstimate
from riada.frequency.regional.region import Region
from riada.frequency.regional.skew_test import ordinary_counts
from riada.frequency.sample import Sample, exact_terms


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
def _pooled(family: Tcev, region: Region) -> RegionalEstimate:
    gumbels = maximum_likelihood(Model(GUMBEL), ordinary_floods(region.gauged)[0])
    scalings = gumbels.points.reshape(region.replicates, region.sites, 2)
    maxima = maximum_likelihood(Model(family), region.pooled(scalings))
    return RegionalEstimate(Model(TCEV), maxima.points, scalings, maxima)


def frances(region: Region) -> RegionalEstimate:
    """All four parameters are fitted to the pooled years."""
    return _pooled(TCEV, region)


def rossi(region: Region) -> RegionalEstimate:
    """Rossi et al. (1984) take each site's Gumbel for its first component."""
    return _pooled(_StandardTcev(), region)
