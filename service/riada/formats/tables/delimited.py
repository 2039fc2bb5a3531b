"""CSV, TSV and pasted text as rows of cells."""

import csv
import re
from itertools import islice
from typing import NamedTuple

import numpy as np
import polars as pl

from riada.formats.cells.grid import check_series_size, is_missing
from riada.formats.cells.numbers import written
from riada.formats.cells.rows import Rows
from riada.formats.cells.text import LONGEST_LINE, SPACED_CELL, Text
from riada.formats.report import refusal
from riada.formats.tables.data_cells import digits_in_data
from riada.formats.tables.spaced import spaced_rows
from riada.formats.writers.station_table import COLUMNS
from riada.frequency.arrays import Array

_QUOTED = r' *"(?:[^"]|"")*'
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
    if len(text.content) > LONGEST_LINE:
        check_series_size(0, text.content.count(separator or "\n"))
    return Delimited(_rows(text, ends, separator or "\x1f"), separator)


def _rows(text: Text, ends: list[int], separator: str, *, verbatim: bool = False) -> Rows:
    parts, start, done = [], 0, 0
    for end in ends:
        block = text.block(start, end, verbatim=verbatim)
        if '"' in block and "#" in block and not verbatim:  # A quote in a comment opens nothing.
            block = re.sub(r"\n#.*", lambda own: own[0].replace('"', ""), f"\n{block}")[1:]
        # So the last cell of each row ends with a line feed.
        marked = pl.Series("text", [block.replace("\n", f"\n{separator}")])
        if '"' not in block:
            cells = marked.str.split(separator).explode()[:-1]
            lasts = np.flatnonzero(cells.str.ends_with("\n").to_numpy())
            lines = done + 1 + np.arange(lasts.size + 1)
        else:
            mark = rf"\x{ord(separator):02x}"
            cells = marked.str.extract_all(rf'(?:{_QUOTED}(?:"|\z))?[^{mark}]*{mark}?').explode()
            cells = cells.filter(cells != "").str.strip_suffix(separator)
            is_open = bool(re.fullmatch(_QUOTED.replace(")*", ")*+"), cells[-1]))
            if is_open and end < ends[-1] and len(cells[-1]) < LONGEST_LINE:
                continue
            cells, lasts, lines = _unquoted(cells, separator, done, is_open, verbatim)
        cells = cells.str.strip_chars_end("\r\n") if verbatim and '"' not in block else cells
        cells = cells if verbatim else cells.str.strip_chars()
        parts.append(Rows.filled_of(cells.to_frame(), lines[:-1], np.diff(lasts, prepend=-1)))
        start, done = end, lines[-1] - 1
    return Rows.stacked(parts) if parts[1:] else parts[0]


def _unquoted(
    cells: pl.Series, separator: str, done: int, is_open: bool, verbatim: bool
) -> tuple[pl.Series, Array, Array]:
    """With the last cell of each row, and the line that each row starts on, and the next would."""
    ends, breaks = cells.str.ends_with("\n"), cells.str.count_matches("\n", literal=True)
    lasts, below = np.flatnonzero(ends.to_numpy()), done + 1 + breaks.cum_sum().to_numpy()
    inner = np.flatnonzero((breaks > ends.cast(pl.UInt32)).to_numpy())
    for place in inner.tolist():  # A stray quotation mark would swallow the rows after it.
        rest = cells[place].split(f"\n{separator}")[1:] * (not verbatim)
        rows = (own for own in rest if separator in own or separator == "\x1f")
        if (is_open and place == len(cells) - 1) or any(
            digits_in_data(own.split(separator)) for own in rows
        ):
            message = "A quotation mark opens here, and takes in the rows below. Remove it."
            raise refusal("unreadable_file", message, int(below[place]) - breaks[place])
    text = pl.col("text").str.strip_suffix("\n").str.strip_suffix("\r")
    bare = text if verbatim else text.str.strip_chars(" ")
    inside = bare.str.strip_prefix('"').str.strip_suffix('"')
    inside = inside.str.replace_many(['""', '"', f"\n{separator}"], ['"', "", "\n"], leftmost=True)
    unquoted = pl.when(bare.str.starts_with('"')).then(inside).otherwise(bare)
    return cells.to_frame().select(unquoted).to_series(), lasts, np.append(done + 1, below[lasts])


def _separator(text: str) -> str:
    """The one that leaves the most digits in cells that are whole numbers or dates."""
    lines = (line[0].strip(" ")[:5000] for line in re.finditer(r"[^\r\n]+", text))
    sample, digits = list[str](), 0
    for line in islice((s for s in lines if s and not s.startswith(("#", '"#'))), _SAMPLE_LINES):
        sample.append(line)
        if (digits := digits + sum(map(str.isdigit, line[:200]))) > _SAMPLE_DIGITS:
            break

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
