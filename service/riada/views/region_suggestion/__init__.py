"""Suggested regions, as text and as rows."""

from riada.analyses.region_suggestion.result import SuggestedRegion, Suggestions
from riada.core.phrases import figure, listed
from riada.views.base import Json, Rows, View
from riada.views.shared import words
from riada.views.shared.cells import ENDING, left_out_rows, warning_cells
from riada.views.shared.floods import homogeneity_line, left_out
from riada.views.shared.text import cell, lines, sections, the_rest, warnings


def suggestions_table(suggestions: Suggestions, most: int | None = None) -> str:
    regions = suggestions.regions
    shown = [_suggested(n, region, most) for n, region in enumerate(regions[:most], start=1)]
    return sections(
        lines(f"{words.counted(len(regions), 'region')}, by {listed(suggestions.descriptors)}."),
        *shown,
        *the_rest(regions, most),
        warnings(suggestions.warnings),
        left_out(suggestions.excluded_sites),
    )


def _suggested(number: int, region: SuggestedRegion, most: int | None) -> str:
    medians = ", ".join(f"{name} {cell(value)}" for name, value in region.descriptors.items())
    return lines(
        f"Region {number}, of {figure(len(region.sites))}: "
        + listed(region.sites, most or len(region.sites)),
        f"medians: {medians}",
        homogeneity_line(region.homogeneity),
        f"discordant: {listed(region.discordant_sites)}" if region.discordant_sites else None,
    )


def _rows(suggestions: Json) -> Rows:
    for number, region in enumerate(suggestions["regions"], start=1):
        shared = (region["homogeneity"] or {}) | {"region": number} | warning_cells(suggestions)
        for site in region["sites"]:
            yield shared | {"id": site, "discordant": site in region["discordant_sites"]}
    yield from left_out_rows(suggestions)


_COLUMNS = f"id region discordant h1 h2 h3 verdict {ENDING}"
VIEW = View(suggestions_table, _rows, _COLUMNS, lists_sites=True)
