"""The cells of one column, packed into pages so that few are Python objects at a time."""

import zlib
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from riada.formats.cells.coded import runs_of
from riada.formats.cells.grid import LONGEST_CELL, Cell
from riada.formats.cells.spans import Spans, packed, unpacked
from riada.frequency.arrays import Array

PAGE = 4096

# Where more of a block's cells differ, looking them up costs more than keeping them twice.
_FEW = 1 / 8


class _Compressed(NamedTuple):
    letters: bytes


class Vocabulary:
    """A blank has the code 0. Another cell keeps its code while it is among the `remembered`."""

    def __init__(self, remembered: int) -> None:
        self._remembered = remembered
        self._known: defaultdict[Cell, int] = defaultdict(None, {"": 0})
        self._pages: list[_Compressed | bytes | list[Cell]] = []
        self._last_page: list[Cell] = [""]
        #: The first code of each page, and of the last.
        self._firsts = [0]

    def __len__(self) -> int:
        return self._firsts[-1] + len(self._last_page)

    def codes_of(self, cells: list[Cell] | Spans, compress: bool = False) -> Array:
        if isinstance(cells, Spans):
            return self._codes_of_spans(cells, compress)
        if len(self._known) > self._remembered:
            self._known = defaultdict(None, {"": 0})
        before, self._known.default_factory = len(self._known), count(len(self)).__next__
        codes = np.fromiter(map(self._known.__getitem__, cells), np.uint32, len(cells))
        self._last_page += reversed([*islice(reversed(self._known), len(self._known) - before)])
        if len(self._last_page) >= min(PAGE, self._remembered):
            self._close_page(compress)
        return codes

    def _codes_of_spans(self, cells: Spans, compress: bool) -> Array:
        if not len(cells) or cells.sizes.max() > LONGEST_CELL:
            return self.codes_of(unpacked(cells.packed()), compress)
        if alike := cells.alike(_FEW * len(cells)):
            return np.asarray(self.codes_of(unpacked(cells[alike[0]].packed()), compress)[alike[1]])
        self._close_page(compress)
        filled = cells.sizes > 0
        codes = (np.cumsum(filled) + len(self) - 1) * filled
        cells = cells if filled.all() else cells[filled]
        self._add_page(cells.packed(), len(cells), compress)
        return np.asarray(codes, np.uint32)

    def _close_page(self, compress: bool) -> None:
        if cells := self._last_page:
            self._last_page = []
            self._add_page(packed(cells) or cells, len(cells), compress)

    def _add_page(self, page: bytes | list[Cell], size: int, compress: bool) -> None:
        smaller = compress and isinstance(page, bytes) and _Compressed(zlib.compress(page, 1))
        self._pages.append(smaller or page)
        self._firsts.append(self._firsts[-1] + size)

    def at(self, codes: Array) -> list[Cell]:
        if not self._pages:
            return [*map(self._last_page.__getitem__, codes.tolist())]
        cells: list[Cell] = []
        for page, places in self._pages_of(codes):
            if isinstance(page, list):
                cells += map(page.__getitem__, places.tolist())
            else:
                cells += unpacked(_chosen(page, places))
        return cells

    def packed_at(self, codes: Array) -> bytes | None:
        parts = [
            packed([page[n] for n in own.tolist()])
            if isinstance(page, list)
            else _chosen(page, own)
            for page, own in self._pages_of(codes)
        ]
        return None if None in parts else b"".join(filter(None, parts))

    def may_hold(self, text: str) -> Array:
        """For each code, whether a cell of its page has this text in it."""
        pages = map(self._page, range(len(self._firsts)))
        found = [isinstance(page, list) or text.encode() in page for page in pages]
        return np.repeat(found, np.diff(self._firsts, append=len(self)))

    def _pages_of(self, codes: Array) -> Iterator[tuple[bytes | list[Cell], Array]]:
        numbers = np.searchsorted(self._firsts, codes, "right") - 1
        for run in runs_of(numbers):
            number = numbers[run.start]
            yield self._page(number), codes[run] - self._firsts[number]

    def _page(self, number: int) -> bytes | list[Cell]:
        page = self._pages[number] if number < len(self._pages) else self._last_page
        return zlib.decompress(page.letters) if isinstance(page, _Compressed) else page


def _chosen(page: bytes, places: Array) -> bytes:
    cells = Spans.of_packed(page)
    if places[-1] - places[0] >= places.size:
        return cells[places].packed()
    return page[cells.starts[places[0]] : cells.starts[places[-1]] + cells.sizes[places[-1]] + 1]
