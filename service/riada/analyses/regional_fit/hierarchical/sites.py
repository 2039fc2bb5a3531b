"""The sites that can take part, and each one's families."""

from collections.abc import Sequence
from typing import NamedTuple

from riada.analyses.fit.bayes.member import median_flood
from riada.analyses.fit.problem import Problem, prepare, require_enough_for_region
from riada.analyses.fit.request import FitOptions
from riada.analyses.regional_fit.members import annual_table, exclusion
from riada.analyses.regional_fit.result import ExcludedSite
from riada.core.errors import AnalysisError, attempt
from riada.records.sites import Site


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
        if isinstance(own := attempt(_usable, place, site), UsableSite):
            usable.append(own)
        else:
            excluded.append(exclusion(site, own))
    if len(usable) < 2:
        first = next(place for place, site in enumerate(sites) if site.label == excluded[0].id)
        message = f"A region needs two usable sites. Site {excluded[0].id}: " + excluded[0].text
        raise AnalysisError(excluded[0].code, message, f"sites.{first}")
    return usable, excluded


def _usable(place: int, site: Site) -> UsableSite:
    table = annual_table(site).with_dry_years_censored()
    require_enough_for_region(table)
    return UsableSite(place, site, median_flood(table), int(table.exact.sum()))
