"""A likelihood-ratio test of each site against the regional TCEV."""

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.estimation.likelihood import Likelihood
from riada.frequency.estimation.maximum_likelihood import maximum_likelihood
from riada.frequency.regional.estimate import RegionalEstimate
from riada.frequency.regional.joint import shared_part
from riada.frequency.regional.joint_tcev import OWN, joint_ml
from riada.frequency.regional.region import Region

DEGREES_OF_FREEDOM = 2
# In a larger region one site moves the shared parameters so little that a Newton step finds them.
_MOST_SITES_REFITTED = 12


@quietly
def likelihood_ratios(region: Region, joint: RegionalEstimate) -> Array:
    """2 [ℓ(the site alone) + ℓ(the other sites together) - ℓ(all together)], for each site."""
    model, points, sites = joint.model, joint.site_points[0], np.arange(region.sites)
    within, slope, hessian = Likelihood(model, region.whole)(points, sites)
    alone = np.fmax(maximum_likelihood(model, region.whole).values, within)
    others = within.sum() - within
    if region.sites == 2:
        others = alone[::-1]
    elif region.sites <= _MOST_SITES_REFITTED:
        without = joint_ml(region.select(np.array([np.delete(sites, site) for site in sites])))
        others = np.fmax(others, without.maxima.values if without.maxima else np.nan)
    else:
        own = -shared_part(hessian, OWN)[0]
        inverse = np.linalg.pinv(np.nan_to_num(own.sum(axis=0) - own), hermitian=True)
        pull = slope[:, OWN:]
        others = others + np.maximum(np.vecdot(np.vecdot(inverse, pull[:, None]), pull), 0) / 2
    return np.asarray(np.maximum(2 * (alone + others - within.sum()), 0.0))
