"""A table's rows, held by polars. Rules take whole columns, and single rows where they must."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from functools import cached_property
from itertools import islice
from typing import Any, overload

import numpy as np
import polars as pl

from riada.formats.cells.coded import Coded, selection
from riada.formats.cells.grid import Cell, Row, check_series_size
from riada.frequency.arrays import Array

#: A row a cell. Beside `text` it may have `number` and `moment`; only one of them is not null.
Cells = pl.DataFrame

_BLANK = pl.DataFrame({"text": [""]})
# So many cells are Python objects at one time.
_BLOCK_CELLS = 65_536
# Fewer cells are compared sooner by Python.
_MANY_CELLS = 1000


def cells_of(values: Sequence[Cell]) -> Cells:
    kinds = {*map(type, values)}
    texts = [own if isinstance(own, str) else None for own in values] if kinds - {str} else values
    columns = [pl.Series("text", texts, pl.String)]
    if any(issubclass(kind, float) for kind in kinds):
        numbers = [own if isinstance(own, float) else None for own in values]
        columns.append(pl.Series("number", numbers, pl.Float64))
    if any(issubclass(kind, date) for kind in kinds):
        days = (datetime(*own.timetuple()[:6]) if isinstance(own, date) else None for own in values)
        columns.append(pl.Series("moment", [*days], pl.Datetime("ms")))
    return pl.DataFrame(columns)


def _joined(parts: Sequence[Cells]) -> Cells:
    """It ends with a blank. Long ones stay in pieces, since one piece would be a second copy."""
    return pl.concat([*parts, _BLANK], how="diagonal", rechunk=sum(map(len, parts)) < 3_000_000)


def _values(cells: Cells, places: Array) -> list[Cell]:
    values: list[Any] = cells["text"][places].to_list()
    for typed in cells.get_columns()[1:] if None in values else ():
        others = typed[places].to_list()
        if typed.name == "moment":
            others = [own.date() if own and own.time() == time() else own for own in others]
        values = [b if a is None else a for a, b in zip(values, others, strict=True)]
    return values


def _filled(texts: pl.Series) -> Array:
    """A null stands for a number or a date, and becomes NaN."""
    return np.asarray(texts.str.len_bytes().to_numpy() != 0)


def coded_texts(texts: pl.Series) -> tuple[pl.Series, Array]:
    """The different ones, and each one's place among those."""
    known = texts.unique(maintain_order=True)
    if len(known) in (1, len(texts)):
        return known, np.arange(len(texts), dtype=np.uint32) % len(known)
    return known, texts.cast(pl.Enum(known)).to_physical().to_numpy()


class Column(Coded[Cell]):
    """Its cells become Python objects only when a rule asks for them."""

    def __init__(self, cells: Cells, places: Array) -> None:
        self._cells, self._places = cells, places

    @staticmethod
    def of_texts(texts: pl.Series) -> "Column":
        return Column(texts.to_frame("text"), np.arange(len(texts)))

    @cached_property
    def _coding(self) -> tuple[list[Cell], Array]:  # type: ignore[override]
        if len(self) < _MANY_CELLS or self.texts.has_nulls():
            return Coded.of(self)._coding
        known, codes = coded_texts(self.texts)
        return known.to_list(), codes

    @cached_property
    def texts(self) -> pl.Series:
        """Null for a number or a date that is not text."""
        return self._cells["text"][self._places]

    @cached_property
    def filled(self) -> Array:
        """Which cells are not blank."""
        return _filled(self.texts)

    def typed(self, kind: str) -> Array | None:
        """Its `number`s or its `moment`s, if the table has any."""
        return self._cells[kind][self._places].to_numpy() if kind in self._cells.columns else None

    def matching(self, pattern: str) -> Array:
        """Which cells are text that has this pattern in it."""
        return self.texts.str.contains(pattern).fill_null(False).to_numpy(writable=True)

    def __len__(self) -> int:
        return len(self._places)

    def __iter__(self) -> Iterator[Cell]:
        return iter(_values(self._cells, self._places))

    def take(self, rows: Array | slice) -> "Column":
        return Column(self._cells, self._places[rows])


@dataclass(frozen=True, eq=False)
class Rows:
    #: One row after another.
    _cells: Cells
    _starts: Array
    lines: Array
    #: For each row, `len(row.cells)` and `row.width`.
    sizes: Array
    widths: Array

    @staticmethod
    def of(rows: Iterable[Row]) -> "Rows":
        """As they are, even if blank."""
        rows = [*rows]
        facts = np.array([(row.line, len(row.cells), row.width) for row in rows], np.int32)
        lines, sizes, widths = facts.reshape(-1, 3).T
        cells = cells_of([cell for row in rows for cell in row.cells])
        return Rows(_joined([cells]), np.cumsum(sizes) - sizes, lines, sizes, widths)

    @staticmethod
    def filled_of(cells: Cells, lines: Array, widths: Array) -> "Rows":
        """Without the blanks at their ends, and without those that are blank."""
        check_series_size(widths.size, len(cells), int(widths.max(initial=0)))
        ends = np.cumsum(widths := widths.astype(np.int32), dtype=np.int32)
        filled = np.flatnonzero(_filled(cells["text"])).astype(np.int32)
        sizes = widths
        if filled.size < len(cells):
            sizes = (
                np.append(np.int32(0), filled + 1)[np.searchsorted(filled, ends)] - ends + widths
            )
        return Rows(_joined([cells]), ends - widths, lines.astype(np.int32), sizes, widths)[
            sizes > 0
        ]

    @staticmethod
    def beside(columns: Sequence[Cells], lines: Array) -> "Rows":
        order = np.arange(len(columns) * lines.size).reshape(len(columns), lines.size).T.ravel()
        return Rows.filled_of(_joined(columns)[order], lines, np.full(lines.size, len(columns)))

    @staticmethod
    def stacked(parts: "Sequence[Rows]") -> "Rows":
        offsets = np.cumsum([0, *(len(own._cells) for own in parts)]).tolist()
        moved = (
            replace(own, _starts=own._starts + n) for own, n in zip(parts, offsets, strict=False)
        )
        arrays = zip(*(own._arrays() for own in moved), strict=True)
        return Rows(_joined([own._cells for own in parts]), *map(np.concatenate, arrays))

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
            ends = np.cumsum(self.sizes[start : start + size])
            ends = ends[: max(int(np.searchsorted(ends, _BLOCK_CELLS)), 1)]
            own = self[start : start + ends.size]
            places = np.arange(ends[-1]) + np.repeat(own._starts - ends + own.sizes, own.sizes)
            cells = iter(_values(self._cells, places))
            each = ([*islice(cells, size)] for size in own.sizes.tolist())
            yield from map(Row, own.lines.tolist(), each, own.widths.tolist())
            start, size = start + ends.size, min(4 * size, _BLOCK_CELLS)

    def column(self, column: int | None) -> Column:
        """As `Row.at` of each."""
        blank = len(self._cells) - 1
        if column is None:
            return Column(self._cells, np.full(len(self), blank, np.int32))
        return Column(self._cells, np.where(self.sizes > column, self._starts + column, blank))

    def filled(self, column: int | None) -> Array:
        return self.column(column).filled

    def without(self, rows: Array | Sequence[int]) -> "Rows":
        return self[np.delete(np.arange(len(self)), rows)] if len(rows) else self

    def with_cells(self, column: int, rows: Array, cells: Coded[Any]) -> "Rows":
        """`cells` has one for each row. The marked `rows` that reach the column take theirs."""
        rows = rows & (self.sizes > column)
        new, places = cells.take(rows), np.arange(len(self._cells), dtype=np.int32)
        places[self._starts[rows] + column] = places.size + new.codes.astype(np.int32)
        return replace(self, _cells=_joined([self._cells, cells_of(new.values)])[places])
