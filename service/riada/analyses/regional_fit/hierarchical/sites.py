"""The sites that can take part, and each one's families."""

from collections.abc import Sequence
from typing import NamedTuple

from riada.analyses.fit.bayes.member import median_flood
from riada.analyses.fit.problem import Problem, prepare, require_enough_for_region
from riada.analyses.fit.request import FitOptions
from riada.analyses.regional_fit.members import annual_table, sifted
from riada.analyses.regional_fit.result import ExcludedSite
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
    return sifted(sites, _usable)


def _usable(place: int, site: Site) -> UsableSite:
    table = annual_table(site).with_dry_years_censored()
    require_enough_for_region(table)
    return UsableSite(place, site, median_flood(table), int(table.exact.sum()))
