"""The columns that hold a table's flows, and those that might."""

import re

from riada.core.errors import AnalysisError
from riada.core.notices import wording
from riada.core.wording import Text, say
from riada.formats.cells.dates import looks_like_years
from riada.formats.cells.grid import Cell, is_missing, text_of, words
from riada.formats.cells.numbers import signed, written
from riada.formats.cells.quantities import NO_MAXIMA, quantity_in, statistic_in
from riada.formats.cells.units import unit_in, without_unit
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.tables.columns import Columns
from riada.formats.tables.coordinates import axis_of
from riada.formats.tables.roles import FLOWS, WHEN

#: The roles of columns that may each be a station.
WIDE = ("", "other", "level", "monthly", *FLOWS)
OFTEN_ZERO = "The numbers are often 0, as those of rain are. "
_MAXIMA = ("peak", "daily_maximum")
_NOT_PEAKS = re.compile(
    r"\b(?:mean|average|avg|medi[oa]s?|promedio|min|minim\w*|low|daily|diari[oa]s?)\b"
)


# As in (x-m)^2, Q/Qm, "sorted" or 24h: made from another column, and no station.
_WORKING = re.compile(
    r"[\^=*²]|\(\w+ ?[-−] ?\w{1,5}\).|^\w{1,4} ?/ ?\w{1,5}$|^\w_[a-z]{1,2}$|^(?:p|et?|q\w\w?)$"
    r"|^\d+[ -]?(?:h|hr|d|day|min)s?\b"
    r"|\b(?:sq|squared?|dev|deviations?|diff\w*|sorted|ordenad\w*|reduced|variate|fitted|residuals?|cum)\b"
    r"|(?<![a-z])q?(?:obs|observed|sim|simulated|modell?ed|forecast|predicted)(?![a-z])"
    r"|^(?:winter|spring|summer|autumn|fall|djf|mam|jja|son)$"
)


def weak_guess(
    columns: Columns, cause: str, candidates: list[int], code: str = "ambiguous_columns"
) -> AnalysisError:
    several = "{@flow_column:A,B}" if _numeric(columns, "other", "level") else "{@layout:wide}"
    wide = say(f", or {several} if each is a station")
    likeliest = sorted(candidates, key=lambda c: statistic_in(columns.name(c)) not in _MAXIMA)
    message = say(
        "{cause}{candidates} Set {@flow_column:NAME} (or its number, from 1){wide}.",
        cause=cause,
        candidates=f" To choose from: {columns.called(likeliest, 12, sampled=True)}."
        * bool(candidates),
        wide=wide if columns.station is None and candidates[1:] and code != "no_flows" else "",
    )
    return refusal(code, message, option="flow_column")


def _numeric(columns: Columns, *roles: str) -> list[int]:
    every = sorted(columns.all(*roles))
    return [c for c in every if columns.holds_flows(c) and not _counts_rows(columns, c)]


def flow_columns(columns: Columns, options: ReadOptions, report: Report) -> list[int]:
    if columns.chosen:
        return columns.chosen
    if options.layout == "wide":
        return _numeric(columns, *WIDE)
    for role in FLOWS:
        if filled := [column for column in columns.all(role) if columns.holds_flows(column)]:
            return [c for c in filled if statistic_in(columns.name(c)) != "minimum"] or filled
    unknown, named = _numeric(columns, ""), columns.all(*FLOWS)[:1]
    if columns.all("lower", "upper", "threshold"):
        return named
    if named and unknown and not columns.table.sample(named[0]) and not columns.are_ours:
        raise weak_guess(columns, f"{columns.called(named)} is empty.", unknown)
    return named or _by_elimination(columns, unknown, report)


def _by_elimination(columns: Columns, unknown: list[int], report: Report) -> list[int]:
    """One column of numbers is taken for flows only if nothing else was measured beside it."""
    if columns.all("level"):  # What stands beside levels may be their codes of quality.
        unknown = [c for c in unknown if not _are_codes(columns.table.sample(c))]
    flows = [column for column in unknown if unit_in(columns.name(column))] or unknown
    others = _numeric(columns, "level", "other")
    measured = [
        c for c in others if c in columns.all("level") or quantity_in(columns.name(c)) == "level"
    ]
    cause = f"The table holds levels, rain or the like, in {columns.called(measured)}. " * bool(
        measured
    )
    if (
        not flows
        or columns.all("monthly")[2:]
        or (len(flows) == 1 and _is_years(columns, flows[0]))
    ):
        cause += "No column is known to hold flows."
        spare = [c for c, role in enumerate(columns.roles) if role not in (*WHEN, "ignored")]
        raise weak_guess(columns, cause, spare, "no_flows")
    if len(flows) == 1 and others and columns.table.names and not columns.name(flows[0]):
        raise weak_guess(
            columns, f"{cause}No heading says which column holds flows.", flows + others
        )
    titled = any(quantity_in(title) == "flow" for title in columns.table.above[:100])
    if len(flows) == 1 and (name := columns.name(flows[0])) and not (unit_in(name) or titled):
        cause += OFTEN_ZERO * often_zero(columns, flows[0])
        if cause:
            raise weak_guess(
                columns, f"{cause}Nothing says that any holds flows.", flows + measured
            )
        report.caution("column_assumed", column=quoted(name))
    return flows


def often_zero(columns: Columns, column: int) -> bool:
    sample = columns.table.sample(column)
    zeros = sum(signed(own, "comma" if "," in str(own) else "point") == 0 for own in sample)
    return len(sample) >= 100 and zeros > len(sample) / 3


def are_stations(columns: Columns, flows: list[int]) -> bool:
    """Dated columns under names of their own, with no other numbers beside them."""
    names = [without_unit(columns.name(flow)).strip().lower() for flow in flows]
    named = (
        all(names) and len(set(names)) == len(names) and not any(columns.roles[c] for c in flows)
    )
    derived = any(_WORKING.search(n) or statistic_in(n) or may_not_be_peaks(n) for n in names)
    derived |= names in ([*map(str, range(first, first + 24))] for first in (0, 1))  # Hours.
    others = [
        c for c in _numeric(columns, "other", "level", "error") if not axis_of(columns.name(c))
    ]
    return bool(named and not derived and not others and columns.all(*WHEN))


def _are_codes(cells: list[Cell]) -> bool:
    return len(cells) >= 50 and len(set(cells)) <= 4 and all(text_of(c).isdigit() for c in cells)


def check_rivals(columns: Columns, flows: list[int]) -> None:
    """A column must not win over the peaks because one word of its heading is better known."""
    name, table = columns.name(flows[0]), columns.table
    with_units = [c for c in _numeric(columns, "other") if unit_in(columns.name(c))]
    rivals = [c for c in sorted(_numeric(columns, "", *FLOWS) + with_units) if c not in flows]
    cause = "does not seem to hold peaks"
    if statistic_in(name) in _MAXIMA:
        rivals = [c for c in rivals if statistic_in(columns.name(c)) not in NO_MAXIMA]
    if not may_not_be_peaks(name):
        vague = not statistic_in(name) and " " in words(without_unit(name)) and not unit_in(name)
        fuller = [c for c in rivals if len(table.sample(c)) > 4 * len(table.sample(flows[0])) > 0]
        rivals = [c for c in rivals if vague and statistic_in(columns.name(c)) in _MAXIMA]
        if fuller and not columns.all("start", "lower"):
            cause, rivals = "is nearly empty", fuller
    if rivals:
        raise weak_guess(columns, f"{columns.called(flows[:1])} {cause}.", flows[:1] + rivals)


def check_second_heading(columns: Columns, flow: int) -> None:
    """One heading may span two columns, which the row below it tells apart."""
    beside = flow + 1
    if beside not in columns.all("") or columns.name(beside) or not columns.holds_flows(beside):
        return
    for row in columns.table.rows[:2]:
        first, second = row.at(flow), row.at(beside)
        if not any(is_missing(cell) or written(cell) for cell in (first, second)):
            message = say(
                "{column} stands over both {first} and {second}. Set {@flow_column:{one}} or "
                "{@flow_column:{other}}.",
                column=columns.called([flow]),
                first=quoted(first),
                second=quoted(second),
                one=flow + 1,
                other=beside + 1,
            )
            raise refusal("ambiguous_columns", message, row.line, "flow_column")


def _counts_rows(columns: Columns, column: int) -> bool:
    cells = columns.table.sample(column)
    counts = (all(text_of(c) == str(n) for n, c in enumerate(cells, first)) for first in (0, 1))
    return len(columns.roles) > 1 and len(cells) > 2 and any(counts)


def _is_years(columns: Columns, column: int) -> bool:
    return not columns.all(*WHEN) and looks_like_years(columns.table.sample(column))


def warn_of_other_columns(
    columns: Columns, flows: list[int], options: ReadOptions, report: Report
) -> None:
    wide = columns.series[0].station is not None
    if wide and not options.layout:
        report.warn("columns_as_stations", columns=columns.called(flows))
    used = {*flows, *columns.ids, columns.population}
    others = ("other", "level", "monthly", "label", "name", "flag") if wide else ()
    unused = [
        column
        for column in sorted(columns.all("", "spare_flow", *FLOWS, *others))
        if column not in used
        and (columns.holds_flows(column) or (wide and columns.name(column)))
        and not _counts_rows(columns, column)
    ]
    if unused:
        settled = wide or options.flow_column or columns.layout or columns.ids
        advice = "" if settled else wording("column_not_used.as_stations")
        instead = wording("column_not_used.instead", columns=columns.called(flows)) if flows else ""
        report.warn(
            "column_not_used", columns=columns.called(unused), more=Text("") + instead + advice
        )


def may_not_be_peaks(heading: str) -> bool:
    return bool(_NOT_PEAKS.search(words(heading)))


def warn_of_unread_areas(columns: Columns, flows: list[int], report: Report) -> None:
    areas = [
        column
        for column in columns.all("other")
        if column not in flows
        and "area" in words(columns.name(column)).split()
        and columns.holds_flows(column)
    ]
    if areas:
        report.warn("column_not_used.areas", columns=columns.called(areas))
