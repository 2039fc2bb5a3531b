"""The columns that hold a table's flows, and those that might."""

import re

from riada.core.notices import wording
from riada.core.wording import Text, say
from riada.formats.cells.dates import looks_like_years
from riada.formats.cells.grid import Cell, is_missing, text_of, words
from riada.formats.cells.numbers import written
from riada.formats.cells.units import unit_in
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.tables.columns import Columns
from riada.formats.tables.roles import FLOWS, WHEN

NOT_PEAKS = re.compile(
    r"\b(?:mean|average|avg|medi[oa]s?|promedio|min|minim\w*|low|daily|diari[oa]s?)\b"
)


def flow_columns(columns: Columns, options: ReadOptions, report: Report) -> list[int]:
    if chosen := columns.all("chosen_flow"):
        columns.lesser_flows = []
        return chosen
    if options.layout == "wide":
        return [
            column
            for column in sorted(columns.all("", "other", "level", "monthly", *FLOWS))
            if columns.holds_flows(column) and not _counts_rows(columns, column)
        ]
    for role in FLOWS:
        named = columns.all(role)
        if filled := [column for column in named if columns.holds_flows(column)]:
            return filled
    if named := columns.all(*FLOWS)[:1]:
        return named
    if columns.all("lower", "upper", "threshold"):
        return []
    unknown = [
        c for c in columns.all("") if columns.holds_flows(c) and not _counts_rows(columns, c)
    ]
    if columns.all("level"):  # What stands beside levels may be their codes of quality.
        unknown = [c for c in unknown if not _are_codes(columns.table.sample(c))]
    flows = [column for column in unknown if unit_in(columns.name(column))] or unknown
    if (
        not flows
        or columns.all("monthly")[2:]
        or (len(flows) == 1 and _is_years(columns, flows[0]))
    ):
        everything = columns.called(list(range(len(columns.roles))))
        message = say(
            "No column is known to hold flows; there are {columns}. Name it 'flow', or set "
            "{@flow_column:NAME}.",
            columns=everything,
        )
        if levels := [column for column in columns.all("level") if columns.holds_flows(column)]:
            message = f"{columns.called(levels)} holds levels. " + message
        raise refusal("no_flows", message, option="flow_column")
    if len(flows) == 1 and (name := columns.name(flows[0])) and not unit_in(name):
        report.caution("column_assumed", column=quoted(name))
    return flows


def _are_codes(cells: list[Cell]) -> bool:
    return len(cells) >= 50 and len(set(cells)) <= 4 and all(text_of(c).isdigit() for c in cells)


def check_rivals(columns: Columns, flows: list[int]) -> None:
    """Means or daily flows must not win over peaks because their heading is better known."""
    if not may_not_be_peaks(columns.name(flows[0])):
        return
    with_units = [column for column in columns.all("other") if unit_in(columns.name(column))]
    rivals = [
        column
        for column in sorted(columns.all("", *FLOWS) + with_units)
        if column not in flows and columns.holds_flows(column) and not _counts_rows(columns, column)
    ]
    if rivals:
        message = say(
            "{first} does not seem to hold peaks, and {rivals} might. Set {@flow_column:NAME} (or "
            "its number, from 1).",
            first=columns.called(flows[:1]),
            rivals=columns.called(rivals),
        )
        raise refusal("ambiguous_columns", message, option="flow_column")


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
    cells = [text_of(cell) for cell in columns.table.sample(column)]
    counts = ([str(n) for n in range(first, first + len(cells))] for first in (0, 1))
    return len(columns.roles) > 1 and len(cells) > 2 and cells in counts


def _is_years(columns: Columns, column: int) -> bool:
    return not columns.all(*WHEN) and looks_like_years(columns.table.sample(column))


def warn_of_other_columns(
    columns: Columns, flows: list[int], options: ReadOptions, report: Report
) -> None:
    wide = columns.series[0].station is not None
    if wide and not options.layout:
        report.warn("columns_as_stations", columns=columns.called(flows))
    used = {*flows, columns.station, columns.population}
    others = ("other", "level", "monthly", "label", "name", "flag") if wide else ()
    unused = [
        column
        for column in sorted(columns.all("", "spare_flow", *FLOWS, *others))
        if column not in used
        and (columns.holds_flows(column) or (wide and columns.name(column)))
        and not _counts_rows(columns, column)
    ]
    if unused:
        settled = wide or options.flow_column or columns.layout
        advice = "" if settled else wording("column_not_used.as_stations")
        instead = wording("column_not_used.instead", columns=columns.called(flows)) if flows else ""
        report.warn(
            "column_not_used", columns=columns.called(unused), more=Text("") + instead + advice
        )


def may_not_be_peaks(heading: str) -> bool:
    return bool(NOT_PEAKS.search(words(heading)))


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
