"""Cells grouped by their shape, in which every digit is 1.

`2001-10-03 14:30` and `1999-01-01 00:00` have one shape, so what a pattern finds in it holds for
both, and NumPy can take their digits.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from riada.formats.cells.coded import runs_of
from riada.formats.cells.grid import LONGEST_CELL, Cell
from riada.formats.cells.numbers import Mark
from riada.formats.cells.rows import Column
from riada.formats.cells.spans import END, Spans, packed, unpacked
from riada.formats.cells.vocabulary import Vocabulary
from riada.frequency.arrays import Array

#: The shape of a number with no thousands marks, unit or sign of a bound.
PLAIN_NUMBER = re.compile(r"-?1+(?:[.,]1+)?(?:[eE][-+]?11?)?")

ONES = bytes.maketrans(b"0123456789", b"1" * 10)
# A float holds any whole number of so many digits.
_EXACT_DIGITS = 15


def shape_of(text: str) -> bytes:
    """A letter that is not ASCII is a question mark."""
    return text.encode("ascii", "replace").translate(ONES)


class Shaped(NamedTuple):
    """The cells of one shape."""

    shape: str
    #: Among those of the batch.
    places: Array
    #: A row for each.
    letters: Array

    def whole_numbers(self, positions: Iterable[int]) -> Array:
        """What the digits at these positions of each cell spell."""
        numbers = np.zeros(self.places.size, np.int64)
        for position in positions:
            numbers *= 10
            numbers += self.letters[:, position] - ord("0")
        return numbers

    def plain_numbers(self) -> Array:
        """For a shape that is a `PLAIN_NUMBER`. A comma in it is a decimal comma."""
        shape = self.shape.replace(",", ".")
        digits = [position for position, letter in enumerate(shape) if letter == "1"]
        if len(digits) > _EXACT_DIGITS or "e" in shape.lower():
            texts = np.frombuffer(self.letters.tobytes().replace(b",", b"."), f"S{len(shape)}")
            return np.fromiter(map(float, texts.tolist()), float, texts.size)
        # Both are exact as floats, so their quotient is rounded just as float() rounds.
        sizes = self.whole_numbers(digits) / float(10 ** len(shape.partition(".")[2]))
        return -sizes if shape[0] == "-" else sizes


class Shapes:
    """A batch of cells, in a list or packed."""

    def __init__(self, cells: list[Cell] | bytes) -> None:
        self._listed = cells if isinstance(cells, list) else None
        if isinstance(cells, list):
            cells = (
                packed([c if isinstance(c, str) and "\0" not in c else "" for c in cells]) or b""
            )
        self._spans = Spans.of_packed(cells)

    def __len__(self) -> int:
        return len(self._spans)

    def cells(self, places: Array) -> list[Cell]:
        if self._listed is None:
            return unpacked(self._spans[places].packed())
        return [self._listed[place] for place in places.tolist()]

    def __iter__(self) -> Iterator[Shaped]:
        """Cells that are blank, long or not ASCII are in none."""
        places = np.flatnonzero((self._spans.sizes > 0) & (self._spans.sizes <= LONGEST_CELL))
        shapes = replace(self._spans[places], letters=self._spans.letters.translate(ONES))
        if not places.size or not (alike := shapes.alike(np.inf)):
            return
        names = shapes[alike[0]].packed().split(END)
        order = np.argsort(alike[1].astype(np.min_scalar_type(len(names))), kind="stable")
        for name, run in zip(names, runs_of(alike[1][order]), strict=False):
            if name.isascii():
                own = places[order[run]]
                yield Shaped(name.decode(), own, self._spans[own].grid(len(name)))

    def numbers(self, mark: Mark) -> Array:
        """Of each cell that is a plain number with this decimal mark, and NaN for the others."""
        found = np.full(len(self), np.nan)
        for own in self:
            if (
                PLAIN_NUMBER.fullmatch(own.shape)
                and ("," if mark == "point" else ".") not in own.shape
            ):
                found[own.places] = own.plain_numbers()
        return found


def packed_batches(column: Column) -> Iterator[tuple[Array, list[Cell] | bytes]]:
    """As `Coded.batches`, but text does not become Python objects."""
    if not isinstance(known := column.values, Vocabulary):
        return column.batches()
    return ((codes, known.packed_at(codes) or known.at(codes)) for codes in column.used_codes())


def by_shapes(
    column: Column, read: Callable[[Shapes], tuple[Array, ...]], *kinds: DTypeLike
) -> list[Array]:
    """As `Coded.convert`."""
    found = ((codes, read(Shapes(cells))) for codes, cells in packed_batches(column))
    return column.by_row(found, *kinds)
