"""Columns that only spaces separate, where a cell may hold spaces too."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial

from riada.formats.cells.dates import when_of
from riada.formats.cells.grid import LONGEST_CELL, Cell
from riada.formats.cells.numbers import written
from riada.formats.cells.rows import Rows, RowsBuilder
from riada.formats.cells.shapes import PLAIN_NUMBER, shape_of
from riada.formats.cells.stretches import LONGEST_USUAL_LINE, Stretch, cuts_of, stretches
from riada.formats.cells.units import unit_named
from riada.formats.tables.data_cells import digits_in_data, is_data

SPACED_CELL = re.compile(
    r'"[^"]*"|\d\d? [A-Za-z]{3,10}\.? \d{4}\b|[A-Z][a-z]{2,8}\.? \d\d?, \d{4}\b'
    r"|(?:[<>≤≥]=? )?[^ \t]+(?: \d\d?:\d\d\S*)?"
)
_GAP = re.compile(r"\s{2,}|\t")
# Its digits decide whether it is a unit.
_MAYBE_UNIT = re.compile(r"(?:m|ft)\^?1|-1", re.IGNORECASE)

_Cuts = tuple[tuple[int, int], ...]


def spaced_rows(blocks: Callable[[bool], Iterable[str]]) -> Rows:
    """`blocks` gives the text anew each time, and is told when it is the last."""
    gaps: Counter[bool] = Counter()
    for line, count, cuts in _counted(blocks(False), aligned=False):
        if cuts or digits_in_data(line.split()):
            gaps[bool(_GAP.search(line))] += count
    aligned = gaps[True] >= 0.9 * gaps.total()
    widths: Counter[int] = Counter()
    for line, count, cuts in _counted(blocks(False), aligned):
        widths[len(cuts) or _data_width(_cells(line, aligned))] += count
    del widths[0]
    width = widths.most_common(1)[0][0] if widths and gaps.total() > 1 else 0
    builder = RowsBuilder()
    for own in stretches(blocks(True), partial(_split, aligned=aligned, width=width)):
        if isinstance(own, Stretch):
            own.add_to(builder)
        elif line := _tidy(own[1]):
            cells: list[Cell] = [line[start:end] for start, end in _cuts(line, aligned)]
            cells = cells or _cells(line, aligned)
            fits = width in (0, len(cells))
            builder.append_filled(own[0], cells if fits else _refitted(cells, line, width))
    return builder.finished()


def _tidy(line: str) -> str:
    return (line.replace('"', "") if line[:1] == "#" else line).strip()


def _counted(blocks: Iterable[str], aligned: bool) -> Iterator[tuple[str, int, _Cuts]]:
    """Each line that is not blank, or one for all of a shape."""
    for own in stretches(blocks, partial(_split, aligned=aligned)):
        for text, count in own.counts().items() if isinstance(own, Stretch) else [(own[1], 1)]:
            if line := _tidy(text):
                yield line, count, _cuts(line, aligned)


def _split(shape: str, aligned: bool, width: int = 0) -> list[str] | None:
    cuts = _cuts(line := shape.strip(), aligned)
    return [line[start:end] for start, end in cuts] if width in (0, len(cuts)) else None


def _cuts(line: str, aligned: bool) -> _Cuts:
    return _cuts_of_shape(shape_of(line), aligned) if len(line) <= LONGEST_USUAL_LINE else ()


@lru_cache(maxsize=5000)
def _cuts_of_shape(encoded: bytes, aligned: bool) -> _Cuts:
    """Empty unless lines of this shape hold a number, and are cut alike whatever their digits."""
    shape = encoded.decode()
    parts = SPACED_CELL.findall(shape)
    numbers = {
        own for own in parts[:50] if PLAIN_NUMBER.fullmatch(own) and len(own) <= LONGEST_CELL
    }
    if numbers.isdisjoint(shape.split()[:50]) or re.search(r'[#"?]', shape):
        return ()
    if any(_MAYBE_UNIT.search(own) and re.match(r"\W*[a-zA-Z]", own) for own in parts[1:]):
        return ()
    if aligned and _GAP.search(shape) and _GAP.split(shape) != parts:
        return ()
    return tuple(cuts_of(shape, parts)) if _cells(shape, aligned) == parts else ()


def _data_width(cells: list[Cell]) -> int:
    return len(cells) if any(map(is_data, cells[:50])) else 0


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
