"""A region, as text and as rows."""

from riada.analyses.regional_fit.result import RegionalFit, SiteFit
from riada.views.base import Json, Rows, View
from riada.views.shared import tails, words
from riada.views.shared.cells import (
    ENDING,
    FLOOD,
    INTERVAL,
    interval_cells,
    left_out_rows,
    named,
    warning_cells,
)
from riada.views.shared.floods import grouped, left_out
from riada.views.shared.sites import SiteRow, floods_table, homogeneity_line
from riada.views.shared.text import (
    columns,
    limits,
    lines,
    sections,
    warnings,
)


def region_table(region: RegionalFit, most: int | None = None) -> str:
    gauged = [SiteRow(own.id, own.name, own.units, own.quantiles) for own in region.sites]
    ungauged = [SiteRow(own.id, None, own.units, own.quantiles) for own in region.ungauged]
    notices = [(site.id, w) for site in region.sites for w in site.warnings]
    notices += [(place.id, w) for place in region.ungauged for w in place.warnings]
    predictive = region.method == "hierarchical"
    return sections(
        lines(
            f"{words.family_name(region.distribution)} ({region.distribution}), method "
            f"{region.method}",
            f"{words.counted(len(gauged), 'site')}; {limits(region.interval)}",
            homogeneity_line(region.homogeneity),
        ),
        floods_table("site", gauged, predictive, most),
        floods_table("ungauged place", ungauged, predictive, most),
        _tails(tails.site_rows([*region.sites, *region.ungauged]), most),
        warnings(region.warnings),
        left_out(region.excluded_sites),
        grouped("warning", notices),
    )


def site_table(site: SiteFit) -> str:
    own = SiteRow(site.id, site.name, site.units, site.quantiles)
    return sections(
        floods_table("site", [own], site.sampler is not None, None),
        lines(*tails.Tails.of(site).lines()),
        warnings(site.warnings),
    )


def _tails(rows: list[list[str]], most: int | None) -> str:
    header = [heading.lower() for heading in tails.SITE_HEADINGS]
    return f"{columns(header, rows, left=1, most=most)}\n{lines(tails.SITES_NOTE)}" if rows else ""


def _rows(region: Json) -> Rows:
    shared = {name: region[name] for name in ("distribution", "method")}
    shared |= interval_cells(region["interval"])
    for gauged, places in ((True, region["sites"]), (False, region["ungauged"])):
        for place in places:
            own = shared | place | {"gauged": gauged} | warning_cells(region, place)
            yield from (own | flood for flood in place["quantiles"])
    yield from left_out_rows(region)


VIEW = View(
    region_table,
    _rows,
    named("id name gauged units distribution method", FLOOD, INTERVAL, ENDING),
    lists_sites=True,
)
