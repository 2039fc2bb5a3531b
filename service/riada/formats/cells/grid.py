"""Rows of cells, from text, a workbook or JSON."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import date
from functools import lru_cache
from typing import NamedTuple, TypeVar

from riada.formats.report import refusal
from riada.records.descriptors import MISSING_NUMBER

#: A blank is "". Only workbooks and JSON have cells that are not text.
Cell = str | float | date

T = TypeVar("T")

#: Of a table whose rows become Python objects: any but a series in a text file.
MOST_ROWS, MOST_CELLS = 1_100_000, 10_000_000
MOST_SERIES_ROWS, MOST_SERIES_CELLS, MOST_COLUMNS = 20_000_000, 100_000_000, 100_000
#: A longer text is no number or date.
LONGEST_CELL = 80

_MISSING = re.compile(
    r"|[-_.?*x]+|n\.?/?[ad]\.?|s\.?/?[di]\.?|nan|nat|<na>|null|none|missing|no ?data|sin datos?"
    rf"|unknown|#n/[ad]|{MISSING_NUMBER.pattern}"
)
_SHEET_ERROR = re.compile(r"#(?:N/[AD]|[¡¿]?[A-Z/0]{3,}[!?])")
# Not NFKC, which would turn the footnote mark of 464¹ into a digit.
_PLAIN = (
    {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
    | dict.fromkeys(map(ord, "\xa0\u2007\u2009\u202f\u3000"), " ")
    | dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), "-")
    | dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\xad"), "")
    | {ord("’"): "'", ord("≤"): "<", ord("≥"): ">"}
)


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    #: How many cells its separators made, with the blanks at its end.
    width: int = 0

    def at(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def check_table_size(rows: int, cells: int) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        message = (
            f"A table may have {MOST_ROWS:,} rows and {MOST_CELLS:,} cells, unless it is a dated "
            "series in a text file. Split it."
        )
        raise refusal("limit_exceeded", message)


def check_series_size(rows: int, cells: int, columns: int = 0) -> None:
    if rows > MOST_SERIES_ROWS or cells > MOST_SERIES_CELLS or columns > MOST_COLUMNS:
        message = (
            f"A file may have {MOST_SERIES_ROWS:,} rows, {MOST_COLUMNS:,} columns and "
            f"{MOST_SERIES_CELLS:,} cells. Split it."
        )
        raise refusal("limit_exceeded", message)


def filled_rows(rows: Iterable[Row]) -> list[Row]:
    """Without blank rows and trailing blanks, and no more than a file may hold."""
    kept, cells = [], 0
    for count, row in enumerate(rows, start=1):
        cells += len(row.cells)
        check_table_size(count, cells)
        while row.cells and row.cells[-1] == "":
            row.cells.pop()
        if row.cells:
            kept.append(row)
    return kept


def text_of(cell: Cell) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    return str(cell)


def plain(cell: Cell) -> str:
    """In lower case, with ordinary digits, spaces and dashes."""
    text = text_of(cell)
    return (text if text.isascii() else text.translate(_PLAIN)).strip().lower()


def words(cell: Cell) -> str:
    """A heading as unaccented words: `Año_Hidrológico` and `AnoHidrologico` are the same."""
    return _words(text_of(cell)[:300])


def unspaced(cell: Cell) -> str:
    """Its words as one, so that `Station ID` and `stationid` are the same too."""
    return words(cell).replace(" ", "")


@lru_cache(maxsize=1000)
def _words(text: str) -> str:
    text = unicodedata.normalize("NFKD", text)
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()))


def remembered(read: Callable[[Cell], T]) -> Callable[[Cell], T | None]:
    """Cells repeat, so their readings are kept. A long text is neither read nor kept."""
    cached = lru_cache(maxsize=100_000)(read)
    return lambda cell: None if isinstance(cell, str) and len(cell) > LONGEST_CELL else cached(cell)


def is_missing(cell: Cell) -> bool:
    starts_as_a_flow = isinstance(cell, str) and cell[:1].isdigit()
    return not starts_as_a_flow and bool(_MISSING.fullmatch(plain(cell)))


def is_comment(row: Row) -> bool:
    return str(row.at(0)).startswith("#") and not _SHEET_ERROR.fullmatch(str(row.at(0)))
