"""Choosing features by their properties, as in ?quality=good&q100=100/.."""

import math
from collections.abc import Iterable
from typing import Any

from riada.analyses.fit.quality import FLAGS
from riada.core.errors import AnalysisError
from riada.core.phrases import listed
from riada.core.schema import composed
from riada.formats.writers.features import Columns
from riada.store.layers import Match

#: Names and texts, as a query has them. A name that is repeated matches any of its texts.
Filters = Iterable[tuple[str, str]]

_LISTS_OF_CODES = ("warnings", "cautions")
_MOST_RANGES = 100


def can_filter(kind: str) -> bool:
    """Times have a parameter of their own."""
    return kind != "date-time"


def matches_of(filters: Filters, columns: Columns) -> list[Match]:
    texts: dict[str, list[str]] = {}
    for name, text in filters:
        if name not in columns or not can_filter(columns[name][0]):
            message = "This is neither a parameter nor a column to filter by. Check its spelling."
            raise AnalysisError("unknown_field", message, name)
        texts.setdefault(name, []).append(text)
    return [_match(name, columns[name][0], own) for name, own in texts.items()]


def holds(match: Match, value: Any) -> bool:
    """For a column that the database does not have. A null matches nothing."""
    if isinstance(value, str):
        codes = value.split() if match.column in _LISTS_OF_CODES else []
        return any(own in match.values for own in (composed(value), *codes))
    if value is None or isinstance(value, bool):
        return value in match.values
    return any(least <= value <= most for least, most in match.ranges)


def _match(name: str, kind: str, texts: list[str]) -> Match:
    if kind == "boolean":
        said = (_one_of(name, text.lower(), ("true", "false", "1", "0")) for text in texts)
        return Match(name, [text in ("true", "1") for text in said])
    if kind == "string":
        return Match(
            name, [_one_of(name, t, FLAGS) if name == "quality" else composed(t) for t in texts]
        )
    if len(texts) > _MOST_RANGES:
        raise AnalysisError(
            "limit_exceeded", f"Give at most {_MOST_RANGES} numbers or ranges.", name
        )
    return Match(name, ranges=[_range(name, text) for text in texts])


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
