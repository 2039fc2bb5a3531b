"""Fit a region."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from riada.analyses.fit.answer import named_parameters
from riada.analyses.fit.cautions import implausible, rivalry, surprise
from riada.analyses.fit.change import change_notices
from riada.analyses.fit.estimators.likelihood import convergence_of, search_notices
from riada.analyses.fit.estimators.moments import fallback_notices, is_plain
from riada.analyses.fit.intervals.spread import quantile_rows
from riada.analyses.fit.positions import positions_of
from riada.analyses.fit.result import AlternativeOptimum
from riada.analyses.regional_fit.hierarchical.fit import fit_hierarchical
from riada.analyses.regional_fit.homogeneity import assess, homogeneity_notices
from riada.analyses.regional_fit.members import (
    Member,
    admit,
    dry_year_notices,
    exclusion_notices,
    mixture_notices,
    site_notices,
)
from riada.analyses.regional_fit.place_result import UngaugedFit
from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.analyses.regional_fit.result import (
    RegionalFit,
    SiteFit,
    SiteGain,
    SiteTests,
)
from riada.analyses.regional_fit.spreads import Fitted, Procedure, RegionalSpread, regional_spread
from riada.analyses.regional_fit.ungauged import ungauged_floods
from riada.core.errors import AnalysisError
from riada.core.notices import Notice
from riada.core.schema import finite
from riada.core.wording import Text, say
from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.family import coordinates
from riada.frequency.distributions.tcev import TCEV
from riada.frequency.estimation.likelihood import Likelihood
from riada.frequency.model import stationary_targets
from riada.frequency.regional import index_flood, pooled
from riada.frequency.regional.arnell_gabriele import arnell_gabriele
from riada.frequency.regional.joint_tcev import joint_ml
from riada.frequency.regional.region import region_of
from riada.frequency.regional.site_tests import likelihood_ratios
from riada.records.publishing import Origin
from riada.records.years import left_out_notices, placed_in

_TCEV_PROCEDURES: dict[str, Procedure] = {
    "frances": pooled.frances,
    "rossi": pooled.rossi,
    "arnell_gabriele": arnell_gabriele,
    "joint_ml": joint_ml,
}


@quietly
def fit_region(request: RegionalFitRequest) -> RegionalFit:
    if request.method == "hierarchical":
        return fit_hierarchical(request)
    members, excluded = admit(request.chosen_sites(), request.low_outliers)
    for place, site, *_ in members:
        with placed_in(site.resolved_record(), used := site.used_record()):
            used.require_certain(request.method, f"sites.{place}.record")
    fitted = estimate_region(request, members)
    estimate, spread = fitted.estimate, regional_spread(fitted)
    model, growth, maxima = estimate.model, estimate.growth[0], estimate.maxima
    homogeneity, tests = assess(request, members, _likelihood_ratios(fitted))
    log_likelihood = Likelihood(model, fitted.region.whole).values(estimate.site_points[0]).sum()
    values = model.quantiles(growth, fitted.targets)
    curve = quantile_rows(request.return_periods, values, spread.growth, floor=-np.inf)
    rivals = _rivals(fitted, log_likelihood)
    sites = list(_sites(fitted, members, spread, tests))
    regression, places, regression_notices = None, list[UngaugedFit](), list[Notice]()
    if request.ungauged or request.descriptors:
        regression, places, regression_notices = ungauged_floods(fitted, members, spread.growth)
    derived = model.family.derived(coordinates(growth[None]))
    return RegionalFit(
        method=request.method,
        distribution=request.family_name,
        estimator="lmoments" if request.by_lmoments else "ml",
        warnings=[
            *exclusion_notices(excluded),
            *dry_year_notices(members),
            *mixture_notices([member.site for member in members]),
            *(search_notices(maxima, 0, model) if maxima else fallback_notices(model, growth)),
            *rivalry(log_likelihood, curve, rivals),
            *homogeneity_notices(homogeneity, tests, members, request.family_name),
            *spread.notices,
            *site_notices(sites),
            *regression_notices,
        ],
        excluded_sites=excluded,
        regional_parameters=named_parameters(model, growth),
        growth_curve=curve,
        derived={name: finite(value) for name, value in derived.items()},
        log_likelihood=finite(log_likelihood),
        interval=spread.growth.used,
        convergence=convergence_of(maxima, 0, model) if maxima else None,
        alternative_optima=rivals,
        homogeneity=homogeneity,
        sites=sites,
        regression=regression,
        ungauged=places,
    )


def estimate_region(request: RegionalFitRequest, members: Sequence[Member]) -> Fitted:
    family = FAMILIES[request.family_name]
    censored = [member.site.label for member in members if not is_plain(member.observed)]
    if request.by_lmoments and censored:
        message = say(
            "L-moments cannot use the censored years or periods of {sites:listed}. Use "
            "estimator {#ml}.",
            sites=censored,
        )
        raise AnalysisError("censored_data_unsupported", message, "estimator")
    index = (
        index_flood.by_regional_lmoments if request.by_lmoments else index_flood.by_joint_likelihood
    )
    procedure = _TCEV_PROCEDURES.get(request.method) or partial(index, family)
    region, designs = region_of([member.table for member in members])
    estimate, targets = procedure(region), stationary_targets(request.return_periods)
    if not np.isfinite(estimate.site_quantiles(targets)).all():
        message = say(
            "A fit by {method:title} finds no {family:title} for these sites. They may be too "
            "unlike, or dry in most years: try another method, or ",
            method=request.method,
            family=family.name,
        ) + Text("see /v1/region-suggestions.", plain="other stations.")
        raise AnalysisError("no_maximum", message, "method")
    return Fitted(request, region, designs, procedure, estimate, targets)


def _likelihood_ratios(fitted: Fitted) -> Array | None:
    if fitted.estimate.model.family is not TCEV:
        return None
    is_joint = fitted.request.method in ("joint_ml", "arnell_gabriele")
    joint = fitted.estimate if is_joint else joint_ml(fitted.region)
    return likelihood_ratios(fitted.region, joint)


def _rivals(fitted: Fitted, log_likelihood: float) -> list[AlternativeOptimum]:
    model, maxima = fitted.estimate.model, fitted.estimate.maxima
    if maxima is None:
        return []
    points, values = maxima.ends.points[0], maxima.ends.values[0]
    return [
        AlternativeOptimum(
            log_likelihood=log_likelihood + values[start] - maxima.values[0],
            parameters=named_parameters(model, points[start]),
            quantiles=quantile_rows(
                fitted.request.return_periods,
                model.quantiles(points[start], fitted.targets),
                floor=-np.inf,
            ),
        )
        for start in maxima.rivals(0, model)
    ]


def _sites(
    fitted: Fitted, members: Sequence[Member], spread: RegionalSpread, tests: Sequence[SiteTests]
) -> Iterator[SiteFit]:
    estimate, periods = fitted.estimate, fitted.request.return_periods
    model = estimate.model
    points, floods = estimate.site_points[0], estimate.site_quantiles(fitted.targets)[0]
    outliers = pooled.ordinary_floods(fitted.region.gauged)[1]
    for row, (_, site, observed, _, low_outliers) in enumerate(members):
        record = site.used_record()
        quantiles = quantile_rows(periods, floods[row], spread.sites[row])
        location, scale = estimate.scalings[0, row, 0], np.exp(estimate.scalings[0, row, 1])
        standardization = {"location": location, "scale": scale}
        if model.family is TCEV:
            standardization |= {"lambda": finite(np.exp(location / scale)), "theta": 1 / scale}
        gains = zip(periods, spread.from_region[row], spread.from_other_history[row], strict=True)
        yield SiteFit(
            id=site.label,
            **site.heading(),
            outlier_count=outliers[row],
            standardization=standardization,
            parameters=named_parameters(model, points[row]),
            quantiles=quantiles,
            gains=[
                SiteGain(
                    return_period=years,
                    from_region=finite(region),
                    from_other_history=finite(history),
                )
                for years, region, history in gains
            ],
            homogeneity=tests[row],
            warnings=[
                *implausible(quantiles, observed.largest_flood),
                *surprise(model, points[row], observed, among=len(members)),
                *spread.sites[row].notices,
                *record.notices(),
                *left_out_notices(site.resolved_record(), record),
                *change_notices(record, observed, in_region=True),
            ],
            plotting_positions=positions_of(observed),
            descriptors=site.all_descriptors(),
            record=record,
            downstream=site.downstream,
            years=site.years,
            low_outliers=low_outliers,
            origin=Origin.of(site),
        )
