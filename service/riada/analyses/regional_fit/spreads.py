"""Intervals and gains of a regional fit."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from riada.analyses.fit.intervals.bootstrap import spread_of_replicates
from riada.analyses.fit.intervals.information import symmetric
from riada.analyses.fit.intervals.profile import with_profile_limits
from riada.analyses.fit.intervals.spread import Spread, no_spread, with_crlb
from riada.analyses.fit.result import IntervalUsed
from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.core.notices import Notice, notice
from riada.frequency.arrays import Array
from riada.frequency.estimation.moments import by_moments
from riada.frequency.model import Targets
from riada.frequency.progress import report_progress
from riada.frequency.regional.estimate import RegionalEstimate
from riada.frequency.regional.joint_profile import joint_profile
from riada.frequency.regional.region import Region, SiteDesigns, redraw_region
from riada.frequency.regional.variances import Variances, joint_variances, pooled_variances
from riada.frequency.uncertainty.profile import chi_squared_cutoff

Procedure = Callable[[Region], RegionalEstimate]
_FLOODS_AT_ONCE = 400_000
_REMEDIES = {"index_flood": "use_bootstrap", "joint_ml": "use_profile"}


@dataclass(frozen=True)
class RegionalSpread:
    """The gains are (sites, targets). `notices` concern the whole region."""

    growth: Spread
    sites: list[Spread]
    from_region: Array
    from_other_history: Array
    notices: list[Notice]


@dataclass(frozen=True)
class Fitted:
    request: RegionalFitRequest
    region: Region
    designs: SiteDesigns
    procedure: Procedure
    estimate: RegionalEstimate
    targets: Targets


def regional_spread(fitted: Fitted) -> RegionalSpread:
    request, targets = fitted.request, fitted.targets
    used = IntervalUsed(method=request.interval_method, level=request.interval.level)
    nothing = no_spread(used, len(targets.aep))
    unknown = np.full((fitted.region.sites, len(targets.aep)), np.nan)
    spread = RegionalSpread(nothing, [nothing] * fitted.region.sites, unknown, unknown, [])
    if request.by_lmoments:
        return _by_bootstrap(fitted, spread) if used.method == "bootstrap" else spread
    variances = _variances(fitted, observed=used.method == "observed")
    spread = replace(
        spread,
        from_region=1 - variances.sites / variances.at_site,
        from_other_history=1 - variances.sites / variances.without_others_history,
    )
    if used.method == "none":
        return spread
    spread = bound = _symmetric(fitted, spread, variances)
    if used.method == "observed":
        bound = _symmetric(fitted, spread, _variances(fitted, observed=False))
    elif used.method == "profile":
        spread = _by_profile(fitted, spread, variances)
    elif used.method == "bootstrap":
        spread = _by_bootstrap(fitted, spread)
    sites = list(map(with_crlb, spread.sites, bound.sites))
    return replace(spread, growth=with_crlb(spread.growth, bound.growth), sites=sites)


def _symmetric(fitted: Fitted, spread: RegionalSpread, variances: Variances) -> RegionalSpread:
    estimate, targets, used = fitted.estimate, fitted.targets, spread.growth.used
    growth = estimate.model.quantiles(estimate.growth[:1], targets)
    floods, errors = estimate.site_quantiles(targets)[0], np.sqrt(variances.sites)
    remedy = _REMEDIES.get(fitted.request.method, "use_joint_profile")
    return replace(
        spread,
        growth=symmetric(growth, np.sqrt(variances.growth)[None], targets.aep, used)[0],
        sites=symmetric(floods, errors, targets.aep, used, remedy=remedy),
        notices=[notice("crlb_unreliable.region")] if np.isnan(errors).all() else [],
    )


def _variances(fitted: Fitted, *, observed: bool) -> Variances:
    request = fitted.request
    arguments = fitted.region, fitted.designs, fitted.estimate, fitted.targets
    if request.method in ("frances", "rossi"):
        return pooled_variances(
            *arguments, observed=observed, first_fixed=request.method == "rossi"
        )
    return joint_variances(*arguments, observed=observed)


def _by_profile(fitted: Fitted, spread: RegionalSpread, variances: Variances) -> RegionalSpread:
    errors, aep = np.sqrt(np.diag(variances.shared)), fitted.targets.aep
    cutoff = chi_squared_cutoff(spread.growth.used.level)
    sites, growth = joint_profile(
        fitted.region.whole, fitted.estimate, errors, fitted.targets, cutoff
    )
    curve = with_profile_limits(spread.growth, *growth, aep)
    limits = [
        with_profile_limits(own, lower, upper, aep)
        for own, lower, upper in zip(spread.sites, *sites, strict=True)
    ]
    return replace(spread, growth=curve, sites=limits, notices=curve.notices)


def _by_bootstrap(fitted: Fitted, spread: RegionalSpread) -> RegionalSpread:
    """Each replicate goes through the whole procedure, skew test and standardization included."""
    region, estimate, targets = fitted.region, fitted.estimate, fitted.targets
    options = fitted.request.interval
    model, rng = estimate.model, np.random.default_rng(options.seed)
    step = max(_FLOODS_AT_ONCE // (region.whole.width * region.sites), 1)
    growth, floods, alone = [], [], []
    for done in range(0, options.replicates, step):
        count = min(step, options.replicates - done)
        redrawn = redraw_region(model, estimate.site_points[0], fitted.designs, count, rng)
        again = fitted.procedure(redrawn)
        floods.append(np.maximum(again.site_quantiles(targets), 0.0))
        growth.append(model.quantiles(again.growth, targets))
        if fitted.request.by_lmoments:
            own = model.quantiles(by_moments(model, redrawn.gauged, "lmoments"), targets)
            alone.append(own.reshape(floods[-1].shape))
        report_progress((done + count) / options.replicates)
    by_site = np.concatenate(floods)
    sound = np.isfinite(by_site).all(axis=(1, 2))
    curve = spread_of_replicates(np.concatenate(growth)[sound], options)
    sites = [
        replace(spread_of_replicates(v, options), notices=[]) for v in by_site[sound].swapaxes(0, 1)
    ]
    if alone and sound.any():
        ratio = by_site[sound].var(axis=0) / np.nanvar(np.concatenate(alone), axis=0)
        spread = replace(spread, from_region=1 - ratio)
    return replace(spread, growth=curve, sites=sites, notices=curve.notices)
