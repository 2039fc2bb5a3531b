"""Cells as stretches of one run of UTF-8 bytes, which NumPy can compare and copy."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riada.formats.cells.coded import changes, distinct
from riada.formats.cells.grid import Cell
from riada.frequency.arrays import Array

#: It follows each cell that is packed. No text file has one.
END = b"\0"

_WORD = 8
_FIRST_BYTES = np.array([2 ** (8 * size) - 1 for size in range(_WORD + 1)], np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def packed(cells: Sequence[Cell]) -> bytes | None:
    """None unless they are all ordinary text."""
    try:
        letters = "\0".join([*cells, ""]).encode()  # type: ignore[list-item]
    except TypeError:  # The numbers and dates of a workbook.
        return None
    return letters if letters.count(END) == len(cells) else None


def unpacked(letters: bytes) -> list[Cell]:
    return letters.decode().split("\0")[:-1]  # type: ignore[return-value]


@dataclass(frozen=True, eq=False)
class Spans:
    #: With a word to spare at the end.
    letters: bytes
    starts: Array
    sizes: Array

    @staticmethod
    def within(letters: bytes, starts: Array, ends: Array) -> "Spans":
        return Spans(letters + END * _WORD, starts, ends - starts)

    @staticmethod
    def of_packed(letters: bytes) -> "Spans":
        ends = np.flatnonzero(np.frombuffer(letters, np.uint8) == 0)
        return Spans.within(letters, np.append(0, ends + 1)[:-1], ends)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, places: Array | slice) -> "Spans":
        return Spans(self.letters, self.starts[places], self.sizes[places])

    def grid(self, width: int) -> Array:
        """A row for each cell, of the bytes from its start on."""
        windows = np.ndarray(len(self.letters) - width + 1, f"V{width}", self.letters, 0, (1,))
        return windows[self.starts].view(np.uint8).reshape(-1, width)

    def packed(self) -> bytes:
        if len(self) and (self.sizes == self.sizes[0]).all():
            grid = self.grid(int(self.sizes[0]) + 1)
            grid[:, -1] = 0
            return grid.tobytes()
        ends = np.cumsum(self.sizes + 1)
        places = np.repeat((self.starts + self.sizes + 1 - ends).astype(np.int32), self.sizes + 1)
        places += np.arange(places.size, dtype=np.int32)
        letters = np.frombuffer(self.letters, np.uint8).take(places)
        letters[ends - 1] = 0
        return letters.tobytes()

    def alike(self, most: float) -> tuple[Array, Array] | None:
        """One place for each different cell, and each cell's number among those.

        None if more than `most` differ. It takes as long as if all were as long as the longest.
        """
        words = self._words()
        new = np.logical_or.reduce([changes(word) for word in words])
        runs = np.flatnonzero(new)
        words = [word[runs] for word in words]
        keys = words[0]
        for word in words[1:]:
            keys = (keys ^ (keys >> np.uint64(32))) * _MIXER + word
        if (known := distinct(keys)).size > most:
            return None
        numbers, places = np.searchsorted(known, keys), np.empty(known.size, np.intp)
        places[numbers] = np.arange(runs.size)
        if words[1:] and not all((word == word[places][numbers]).all() for word in words):
            return None  # Different cells share a key.
        return runs[places], np.repeat(numbers, np.diff(runs, append=len(self)))

    def _words(self) -> list[Array]:
        """Eight bytes of each cell at a time, with zeros past its end."""
        every = np.ndarray(len(self.letters) - _WORD + 1, "<u8", self.letters, 0, (1,))
        shortest, longest = int(self.sizes.min()), int(self.sizes.max())
        words = []
        for start in range(0, max(longest, 1), _WORD):
            sizes = shortest if shortest == longest or shortest >= start + _WORD else self.sizes
            word = every[self.starts + np.minimum(start, sizes)]
            words.append(word & _FIRST_BYTES[np.clip(sizes - start, 0, _WORD)])
        return words
