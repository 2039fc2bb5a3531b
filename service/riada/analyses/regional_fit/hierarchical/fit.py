"""The steps of a hierarchical region, and the whole as a `RegionalFit`."""

from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from riada.analyses.fit.bayes.mixture import interval_of
from riada.analyses.fit.bayes.written import written
from riada.analyses.regional_fit.hierarchical.learning import (
    Knowledge,
    SitePrior,
    Taught,
    chosen_teachers,
    learn,
    teacher_draws,
)
from riada.analyses.regional_fit.hierarchical.site_fit import Outcome, site_options, site_outcome
from riada.analyses.regional_fit.hierarchical.sites import UsableSite, usable_sites
from riada.analyses.regional_fit.hierarchical.sizes import Sized, learn_sizes, teaching
from riada.analyses.regional_fit.hierarchical.spans import spans_of
from riada.analyses.regional_fit.homogeneity import assess
from riada.analyses.regional_fit.members import (
    admit,
    exclusion_notices,
    mixture_notices,
    site_notices,
)
from riada.analyses.regional_fit.place_result import UngaugedFit
from riada.analyses.regional_fit.places.answer import of_own_places
from riada.analyses.regional_fit.places.network import linked_sites
from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.analyses.regional_fit.result import (
    ExcludedSite,
    Homogeneity,
    RegionalFit,
    SiteFit,
)
from riada.analyses.regional_fit.ungauged import Regressed, scale_regression
from riada.analyses.regional_fit.wild import wild_notices
from riada.core.errors import AnalysisError, attempt
from riada.core.notices import Notice
from riada.frequency.hierarchy.places import growth_of
from riada.frequency.progress import in_steps, progress_within
from riada.records.sites import Site


class Members(NamedTuple):
    """`every` site of the request, with links that hold in this region."""

    every: list[Site]
    usable: list[UsableSite]
    excluded: list[ExcludedSite]
    notices: list[Notice]

    @classmethod
    def of(cls, request: RegionalFitRequest) -> Self:
        every, notices = linked_sites(request.chosen_sites(), request.ungauged)
        usable, excluded = usable_sites(every)
        return cls(every, usable, excluded, notices)


def fit_hierarchical(request: RegionalFitRequest) -> RegionalFit:
    """In one process. `stages` takes the same steps as a job."""
    options, chosen = site_options(request), first_teachers(request, members := Members.of(request))
    spans = spans_of(request)
    with progress_within(0, spans.drawn):
        drawn = in_steps(lambda site: teacher_draws(site, options, len(chosen)), chosen)
    with progress_within(spans.drawn, spans.learned):
        region, priors = learned_region(request, members, drawn)
    del drawn
    with progress_within(spans.learned, spans.fitted):
        outcomes = in_steps(lambda own: site_outcome(options, *own, len(priors)), priors)
    with progress_within(spans.fitted, 1):
        region, places = completed(request, region, outcomes)
        return region.model_copy(update={"ungauged": [*places]})


def first_teachers(request: RegionalFitRequest, members: Members) -> list[UsableSite]:
    """A region that could give its places nothing is refused before the long work."""
    if request.ungauged:
        teaching(request, members.usable)
    return chosen_teachers(request, members.usable)[0]


def learned_region(
    request: RegionalFitRequest, members: Members, drawn: Iterable[Taught | None]
) -> tuple[RegionalFit, list[tuple[UsableSite, list[SitePrior]]]]:
    """As yet without its sites and places; and each site with what the others expect of it."""
    usable = members.usable
    with progress_within(0, 0.5):
        knowledge = learn(request, usable, drawn)
    teachers = attempt(teaching, request, usable)
    sized = learn_sizes(request, members.every, teachers) if isinstance(teachers, list) else None
    sizes = sized.sites if sized else {}
    priors = [(own._replace(size=sizes.get(own.place)), knowledge.prior_of(own)) for own in usable]
    return _region(request, knowledge, members, sized), priors


def _region(
    request: RegionalFitRequest, knowledge: Knowledge, members: Members, sized: Sized | None
) -> RegionalFit:
    options, sites = site_options(request), [own.site for own in members.usable]
    used, periods = interval_of(options), request.return_periods
    unknown = knowledge.regressors.of([{}])
    reading = growth_of(knowledge.populations, knowledge.shares, unknown, periods, used.level)
    growth = written(reading, periods, used)
    learned = [*knowledge.regressors.columns, *(sized.learned.descriptors if sized else ())]
    medians = np.log([own.median_flood for own in members.usable])
    plain = attempt(scale_regression, request, sites, medians) if request.ungauged else None
    return RegionalFit(
        method=request.method,
        distribution=request.family_name,
        estimator="bayes",
        warnings=[
            *members.notices,
            *mixture_notices(sites),
            *wild_notices(sites, (own.name for own in learned)),
        ],
        excluded_sites=members.excluded,
        regional_parameters={},
        growth_curve=growth.quantiles,
        curves=growth.curves,
        derived={},
        log_likelihood=None,
        interval=used,
        convergence=None,
        alternative_optima=[],
        homogeneity=_homogeneity(request, knowledge),
        sites=[],
        regression=plain.summary if isinstance(plain, Regressed) else None,
        ungauged=[],
        place_error=sized and sized.error,
        sizes=sized and sized.learned,
        learned=knowledge.stored(),
    )


def completed(
    request: RegionalFitRequest, region: RegionalFit, outcomes: Iterable[Outcome]
) -> tuple[RegionalFit, Iterable[UngaugedFit]]:
    """With its sites. Its places come apart, since a nation's are too many to hold twice."""
    every = [*region.excluded_sites, *outcomes]
    sites = [own for own in every if isinstance(own, SiteFit)]
    excluded = [own for own in every if isinstance(own, ExcludedSite)]
    warnings = [*exclusion_notices(excluded), *site_notices(sites), *region.warnings]
    update = {"sites": sites, "excluded_sites": excluded, "warnings": warnings}
    region = region.model_copy(update=update)
    if not request.ungauged:
        return region, ()
    places = of_own_places(region, request.ungauged)
    return region.model_copy(update={"warnings": warnings + places.warnings}), places


def _homogeneity(request: RegionalFitRequest, knowledge: Knowledge) -> Homogeneity | None:
    """For information only: this method does not need the sites to be alike."""
    admitted = attempt(admit, [teacher.site for teacher in knowledge.teachers])
    return None if isinstance(admitted, AnalysisError) else assess(request, admitted[0])[0]
