"""What an agency's table means by its headings and codes."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from riada.formats.cells.grid import Cell, plain, words
from riada.formats.cells.rows import Rows


@dataclass(frozen=True)
class Layout:
    """Patterns are matched to the whole of a heading, as `words` gives it."""

    #: Each must match some heading.
    signature: tuple[str, ...]
    #: The columns that hold flows, best first, each with what its flows are.
    flows: Mapping[str, str]
    #: A heading that is not here keeps its usual role, or is passed over if that is not known.
    roles: Mapping[str, str] = field(default_factory=dict)
    #: For each role, its codes in words. Leading zeros do not count.
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    units: str | None = None
    #: Where its annual maxima are of calendar years, 1.
    first_month: int = 10
    #: A plain year names the water year that starts in it.
    years_by_start: bool = False
    #: A heading that only a series has, however few or scattered its rows are.
    series_heading: str | None = None
    #: Its title says what the flows are.
    titled: bool = False
    #: A service that cuts its answers into pages gives so many rows unless asked otherwise.
    page_sizes: tuple[int, ...] = ()
    #: Fills in cells from others of the row. It gets the headings as words.
    complete: Callable[[list[str], Rows], None] | None = None

    def fits(self, names: Sequence[str]) -> bool:
        said = [words(name) for name in names[:500]]
        return all(any(re.fullmatch(own, name) for name in said) for own in self.signature)

    def is_series(self, names: Sequence[str]) -> bool:
        own = self.series_heading
        return own is not None and any(re.fullmatch(own, words(name)) for name in names[:500])

    def role_of(self, name: str) -> str | None:
        return _matching(self.roles, name)

    def flows_in(self, name: str) -> str | None:
        return _matching(self.flows, name)

    def meaning(self, role: str, cell: Cell) -> str | None:
        return self.codes.get(role, {}).get(re.sub(r"^0+|[.,]0+$", "", plain(cell)))


def _matching(patterns: Mapping[str, str], name: str) -> str | None:
    said = words(name)
    return next((value for own, value in patterns.items() if re.fullmatch(own, said)), None)
