"""Which of the sites can take part, and why the others cannot."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

from riada.analyses.fit.low_outliers import screen
from riada.analyses.fit.problem import require_enough_floods
from riada.analyses.fit.request import ModelOptions
from riada.analyses.fit.result import LowOutliersFound
from riada.analyses.regional_fit.result import ExcludedSite, SiteFit
from riada.core.errors import AnalysisError
from riada.core.notices import Notice, notice
from riada.core.schema import refuse_unless
from riada.frequency.record import YearTable
from riada.frequency.regional.skew_test import FEWEST_YEARS, skew_test
from riada.records.choice import LowOutliers
from riada.records.pooling import pooling_notices, records_of, unit_notices, unit_of
from riada.records.publishing import Origin
from riada.records.sites import Site

Usable = TypeVar("Usable")


class Member(NamedTuple):
    """`place` is the site's index in the request; `table` has its small floods censored."""

    place: int
    site: Site
    observed: YearTable
    table: YearTable
    low_outliers: LowOutliersFound | None


def admit(
    sites: Sequence[Site], low_outliers: LowOutliers | None = None
) -> tuple[list[Member], list[ExcludedSite]]:
    """To a region with one growth curve."""
    return sifted(sites, partial(_member, low_outliers=low_outliers))


def sifted(
    sites: Sequence[Site], usable: Callable[[int, Site], Usable]
) -> tuple[list[Usable], list[ExcludedSite]]:
    """`usable` takes a site with its place, and refuses one that cannot be used."""
    members, excluded = [], {}
    for place, site in enumerate(sites):
        try:
            members.append(usable(place, site))
        except AnalysisError as error:
            excluded[place] = exclusion(site, error)
    if len(members) < 2:
        place, first = next(iter(excluded.items()))
        message = f"A region needs two usable sites. Site {first.id}: " + first.text
        raise AnalysisError(first.code, message, f"sites.{place}")
    return members, [*excluded.values()]


def annual_table(site: Site) -> YearTable:
    record = site.used_record()
    record.require_annual("A region")
    return record.table()


def _member(place: int, site: Site, low_outliers: LowOutliers | None) -> Member:
    observed = annual_table(site)
    _require_usable(observed.systematic())
    asked = site.low_outliers or low_outliers
    # The tests of a hierarchical region take its small floods whole.
    asked = None if asked and asked.method == "small_floods" else asked
    table, found, _ = screen(ModelOptions(distribution="tcev", low_outliers=asked), observed)
    return Member(place, site, observed, table, found)


def exclusion(site: Site, fault: AnalysisError) -> ExcludedSite:
    origin = Origin.of(site)
    return ExcludedSite(
        id=site.label,
        code=fault.code,
        message=fault.message,
        downstream=site.downstream,
        origin=origin,
    )


def one_unit(sites: Sequence[Site]) -> str | None:
    """Where their floods must be compared."""
    units, shared = {site.resolved_record().units or "none" for site in sites}, unit_of(sites)
    message = (
        f"The sites are in different units, {sorted(units)}, and not all of them can be "
        "converted. Give each a known unit, such as m3/s or cfs."
    )
    refuse_unless(shared or len(units) < 2, "sites", message, "mixed_units")
    return shared


def mixture_notices(sites: Sequence[Site]) -> list[Notice]:
    """Of what their records do not have in common."""
    return [*pooling_notices(sites), *unit_notices(records_of(sites), "units_converted.region")]


def _require_usable(gauged: YearTable) -> None:
    flows = gauged.upper[gauged.exact]
    if len(flows) < FEWEST_YEARS:
        message = f"It has {len(flows)} exact gauged flows, and a region needs {FEWEST_YEARS}."
        raise AnalysisError("too_little_data", message)
    outliers = skew_test(flows).outliers
    ordinary = gauged.select(~gauged.exact | (gauged.upper < outliers.min(initial=float("inf"))))
    require_enough_floods(ordinary.with_dry_years_censored(), 2, "regional")


def exclusion_notices(excluded: Sequence[ExcludedSite]) -> list[Notice]:
    return [notice("site_excluded", sites=[site.id for site in excluded])] if excluded else []


def dry_year_notices(members: Sequence[Member]) -> list[Notice]:
    dry = [member.site.label for member in members if member.table.dry_years]
    return [notice("zero_flows.region", sites=dry)] if dry else []


def site_notices(sites: Sequence[SiteFit]) -> Iterator[Notice]:
    """So that a reader of the region's warnings alone misses nothing."""
    if flagged := [site.id for site in sites if site.warnings]:
        yield notice("site_warnings", sites=flagged)
