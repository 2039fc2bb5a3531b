"""Cramér-Rao variances of regional quantiles, and what a site gains from the others."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.derivatives import jacobian
from riada.frequency.distributions.family import coordinates
from riada.frequency.distributions.gumbel import GUMBEL
from riada.frequency.distributions.tcev import TCEV
from riada.frequency.model import Model, Targets
from riada.frequency.regional import index_flood, joint_tcev
from riada.frequency.regional.estimate import RegionalEstimate
from riada.frequency.regional.joint import with_region
from riada.frequency.regional.pooled import ordinary_floods
from riada.frequency.regional.region import Region, SiteDesigns
from riada.frequency.uncertainty.delta import invert_information, quantile_variances
from riada.frequency.uncertainty.information import expected_information, observed_information


class Variances(NamedTuple):
    """`growth` is (targets) and the next three (sites, targets). `shared` is a covariance."""

    growth: Array
    sites: Array
    at_site: Array
    without_others_history: Array
    shared: Array


def _informations(
    model: Model, points: Array, region: Region, designs: SiteDesigns, observed: bool
) -> list[Array]:
    """Each site's information from its whole record, and from its gauged years."""
    if observed:
        return [observed_information(model, points, own) for own in (region.whole, region.gauged)]
    return [expected_information(model, points, own) for own in (designs.whole, designs.gauged)]


def _varying(estimate: RegionalEstimate) -> Array:
    assert estimate.maxima is not None
    return estimate.maxima.varying(estimate.model)


@quietly
def pooled_variances(
    region: Region,
    designs: SiteDesigns,
    estimate: RegionalEstimate,
    targets: Targets,
    *,
    observed: bool,
    first_fixed: bool,
) -> Variances:
    """Var(x_T) = Var(y_T) / θ² plus what the site's own Gumbel adds (Francés, 1995, 5.8.3)."""
    model, points, scalings = estimate.model, estimate.site_points[0], estimate.scalings[0]
    whole, gauged = _informations(model, points, region, designs, observed)
    varying, scale = _varying(estimate), np.exp(scalings[:, 1:])
    at_site = quantile_variances(model, points, invert_information(whole, varying), targets)
    units = np.hstack([scale, np.ones((region.sites, 3))])  # A site's location, per unit of y.
    whole, gauged = (part * units[:, :, None] * units[:, None] for part in (whole, gauged))
    pools = np.concatenate([whole.sum(axis=0)[None], gauged.sum(axis=0) - gauged + whole])
    covariance = invert_information(pools, varying & [not first_fixed, not first_fixed, True, True])
    growth = quantile_variances(
        model, estimate.growth.repeat(len(pools), axis=0), covariance, targets
    )

    ordinary = [
        replace(design, years=design.years - outliers * (design.exact_share == 1))
        for design, outliers in zip(designs.gauged, ordinary_floods(region.gauged)[1], strict=True)
    ]
    own = invert_information(
        expected_information(Model(GUMBEL), scalings, ordinary), np.ones((1, 2), dtype=bool)
    )
    slopes = np.stack(
        np.broadcast_arrays(1.0, scale * model.quantiles(estimate.growth, targets)), axis=-1
    )
    added = np.vecdot(slopes @ own, slopes)
    return Variances(
        growth[0],
        scale**2 * growth[0] + added,
        at_site,
        scale**2 * growth[1:] + added,
        covariance[0],
    )


@quietly
def joint_variances(
    region: Region,
    designs: SiteDesigns,
    estimate: RegionalEstimate,
    targets: Targets,
    *,
    observed: bool,
) -> Variances:
    """From the information of the joint likelihood."""
    model, points, own = estimate.model, estimate.site_points[0], joint_tcev.OWN
    if model.family is not TCEV:
        family = index_flood.Proportional(model.family)
        model, points, own = Model(family), family.from_base(points), index_flood.OWN
    whole, gauged = _informations(model, points, region, designs, observed)
    if not model.family.regular(coordinates(points)).all():
        whole = gauged = np.full(whole.shape, np.nan)
    covariances = [
        invert_information(information, _varying(estimate))
        for information in (with_region(whole, whole, own), whole, with_region(whole, gauged, own))
    ]
    sites, at_site, without = (quantile_variances(model, points, c, targets) for c in covariances)

    def growth(moved: Array) -> Array:
        """Depends on the shared coordinates alone."""
        flows = model.quantiles(moved, targets)
        if model.family is TCEV:
            return np.asarray((flows - moved[..., :1]) * np.exp(-moved[..., 1:2]))
        return np.asarray(flows / model.family.quantile(np.array([0.5]), coordinates(moved)))

    slopes = jacobian(growth, points[:1], model.scales(points[:1]))[0, :, own:]
    shared = covariances[0][0, own:, own:]
    return Variances(np.vecdot(slopes @ shared, slopes), sites, at_site, without, shared)
