"""A table with a row for each measured flow: its station, and how much."""

from riada.analyses.fit.events import MOST_FLOWS, MeasuredFlow
from riada.core.errors import AnalysisError
from riada.core.faults import validated
from riada.core.phrases import listed
from riada.formats.cells.decimal_mark import decimal_mark
from riada.formats.cells.grid import Row, is_missing, words
from riada.formats.cells.numbers import Mark, number, written
from riada.formats.cells.rows import Rows
from riada.formats.cells.units import unit_in, unit_named
from riada.formats.draft import new_draft
from riada.formats.opening import opened
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.source import Content
from riada.formats.stations.from_json import is_json
from riada.formats.tables.delimited import split
from riada.formats.tables.roles import FLOWS, role_of
from riada.formats.tables.sites import user_text

_MOST_TITLE_ROWS = 100


def read_flows(content: Content, decimal: Mark | None = None) -> list[MeasuredFlow]:
    """It refuses what it would have to guess."""
    every = _rows(content)
    if len(every) > MOST_FLOWS + _MOST_TITLE_ROWS:
        raise _too_many()
    index, names, (station, flow, units) = _heading(every)
    rows = every[index + 1 :]
    if not rows:
        raise refusal("no_flows", "The table has no rows under its heading.")
    if len(rows) > MOST_FLOWS:
        raise _too_many()
    width = max(every[max(index, 0)].width, len(names))
    for row in rows:
        if len(row.cells) > width:
            message = (
                f"This row has {len(row.cells)} cells, but the heading has {width}. Put a name or "
                "a number that holds the separator in quotes."
            )
            raise refusal("ragged_row", message, row.line)
    # A caution about the mark would have no record to stay with, so a doubt is refused.
    mark = decimal or decimal_mark(rows, [flow], (), False, Report())
    return [_flow(row, station, flow, units, unit_in(names[flow]), mark) for row in rows]


def _too_many() -> AnalysisError:
    return refusal("limit_exceeded", f"A table may have {MOST_FLOWS:,} flows. Split it.")


def _rows(content: Content) -> Rows:
    if isinstance(text := opened(content, ReadOptions()), list):
        if len(sheets := [sheet.rows for sheet in text if not sheet.hidden]) != 1:
            raise refusal("several_tables", "The workbook must have one sheet with data.")
        return sheets[0]
    if is_json(text.head):
        message = "This is JSON, and not a table. The API takes it as application/json."
        raise refusal("unknown_format", message)
    return split(text)[0]


def _heading(rows: Rows) -> tuple[int, list[str], tuple[int, int, int | None]]:
    """Its place, its names, and the columns of stations, flows and units."""
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        names = [*map(user_text, row.cells[:500])]
        roles = ["flow" if unit_named(name) else role_of(name) for name in names]
        stations, flows = _best(roles, "station", "label", "name"), _best(roles, *FLOWS)
        if not (stations and flows):
            continue
        for kind, columns in (("flow", flows), ("station", stations)):
            columns[:] = [column for column in columns if words(names[column]) == kind] or columns
            if columns[1:]:
                rivals = listed([quoted(names[column]) for column in columns])
                message = f"{rivals} could each hold the {kind}s. Call only the right one {kind!r}."
                raise refusal("ambiguous_columns", message, row.line)
        return index, names, (stations[0], flows[0], next(iter(_best(roles, "units")), None))
    if len(rows[0].cells) == 2 and written(rows[0].at(1)):  # Two pasted columns need none.
        return -1, ["station", "flow"], (0, 1, None)
    message = "The table needs a heading with the columns station and flow."
    raise refusal("unknown_column", message)


def _best(roles: list[str], *wanted: str) -> list[int]:
    """The columns of the first of those roles that any has."""
    best = next((role for role in wanted if role in roles), None)
    return [column for column, role in enumerate(roles) if role == best]


def _flow(
    row: Row, station: int, flow: int, units: int | None, heading_unit: str | None, mark: Mark
) -> MeasuredFlow:
    if not (identifier := new_draft(user_text(row.at(station))).fields["id"]):
        raise refusal("missing_field", "This row names no station.", row.line)
    cell, size = row.at(flow), None
    if (found := written(cell)) and found.kind == "exact":
        size = number(found.numbers[0], mark)
    if size is None and not is_missing(cell):
        message = f"{quoted(cell)} is not a flow. Write a number with a decimal {mark}, or nothing."
        raise refusal("unreadable_flow", message, row.line)
    stated = None if is_missing(row.at(units)) else user_text(row.at(units))
    unit = (found and found.units) or stated or heading_unit
    try:
        return validated(MeasuredFlow, {"station_id": identifier, "flow": size, "units": unit})
    except AnalysisError as error:
        raise refusal(error.code, error.message + f" (In {error.field}.)", row.line) from None
