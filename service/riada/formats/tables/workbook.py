"""Excel workbooks as rows of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from riada.core.errors import AnalysisError
from riada.formats.cells.grid import MOST_CELLS, Cell, Row, filled_rows
from riada.formats.cells.rows import Rows
from riada.formats.report import refusal

XLSX, XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MOST_EXPANDED_BYTES = 100_000_000


class Sheet(NamedTuple):
    name: str
    hidden: bool
    rows: Rows


def sheets(content: bytes) -> list[Sheet]:
    found, cells = [], 0
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles, which are not read.
            for name, hidden, rows in _xlsx(content) if content.startswith(XLSX) else _xls(content):
                raw = list(_counted(rows, cells))
                cells += sum(len(row.cells) + 1 for row in raw)
                found.append(Sheet(name, hidden, Rows.of(filled_rows(raw))))
    except AnalysisError:
        raise
    except Exception:  # The libraries raise almost anything on a damaged file.
        message = (
            "This is not an Excel workbook that can be opened: it may be damaged, have a password "
            "or be another kind of archive. Save the table as xlsx or CSV."
        )
        raise refusal("unreadable_file", message) from None
    return found


def _counted(rows: Iterator[Row], cells: int) -> Iterator[Row]:
    """A small file can declare a vast grid of blanks."""
    for row in rows:
        cells += len(row.cells) + 1
        if cells > MOST_CELLS or row.line > 2**20:
            raise refusal("limit_exceeded", f"A workbook may span {MOST_CELLS:,} cells. Split it.")
        yield row


def _xlsx(content: bytes) -> Iterator[tuple[str, bool, Iterator[Row]]]:
    import openpyxl  # Slow to load, and most files are text.

    # zipfile stops at a member's declared size, so the sum cannot be understated.
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_EXPANDED_BYTES:
            message = f"A workbook may expand to {MOST_EXPANDED_BYTES:,} bytes. Save it as CSV."
            raise refusal("limit_exceeded", message)
    book: Any = openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=True, keep_links=False
    )
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some programs declare too few rows.
        rows = (
            Row(line, [_cell(cell.value, cell.number_format) for cell in cells])
            for line, cells in enumerate(sheet.iter_rows(), start=1)
        )
        yield sheet.title, sheet.sheet_state != "visible", rows


def _xls(content: bytes) -> Iterator[tuple[str, bool, Iterator[Row]]]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(cell.value, book.datemode), None)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        typed = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return _cell(typed, style and style.format_str)

    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        rows = (Row(line, [*map(value, row)]) for line, row in enumerate(sheet, start=1))
        yield sheet.name, bool(sheet.visibility), rows
        book.unload_sheet(index)


def _cell(value: object, number_format: str | None) -> Cell:
    if isinstance(value, date):
        return _to_the_second(value) if isinstance(value, datetime) else value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    if number_format and number_format != "General":
        if re.fullmatch("00+", number_format) and value == int(value):
            return f"{int(value):0{len(number_format)}}"  # An id whose zeros are only shown.
        if bound := re.match(r'["\\]([<>])', number_format):
            return f"{bound[1]}{value:.15e}"
    return float(value)


def _to_the_second(moment: datetime) -> date:
    """A spreadsheet holds a time as a fraction of a day, which falls just short of midnight."""
    if moment.year < 9999:
        moment = (moment + timedelta(seconds=0.5)).replace(microsecond=0)
    return moment.date() if moment.time() == time() else moment
