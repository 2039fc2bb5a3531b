"""The second pass: each site under what the others taught, and the whole as a `RegionalFit`."""

from collections.abc import Iterator, Sequence

import numpy as np

from riada.analyses.fitting.answer import named_parameters, positions_of
from riada.analyses.fitting.bayes.mixture import interval_of, mixture_of
from riada.analyses.fitting.request import AVERAGE, FitOptions
from riada.analyses.regional.hierarchical.learning import Knowledge, learn
from riada.analyses.regional.hierarchical.places import learned_growth_curve, ungauged_floods
from riada.analyses.regional.hierarchical.sites import UsableSite, exclusion, usable_sites
from riada.analyses.regional.homogeneity import assess
from riada.analyses.regional.members import admit, exclusion_notices, site_notices
from riada.analyses.regional.request import RegionalFitRequest
from riada.analyses.regional.result import Homogeneity, RegionalFit, SiteFit, UngaugedFit
from riada.analyses.schema import Notice
from riada.frequency.errors import AnalysisError, attempt
from riada.frequency.progress import report_progress

#: A larger region does not repeat its sites' records and plotting positions.
MOST_SITES_WITH_RECORDS = 1000


def fit_hierarchical(request: RegionalFitRequest) -> RegionalFit:
    options = site_options(request)
    usable, excluded = usable_sites(request.sites)
    knowledge = learn(request, options, usable)
    sites = []
    for site, outcome in zip(usable, site_fits(options, knowledge, usable), strict=True):
        if isinstance(outcome, AnalysisError):
            excluded.append(exclusion(site.site, outcome))
        else:
            sites.append(outcome)
    regression, places, notices = None, list[UngaugedFit](), list[Notice]()
    if request.ungauged:
        regression, places, notices = ungauged_floods(request, knowledge, usable)
        notices += _dry_places(sites)
    learned = knowledge.stored()
    return RegionalFit(
        method=request.method,
        distribution=request.family_name,
        estimator="bayes",
        warnings=[*exclusion_notices(excluded), *site_notices(sites), *notices],
        excluded_sites=excluded,
        regional_parameters={},
        growth_curve=learned_growth_curve(learned, request.return_periods, interval_of(options)),
        derived={},
        log_likelihood=None,
        interval=interval_of(options),
        convergence=None,
        alternative_optima=[],
        homogeneity=_homogeneity(request, knowledge),
        sites=sites,
        regression=regression,
        ungauged=places,
        learned=learned,
    )


def site_options(request: RegionalFitRequest) -> FitOptions:
    return FitOptions(
        distribution=request.family_name,
        method="bayes",
        families=request.family_names if request.family_name == AVERAGE else None,
        return_periods=request.return_periods,
        interval=request.interval,
        seed=request.seed,
    )


def site_fits(
    options: FitOptions, knowledge: Knowledge, sites: Sequence[UsableSite]
) -> Iterator[SiteFit | AnalysisError]:
    """One at a time, so that no draws are kept."""
    teachers = len(knowledge.teachers)
    for done, site in enumerate(sites, start=1):
        yield attempt(_site_fit, options, knowledge, site, len(sites))
        report_progress((teachers + 2 * done) / (teachers + 2 * len(sites)))


def _site_fit(options: FitOptions, knowledge: Knowledge, usable: UsableSite, among: int) -> SiteFit:
    members = usable.members(options, "quick")
    mixture = mixture_of(options, knowledge.with_prior(usable, members))
    site, problem, quantiles = usable.site, mixture.problem, mixture.quantiles()
    alone = options.distribution != AVERAGE
    repeated = among <= MOST_SITES_WITH_RECORDS
    return SiteFit(
        id=site.label,
        station_id=site.station_id,
        units=problem.record.units,
        outlier_count=None,
        standardization={"location": 0.0, "scale": usable.median_flood},
        parameters=named_parameters(problem.model, mixture.members[0].centre) if alone else {},
        quantiles=quantiles,
        gains=[],
        homogeneity=None,
        family_weights={m.name: w for m, w in zip(mixture.members, mixture.weights, strict=True)},
        sampler=mixture.sampling(),
        warnings=mixture.warnings(quantiles, among),
        plotting_positions=positions_of(problem.observed) if repeated else [],
        descriptors=site.descriptors,
        record=problem.record if repeated else None,
    )


def _homogeneity(request: RegionalFitRequest, knowledge: Knowledge) -> Homogeneity | None:
    """For information only: this method does not need the sites to be alike."""
    admitted = attempt(admit, [teacher.site for teacher in knowledge.teachers])
    return None if isinstance(admitted, AnalysisError) else assess(request, admitted[0])[0]


def _dry_places(sites: Sequence[SiteFit]) -> list[Notice]:
    dry = np.mean([any(w.code == "zero_flows" for w in site.warnings) for site in sites])
    message = (
        f"{dry:.0%} of the gauged sites have dry years. An ungauged place may have them too, which "
        "its floods allow for only in part: those of short return periods may be too high."
    )
    return [Notice(code="zero_flows", message=message)] if dry > 0.1 else []
