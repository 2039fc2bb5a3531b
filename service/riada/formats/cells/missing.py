"""Plain flows, and the marks of a missing one that a user or a format adds to the usual ones."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from riada.formats.cells.grid import Cell, is_missing, plain
from riada.formats.cells.numbers import MARKS, Mark, signed
from riada.formats.cells.rows import Column
from riada.frequency.arrays import Array


class MissingMarks:
    """A number matches by its value, so -1 also stands for -1.00 and -1,0."""

    def __init__(self, marks: Iterable[str], decimal: Mark) -> None:
        self._texts = {plain(mark) for mark in marks}
        self._numbers = {signed(text, "point") for text in self._texts} - {None}
        self.decimal = decimal

    def plain_flows(self, cells: Column) -> Array:
        """NaN for any cell but a number with no sign, bound or thousands mark, that is no mark."""
        texts = cells.texts
        if self.decimal == "comma":
            texts = texts.str.replace_many([",", "."], [".", ","])
        flows = texts.cast(pl.Float64, strict=False).to_numpy(writable=True)
        if (typed := cells.typed("number")) is not None:
            flows = np.fmax(flows, typed)
        sizes = {signed(text, mark) for text in self._texts for mark in MARKS} - {None}
        flows[np.signbit(flows) | np.isinf(flows) | np.isin(flows, np.array([*sizes]))] = np.nan
        return flows

    def __contains__(self, cell: Cell) -> bool:
        if is_missing(cell):
            return True
        return bool(self._texts) and (
            plain(cell) in self._texts or signed(cell, self.decimal) in self._numbers
        )
