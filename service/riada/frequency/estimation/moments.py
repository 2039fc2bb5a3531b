"""Estimates from L-moments and moments, for samples of exact values and dry years."""

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions.dry_years import wet_part, with_dry_share
from riada.frequency.distributions.lp3 import LP3
from riada.frequency.estimation.covariates import regress
from riada.frequency.lmoments import sample_lmoments, sample_moments
from riada.frequency.model import Model
from riada.frequency.sample import Sample, complete_sample


def gauged_flows(sample: Sample) -> tuple[Array, Array]:
    """The exact and zero flows (rows, years), padded with NaN; and their covariates."""
    exact, dry = sample.exact, sample.below
    count = dry.weights * (dry.upper == 0)
    most = count.max(axis=0, initial=0).astype(int)
    term = np.repeat(np.arange(len(most)), most)
    place = np.arange(len(term)) - np.searchsorted(term, term)
    zeros = np.where(place < count[:, term], 0.0, np.nan)
    flows = np.hstack([np.where(exact.weights > 0, exact.upper, np.nan), zeros])
    return flows, np.vstack([exact.covariates, dry.covariates[term]])


@quietly
def by_moments(model: Model, sample: Sample, method: str) -> Array:
    """Points (rows, size), NaN where the family has no member with the sample's moments.

    With covariates, the slopes come by regression and the family is fitted to what they leave
    (El Adlouni and Ouarda, 2008).
    """
    family, slopes = wet_part(model.family), np.empty((sample.rows, 0))
    fitted = sample
    if not family.positive:
        flows, covariates = gauged_flows(sample)
        if model.trend.moves:
            slopes = regress(flows, covariates).coefficients[:, 1:]
            flows = flows - slopes @ covariates.T
        fitted = complete_sample(flows)
    if method == "lmoments":
        points = family.from_lmoments(sample_lmoments(family.axis_values(fitted), 5))
    elif method == "moments":
        points = family.from_moments(sample_moments(family.axis_values(fitted)))
    else:
        points = LP3.from_real_moments(fitted.sorted_values())
    return np.hstack([with_dry_share(model.family, sample, points[:, None])[:, 0], slopes])
