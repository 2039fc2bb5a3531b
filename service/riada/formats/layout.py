"""What an agency's table means by its headings and codes. agencies/mappings.toml has them."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from riada.formats.cells.grid import Cell, plain, words
from riada.formats.cells.numbers import Mark


@dataclass(frozen=True)
class Layout:
    """Patterns of headings are matched to the whole of one, as `words` gives it."""

    name: str
    #: The columns that hold flows, best first, each with what its flows are.
    flows: Mapping[str, str] = field(default_factory=lambda: {"flow": ""})
    #: Each must match some heading.
    signature: Sequence[str] = ()
    #: It must be found in the lines above the table or, with a `heading`, in the file's start.
    looks: str = ""
    #: For text whose rows have none, and start with a digit.
    heading: Sequence[str] = ()
    #: Lines that start each of several files that were joined, and the last above its rows.
    starts: str = "^$"
    ends: str = "^$"
    #: As an import's answer names it.
    format: Any = "table"
    #: Its decimal mark, unless the flows have the other.
    decimal: Mark | None = None
    #: A heading that is not here keeps its usual role, or is passed over if that is not known.
    roles: Mapping[str, str] = field(default_factory=dict)
    #: For each role, its codes in words. Leading zeros do not count.
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    #: Options, as in a user's mapping, and beneath those.
    mapping: Mapping[str, Any] = field(default_factory=dict)
    #: Where the lines above the table tell of it. tables/facts.py has their names.
    facts: Mapping[str, str] = field(default_factory=dict)
    #: A heading, others that fill its gaps, and the part to take of their cells, joined by ";".
    fill: Sequence[str] = ()
    units: str | None = None
    #: Its own mark of a missing flow.
    missing: str = ""
    #: The month in which its own years start.
    first_month: int = 10
    #: A plain year names the water year that starts in it.
    years_by_start: bool = False
    #: A heading that only a series has, however few or scattered its rows are.
    series_heading: str = "(?!)"
    #: Its title says what the flows are.
    titled: bool = False
    #: A service that cuts its answers into pages gives so many rows unless asked otherwise.
    page_sizes: Sequence[int] = ()

    def role_of(self, name: str) -> str | None:
        return _matching(self.roles, name)

    def flows_in(self, name: str) -> str | None:
        return _matching(self.flows, name)

    def meaning(self, role: str, cell: Cell) -> str | None:
        return self.codes.get(role, {}).get(re.sub(r"^0+|[.,]0+$", "", plain(cell)))


@cache
def _layouts() -> list[Layout]:
    """One that is `like` an earlier one has what it does not say from that."""
    text = Path(__file__).with_name("agencies").joinpath("mappings.toml").read_text("utf-8")
    found: dict[str, Any] = {}
    for name, own in tomllib.loads(text).items():
        found[name] = found.get(own.pop("like", None), {}) | own
    return [Layout(name, **own) for name, own in found.items()]


def layout_of(names: Sequence[str], start: str = "") -> Layout | None:
    """With no `names`, one that has its own."""
    for own in (own for own in _layouts() if bool(own.heading) != bool(names)):
        looks = not own.looks or re.search(own.looks, start, re.MULTILINE)
        if looks and all(headed(names, pattern) for pattern in own.signature):
            return own
    return None


def headed(names: Sequence[str], pattern: str) -> list[int]:
    matches = re.compile(pattern).fullmatch
    return [column for column, name in enumerate(names[:500]) if matches(words(name))]


def _matching(patterns: Mapping[str, str], name: str) -> str | None:
    said = words(name)
    return next((value for own, value in patterns.items() if re.fullmatch(own, said)), None)
