"""The flows of a series as a file gives them, before any year is formed."""

from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

import numpy as np

from riada.formats.cells.coded import Coded
from riada.formats.cells.numbers import Kind
from riada.formats.cells.quantities import Statistic
from riada.frequency.arrays import Array

KINDS: tuple[Kind, ...] = ("exact", "upper_bound", "lower_bound")


class Step(NamedTuple):
    """One of the two is 0, since months differ in length."""

    seconds: int = 0
    months: int = 0
    #: A logger that writes when the flow changes keeps no rhythm.
    regular: bool = True


class ReadingColumns(NamedTuple):
    """One entry of each a row, in the order of the file."""

    lines: Array
    #: Since 1970, by the file's own clock.
    seconds: Array
    #: NaN where there is a gap.
    flows: Array
    #: Places in `KINDS`.
    kinds: Array
    flags: Coded[str]
    #: The row's population, or nothing.
    labels: Coded[str]

    def take(self, rows: Array | slice) -> "ReadingColumns":
        arrays = (own[rows] for own in (self.lines, self.seconds, self.flows, self.kinds))
        return ReadingColumns._make([*arrays, self.flags.take(rows), self.labels.take(rows)])


@dataclass
class Readings:
    statistic: Statistic = ""
    #: For a station with too few rows to show its own.
    usual_step: Step | None = None
    #: The file's own years start in this month, as a grid's rows do.
    first_month: int = 10
    #: A station's rows may come in several blocks.
    parts: list[ReadingColumns] = field(default_factory=list)

    @property
    def columns(self) -> ReadingColumns:
        if self.parts[1:]:
            *arrays, flags, labels = zip(*self.parts, strict=True)
            joined = [
                *map(np.concatenate, arrays),
                Coded.of(chain(*flags)),
                Coded.of(chain(*labels)),
            ]
            self.parts = [ReadingColumns._make(joined)]
        return self.parts[0]

    def line(self, row: int) -> int:
        return int(self.columns.lines[row])

    def span(self) -> tuple[int, int]:
        return int(self.columns.seconds.min()), int(self.columns.seconds.max())
