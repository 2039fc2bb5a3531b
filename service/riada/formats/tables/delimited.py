"""CSV, TSV and pasted text as rows of cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from riada.formats.cells.grid import is_missing
from riada.formats.cells.numbers import written
from riada.formats.cells.rows import Rows, RowsBuilder
from riada.formats.cells.text import Text
from riada.formats.report import refusal
from riada.formats.tables.data_cells import digits_in_data
from riada.formats.tables.plain_blocks import plain_block
from riada.formats.tables.spaced import SPACED_CELL, spaced_rows
from riada.formats.writers.station_table import COLUMNS

_SAMPLE_LINES = 300


class Delimited(NamedTuple):
    rows: Rows
    #: A space for any run of them, and "" for one column.
    separator: str


def split(text: Text) -> Delimited:
    if text.head.startswith(",".join(COLUMNS)):  # Our own export, whose text is kept to the letter.
        return Delimited(_rows(text.blocks(watched=True), ",", verbatim=True), ",")
    hint = re.match(r'"?sep=(.)"?[ \t,;]*(?=[\r\n])', text.head, re.IGNORECASE)

    def blocks(watched: bool) -> Iterator[str]:
        every = text.blocks(watched=watched)
        yield next(every)[hint.end() if hint else 0 :]
        yield from every

    lines = chain.from_iterable(map(_lines, blocks(False)))
    separator = hint[1] if hint and hint[1] in "\t;|, " else _separator(lines)
    if separator == " ":
        return Delimited(spaced_rows(blocks), separator)
    return Delimited(_rows(blocks(True), separator or "\x1f"), separator)


def _lines(block: str, verbatim: bool = False) -> list[str]:
    lines = io.StringIO(block, newline="").readlines()
    if verbatim or "#" not in block:
        return lines
    # A quote in a comment opens nothing.
    return [line.replace('"', "") if line[0] == "#" else line for line in lines]


def _rows(blocks: Iterator[str], separator: str, verbatim: bool = False) -> Rows:
    builder, done = RowsBuilder(), 0
    for block in blocks:
        if not verbatim and (plain := plain_block(block, separator)):
            builder.extend(done + 1 + np.arange(plain.widths.size), *plain)
            done += plain.widths.size
        else:
            done = _add_by_csv(builder, chain([block], blocks), done, separator, verbatim)
    return builder.finished()


def _add_by_csv(
    builder: RowsBuilder, blocks: Iterator[str], done: int, separator: str, verbatim: bool
) -> int:
    """Until a row ends with a block. `done` lines came before; it gives how many have after."""
    given = 0

    def counted(block: str) -> list[str]:
        nonlocal given
        given += len(lines := _lines(block, verbatim))
        return lines

    lines = chain.from_iterable(map(counted, blocks))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=not verbatim)
    line = done + 1
    try:
        for cells in reader:
            if done + reader.line_num > line and not verbatim:
                _check_quotes(cells, line, separator)
            builder.append_filled(
                line, [*(cells if verbatim else map(str.strip, cells))], len(cells)
            )
            line = done + reader.line_num + 1
            if reader.line_num == given:
                break
    except csv.Error:
        message = "A cell is too long, or a quotation mark is never closed."
        raise refusal("unreadable_file", message, line) from None
    return line - 1


def _check_quotes(cells: list[str], line: int, separator: str) -> None:
    """A stray quotation mark would swallow the rows after it."""
    for inner in (text for cell in cells for text in cell.splitlines()[1:]):
        if digits_in_data(inner.split(separator)) and (separator in inner or len(cells) == 1):
            message = "A quotation mark opens here, and takes in the rows below. Remove it."
            raise refusal("unreadable_file", message, line)


def _separator(every_line: Iterable[str]) -> str:
    """The one that leaves the most digits in cells that are whole numbers or dates."""
    lines = (line.strip("\r\n ")[:5000] for line in every_line)
    sample = list(islice((s for s in lines if s and not s.startswith(("#", '"#'))), _SAMPLE_LINES))

    def cells(line: str, separator: str) -> list[str]:
        if separator == " ":
            return SPACED_CELL.findall(line)
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))

    scores = {
        separator: sum(digits_in_data(cells(s, separator)) for s in sample if separator in s)
        for separator in "\t;|, "
    }
    if not (best := max(scores.values())):
        return next((mark for mark in "\t;," if sample and all(mark in s for s in sample)), "")
    if len(sample) == 1 and scores[" "] == best:
        return " "
    separator = next(mark for mark, score in scores.items() if score >= 0.7 * best)
    return "" if separator in ", " and _is_one_column(sample, separator) else separator


def _is_one_column(sample: list[str], separator: str) -> bool:
    """Flows alone, such as 464,5 or 2 142, and not pairs such as 1946,464."""
    body = [line for line in sample if not re.search(r"[^\W\d]", line)]
    if len(body) < 2 or not all(written(s.strip('"')) or is_missing(s) for s in body):
        return False
    above = sample[: sample.index(body[0])]
    if above and separator == "," and "," in above[-1]:
        return False
    divided = [line.split(separator) for line in body if separator in line and line[0] != '"']
    if any(len(parts) > 2 for parts in divided):
        return False
    if separator == " " and sum(len(parts[0]) == 3 for parts in divided) > len(body) / 2:
        return False
    firsts = [int(parts[0]) for parts in divided if parts[0].isdecimal()]
    if len(firsts) < max(2, len(body) / 2):
        return True
    counted = firsts == list(range(firsts[0], firsts[0] + len(firsts)))
    years = sum(1000 <= first <= 2200 for first in firsts) >= 0.8 * len(firsts)
    return not counted and not years
