"""A value for each row, kept as a code, so that a rule runs only once for each value."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import count, pairwise
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from riada.formats.cells.grid import MOST_ROWS
from riada.formats.report import refusal
from riada.frequency.arrays import Array

T = TypeVar("T")
U = TypeVar("U")


class Coded(Generic[T]):
    """Equal values share a code. Some values may be of no row."""

    def __init__(self, values: list[T], codes: Array) -> None:
        self._coding = values, codes

    @property
    def values(self) -> list[T]:
        return self._coding[0]

    @property
    def codes(self) -> Array:
        return self._coding[1]

    @staticmethod
    def of(values: Iterable[U]) -> "Coded[U]":
        known: defaultdict[U, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(known.__getitem__, values), np.uint32)
        check_variety(len(known))
        return Coded([*known], codes.astype(np.min_scalar_type(len(known))))

    @staticmethod
    def same(value: U, size: int) -> "Coded[U]":
        return Coded([value], np.zeros(size, np.uint8))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> T:
        return self.values[int(self.codes[row])]

    def __iter__(self) -> Iterator[T]:
        return map(self.values.__getitem__, self.codes.tolist())

    def take(self, rows: Array | slice) -> "Coded[T]":
        return Coded(self.values, self.codes[rows])

    def _used(self) -> Array:
        if len(self.values) < 2:
            return self.codes[:1]
        return np.flatnonzero(np.bincount(self.codes))

    def present(self) -> Iterator[T]:
        return map(self.values.__getitem__, self._used().tolist())

    def _by_row(self, of_present: Array) -> Array:
        table = np.zeros(len(self.values), of_present.dtype)
        table[self._used()] = of_present
        return table.take(self.codes) if table.size > 1 else table.repeat(len(self))

    def array(self, read: Callable[[T], Any], kind: DTypeLike) -> Array:
        return self._by_row(np.fromiter(map(read, self.present()), kind))

    def where(self, holds: Callable[[T], object]) -> Array:
        return self.array(holds, bool)

    def map(self, read: Callable[[T], U]) -> "Coded[U]":
        mapped = Coded.of(map(read, self.present()))
        return Coded(mapped.values, self._by_row(mapped.codes))

    def firsts(self) -> dict[T, int]:
        """Each value with its first row, in the order of those."""
        runs = np.flatnonzero(changes(self.codes))
        rows = np.sort(runs[np.unique(self.codes[runs], return_index=True)[1]])
        return {self[row]: row for row in rows.tolist()}

    def counts(self) -> Counter[T]:
        """In the order of their first rows, which settles ties."""
        sizes = np.bincount(self.codes).tolist()
        return Counter({value: sizes[self.codes[row]] for value, row in self.firsts().items()})

    def groups(self) -> dict[T, Array | slice]:
        """The rows of each value, in the order of their first. Rows that touch are a slice."""
        starts = np.flatnonzero(changes(self.codes))
        if starts.size == self._used().size:
            return {self[a]: slice(a, b) for a, b in pairwise([*starts.tolist(), len(self)])}
        order = np.argsort(self.codes, kind="stable").astype(np.int32)
        parts = np.split(order, np.flatnonzero(changes(self.codes[order]))[1:])
        return {self[rows[0]]: rows for rows in sorted(parts, key=lambda rows: rows[0])}


def check_variety(values: int) -> None:
    if values > MOST_ROWS:
        message = (
            f"A table may have {MOST_ROWS:,} different days, stations or labels, or pairs of "
            "them. Check that its dates are written as dates, or split it."
        )
        raise refusal("limit_exceeded", message)


def together(*columns: Coded[Any]) -> Coded[tuple[Any, ...]]:
    """As `zip`."""
    codes = ranks(columns[0].codes)
    for column in columns[1:]:
        codes = ranks(paired(codes, column.codes))
    check_variety(size := int(codes.max()) + 1 if codes.size else 0)
    rows = np.empty(size, np.int32)
    rows[codes] = np.arange(codes.size, dtype=np.int32)
    return Coded([*zip(*(column.take(rows) for column in columns), strict=True)], codes)


def paired(first: Array, *others: Array) -> Array:
    """One number for each row's codes."""
    pairs = first.astype(np.int64)
    for codes in others:
        pairs *= int(codes.max(initial=0)) + 1
        pairs += codes
    return pairs


def count_pairs(first: Array, second: Array) -> int:
    """How many different pairs of codes there are."""
    new = changes(first) | changes(second)
    return distinct(paired(first[new], second[new])).size


def ranks(numbers: Array) -> Array:
    """Codes from 0, in the order of these whole numbers."""
    if numbers.size and 0 <= numbers.min() <= numbers.max() < 4 * numbers.size:
        return np.asarray(np.cumsum(np.bincount(numbers) > 0, dtype=np.uint32).take(numbers) - 1)
    return np.searchsorted(distinct(numbers), numbers).astype(np.uint32)


def distinct(numbers: Array) -> Array:
    """As np.unique, whose table of hashes is slower and far larger."""
    ordered = numbers if (numbers[1:] >= numbers[:-1]).all() else np.sort(numbers)
    new = changes(ordered)
    return ordered if new.all() else ordered[new]


def changes(numbers: Array) -> Array:
    """Where a run of equal ones starts."""
    new = np.ones(numbers.size, bool)
    new[1:] = numbers[1:] != numbers[:-1]
    return new


def last_where(marked: Array) -> Array:
    """For each row, the nearest marked one at or above it, or else the first."""
    return np.maximum.accumulate(np.arange(marked.size, dtype=np.int32) * marked)


def selection(marked: Array) -> Array | slice:
    """The marked rows, as an index that copies nothing if they all touch."""
    first, size = int(marked.argmax()) if marked.size else 0, int(np.count_nonzero(marked))
    return slice(first, first + size) if marked[first : first + size].all() else marked
