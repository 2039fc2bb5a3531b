"""Whether a cell holds a number or a date, as opposed to words."""

import re

from riada.formats.cells.dates import when_of
from riada.formats.cells.grid import Cell, plain
from riada.formats.cells.numbers import written

# Most cells are, and need no closer look.
_SHORT_NUMBER = re.compile(r"[0-9]{1,30}(?:[.,][0-9]{1,30})?")


def is_flow(cell: Cell) -> bool:
    return bool((isinstance(cell, str) and _SHORT_NUMBER.fullmatch(cell)) or written(cell))


def is_data(cell: Cell) -> bool:
    return bool(is_flow(cell) or when_of(cell) or written(plain(cell).removeprefix("-")))


def digits_in_data(cells: list[str]) -> int:
    return sum(sum(map(str.isdigit, cell)) for cell in cells[:50] if is_data(cell.strip('" \t')))
