"""Flows as people write them: `2 142.0`, `12.000`, `<200`, `8000-10300`, `464 m3/s`."""

import re
from datetime import date
from functools import lru_cache
from typing import Literal, NamedTuple

from riada.formats.cells.grid import Cell, plain, remembered
from riada.formats.cells.units import unit_named

Mark = Literal["point", "comma"]
Kind = Literal["exact", "upper_bound", "lower_bound", "interval"]

MARKS: tuple[Mark, Mark] = ("point", "comma")
#: As both Python and polars take them.
FORMS = {
    mark: rf"\+?(?:(?:[1-9][0-9]{{0,2}}(?:(?:[{group}][0-9]{{3}})+|(?:[ '][0-9]{{3}})+)|[0-9]+)"
    rf"(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:e[-+]?[0-9]{{1,3}})?"
    for mark, decimal, group in (("point", ".", ","), ("comma", ",", "."))
}
_FORMS = {mark: re.compile(form) for mark, form in FORMS.items()}
_DIGITS = {"point": str.maketrans("", "", " ',"), "comma": str.maketrans(",", ".", " '.")}
_RANGE = re.compile(r"(.+?)(?: ?- ?| to | a | ?\.\. ?)(.+)")
_WITH_UNIT = re.compile(r"(.*?\d) ?([a-df-z].*)")


class Written(NamedTuple):
    """A flow before its decimal mark is known."""

    kind: Kind
    numbers: tuple[str | float, ...]
    units: str | None = None


@lru_cache(maxsize=100_000)
def number(text: str | float, mark: Mark) -> float | None:
    if isinstance(text, float):
        return text
    return float(text.translate(_DIGITS[mark])) if _FORMS[mark].fullmatch(text) else None


def signed(cell: Cell, mark: Mark) -> float | None:
    if isinstance(cell, float):
        return cell
    text = plain(cell)[:80]
    size = number(text.removeprefix("-"), mark)
    return -size if size is not None and text.startswith("-") else size


def _is_number(text: str) -> bool:
    return any(number(text, mark) is not None for mark in MARKS)


@remembered
def written(cell: Cell) -> Written | None:
    """None if the cell is not a flow."""
    if isinstance(cell, float):
        return Written("exact", (cell,)) if 0 <= cell < float("inf") else None
    if isinstance(cell, date):
        return None
    text, units = plain(cell), None
    if (match := _WITH_UNIT.fullmatch(text)) and (units := unit_named(match[2])):
        text = match[1]
    if _is_number(text):
        return Written("exact", (text,), units)
    if text[:1] in ("<", ">") and _is_number(bound := text[1:].removeprefix("=").strip()):
        return Written("upper_bound" if text[0] == "<" else "lower_bound", (bound,), units)
    if (match := _RANGE.fullmatch(text)) and all(map(_is_number, match.groups())):
        return Written("interval", match.groups(), units)
    return None
