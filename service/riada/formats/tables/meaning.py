"""What a table says that its flows are."""

import re

from riada.core.notices import wording
from riada.core.wording import say
from riada.formats.cells.grid import words
from riada.formats.cells.quantities import (
    NO_MAXIMA,
    quantity_in,
    says_daily_means,
    says_peaks,
    statistic_in,
)
from riada.formats.cells.units import unit_in
from riada.formats.draft import Draft
from riada.formats.options import ReadOptions
from riada.formats.report import quoted, refusal
from riada.formats.tables.columns import Columns, Series
from riada.formats.tables.flow_columns import OFTEN_ZERO, may_not_be_peaks, often_zero, weak_guess

_NO_FLOW = re.compile(r"[(\[](?:[cm]?m|hm[3³])[)\]]")
_FLOODS = re.compile(r"\b(?:floods?|avenidas?|crecidas?)\b", re.IGNORECASE)


def description(columns: Columns, series: Series, by_rows: str, *, by_title: bool) -> str:
    """From the heading, from what the rows say of themselves, and from a title."""
    heading, layout = "" if series.station else columns.name(series.flow), columns.layout
    if not layout:
        said = f"{heading} {by_rows}".strip()
        titles = [own for own in columns.table.above[:5] if quantity_in(own) == "flow"]
        return f"{said} {titles[0]}" if titles and by_title and not statistic_in(said) else said
    titles = columns.table.above[:1] if layout.titled else []
    return " ".join([layout.flows_in(heading) or "", by_rows, *titles]).strip()


def check_titles(columns: Columns, options: ReadOptions) -> None:
    """A column called "value" holds whatever the lines above the table say."""
    flows = [series.flow for series in columns.series if series.flow is not None]
    named = any(quantity_in(columns.name(flow)) or columns.roles[flow] == "flow" for flow in flows)
    if named or columns.layout or options.units or columns.all("units", "parameter"):
        return
    titles = columns.table.above[:100]
    other = next((t for t in titles if quantity_in(t) == "level" or _NO_FLOW.search(t)), None)
    if any(quantity_in(t) == "flow" or _FLOODS.search(t) for t in titles):
        return
    if other is not None:
        message = f"By {quoted(other)}, the table holds levels, rainfall or the like, not flows. "
        message += wording("flows_assumed.advice_anyway")
        raise refusal("levels_not_flows", message, option="units")
    vague = (c for c in columns.all("weak_flow") if not statistic_in(columns.name(c)))
    if not columns.chosen and any(c in flows and often_zero(columns, c) for c in vague):
        message = OFTEN_ZERO + say("If they are flows, give their unit: set {@units:UNIT}.")
        raise refusal("levels_not_flows", message, option="units")


def tell_kind(
    columns: Columns, series: Series, by_rows: str, options: ReadOptions, draft: Draft
) -> None:
    """For flows that are a year apart."""
    said, report = description(columns, series, by_rows, by_title=False), draft.report
    titled = description(columns, series, by_rows, by_title=True)
    if statistic_in(titled) == "minimum" and not (
        columns.chosen or options.flow_kind or columns.are_ours
    ):
        cause = f"By {quoted(titled)}, these are minima, which are no floods."
        raise weak_guess(columns, cause, [series.flow or 0], "no_flows")
    statistic = statistic_in(said) if columns.layout else ""
    daily = statistic == "daily_maximum" or (statistic != "peak" and says_daily_means(said))
    if options.flow_kind == "peaks":
        draft.flow_kind = "peaks"
    elif options.flow_kind or daily:
        report.caution("daily_mean_flows")
    elif columns.layout and "monthly" in words(said):
        report.caution("possibly_not_peaks.single_months")
    elif statistic != "peak" and (may_not_be_peaks(said) or statistic_in(said) in NO_MAXIMA):
        report.caution("possibly_not_peaks.titled", title=quoted(said))
    elif statistic == "peak" or says_peaks(said):
        draft.flow_kind = "peaks"
    elif series.flow in columns.all("") and unit_in(said) and not statistic_in(titled):
        # Each country has its own short names for low and mean flows.
        report.caution("column_assumed.unit", column=quoted(said))
