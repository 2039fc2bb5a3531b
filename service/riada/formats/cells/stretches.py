"""Lines whose shapes show where their cells are, so that long stretches are cut all at once."""

import io
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from riada.formats.cells.coded import Coded, changes
from riada.formats.cells.rows import RowsBuilder
from riada.formats.cells.shapes import ONES
from riada.formats.cells.spans import END, Spans
from riada.frequency.arrays import Array

#: Fewer lines are quicker one by one.
SHORTEST_STRETCH = 200
LONGEST_USUAL_LINE = 500

#: The cells of any line of this shape. None if its digits matter, or it is no row of data.
Splitter = Callable[[str], list[str] | None]


class Stretch(NamedTuple):
    numbers: Array
    spans: Spans
    shapes: Coded[str]
    split: Splitter

    def lines(self) -> Iterator[tuple[int, str]]:
        return zip(self.numbers.tolist(), self.spans.packed().decode().split("\0"), strict=False)

    def counts(self) -> Counter[str]:
        return self.shapes.counts()

    def add_to(self, rows: RowsBuilder) -> None:
        cuts = self.shapes.map(lambda shape: tuple(cuts_of(shape, self.split(shape) or [])))
        widths = cuts.array(len, np.intp)
        table = np.zeros((len(cuts.values), widths.max(), 2), np.intp)
        for row, own in zip(table, cuts.present(), strict=True):
            row[: len(own)] = own
        edges = table[cuts.codes]
        filled = np.arange(widths.max()) < widths[:, None]
        starts = (edges[:, :, 0] + self.spans.starts[:, None])[filled]
        sizes = (edges[:, :, 1] - edges[:, :, 0])[filled]
        rows.extend(self.numbers, Spans(self.spans.letters, starts, sizes), widths)


def cuts_of(line: str, cells: list[str]) -> Iterator[tuple[int, int]]:
    """Only separators may stand between the cells."""
    end = 0
    for cell in cells:
        start = line.index(cell, end)
        yield start, (end := start + len(cell))


def stretches(blocks: Iterable[str], split: Splitter) -> Iterator[Stretch | tuple[int, str]]:
    """Every line, in a stretch or alone with its number."""
    done = 0
    for block in filter(None, blocks):
        text = block.replace("\r\n", "\n").replace("\r", "\n") if "\r" in block else block
        spans = Spans.of_packed(text.removesuffix("\n").encode().replace(b"\n", END) + END)
        numbers, done = np.arange(len(spans)) + done + 1, done + len(spans)
        if (shapes := _shapes(spans)) is None:
            yield from zip(numbers.tolist(), io.StringIO(text), strict=True)
            continue
        usual = shapes.where(lambda shape: shape and shape.isascii() and split(shape))
        for start, end in pairwise(_edges(usual)):
            own = Stretch(
                numbers[start:end], spans[start:end], shapes.take(slice(start, end)), split
            )
            if usual[start:end].all() and end - start >= SHORTEST_STRETCH:
                yield own
            else:
                yield from own.lines()


def _shapes(lines: Spans) -> Coded[str] | None:
    """That of a long line is blank."""
    sizes = lines.sizes * (lines.sizes <= LONGEST_USUAL_LINE)
    shapes = Spans(lines.letters.translate(ONES), lines.starts, sizes)
    if len(lines) < SHORTEST_STRETCH or not (alike := shapes.alike(len(lines) / 2 + 1)):
        return None
    return Coded(shapes[alike[0]].packed().decode().split("\0")[:-1], alike[1])


def _edges(usual: Array) -> list[int]:
    """Of the long runs, and of all that lies between them."""
    edges = np.append(np.flatnonzero(changes(usual)), usual.size)
    long = np.flatnonzero(np.diff(edges) >= SHORTEST_STRETCH)
    return sorted({0, *edges[long].tolist(), *edges[long + 1].tolist(), usual.size})
