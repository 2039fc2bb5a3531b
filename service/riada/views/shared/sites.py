"""The floods of many sites as text. `most` is how many sites to show."""

from collections.abc import Sequence
from typing import NamedTuple

from riada.analyses.fit.result import Quantile, RecordSummary
from riada.analyses.regional_fit.result import Homogeneity
from riada.views.shared.floods import Row, side_by_side
from riada.views.shared.text import (
    decimals,
    flow_heading,
)

#: Shown where any site has them.
_OF_A_RECORD = {"peaks": "peaks", "over": "peaks_threshold", "added years": "extended_years"}


class SiteRow(NamedTuple):
    id: str
    name: str | None
    units: str | None
    quantiles: Sequence[Quantile]
    record: RecordSummary | None = None


def floods_table(title: str, sites: list[SiteRow], predictive: bool, most: int | None) -> str:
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


def homogeneity_line(found: Homogeneity | None) -> str | None:
    return f"H1 = {decimals(found.h1)}: {found.verdict}" if found else None
