"""Choosing features by their properties, as in ?quality=good&q100=100/.."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from riada.analyses.quality import FLAGS
from riada.analyses.schema import composed, listed
from riada.formats.writers.features import Columns
from riada.frequency.errors import AnalysisError

#: Names and texts, as a query has them. A name that is repeated matches any of its texts.
Filters = Iterable[tuple[str, str]]
_Test = Callable[[Any], bool]

_LISTS_OF_CODES = ("warnings", "cautions")


def can_filter(kind: str) -> bool:
    """Times have a parameter of their own."""
    return kind != "date-time"


def matcher(filters: Filters, columns: Columns) -> Callable[[Mapping[str, Any]], bool]:
    """A null matches nothing."""
    tests: dict[str, list[_Test]] = {}
    for name, text in filters:
        if name not in columns or not can_filter(columns[name][0]):
            message = "This is neither a parameter nor a column to filter by. Check its spelling."
            raise AnalysisError("unknown_field", message, name)
        tests.setdefault(name, []).append(_test(name, columns[name][0], text))
    return lambda properties: all(
        (value := properties[name]) is not None and any(test(value) for test in own)
        for name, own in tests.items()
    )


def _test(name: str, kind: str, text: str) -> _Test:
    if kind == "boolean":
        wanted = _one_of(name, text.lower(), ("true", "false", "1", "0")) in ("true", "1")
        return lambda value: value == wanted
    if kind != "string":
        least, most = _range(name, text)
        return lambda value: least <= value <= most
    if name in _LISTS_OF_CODES:
        return lambda codes: text == codes or text in codes.split()
    text = _one_of(name, text, FLAGS) if name == "quality" else composed(text)
    return lambda value: composed(value) == text


def _one_of(name: str, text: str, choices: tuple[str, ...]) -> str:
    if text not in choices:
        raise AnalysisError("invalid_value", f"Its values are {listed(list(choices))}.", name)
    return text


def _range(name: str, text: str) -> tuple[float, float]:
    try:
        first, last = text.split("/") if "/" in text else (text, text)
        least = -math.inf if first in ("", "..") else float(first)
        most = math.inf if last in ("", "..") else float(last)
        if least <= most and (math.isfinite(least) or math.isfinite(most)):
            return least, most
    except ValueError:
        pass
    message = "Give a number, or a range such as 100/500, with .. for an open end."
    raise AnalysisError("invalid_value", message, name)
