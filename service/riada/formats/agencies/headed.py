"""What the series with a block of facts above their rows have in common."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from riada.core.errors import AnalysisError, attempt
from riada.formats.cells.coded import Coded
from riada.formats.cells.date_column import read_column
from riada.formats.cells.decimal_mark import decimal_mark
from riada.formats.cells.grid import check_table_size, words
from riada.formats.cells.numbers import Mark, signed
from riada.formats.cells.quantities import Statistic
from riada.formats.cells.rows import Rows
from riada.formats.cells.text import SPACED_CELL, Lines
from riada.formats.draft import Draft
from riada.formats.options import ReadOptions
from riada.formats.readings import Readings
from riada.formats.report import Report, quoted, refusal
from riada.formats.series.rows import RowReader, SeriesRows
from riada.frequency.arrays import Array


def numbered_lines(blocks: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Those that are not blank, without the quotes and padding that a spreadsheet adds."""
    lines = (line for own in blocks for line in io.StringIO(own.replace('"', ""), newline=""))
    tidy = (line.strip().rstrip(",;\t ") for line in lines)
    return ((number, line) for number, line in enumerate(tidy, start=1) if line)


def joined_files(lines: Lines, starts: Array) -> list[Lines]:
    """Each starts at a marked line. The first has those above its own too."""
    edges = [0, *np.flatnonzero(starts)[1:].tolist(), None]
    return [lines.take(slice(*own)) for own in pairwise(edges)]


class Facts:
    """Lines such as `River: Ebro`."""

    def __init__(self, lines: Lines) -> None:
        check_table_size(lines.numbers.size, 0)
        self.lines: list[str] = lines.texts.to_list()
        pairs = (line.partition(":") for line in self.lines)
        self._facts = [(words(key), rest.strip(" ,;\t")) for key, _, rest in pairs]

    def __getitem__(self, pattern: str) -> str:
        return next((text for key, text in self._facts if re.match(pattern, key)), "")


def cut(lines: Lines) -> Rows:
    """By the separator of their first rows."""
    start = "\n".join(lines.texts.head(50).to_list())
    spaced = re.search(r"\d +[^\W\d]{2}|:\d\d +[-\d]|\d{2} {2}", start)
    if not (separator := next((own for own in ";\t|" + "," * (not spaced) if own in start), "")):
        return lines.rows_by(SPACED_CELL.pattern)
    cells = lines.texts.str.split(separator)
    flat = cells.explode().str.strip_chars().to_frame("text")
    return Rows.filled_of(flat, lines.numbers, cells.list.len().to_numpy())


def refuse_rows(lines: Array, usual: str) -> None:
    if lines.size:
        raise refusal("ragged_row", f"This is not {usual}.", int(lines[0]))


def number_in(text: str) -> float | None:
    return signed(text.strip(), "comma" if "," in text else "point")


def name_of(*parts: str) -> str | None:
    """From the river and the station, where the file has them."""
    return " at ".join(filter(None, parts))[:200] or None


def area_in(text: str) -> dict[str, float]:
    return {"area_km2": area} if (area := number_in(text) or 0) > 0 else {}


def place(longitude: float | None, latitude: float | None) -> dict[str, float]:
    """Nothing where a mark of a missing value stands for either."""
    if longitude is None or latitude is None or abs(longitude) > 180 or abs(latitude) > 90:
        return {}
    return {"longitude": longitude, "latitude": latitude}


def not_flows(what: str) -> str:
    return f"The file holds {quoted(what)}. Water levels, rainfall and minima are not read."


def add_rows(
    draft: Draft,
    rows: Rows,
    statistic: Statistic,
    usual: Mark,
    options: ReadOptions,
    flags: Coded[str],
    columns: tuple[int, int] = (0, 1),
    missing: Sequence[str] = (),
) -> None:
    """`columns` are those of the dates and the flows."""
    date, flow = columns
    mark = options.decimal or usual
    if not options.decimal and rows.column(flow).matching("," if usual == "point" else r"\.").any():
        mark = decimal_mark(rows, [flow], (), False, draft.report)
    whens = attempt(read_column, rows, date, True, options, Report())
    if isinstance(whens, AnalysisError):  # These agencies put the day first.
        day_first = options.model_copy(update={"date_order": "dmy"})
        whens = read_column(rows, date, True, day_first, Report())
    dated = whens.known()
    cells = SeriesRows(rows.lines, whens, rows.column(flow), flags, Coded.same("", len(rows)))
    reader = RowReader(cells, dated, mark, [*missing, *options.missing_values])
    odd = np.flatnonzero(reader.faults | ~dated)
    for index, row in zip(map(int, odd), rows[odd], strict=True):
        reader.check(index)
        if str(row.at(date))[:1].isdigit():
            raise refusal("unreadable_date", f"{quoted(row.at(date))} is not a date.", row.line)
        draft.report.leave_out(row.line, "it has no date")
    draft.readings = draft.readings or Readings(statistic)
    draft.readings.parts.append(reader.readings())
