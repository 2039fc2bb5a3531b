"""CSV, TSV and pasted text as rows of cells."""

import csv
import re
from itertools import islice
from typing import NamedTuple

import numpy as np
import polars as pl

from riada.formats.cells.grid import MOST_SERIES_CELLS, check_series_size, is_missing
from riada.formats.cells.lines import SPACED_CELL
from riada.formats.cells.numbers import written
from riada.formats.cells.rows import Rows
from riada.formats.cells.text import LONGEST_LINE, Text
from riada.formats.report import refusal
from riada.formats.tables.data_cells import digits_in_data
from riada.formats.tables.spaced import spaced_rows
from riada.formats.writers.station_table import COLUMNS
from riada.frequency.arrays import Array

_QUOTED = r' *"(?:[^"]|"")'
_SAMPLE_LINES, _SAMPLE_DIGITS = 300, 2000


class Delimited(NamedTuple):
    rows: Rows
    #: A space for any run of them, and "" for one column.
    separator: str


def split(text: Text) -> Delimited:
    ends = text.block_ends()
    if text.head.startswith(",".join(COLUMNS)):  # Our own export, whose text is kept to the letter.
        return Delimited(_rows(text, ends, ",", verbatim="\n" in text.head), ",")
    if hint := re.match(r'"?sep=(.)"?[ \t,;]*(?=[\r\n])', text.head, re.IGNORECASE):
        text.content, ends = text.content[hint.end() :], [end - hint.end() for end in ends]
    separator = hint[1] if hint and hint[1] in "\t;|, " else _separator(text.content)
    if separator == " ":
        return Delimited(spaced_rows(text.lines()), separator)
    if len(text.content) > MOST_SERIES_CELLS:
        check_series_size(0, text.content.count(separator or "\n"))
    return Delimited(_rows(text, ends, separator or "\x1f"), separator)


def _rows(text: Text, ends: list[int], separator: str, *, verbatim: bool = False) -> Rows:
    parts, start, done = [], 0, 0
    for end in ends:
        block = text.block(start, end, verbatim=verbatim)
        if '"' in block and "#" in block and not verbatim:  # A quote in a comment opens nothing.
            block = re.sub(r"\n#.*", lambda own: own[0].replace('"', ""), f"\n{block}")[1:]
        if '"' in block and not verbatim and _are_idle(block, separator):
            block = block.replace('"', "")
        if '"' not in block:
            unix = block.replace("\r\n", "\n") if verbatim else block
            each = pl.Series("text", [unix[:-1]]).str.split("\n").explode().str.split(separator)
            cells, widths = each.explode(), each.list.len().to_numpy()
            lines = done + 1 + np.arange(widths.size + 1)
        elif found := _quoted(block, separator, done, verbatim, is_last=end == ends[-1]):
            cells, widths, lines = found
        else:
            continue
        padded = not block.isascii() or any(own in block for own in {*' \t"'} - {separator})
        cells = cells.str.strip_chars() if padded and not verbatim else cells
        parts.append(Rows.filled_of(cells.to_frame(), lines[:-1], widths))
        start, done = end, lines[-1] - 1
    return Rows.stacked(parts) if parts[1:] else parts[0]


def _are_idle(block: str, separator: str) -> bool:
    """Whether its quotes only wrap cells that need none."""
    mark = rf"\x{ord(separator):02x}\n"
    cells = rf'\A(?:(?:"[^"{mark}]*"|[^"{mark}]*)[{mark}])*\z'
    return bool(pl.Series([block]).str.contains(cells)[0])


def _quoted(
    block: str, separator: str, done: int, verbatim: bool, *, is_last: bool
) -> tuple[pl.Series, Array, Array] | None:
    """The cells, how many each row has, and the lines that they and the next row start on.

    None if the last cell runs on into the next block.
    """
    mark = rf"\x{ord(separator):02x}\n"
    cell = rf'(?:{_QUOTED}*(?:"|\z))?[^{mark}]*[{mark}]?'
    cells = pl.Series("text", [block]).str.extract_all(cell).explode()
    cells = cells if cells[-1] else cells[:-1]
    is_open = re.fullmatch(f"{_QUOTED}*+", cells[-1])
    if is_open and not is_last and len(cells[-1]) < LONGEST_LINE:
        return None
    ends, breaks = cells.str.ends_with("\n"), cells.str.count_matches("\n", literal=True)
    lasts, below = np.flatnonzero(ends.to_numpy()), done + 1 + breaks.cum_sum().to_numpy()
    for place in (breaks > ends.cast(pl.UInt32)).arg_true().to_list():
        rest = cells[place][:-1].split("\n")[1:] * (not verbatim)
        rows = (own.split(separator) for own in rest if separator in own or separator == "\x1f")
        if (is_open and place == len(cells) - 1) or any(map(digits_in_data, rows)):
            message = "A quotation mark opens here, and takes in the rows below. Remove it."
            raise refusal("unreadable_file", message, int(below[place]) - breaks[place])
    bare = pl.col("text").str.head(-1)
    bare = bare.str.strip_suffix("\r") if verbatim else bare.str.strip_chars(" ")
    inside = bare.str.strip_prefix('"').str.strip_suffix('"')
    inside = inside.str.replace_many(['""', '"'], ['"', ""], leftmost=True)
    unquoted = cells.to_frame().select(
        pl.when(bare.str.starts_with('"')).then(inside).otherwise(bare)
    )
    return unquoted.to_series(), np.diff(lasts, prepend=-1), np.append(done + 1, below[lasts])


def _separator(text: str) -> str:
    """The one that leaves the most digits in cells that are whole numbers or dates."""
    lines = (line[0].strip(" ")[:5000] for line in re.finditer(r"[^\r\n]+", text))
    sample, digits = list[str](), 0
    for line in islice((s for s in lines if s and not s.startswith(("#", '"#'))), _SAMPLE_LINES):
        sample.append(line)
        if (digits := digits + sum(map(str.isdigit, line[:200]))) > _SAMPLE_DIGITS:
            break
    for mark in "\t;" if sample[2:] else "":  # Even if no cell is understood.
        counts = {line.strip(mark).count(mark) for line in sample}
        if len(counts) == 1 and 0 not in counts:
            return mark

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
