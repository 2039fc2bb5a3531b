"""Units of flow, as headings and cells spell them."""

import re
import unicodedata
from functools import lru_cache

from riada.formats.cells.grid import Cell, plain, words

KM2_PER_SQUARE_MILE = 2.589988110336

_PER_SECOND = r"(?:[ _./·]*(?:per[ _])?(?:second|se[cg]|s)(?:\^?-1)?)"
_SPELLINGS = {
    "m3/s": rf"m\^?3{_PER_SECOND}|cumecs?|cms|mcs|cubic met(?:er|re)s{_PER_SECOND}",
    "cfs": rf"cfs|cusecs?|ft\^?3{_PER_SECOND}|cubic feet{_PER_SECOND}",
    "kcfs": "kcfs",
    "l/s": r"l[/_]s(?:e[cg])?|lps",
    "ML/d": r"ml[/_]d(?:ay)?",
}
_UNITS = {name: re.compile(rf"(?<![a-z])(?:{s})(?![a-z])") for name, s in _SPELLINGS.items()}
_MULTIPLE = re.compile(r"(?<![\d.])(?:1[,. ]?000|10\^?3)(?!\d)|thousand|\bmiles de")
_LENGTH = r"(?:[cm]?m|ft|feet|met(?:er|re|ro)s?|pies|inches)"
_DATUM = r"(?:m ?)?(?:a ?o ?d|asd|ahd|s ?n ?m ?m?|a ?m? ?s ?l|msl|n[ag]vd ?\d*)"
_LEVEL = re.compile(
    rf"(?:in |en )?(?:{_LENGTH}(?: (?:above|sobre) .*| od)?|(?:{_LENGTH} )?{_DATUM})"
)
_ENDS_IN_LEVEL = re.compile(rf"(?:\b{_DATUM}|\b(?:peak|max\w*|amax) (?:in |en )?{_LENGTH})$")


def _normal(cell: Cell) -> str:
    return plain(unicodedata.normalize("NFKC", plain(cell)[:300]))


def unit_named(cell: Cell) -> str | None:
    """The unit that this text is, and nothing more."""
    text = _normal(cell).strip("()[] ")
    return next((name for name, unit in _UNITS.items() if unit.fullmatch(text)), None)


def same_unit(one: str, other: str) -> bool:
    return (unit_named(one) or one) == (unit_named(other) or other)


def unit_in(cell: Cell) -> str | None:
    """The unit that a heading mentions. Thousands of it stay thousands."""
    return _unit_in(_normal(cell))


@lru_cache(maxsize=1000)
def _unit_in(text: str) -> str | None:
    name = next((name for name, unit in _UNITS.items() if unit.search(text)), None)
    return f"1000 {name}" if name and _MULTIPLE.search(text) else name


def is_level_unit(cell: Cell) -> bool:
    """Such as m, mAOD or ft NAVD88."""
    return bool(_LEVEL.fullmatch(words(cell)))


def in_level_units(heading: str) -> bool:
    bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading)
    level = any(map(is_level_unit, bracketed)) or _ENDS_IN_LEVEL.search(words(heading))
    return bool(level) and not unit_in(heading)


def without_unit(heading: str) -> str:
    return re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", lambda m: "" if unit_in(m[0]) else m[0], heading)
