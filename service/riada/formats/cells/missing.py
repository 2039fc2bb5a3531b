"""The marks of a missing flow that a user or a format adds to the usual ones."""

from collections.abc import Iterable

import numpy as np

from riada.formats.cells.grid import Cell, is_missing, plain
from riada.formats.cells.numbers import MARKS, Mark, signed
from riada.frequency.arrays import Array


class MissingMarks:
    """A number matches by its value, so -1 also stands for -1.00 and -1,0."""

    def __init__(self, marks: Iterable[str], decimal: Mark) -> None:
        self._texts = {plain(mark) for mark in marks}
        self._numbers = {signed(text, "point") for text in self._texts} - {None}
        self._decimal = decimal

    def unless_marks(self, numbers: Array) -> Array:
        """With NaN for those that may be one of the added marks."""
        sizes = {signed(text, mark) for text in self._texts for mark in MARKS}
        marks = [size for size in sizes if size is not None]
        return np.where(np.isin(numbers, marks), np.nan, numbers) if marks else numbers

    def __contains__(self, cell: Cell) -> bool:
        if is_missing(cell):
            return True
        return bool(self._texts) and (
            plain(cell) in self._texts or signed(cell, self._decimal) in self._numbers
        )
