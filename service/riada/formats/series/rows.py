"""The rows of a series as its readings."""

import math
import re
from typing import NamedTuple

import numpy as np

from riada.core.wording import say
from riada.formats.cells.coded import Coded, selection
from riada.formats.cells.grid import Cell, text_of, words
from riada.formats.cells.missing import MissingMarks
from riada.formats.cells.numbers import number, signed, written
from riada.formats.cells.rows import Column
from riada.formats.cells.whens import NEVER, Whens
from riada.formats.readings import KINDS, ReadingColumns
from riada.formats.report import quoted, refusal
from riada.frequency.arrays import Array

# What the USGS and eHYD write in place of a flow.
_GAP = re.compile(r"ice|eqp|ssn|bkw|fld|dis|mnt|rat|pr|tst|m|l ?ue?cke|l ?cke|gap|lacune")
_DRY = re.compile(r"dry|zfl|seco")
_FLAGGED_DRY = re.compile(r"\b(?:dry|zeroflow|zfl)\b")
_FLAGGED_MISSING = re.compile(r"\b(?:m|missing|255)\b")
# What a cell may be, besides a number of one of the KINDS.
_NO_FLOW, _DRY_BED, _UNREADABLE = range(len(KINDS), len(KINDS) + 3)


class SeriesRows(NamedTuple):
    """A value for each row of a table."""

    lines: Array
    whens: Whens
    cells: Column
    flags: Coded[str]
    labels: Coded[str]


class RowReader:
    """Reads one column of flows. Only the `wanted` rows can be at fault, or become readings."""

    def __init__(self, rows: SeriesRows, wanted: Array, missing: MissingMarks) -> None:
        self._rows, self._missing, self._mark = rows, missing, missing.decimal
        flows, filled = self._missing.plain_flows(rows.cells), rows.cells.filled
        kinds = np.where(filled, np.uint8(0), np.uint8(_NO_FLOW))
        if (odd := np.flatnonzero(np.isnan(flows) & filled)).size:
            read = rows.cells.take(odd).array(self._read, [("flow", float), ("kind", np.uint8)])
            flows[odd], kinds[odd] = read["flow"], read["kind"]
        self._unreadable = kinds == _UNREADABLE
        _apply_flags(flows, kinds, rows.flags)
        seconds = rows.whens.seconds
        self._columns = ReadingColumns(rows.lines, seconds, flows, kinds, rows.flags, rows.labels)
        undated = seconds == NEVER
        self._kept = wanted & ~undated
        if undated.any():  # A grid has a cell for 30 February.
            undated &= (flows > 0) | rows.whens.each(lambda when: when.month == 0)
        self.faults: Array = wanted & (self._unreadable | undated)

    def check(self, row: int) -> None:
        if not self.faults[row]:
            return
        line, when = int(self._rows.lines[row]), self._rows.whens[row]
        if self._unreadable[row]:
            text = text_of(self._rows.cells.take(slice(row, row + 1))[0])
            message = say(
                "{text} is not a flow with a decimal {decimal}. If it marks a gap, set "
                "{@missing_values:{mark}}.",
                text=quoted(text),
                decimal=self._mark,
                mark=text if len(text) < 20 and text.isprintable() else "MARK",
            )
            raise refusal("unreadable_flow", message, line, "missing_values")
        cause, advice = "This row has no month", " For another form, set {@date_format:FORMAT}."
        if when and when.month:
            cause, advice = f"There is no day {when.year}-{when.month:02}-{when.day:02}", ""
        message = say("{cause}, and a series needs every date." + advice, cause=cause)
        raise refusal("unreadable_date", message, line)

    def readings(self, rows: Array | slice = slice(None)) -> ReadingColumns:
        return self._columns.take(rows).take(selection(self._kept[rows]))

    def _read(self, cell: Cell) -> tuple[float, int]:
        if cell in self._missing:
            return math.nan, _NO_FLOW
        if (flow := written(cell)) and flow.kind != "interval":
            value, kind = number(flow.numbers[0], self._mark), KINDS.index(flow.kind)
        else:
            value, kind = signed(cell, self._mark), 0
        if value is not None and not math.isinf(value):
            return value, kind
        if _GAP.fullmatch(said := words(cell)):
            return math.nan, _NO_FLOW
        return (0.0, _DRY_BED) if _DRY.fullmatch(said) else (math.nan, _UNREADABLE)


def _apply_flags(flows: Array, kinds: Array, flags: Coded[str]) -> None:
    numbers, no_flow = kinds < len(KINDS), kinds == _NO_FLOW
    kinds[~numbers] = 0
    if not any(flags.present()):
        return
    flows[no_flow & flags.where(lambda flag: _FLAGGED_DRY.search(words(flag)))] = 0.0
    lost = numbers & (flows <= 0) & flags.where(lambda flag: _FLAGGED_MISSING.search(words(flag)))
    stated = flags.array(_stated_kind, np.uint8)
    np.copyto(kinds, stated, where=numbers & (stated > 0))
    flows[lost], kinds[lost] = math.nan, 0


def _stated_kind(flag: str) -> int:
    if ">" in flag or "greaterthan" in words(flag):
        return KINDS.index("lower_bound")
    return KINDS.index("upper_bound") if "<" in flag or "lessthan" in words(flag) else 0
