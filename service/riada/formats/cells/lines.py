"""A text's lines, for layouts that no quote can join."""

import re
from typing import NamedTuple

import polars as pl

from riada.formats.cells.coded import selection
from riada.formats.cells.rows import Rows
from riada.frequency.arrays import Array

SPACED_CELL = re.compile(
    r'"[^"]*"|\d\d? [A-Za-z]{3,10}\.? \d{4}\b|[A-Z][a-z]{2,8}\.? \d\d?, \d{4}\b'
    r"|(?:[<>≤≥]=? )?[^ \t]+(?: \d\d?:\d\d\S*)?"
)
_MORE_THAN_SPACES = r'["<>≤≥\t]|[A-Za-z]{3}| [0-9]{1,2}:'


class Lines(NamedTuple):
    numbers: Array
    texts: pl.Series

    def take(self, rows: Array | slice) -> "Lines":
        kept = rows if isinstance(rows, slice) else selection(rows)
        texts = self.texts[kept] if isinstance(kept, slice) else self.texts.filter(kept)
        return Lines(self.numbers[kept], texts)

    def matching(self, pattern: str) -> Array:
        return self.texts.str.contains(pattern).to_numpy(writable=True)

    def split(self, separator: str) -> Rows:
        """Without a `separator`, by any spaces that are not within a cell."""
        if separator or not self.matching(_MORE_THAN_SPACES).any():
            found = self.texts.str.split(separator or " ")
            found = found if separator else found.list.filter(pl.element() != "")
        else:
            found = self.texts.str.extract_all(SPACED_CELL.pattern)
            found = found.list.eval(pl.element().str.strip_chars('"'))
        cells = found.explode().str.strip_chars().to_frame("text")
        return Rows.filled_of(cells, self.numbers, found.list.len().to_numpy())
