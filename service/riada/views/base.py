"""What a view states once. Routes, commands, Python and the client take it from here.

Its folder also has `figures.py`, whose `FIGURES` are its plots by kind, the default first; and
`report.html.jinja`, which fills the blocks of `page.html.jinja` and knows the folder as `view`.
They load Matplotlib and Jinja, so they are read only when they are needed.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

#: A result, or a part of one, as JSON has it.
Json = dict[str, Any]
Rows = Iterable[Mapping[str, Any]]


@dataclass(frozen=True)
class View:
    #: A short table. One that `lists_sites` is also given the most to show, or None.
    text: Callable[..., str]
    rows: Callable[[Json], Rows]
    #: Of its rows: a list, or names between spaces. With none, they are those of the first.
    columns: str | Sequence[str] | None
    lists_sites: bool = False
    #: Whether the probability paper and the flow axis of its plots can be chosen.
    has_paper: bool = True
    #: The request that gives it again, where it holds enough to write one.
    request: Callable[[Any], Json | None] = lambda result: None
