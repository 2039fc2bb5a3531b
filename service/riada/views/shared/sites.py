"""Results of many sites as text. `most` is how many sites to show."""

from collections.abc import Sequence
from typing import NamedTuple

from riada.analyses.batch.result import Batch
from riada.analyses.fit.result import Quantile, RecordSummary
from riada.analyses.region_suggestion.result import SuggestedRegion, Suggestions
from riada.analyses.regional_fit.result import Homogeneity, RegionalFit, SiteFit
from riada.core.schema import figure, listed
from riada.views.shared import tails, words
from riada.views.shared.floods import Row, grouped, left_out, side_by_side
from riada.views.shared.text import (
    cell,
    columns,
    decimals,
    flow_heading,
    limits,
    lines,
    sections,
    warnings,
)

#: Shown where any site has them.
_OF_A_RECORD = {"peaks": "peaks", "over": "peaks_threshold", "added years": "extended_years"}


class _Site(NamedTuple):
    id: str
    name: str | None
    units: str | None
    quantiles: Sequence[Quantile]
    record: RecordSummary | None = None


def region_table(region: RegionalFit, most: int | None = None) -> str:
    gauged = [_Site(own.id, own.name, own.units, own.quantiles) for own in region.sites]
    ungauged = [_Site(own.id, None, own.units, own.quantiles) for own in region.ungauged]
    notices = [(site.id, w) for site in region.sites for w in site.warnings]
    notices += [(place.id, w) for place in region.ungauged for w in place.warnings]
    predictive = region.method == "hierarchical"
    return sections(
        lines(
            f"{words.family_name(region.distribution)} ({region.distribution}), method "
            f"{region.method}",
            f"{words.counted(len(gauged), 'site')}; {limits(region.interval)}",
            _homogeneity(region.homogeneity),
        ),
        _floods("site", gauged, predictive, most),
        _floods("ungauged place", ungauged, predictive, most),
        _tails(tails.site_rows([*region.sites, *region.ungauged]), most),
        warnings(region.warnings),
        left_out(region.excluded_sites),
        grouped("warning", notices),
    )


def site_table(site: SiteFit) -> str:
    own = _Site(site.id, site.name, site.units, site.quantiles)
    return sections(
        _floods("site", [own], site.sampler is not None, None),
        lines(*tails.Tails.of(site).lines()),
        warnings(site.warnings),
    )


def batch_table(batch: Batch, most: int | None = None) -> str:
    entries = [(own.id or f"site {n}", own) for n, own in enumerate(batch.results, start=1)]
    fits = [(label, own.fit) for label, own in entries if own.fit]
    first = fits[0][1] if fits else None
    sites = [
        _Site(label, fit.name, fit.units, fit.quantiles, fit.record_summary) for label, fit in fits
    ]
    return sections(
        lines(
            f"{words.model_name(first)}; {limits(first.interval)}" if first else None,
            f"Fitted {len(fits):,} of {words.counted(len(entries), 'site')}.",
        ),
        _floods("site", sites, bool(first and first.is_bayesian), most),
        grouped("not fitted", ((label, own.error) for label, own in entries if own.error)),
        grouped("warning", ((label, w) for label, fit in fits for w in fit.warnings)),
    )


def suggestions_table(suggestions: Suggestions, most: int | None = None) -> str:
    regions = suggestions.regions
    shown = [_suggested(n, region, most) for n, region in enumerate(regions[:most], start=1)]
    return sections(
        lines(f"{words.counted(len(regions), 'region')}, by {listed(suggestions.descriptors)}."),
        *shown,
        f"and {len(regions) - len(shown):,} more" * (len(shown) < len(regions)),
        warnings(suggestions.warnings),
        left_out(suggestions.excluded_sites),
    )


def _floods(title: str, sites: list[_Site], predictive: bool, most: int | None) -> str:
    if not sites:
        return ""
    mixed = len({site.units for site in sites}) > 1
    named = any(site.name not in (None, site.id) for site in sites)
    texts = [title, *["name"] * named, *["units"] * mixed]
    facts = {
        heading: field
        for heading, field in _OF_A_RECORD.items()
        if any(getattr(site.record, field, None) for site in sites)
    }
    rows: list[Row] = []
    for site in sites:
        numbers = (getattr(site.record, field) for field in facts.values())
        rows.append(
            ([site.id, *[site.name] * named, *[site.units] * mixed, *numbers], site.quantiles)
        )
    flow = "predictive " * predictive + flow_heading(None if mixed else sites[0].units)
    return f"{flow}\n{side_by_side([*texts, *facts], rows, left=len(texts), most=most)}"


def _tails(rows: list[list[str]], most: int | None) -> str:
    header = [heading.lower() for heading in tails.SITE_HEADINGS]
    return f"{columns(header, rows, left=1, most=most)}\n{lines(tails.SITES_NOTE)}" if rows else ""


def _homogeneity(found: Homogeneity | None) -> str | None:
    return f"H1 = {decimals(found.h1)}: {found.verdict}" if found else None


def _suggested(number: int, region: SuggestedRegion, most: int | None) -> str:
    medians = ", ".join(f"{name} {cell(value)}" for name, value in region.descriptors.items())
    return lines(
        f"Region {number}, of {figure(len(region.sites))}: "
        + listed(region.sites, most or len(region.sites)),
        f"medians: {medians}",
        _homogeneity(region.homogeneity),
        f"discordant: {listed(region.discordant_sites)}" if region.discordant_sites else None,
    )
