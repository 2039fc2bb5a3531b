"""The column that names the next station or place down the river."""

import re
from collections.abc import Iterable

from riada.core.schema import composed
from riada.formats.cells.grid import Cell, is_missing, unspaced
from riada.formats.draft import as_identifier
from riada.formats.tables.sites import user_text

_THING = r"(?:station|site|gau?ge|reach|place|link|segment)"
_HEADING = re.compile(
    rf"(?:(?:next|id)?downstream|nextdown|aguasabajo){_THING}?(?:id)?"
    rf"|(?:to|next|down|ds)(?:{_THING}(?:id|no)?|(?:com)?id)"
)
# A column of whole numbers with a blank in it is saved as 12.0.
WHOLE_FLOAT = re.compile(r"(-?\d+)[.,]0+")
_OUTLETS = ("0", "-1")


def heads_links(heading: str) -> bool:
    return bool(_HEADING.fullmatch(unspaced(heading)))


class Links:
    """Reads links among the `ids` of one file. They may name those of another file too."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._ids = {composed(own): own for own in ids}
        self._padded: dict[str, str | None] = {}
        for own in filter(str.isdecimal, self._ids):
            number = own.lstrip("0")
            self._padded[number] = None if number in self._padded else own

    def named_by(self, cell: Cell) -> str | None:
        """None at an outlet."""
        link = as_identifier(user_text(cell))
        if known := self._ids.get(composed(link)):
            return known
        link = whole[1] if (whole := WHOLE_FLOAT.fullmatch(link)) else link
        if link in self._ids:
            return link
        if link in _OUTLETS or is_missing(link):
            return None
        return self._padded.get(link) or link
