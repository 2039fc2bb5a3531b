"""The top of a file's tables, for a user who is asked what their columns mean."""

from pydantic import Field

from riada.core.errors import attempt
from riada.core.schema import Schema
from riada.formats.cells.grid import Cell
from riada.formats.cells.rows import Rows
from riada.formats.cells.text import Text
from riada.formats.opening import Source, opened
from riada.formats.options import ReadOptions
from riada.formats.report import Report, refusal
from riada.formats.stations.from_json import is_json
from riada.formats.tables.delimited import split
from riada.formats.tables.facts import headless_tables
from riada.formats.tables.heading import Table, find_table

_ROWS, _COLUMNS, _SHEETS = 10, 100, 50


class PreviewTable(Schema):
    """Up to 100 columns, and the first 10 rows."""

    sheet: str | None = Field(description="Its name in a workbook.")
    above: list[str] = Field(description="The first of the titles and comments above it.")
    headings: list[str] = Field(description="One for each column; blank where it has none.")
    columns: list[str] = Field(description="Each as `flow_column` and the like would name it.")
    rows: dict[int, list[str]] = Field(description="The cells of each row, by its line.")


class Preview(Schema):
    """A file as it was split, before any column has a meaning."""

    tables: list[PreviewTable] = Field(description="One for each visible sheet, up to 50.")


def preview_json(content: Source, options: ReadOptions) -> str:
    if isinstance(found := opened(content, options.model_copy(update={"sheet": None})), Text):
        if is_json(found.head):
            raise refusal("unknown_format", "This is JSON. Only a table has a preview.")
        tables = [
            _shown(None, own) for own in headless_tables(found)[:1] or [_table(*split(found))]
        ]
    else:
        tables = [_shown(own.name, _table(own.rows, "")) for own in found if not own.hidden]
    return Preview(tables=tables[:_SHEETS]).model_dump_json()


def _brief(cell: Cell) -> str:
    return f"{cell:.10g}" if isinstance(cell, float) else str(cell)[:80]


def _table(rows: Rows, separator: str) -> Table:
    found = attempt(find_table, rows, separator, Report())
    return found if isinstance(found, Table) else Table([], rows, [], separator, 0)


def _shown(sheet: str | None, table: Table) -> PreviewTable:
    columns = range(min(table.columns, _COLUMNS))
    return PreviewTable(
        sheet=sheet,
        above=[line[:200] for line in table.above[:_ROWS]],
        headings=[table.name(column)[:200] for column in columns],
        columns=[*map(table.reference, columns)],
        rows={row.line: [_brief(row.at(c)) for c in columns] for row in table.rows[:_ROWS]},
    )
