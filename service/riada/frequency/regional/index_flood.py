"""The index-flood method: every site's floods are a multiple of one growth curve."""

from dataclasses import dataclass, replace

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.derivatives import Jet
from riada.frequency.distributions.family import Coordinates, Family, points_from
from riada.frequency.estimation.maximum_likelihood import choose, maximum_likelihood
from riada.frequency.model import Model, stationary_targets
from riada.frequency.regional.estimate import RegionalEstimate
from riada.frequency.regional.homogeneity import regional_average, site_lmoments
from riada.frequency.regional.joint import joint_ascent
from riada.frequency.regional.region import Region
from riada.frequency.sample import Sample

OWN = 1


@quietly
def by_regional_lmoments(family: Family, region: Region) -> RegionalEstimate:
    """The index is the site's mean (Hosking and Wallis, 1997, chapter 6)."""
    years, moments = site_lmoments(region.gauged)
    moments = moments.reshape(5, region.replicates, region.sites)
    ratios = regional_average(years[: region.sites], moments[1:])
    growth = family.from_lmoments(np.vstack([np.ones(region.replicates), ratios]))
    return RegionalEstimate(Model(family), growth, points_from(0.0, np.log(moments[0])))


@dataclass(unsafe_hash=True)
class Proportional(Family):
    """A location-scale-shape family in (ln scale, location / scale, shape), so sites share two."""

    base: Family
    parameter_names = ("log_scale", "location_ratio", "shape")

    def to_base(self, p: Coordinates) -> Coordinates:
        return [p[1] * np.exp(p[0]), p[0], p[2]]

    def from_base(self, points: Array) -> Array:
        return points_from(points[..., 1], points[..., 0] * np.exp(-points[..., 1]), points[..., 2])

    def log_pdf(self, x: Array, p: Coordinates) -> Array:
        return self.base.log_pdf(x, self.to_base(p))

    def log_cdf(self, x: Array, p: Coordinates) -> Array:
        return self.base.log_cdf(x, self.to_base(p))

    def quantile(self, aep: Array, p: Coordinates) -> Array:
        return self.base.quantile(aep, self.to_base(p))

    def log_pdf_jet(self, x: Array, p: Coordinates) -> Jet:
        return self._chain(self.base.log_pdf_jet(x, self.to_base(p)), p)

    def log_cdf_jet(self, x: Array, p: Coordinates) -> Jet:
        return self._chain(self.base.log_cdf_jet(x, self.to_base(p)), p)

    def _chain(self, jet: Jet, p: Coordinates) -> Jet:
        """The base's derivatives are in m = location, t = ln scale and k = shape."""
        value, m, t, k, mm, mt, mk, tt, tk, kk = jet
        scale = np.exp(p[0])
        location = p[1] * scale
        twist = mt + location * mm + m
        return [
            value, t + location * m, scale * m, k,
            tt + location * (mt + twist), scale * twist, tk + location * mk,
            scale**2 * mm, scale * mk, kk,
        ]  # fmt: skip

    def bounds(self, sample: Sample) -> tuple[Array, Array]:
        lower, upper = self.base.bounds(sample)
        return lower[:, [1, 0, 2]], upper[:, [1, 0, 2]]

    def regular(self, p: Coordinates) -> Array:
        return self.base.regular(self.to_base(p))


@quietly
def by_joint_likelihood(family: Family, region: Region) -> RegionalEstimate:
    """The index is the site's median flood, which exists however heavy the tail."""
    model, proportional = Model(family), Proportional(family)
    shape = (region.replicates, region.sites)
    scalings = points_from(
        0.0, np.nanmean(np.log(np.abs(region.gauged.sorted_values())), axis=1).reshape(shape)
    )
    pool = region.pooled(scalings)
    starts = family.rescaled(maximum_likelihood(model, pool).points[:, None], scalings)
    ends, sites = joint_ascent(
        Model(proportional), region, proportional.from_base(starts)[:, None], OWN
    )
    standard = points_from(ends.points[..., 0], 0.0, ends.points[..., 1])
    log_median = np.log(model.quantiles(standard, stationary_targets([2]))[..., 0])
    growth = family.rescaled(standard, points_from(0.0, -log_median))
    at_bound = np.pad(ends.at_bound[..., 1:], ((0, 0), (0, 0), (2, 0)))
    maxima = choose(model, pool, replace(ends, points=growth, at_bound=at_bound))
    return RegionalEstimate(
        model, maxima.points, points_from(0.0, sites[:, 0, :, 0] + log_median), maxima
    )
