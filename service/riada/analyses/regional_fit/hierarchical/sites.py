"""The sites that can take part, and each one's families."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from riada.analyses.fit.bayes.member import median_flood
from riada.analyses.fit.problem import Problem, prepare, require_enough_for_region
from riada.analyses.fit.request import FitOptions
from riada.analyses.regional_fit.members import annual_table, sifted
from riada.analyses.regional_fit.place_result import SiteSize
from riada.analyses.regional_fit.result import ExcludedSite
from riada.core.errors import AnalysisError
from riada.core.wording import say
from riada.records.pooling import to_unit, unit_of
from riada.records.sites import Site

_MOST_DESCRIPTORS = 50


class UsableSite(NamedTuple):
    """`place` is its index in the request. `to_region` brings its flows to the region's unit."""

    place: int
    site: Site
    median_flood: float
    floods: int
    to_region: float = 1.0
    size: SiteSize | None = None

    def problem(self, options: FitOptions) -> Problem:
        return prepare(options.at_site(self.site), self.site.resolved_record(), in_region=True)


def usable_sites(sites: Sequence[Site]) -> tuple[list[UsableSite], list[ExcludedSite]]:
    usable, excluded = sifted(sites, _usable)
    units = unit_of(own.site for own in usable)
    factors = (to_unit(own.site.resolved_record().units, units) for own in usable)
    return [own._replace(to_region=f) for own, f in zip(usable, factors, strict=True)], excluded


def descriptors_in_use(named: Sequence[str] | None, sites: Sequence[Site]) -> list[str]:
    """Those that are named, or else those that half the sites have."""
    known = Counter(name for site in sites for name in site.all_descriptors())
    for index, name in enumerate(named or []):
        if not known[name]:
            message = say("No site has the descriptor {name:title}.", name=name)
            raise AnalysisError("missing_field", message, f"descriptors.{index}")
    most = known.most_common(_MOST_DESCRIPTORS)
    common = sorted(name for name, count in most if 2 * count >= len(sites))
    return list(dict.fromkeys(named or common))


def _usable(place: int, site: Site) -> UsableSite:
    table = annual_table(site).with_dry_years_censored()
    require_enough_for_region(table)
    return UsableSite(place, site, median_flood(table), int(table.exact.sum()))
