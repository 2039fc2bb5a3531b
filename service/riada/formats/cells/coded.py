"""A value for each row, kept as a code, so that a rule runs only once for each value."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count, pairwise, starmap
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from riada.formats.cells.grid import MOST_ROWS
from riada.formats.report import refusal
from riada.frequency.arrays import Array

T = TypeVar("T")
U = TypeVar("U")

#: So many values are Python objects at one time.
BATCH = 32_768


class Stored(Protocol[T]):
    """Values that are too many for a list."""

    def __len__(self) -> int: ...

    def at(self, codes: Array) -> list[T]:
        """`codes` are in rising order."""


@dataclass(frozen=True, eq=False)
class Coded(Generic[T]):
    """Equal values are sure to share a code only after `of`, `map` or `together`."""

    values: list[T] | Stored[T]
    codes: Array

    @staticmethod
    def of(values: Iterable[U]) -> "Coded[U]":
        known: defaultdict[U, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(known.__getitem__, values), np.uint32)
        return Coded([*known], codes.astype(np.min_scalar_type(len(known))))

    @staticmethod
    def same(value: U, size: int) -> "Coded[U]":
        return Coded([value], np.broadcast_to(np.uint8(0), size))

    @staticmethod
    def joined(parts: "Iterable[Coded[U]]") -> "Coded[U]":
        book: Codebook[U] = Codebook()
        codes = [own.convert(lambda values: (book.codes_of(values),), np.uint32) for own in parts]
        return book.coded(np.concatenate([own for [own] in codes]))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> T:
        if isinstance(self.values, list):
            return self.values[int(self.codes[row])]
        return self.values.at(self.codes[[row]])[0]

    def __iter__(self) -> Iterator[T]:
        for part in parts_of(len(self)):
            codes = self.codes[part]
            if isinstance(values := self.values, list):
                yield from map(values.__getitem__, codes.tolist())
            else:
                used, places = np.unique(codes, return_inverse=True)
                yield from map(values.at(used).__getitem__, places.tolist())

    def take(self, rows: Array | slice) -> "Coded[T]":
        return Coded(self.values, self.codes[rows])

    def used_codes(self) -> Iterator[Array]:
        """Those that some row has, in rising order, a batch at a time."""
        if len(self.values) > 8 * len(self):
            used = distinct(self.codes)
            yield from (used[part] for part in parts_of(used.size))
            return
        seen = np.zeros(len(self.values), bool)
        for part in parts_of(len(self)):
            seen[self.codes[part].astype(np.intp)] = True
        for part in parts_of(seen.size):
            if (used := np.flatnonzero(seen[part])).size:
                yield used + part.start

    def batches(self) -> Iterator[tuple[Array, list[T]]]:
        """The values that some row has, with their codes."""
        for codes in self.used_codes():
            if isinstance(self.values, list):
                yield codes, [*map(self.values.__getitem__, codes.tolist())]
            else:
                yield codes, self.values.at(codes)

    def present(self) -> Iterator[T]:
        return (value for _, values in self.batches() for value in values)

    def convert(self, read: Callable[[list[T]], tuple[Any, ...]], *kinds: DTypeLike) -> list[Array]:
        """Arrays by row. `read` gives one of each kind for a batch of values."""
        return self.by_row(((codes, read(values)) for codes, values in self.batches()), *kinds)

    def by_row(
        self, batches: Iterable[tuple[Array, tuple[Any, ...]]], *kinds: DTypeLike
    ) -> list[Array]:
        """From codes, each batch with an array of each kind."""
        tables = [np.empty(len(self.values), kind) for kind in kinds]
        for codes, arrays in batches:
            for table, found in zip(tables, arrays, strict=True):
                table[codes] = found
        return [looked_up(tables.pop(0), self.codes) for _ in kinds]

    def array(self, read: Callable[[T], Any], kind: DTypeLike) -> Array:
        return self.convert(lambda own: (np.fromiter(map(read, own), kind, len(own)),), kind)[0]

    def where(self, holds: Callable[[T], object]) -> Array:
        return self.array(holds, bool)

    def map(self, read: Callable[[T], U]) -> "Coded[U]":
        book: Codebook[U] = Codebook()
        kind = np.min_scalar_type(len(self.values))
        [codes] = self.convert(lambda values: (book.codes_of(map(read, values)),), kind)
        return book.coded(codes)

    def first_rows(self) -> Array:
        """For each code, or the number of rows if none has it."""
        firsts = np.full(len(self.values), len(self), np.int32)
        for part in parts_of(len(self)):
            runs = np.flatnonzero(changes(codes := self.codes[part]))
            np.minimum.at(firsts, codes[runs].astype(np.intp), (runs + part.start).astype(np.int32))
        return firsts

    def firsts(self) -> dict[T, int]:
        """Each value with its first row, in the order of those."""
        own = self.map(lambda value: value)
        rows = own.first_rows().tolist()
        return dict(sorted(zip(own.present(), rows, strict=True), key=lambda pair: pair[1]))

    def counts(self) -> Counter[T]:
        """In the order of their first rows, which settles ties."""
        own = self.map(lambda value: value)
        sizes = own._sizes().tolist()
        return Counter({value: sizes[own.codes[row]] for value, row in own.firsts().items()})

    def _sizes(self) -> Array:
        sizes = np.zeros(len(self.values), np.int64)
        for part in parts_of(len(self)):
            sizes += np.bincount(self.codes[part], minlength=sizes.size)
        return sizes

    def groups(self) -> dict[T, Array | slice]:
        """The rows of each value, in the order of their first. Rows that touch are a slice."""
        own = self.map(lambda value: value)
        starts = np.flatnonzero(changes(own.codes)).astype(np.int32)
        if starts.size == len(own.values):
            edges = [*starts.tolist(), len(own)]
            return {own[a]: slice(a, b) for a, b in pairwise(edges)}
        order = np.argsort(own.codes, kind="stable").astype(np.int32)
        parts = np.split(order, np.cumsum(own._sizes())[:-1])
        return {own[rows[0]]: rows for rows in sorted(parts, key=lambda rows: rows[0])}


class Codebook(Generic[T]):
    """Gives equal values one code."""

    def __init__(self) -> None:
        self._known: defaultdict[T, int] = defaultdict(count().__next__)

    def codes_of(self, values: Iterable[T]) -> Array:
        codes = np.fromiter(map(self._known.__getitem__, values), np.uint32)
        _check_variety(len(self._known))
        return codes

    def coded(self, codes: Array) -> Coded[T]:
        return Coded([*self._known], codes.astype(np.min_scalar_type(len(self._known)), copy=False))


def parts_of(size: int) -> Iterator[slice]:
    return (slice(start, start + BATCH) for start in range(0, size, BATCH))


def looked_up(table: Array, codes: Array) -> Array:
    """As `table[codes]`, which is slow for codes of a small type."""
    if codes.size <= BATCH:
        return table.take(codes)
    found = np.empty(codes.size, table.dtype)
    for part in parts_of(codes.size):
        found[part] = table.take(codes[part])
    return found


def _check_variety(values: int) -> None:
    if values > MOST_ROWS:
        message = (
            f"A table may have {MOST_ROWS:,} different days, stations or labels, or pairs of "
            "them. Check that its dates are written as dates, or split it."
        )
        raise refusal("limit_exceeded", message)


def together(*columns: Coded[Any]) -> Coded[tuple[Any, ...]]:
    """As `zip`."""
    owns = [column.map(lambda value: value) for column in columns]
    codes = owns[0].codes
    for own in owns[1:]:
        codes = ranks(paired(codes, own.codes))
    size = int(codes.max()) + 1 if codes.size else 0
    _check_variety(size)
    rows = np.empty(size, np.int32)
    rows[codes] = np.arange(codes.size, dtype=np.int32)
    return Coded([*zip(*(own.take(rows) for own in owns), strict=True)], codes)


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
    known = distinct(numbers)
    found = np.empty(numbers.size, np.min_scalar_type(known.size))
    if numbers.size and 0 <= known[0] <= known[-1] < numbers.size:
        table = np.empty(known[-1] + 1, found.dtype)
        table[known] = np.arange(known.size)
        return looked_up(table, numbers)
    for part in parts_of(numbers.size):
        found[part] = np.searchsorted(known, numbers[part])
    return found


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


def runs_of(numbers: Array) -> Iterator[slice]:
    """Each run of equal ones."""
    return starmap(slice, pairwise([*np.flatnonzero(changes(numbers)).tolist(), numbers.size]))


def fingerprints(column: Coded[T], key: Callable[[T], Hashable] = repr) -> Array:
    """Equal where the values are, for a column with too many to hold at once."""
    return column.array(lambda value: hash(key(value)), np.int64)


def last_where(marked: Array) -> Array:
    """For each row, the nearest marked one at or above it, or else the first."""
    rows = np.arange(marked.size, dtype=np.int32)
    rows[~marked] = 0
    return np.maximum.accumulate(rows, out=rows)


def selection(marked: Array) -> Array | slice:
    """The marked rows, as an index that copies nothing if they all touch."""
    first, size = int(marked.argmax()) if marked.size else 0, int(np.count_nonzero(marked))
    return slice(first, first + size) if marked[first : first + size].all() else marked
