"""Units of flow, as headings and cells spell them."""

import re

from riada.core import units
from riada.formats.cells.grid import Cell, plain, words

KM2_PER_SQUARE_MILE = 2.589988110336

_LENGTH = r"(?:[cm]?m|ft|feet|met(?:er|re|ro)s?|pies|inches)"
_DATUM = r"(?:m ?)?(?:a ?o ?d|asd|ahd|s ?n ?m ?m?|a ?m? ?s ?l|msl|n[ag]vd ?\d*)"
_LEVEL = re.compile(
    rf"(?:in |en )?(?:{_LENGTH}(?: (?:above|sobre) .*| od)?|(?:{_LENGTH} )?{_DATUM})"
)
_OTHER_RATE = re.compile(r"/ ?(?:km|mi\d?\b|ha\b|d\b|day|h\b|hr|month)|x ?10|\b(?:lakh|mil|mgd)\b")
_ENDS_IN_LEVEL = re.compile(rf"(?:\b{_DATUM}|\b(?:peak|max\w*|amax) (?:in |en )?{_LENGTH})$")


def unit_named(cell: Cell) -> str | None:
    return units.unit_named(plain(cell)[:300])


def unit_in(cell: Cell) -> str | None:
    return units.unit_in(plain(cell)[:300])


def unit_of_heading(heading: str) -> str | None:
    """One that is not known stays as it is written, so that it is taken for no other."""
    known, written = (
        unit_in(heading),
        "".join(re.findall(r"[(\[]([^()\[\]]{1,40})[)\]]", heading)[-1:]),
    )
    is_other = _OTHER_RATE.search(plain(written)) and not units.in_cubic_metres(written)
    return written if is_other and not (known or "").startswith(("1000", "ML")) else known


def is_level_unit(cell: Cell) -> bool:
    """Such as m, mAOD or ft NAVD88."""
    return bool(_LEVEL.fullmatch(words(cell)))


def in_level_units(heading: str) -> bool:
    bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading)
    level = any(map(is_level_unit, bracketed)) or _ENDS_IN_LEVEL.search(words(heading))
    return bool(level) and not unit_in(heading)


def without_unit(heading: str) -> str:
    return re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", lambda m: "" if unit_in(m[0]) else m[0], heading)
