"""The different numbers that columns hold as text, grouped by what they show of their marks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from riada.formats.cells.coded import BATCH, distinct
from riada.formats.cells.grid import Cell
from riada.formats.cells.numbers import Mark, number, written
from riada.formats.cells.rows import Rows
from riada.formats.cells.shapes import PLAIN_NUMBER, Shaped, Shapes, packed_batches
from riada.frequency.arrays import Array

# A cell has at most two numbers, as an interval does.
_PARTS = 2


class Alike(NamedTuple):
    """Numbers of one shape, with the same zeros at their start and their end."""

    #: The first of them, and its line.
    text: str
    line: int
    #: Of each different one, where its only mark is its decimal mark. None for one with others.
    plain_sizes: Array | None

    @property
    def size(self) -> int:
        return 1 if self.plain_sizes is None else self.plain_sizes.size

    def sizes(self, mark: Mark) -> Array:
        if self.plain_sizes is None:
            return np.array([number(self.text, mark) or 0.0])
        return self.plain_sizes


def written_numbers(rows: Rows, columns: Iterable[int]) -> list[Alike]:
    """In the order in which they come, one column after another."""
    firsts: dict[object, tuple[int, str]] = {}
    sizes: defaultdict[object, list[Array]] = defaultdict(list)
    for cells, orders in _batches(rows, columns):
        for key, text, order, own in _groups(Shapes(cells), orders * _PARTS):
            firsts[key] = min(firsts.get(key, (order, text)), (order, text))
            if own is not None:
                sizes[key].append(distinct(own))
    return [
        Alike(
            text,
            int(rows.lines[order // _PARTS % len(rows)]),
            distinct(np.concatenate(sizes.pop(key))) if key in sizes else None,
        )
        for key, (order, text) in sorted(firsts.items(), key=lambda item: item[1])
    ]


def _batches(rows: Rows, columns: Iterable[int]) -> Iterator[tuple[list[Cell] | bytes, Array]]:
    """Cells, and how many come before each. Short columns share a batch."""
    texts: list[bytes] = []
    orders, count = [], 0
    for rank, column in enumerate(map(rows.column, columns)):
        first_rows = column.first_rows()
        for codes, cells in packed_batches(column):
            order = first_rows[codes].astype(np.int64) + rank * len(rows)
            if isinstance(cells, list):
                yield cells, order
                continue
            texts.append(cells)
            orders.append(order)
            if (count := count + order.size) >= BATCH:
                yield b"".join(texts), np.concatenate(orders)
                texts, orders, count = [], [], 0
    if texts:
        yield b"".join(texts), np.concatenate(orders)


def _groups(
    cells: Shapes, orders: Array, *, are_numbers: bool = False
) -> Iterator[tuple[object, str, int, Array | None]]:
    left = np.ones(len(cells), bool)
    for own in cells:
        plain = PLAIN_NUMBER.fullmatch(own.shape)
        left[own.places] = not plain and ":" not in own.shape  # A time is no flow.
        if plain and own.shape[0] != "-":
            sizes, zeros, order = own.plain_numbers(), _zeros(own), orders[own.places]
            for kind in np.flatnonzero(np.bincount(zeros)).tolist():
                alike = np.flatnonzero(zeros == kind)
                first = alike[order[alike].argmin()]
                text = own.letters[first].tobytes().decode().lower()
                yield (own.shape.lower(), kind), text, int(order[first]), sizes[alike]
    rest = zip(cells.cells(np.flatnonzero(left)), orders[left].tolist(), strict=True)
    if are_numbers:
        yield from ((text, str(text), order, None) for text, order in rest)
    elif inside := [
        (text, order + part)
        for cell, order in rest
        if isinstance(cell, str) and (flow := written(cell))
        for part, text in enumerate(flow.numbers)
    ]:
        texts, places = zip(*inside, strict=True)
        yield from _groups(Shapes([*texts]), np.array(places), are_numbers=True)


def _zeros(cells: Shaped) -> Array:
    """One number for whether a cell starts with 0, ends with 0, and ends with 00."""
    first, last, before = (cells.letters[:, n] == ord("0") for n in (0, -1, len(cells.shape) - 2))
    return np.asarray(4 * first + 2 * last + (last & before & (len(cells.shape) > 1)))
