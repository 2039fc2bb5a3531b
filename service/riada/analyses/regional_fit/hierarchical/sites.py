"""The sites that can take part, and each one's families."""

from collections.abc import Sequence
from typing import NamedTuple

from riada.analyses.fit.bayes.member import median_flood
from riada.analyses.fit.problem import Problem, prepare, require_enough_for_region
from riada.analyses.fit.request import FitOptions
from riada.analyses.regional_fit.members import exclusion, unfit_for_region
from riada.analyses.regional_fit.result import ExcludedSite
from riada.core.errors import AnalysisError, attempt
from riada.records.station import Site


class UsableSite(NamedTuple):
    """`place` is its index in the request."""

    place: int
    site: Site
    median_flood: float
    floods: int

    def problem(self, options: FitOptions) -> Problem:
        return prepare(options.at_site(self.site), self.site.resolved_record(), in_region=True)


def usable_sites(sites: Sequence[Site]) -> tuple[list[UsableSite], list[ExcludedSite]]:
    usable, excluded = [], []
    for place, site in enumerate(sites):
        table = site.resolved_record().table().with_dry_years_censored()
        if (fault := unfit_for_region(site) or attempt(require_enough_for_region, table)) is None:
            usable.append(UsableSite(place, site, median_flood(table), int(table.exact.sum())))
        else:
            excluded.append(exclusion(site, fault))
    if len(usable) < 2:
        first = next(place for place, site in enumerate(sites) if site.label == excluded[0].id)
        message = f"A region needs two usable sites. Site {excluded[0].id}: {excluded[0].message}"
        raise AnalysisError(excluded[0].code, message, f"sites.{first}")
    return usable, excluded
