"""A table's rows made ready: each is of its station, and has what the rows above say for it."""

import re

import numpy as np

from riada.core.errors import AnalysisError
from riada.core.schema import composed
from riada.formats.cells.coded import Coded, last_where, together
from riada.formats.cells.grid import Cell, is_missing, text_of
from riada.formats.layout import headed
from riada.formats.options import ReadOptions
from riada.formats.report import Report, refusal
from riada.formats.tables.columns import Columns
from riada.formats.tables.damage import check_split_thousands, check_widths
from riada.formats.tables.data_cells import is_data
from riada.formats.tables.heading import RDB_WIDTH
from riada.formats.tables.hidden import refuse_unread_dates
from riada.formats.tables.moments import fill_down


def tidy_rows(columns: Columns, options: ReadOptions, report: Report) -> None:
    layout, count = columns.layout, len(columns.table.rows)
    # An answer in JSON says whether there is more, but one in CSV does not.
    if layout and columns.table.separator and count in layout.page_sizes:
        report.caution("more_pages.full_page", count=count)
    _drop_repeated_headings(columns, report)
    check_widths(columns)
    check_split_thousands(columns, options, report)
    refuse_unread_dates(columns)
    fill_down(columns)
    if layout and layout.fill:
        _fill(columns, *layout.fill)


def another_table(line: int) -> AnalysisError:
    message = "Another table starts here. Give each table a sheet or file of its own."
    return refusal("several_tables", message, line)


def _fill(columns: Columns, blank: str, other: str, part: str) -> None:
    rows, names = columns.table.rows, columns.table.names
    for column in headed(names, blank)[:1] * bool(sources := headed(names, other)):
        if (gaps := rows.column(column).where(is_missing)).any():
            said = together(*map(rows.column, sources)).map(lambda c: ";".join(map(text_of, c)))
            parts = said.map(lambda own: "".join(re.findall(part, own)[:1]))
            columns.table.rows = rows.with_cells(column, gaps, parts)


def _drop_repeated_headings(columns: Columns, report: Report) -> None:
    names, rows = columns.table.names, columns.table.rows
    doubtful = np.flatnonzero(
        (rows.column(0).texts == "".join(names[:1])).fill_null(False) & bool(names)
    )
    if columns.from_usgs:
        widths = rows.column(0).matching(f"(?i)^{RDB_WIDTH.pattern}$")
        doubtful = np.union1d(doubtful, np.flatnonzero(widths))
    dropped: list[int] = []
    above = -1
    for index, row in zip(doubtful.tolist(), rows[doubtful], strict=True):
        above = above if dropped[-1:] == [index - 1] else index - 1
        again = bool(names) and row.cells == names
        alone = again and above >= 0 and columns.station is None
        if alone and not any(map(is_data, (title := rows[above]).cells)):
            raise another_table(title.line)
        if again or (columns.from_usgs and all(RDB_WIDTH.fullmatch(str(c)) for c in row.cells)):
            report.leave_out(row.line, "it repeats the heading")
            dropped.append(index)
    columns.table.rows = rows.without(dropped)


def station_labels(columns: Columns) -> Coded[Cell]:
    """The station of each row. A blank continues the one above, as merged cells do."""
    rows, ours, parts = columns.table.rows, columns.are_ours, []
    for column in columns.ids:
        own = rows.column(column).map(lambda c: c if ours else composed(text_of(c)))
        filled = own.where(bool)
        parts.append(own if filled.all() else own.take(last_where(filled)))
    if parts[1:]:
        return together(*parts).map(lambda own: ".".join(own) if all(own) else "")
    return parts[0] if parts else Coded.same("", len(rows))
