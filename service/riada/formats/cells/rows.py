"""A table's rows, held as codes: rules take whole columns, and single rows only where they must."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import islice
from typing import overload

import numpy as np

from riada.formats.cells.coded import Coded, looked_up, runs_of, selection
from riada.formats.cells.grid import Cell, Row, check_series_size
from riada.formats.cells.spans import Spans
from riada.formats.cells.vocabulary import Vocabulary
from riada.frequency.arrays import Array

Column = Coded[Cell]

#: So many cells are Python objects at one time.
BLOCK_CELLS = 65_536
#: Past so many cells, a table's text is worth the time to compress it.
COMPRESSED_FROM = 2_500_000
# The columns share this many cells that they recognise when they come again.
_REMEMBERED, _LEAST_REMEMBERED, _MOST_REMEMBERED = 500_000, 32, 65_536
# A line may have millions of cells, and is refused later. Those past this share a vocabulary.
_LAST_VOCABULARY = 50_000


class _Cells:
    """The codes of every row's cells, one row after another."""

    def __init__(self) -> None:
        self.flat = array("I")
        self.vocabularies = [Vocabulary(_MOST_REMEMBERED)]

    @property
    def codes(self) -> Array:
        return np.frombuffer(self.flat, np.uint32)

    def vocabulary(self, column: int) -> Vocabulary:
        return self.vocabularies[min(column, len(self.vocabularies) - 1)]

    def add(self, cells: list[Cell] | Spans, starts: Array, sizes: Array) -> Array:
        widest = int(sizes.max(initial=0))
        remembered = min(max(_REMEMBERED // (widest or 1), _LEAST_REMEMBERED), _MOST_REMEMBERED)
        needed = range(len(self.vocabularies), min(widest, _LAST_VOCABULARY + 1))
        self.vocabularies += [Vocabulary(remembered) for _ in needed]
        codes, compress = np.empty(len(cells), np.uint32), len(self.flat) > COMPRESSED_FROM
        columns: Iterable[tuple[int, Array | slice]]
        if len(cells) == widest * sizes.size and widest <= _LAST_VOCABULARY:
            columns = ((column, slice(column, None, widest)) for column in range(widest))
        else:
            columns = _by_column(starts, sizes)
        for column, places in columns:
            codes[places] = self.vocabularies[column].codes_of(_chosen(cells, places), compress)
        self.flat.frombytes(codes.tobytes())
        return codes


def _chosen(cells: list[Cell] | Spans, places: Array | slice) -> list[Cell] | Spans:
    if isinstance(places, slice):
        return cells[places]
    return cells[places] if isinstance(cells, Spans) else [*map(cells.__getitem__, places.tolist())]


def _by_column(starts: Array, sizes: Array) -> Iterator[tuple[int, Array]]:
    """The places of each vocabulary's cells, where rows follow each other."""
    columns = np.minimum(np.arange(sizes.sum()) - np.repeat(starts, sizes), _LAST_VOCABULARY)
    order = np.argsort(columns.astype(np.uint16), kind="stable")
    return enumerate(order[run] for run in runs_of(columns[order]))


@dataclass(frozen=True, eq=False)
class Rows:
    _cells: _Cells
    _starts: Array
    lines: Array
    #: For each row, `len(row.cells)` and `row.width`.
    sizes: Array
    widths: Array

    @staticmethod
    def of(rows: Iterable[Row]) -> "Rows":
        builder = RowsBuilder()
        for row in rows:
            builder.append(*row)
        return builder.finished()

    def __len__(self) -> int:
        return len(self.lines)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice | Array) -> "Rows": ...
    def __getitem__(self, index: int | slice | Array) -> "Row | Rows":
        if isinstance(index, int):
            return next(iter(self[np.array([index])]))
        if isinstance(index, np.ndarray) and index.dtype == bool:
            index = selection(index)
        return Rows(self._cells, *(own[index] for own in self._arrays()))

    def _arrays(self) -> tuple[Array, ...]:
        return self._starts, self.lines, self.sizes, self.widths

    def __iter__(self) -> Iterator[Row]:
        start, size = 0, 64  # Many loops stop early.
        while start < len(self):
            fitting = np.searchsorted(np.cumsum(self.sizes[start : start + size]), BLOCK_CELLS)
            end = start + max(int(fitting), 1)
            yield from self[start:end]._unpacked()
            start, size = end, min(4 * size, BLOCK_CELLS // 8 + 1)

    def _unpacked(self) -> Iterator[Row]:
        sizes = self.sizes.astype(np.int64)
        ends = np.cumsum(sizes)
        codes = self._cells.codes[
            np.arange(ends[-1]) + np.repeat(self._starts - ends + sizes, sizes)
        ]
        objects = np.empty(codes.size, object)
        for column, places in _by_column(ends - sizes, sizes):
            objects[places] = [*Coded(self._cells.vocabulary(column), codes[places])]
        cells = iter(objects.tolist())
        each = ([*islice(cells, size)] for size in sizes.tolist())
        return map(Row, self.lines.tolist(), each, self.widths.tolist())

    def column(self, column: int | None) -> Column:
        """As `Row.at` of each."""
        if column is None or not (has := self.sizes > column).any():
            return Coded.same("", len(self))
        codes = self._cells.codes[column:]
        if has.all():
            return Coded(self._cells.vocabulary(column), looked_up(codes, self._starts))
        found = np.zeros(len(self), np.uint32)
        found[has] = codes[self._starts[has]]
        return Coded(self._cells.vocabulary(column), found)

    def filled(self, column: int | None) -> Array:
        """Which rows have no blank there."""
        return np.asarray(self.column(column).codes != 0)

    def holding(self, column: int, text: str) -> Array:
        """The numbers of the rows whose cell there has this text in it."""
        cells = self.column(column)
        rows = np.flatnonzero(looked_up(self._cells.vocabulary(column).may_hold(text), cells.codes))
        return rows[cells.take(rows).where(lambda cell: isinstance(cell, str) and text in cell)]

    def without(self, rows: Array | Sequence[int]) -> "Rows":
        kept = np.ones(len(self), bool)
        kept[np.asarray(rows, np.intp)] = False
        return self[kept]

    def below(self, head: Iterable[Row]) -> "Rows":
        """These rows, with others above them."""
        builder = RowsBuilder(self._cells)
        for row in head:
            builder.append(*row)
        pairs = zip(builder.finished()._arrays(), self._arrays(), strict=True)
        return Rows(self._cells, *map(np.concatenate, pairs))

    def copy(self) -> "Rows":
        """Whose cells can be set without changing these."""
        cells = copy(self._cells)
        cells.flat, cells.vocabularies = copy(cells.flat), [*cells.vocabularies]
        return replace(self, _cells=cells)

    def set_cells(self, column: int, cells: Column) -> None:
        """Each of these rows must reach that column."""
        vocabulary = self._cells.vocabulary(column)
        codes = cells.codes
        if cells.values is not vocabulary:
            [codes] = cells.convert(lambda own: (vocabulary.codes_of(own),), np.uint32)
        self._cells.codes[column:][self._starts] = codes


class RowsBuilder:
    def __init__(self, cells: _Cells | None = None) -> None:
        self._cells = cells or _Cells()
        self._starts, self._lines = array("i"), array("i")
        self._sizes: list[Array] = []
        self._widths: list[Array] = []
        self._waiting: list[Cell] = []
        self._lines_sizes_widths: list[int] = []

    def __len__(self) -> int:
        return len(self._lines) + len(self._lines_sizes_widths) // 3

    def append(self, line: int, cells: Sequence[Cell], width: int = 0) -> None:
        """One row, as it is."""
        self._waiting += cells
        self._lines_sizes_widths += (line, len(cells), width)
        if len(self._waiting) >= BLOCK_CELLS:
            self._flush()

    def append_filled(self, line: int, cells: list[Cell], width: int = 0) -> None:
        """Without the blanks at its end, and not at all if it is blank."""
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            self.append(line, cells, width)

    def extend(self, lines: Array, cells: Spans, widths: Array) -> None:
        """As `append_filled` of many rows, whose cells follow each other."""
        if self._lines_sizes_widths:
            self._flush()
        starts, codes = self._add(cells, widths)
        sizes = widths
        if not codes[starts + widths - 1].all():
            filled_to = np.maximum.accumulate(np.r_[0, np.arange(1, codes.size + 1) * (codes > 0)])
            sizes = np.maximum(filled_to[starts + widths] - starts, 0)
        starts += len(self._cells.flat) - len(cells)
        self._keep(*(own[sizes > 0] for own in (starts, lines, sizes, widths)))

    def finished(self) -> Rows:
        self._flush()
        starts, lines = (np.frombuffer(own, np.intc) for own in (self._starts, self._lines))
        return Rows(self._cells, starts, lines, *map(np.concatenate, (self._sizes, self._widths)))

    def _flush(self) -> None:
        lines, sizes, widths = np.array(self._lines_sizes_widths, np.int64).reshape(-1, 3).T
        offset = len(self._cells.flat)
        self._keep(self._add(self._waiting, sizes)[0] + offset, lines, sizes, widths)
        self._waiting, self._lines_sizes_widths = [], []

    def _add(self, cells: list[Cell] | Spans, sizes: Array) -> tuple[Array, Array]:
        check_series_size(len(self._lines), len(self._cells.flat) + len(cells))
        starts = np.cumsum(sizes) - sizes
        return starts, self._cells.add(cells, starts, sizes)

    def _keep(self, starts: Array, lines: Array, sizes: Array, widths: Array) -> None:
        self._starts.frombytes(starts.astype(np.intc).tobytes())
        self._lines.frombytes(lines.astype(np.intc).tobytes())
        for kept, own in ((self._sizes, sizes), (self._widths, widths)):
            kept.append(own.astype(np.min_scalar_type(own.max(initial=0))))
