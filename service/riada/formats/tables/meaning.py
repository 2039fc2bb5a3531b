"""What a table says that its flows are."""

import re

from riada.core.notices import wording
from riada.formats.cells.grid import words
from riada.formats.cells.quantities import quantity_in, says_daily_means, statistic_in
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.tables.columns import Columns, Series
from riada.formats.tables.flow_columns import may_not_be_peaks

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


def check_titles(columns: Columns, is_series: bool, options: ReadOptions, report: Report) -> None:
    """A column called "value" holds whatever the lines above the table say."""
    flows = [series.flow for series in columns.series if series.flow is not None]
    named = any(quantity_in(columns.name(flow)) or columns.roles[flow] == "flow" for flow in flows)
    if named or columns.layout or options.units or columns.all("units", "parameter"):
        return
    titles = columns.table.above[:100]
    other = next((t for t in titles if quantity_in(t) == "level" or _NO_FLOW.search(t)), None)
    if other is None or any(quantity_in(t) == "flow" or _FLOODS.search(t) for t in titles):
        return
    if is_series:
        fact = wording("flows_assumed.titled", title=quoted(other))
        message = fact + " " + wording("flows_assumed.advice_anyway")
        raise refusal("levels_not_flows", message, option="units")
    report.caution("flows_assumed.titled", advice="advice_anyway", title=quoted(other))


def warn_if_not_peaks(columns: Columns, said: str, report: Report) -> None:
    """For flows that are a year apart."""
    statistic = statistic_in(said) if columns.layout else ""
    if statistic == "daily_maximum" or (statistic != "peak" and says_daily_means(said)):
        report.caution("daily_mean_flows")
    elif columns.layout and "monthly" in words(said):
        report.caution("possibly_not_peaks.single_months")
    elif may_not_be_peaks(said) and statistic != "peak":
        report.caution("possibly_not_peaks.titled", title=quoted(said))
