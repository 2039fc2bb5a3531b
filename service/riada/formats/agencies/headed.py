"""What the series with a block of facts above their rows have in common."""

import io
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from riada.core.errors import AnalysisError, attempt
from riada.formats.cells.coded import Coded
from riada.formats.cells.date_column import read_column
from riada.formats.cells.decimal_mark import decimal_mark
from riada.formats.cells.numbers import Mark, signed
from riada.formats.cells.quantities import Statistic
from riada.formats.cells.rows import Rows
from riada.formats.cells.stretches import Splitter, Stretch, stretches
from riada.formats.cells.text import Text
from riada.formats.draft import Draft
from riada.formats.options import ReadOptions
from riada.formats.readings import Readings
from riada.formats.report import Report, quoted, refusal
from riada.formats.series.rows import RowReader, SeriesRows


def numbered_lines(blocks: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Those that are not blank, without the quotes and padding that a spreadsheet adds."""
    lines = (line for own in blocks for line in io.StringIO(own.replace('"', ""), newline=""))
    return tidied(enumerate(lines, start=1))


def tidied(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    return ((number, line) for number, raw in lines if (line := _tidy(raw)))


def _tidy(line: str) -> str:
    return line.strip().rstrip(",;\t ")


def lines_and_stretches(text: Text, split: Splitter) -> Iterator[Stretch | tuple[int, str]]:
    """As `numbered_lines`, but rows that start with a digit may come as a stretch."""
    blocks = (own.replace('"', "") for own in text.blocks(watched=True))
    for own in stretches(blocks, lambda raw: split(s) if (s := _tidy(raw))[:1].isdigit() else None):
        if isinstance(own, Stretch):
            yield own
        elif line := _tidy(own[1]):
            yield own[0], line


def cells_of(line: str) -> list[str]:
    separator = ";" if ";" in line else "\t" if "\t" in line else "|" if "|" in line else ","
    return [*map(str.strip, line.split(separator))]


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
    missing: Sequence[str] = (),
    columns: tuple[int, int, int | None] = (0, 1, 2),
) -> None:
    """`columns` are those of the dates, the flows and the flags."""
    date, flow, flag = columns
    mark = options.decimal or usual
    if not options.decimal and rows.holding(flow, "," if usual == "point" else ".").size:
        mark = decimal_mark(rows, [flow], (), False, draft.report)
    whens = attempt(read_column, rows, date, True, options, Report())
    if isinstance(whens, AnalysisError):  # These agencies put the day first.
        day_first = options.model_copy(update={"date_order": "dmy"})
        whens = read_column(rows, date, True, day_first, Report())
    flags, dated = rows.column(flag).map(str), whens.known()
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
