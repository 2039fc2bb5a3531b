"""Columns that only spaces separate, where a cell may hold spaces too."""

import re
from collections import Counter

import numpy as np

from riada.formats.cells.dates import when_of
from riada.formats.cells.grid import Cell, Row, filled_rows
from riada.formats.cells.lines import SPACED_CELL, Lines
from riada.formats.cells.numbers import written
from riada.formats.cells.rows import Rows
from riada.formats.cells.units import unit_named
from riada.formats.tables.data_cells import is_data

_GAP = re.compile(r"\s{2,}|\t")
_SAMPLE_LINES = 300


def spaced_rows(lines: Lines) -> Rows:
    """Lines like most others are cut by their spaces alone, and the rest with care."""
    data = lines.matching(r'(?:^|\s)["<>-]?\d') & ~lines.matching("^#")
    gapped = lines.matching(_GAP.pattern)
    aligned = gapped[data].sum() >= 0.9 * data.sum()
    sample = lines.texts.filter(data).gather_every(data.sum() // _SAMPLE_LINES + 1).to_list()
    widths = _widths(sample, aligned)
    if aligned and widths:
        # Wide numbers close their gaps, and 10 10 1990 then passes for one cell.
        plainly = _widths(sample, aligned=False)
        if max(plainly.values(), default=0) > max(widths.values()):
            widths, aligned = plainly, False
    width = widths.most_common(1)[0][0] if widths and len(sample) > 1 else 0
    usual = data & ~lines.matching(r"\s[(\[]|\d\s+[a-zA-Z]{2}")  # Perhaps a unit.
    if aligned:
        usual &= ~gapped | (lines.texts.str.count_matches(_GAP.pattern).to_numpy() == width - 1)
    rows = lines.take(usual).split("")
    usual[usual] = np.isin(lines.numbers[usual], (rows := rows[rows.widths == width]).lines)
    odd = zip(lines.numbers[~usual].tolist(), lines.texts.filter(~usual).to_list(), strict=True)
    others = Rows.of(filled_rows(_row(*line, aligned, width) for line in odd))
    every = Rows.stacked([rows, others])
    return every[np.argsort(every.lines, kind="stable")]


def _row(number: int, line: str, aligned: bool, width: int) -> Row:
    line = line.replace('"', "") if line[0] == "#" else line
    cells = _cells(line, aligned)
    return Row(number, cells if width in (0, len(cells)) else _refitted(cells, line, width))


def _widths(lines: list[str], aligned: bool) -> Counter[int]:
    """Of those that hold data."""
    rows = (_cells(line, aligned) for line in lines)
    return Counter(len(cells) for cells in rows if any(map(is_data, cells[:50])))


def _cells(line: str, aligned: bool) -> list[Cell]:
    if line.startswith("#"):
        aligned = False
    pieces = _GAP.split(line) if aligned and _GAP.search(line) else [line]
    cells: list[str] = []
    for piece in pieces:
        parts = SPACED_CELL.findall(piece)
        if len(pieces) > 1 and (is_data(piece) or not all(map(is_data, parts))):
            parts = [piece]
        for index, part in enumerate(parts):
            if index and (part[0] in "([" or unit_named(part)):
                cells[-1] += f" {part}"
            else:
                cells.append(part.strip('"'))
    return [*cells]


def _refitted(cells: list[Cell], text: str, width: int) -> list[Cell]:
    """A heading need not be spaced as its rows are, and `1982 2 142.0` may be two cells."""
    if not any(map(is_data, cells[:50])) and text[0] != "#":
        by_units = re.split(r"(?<=[)\]]) *(?=\w)", text)
        for parts in (
            _GAP.split(text),
            [*by_units[0].split(maxsplit=max(width - len(by_units), 0)), *by_units[1:]],
        ):
            if len(parts) == width and (by_units[1:] or _GAP.search(text)):
                return [*parts]
    if width == 2 and len(cells) > 2 and when_of(cells[0]):
        flow = " ".join(map(str, cells[1:]))
        if written(flow):
            return [cells[0], flow]
    return cells
