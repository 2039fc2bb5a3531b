"""Where the cells of a block of lines are, if its quotes are plain enough to tell without `csv`."""

import csv
from typing import NamedTuple

import numpy as np

from riada.formats.cells.spans import Spans
from riada.frequency.arrays import Array

#: For fewer, the `csv` module is quicker.
FEWEST_LINES = 500

_MOST_PADDING = 100
_QUOTE, _NEWLINE = b'"\n'
_SPACES = [letter for letter in map(chr, range(0x3001)) if letter.isspace()]
_IS_SPACE = np.array([code < 128 and chr(code) in _SPACES for code in range(256)])


class Block(NamedTuple):
    #: Stripped, one line after another.
    cells: Spans
    #: How many each line has.
    widths: Array


def plain_block(text: str, separator: str) -> Block | None:
    """None if only `csv` can tell."""
    if not text.isascii() and any(own in text for own in _SPACES if not own.isascii()):
        return None
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    quoted = '"' in text
    if quoted and "#" in text and (text[0] == "#" or "\n#" in text):
        return None
    encoded = (text if text.endswith("\n") else f"{text}\n").encode()
    letters = np.frombuffer(encoded, np.uint8)
    ends = np.flatnonzero((letters == ord(separator)) | (letters == _NEWLINE))
    if quoted:
        quotes = letters == _QUOTE
        inside = np.logical_xor.accumulate(quotes)[ends]
        if (letters[ends[inside]] == _NEWLINE).any():
            return None
        ends = ends[~inside]
    starts, lasts = np.append(0, ends[:-1] + 1), np.flatnonzero(letters[ends] == _NEWLINE)
    if lasts.size < FEWEST_LINES or (ends - starts).max() >= csv.field_size_limit():
        return None
    if quoted:
        wrapped = quotes[starts] & quotes[ends - 1] & (ends - starts > 1)
        if 2 * np.count_nonzero(wrapped) != np.count_nonzero(quotes):
            return None
        starts, ends = starts + wrapped, ends - wrapped
    if not _stripped(letters, starts, ends):
        return None
    return Block(Spans.within(encoded, starts, ends), np.diff(lasts, prepend=-1))


def _stripped(letters: Array, starts: Array, ends: Array) -> bool:
    """Moves them past spaces. False if there are too many to do it this way."""
    for edges, offset, step in ((starts, 0, 1), (ends, -1, -1)):
        padded = np.flatnonzero(letters[edges + offset] <= ord(" "))
        for _ in range(_MOST_PADDING):
            padded = padded[
                _IS_SPACE[letters[edges[padded] + offset]] & (starts[padded] < ends[padded])
            ]
            edges[padded] += step
            if not padded.size:
                break
        else:
            return False
    return True
