"""The exports of eHYD, Austria's hydrographic service."""

import re
from collections.abc import Iterator
from itertools import pairwise

from riada.formats.agencies.headed import (
    add_rows,
    area_in,
    cells_of,
    lines_and_stretches,
    name_of,
    not_flows,
    place,
    tidied,
)
from riada.formats.cells.grid import check_table_size, words
from riada.formats.cells.quantities import Statistic, quantity_in
from riada.formats.cells.rows import Rows, RowsBuilder
from riada.formats.cells.stretches import Stretch
from riada.formats.cells.text import Text
from riada.formats.cells.units import unit_in
from riada.formats.draft import Draft, new_draft
from riada.formats.options import ReadOptions
from riada.formats.report import Report, refusal

# Such as Abfluss,I,Mit,T,1: the quantity, then after one field how it was aggregated.
_KIND = re.compile(r"([^\W\d_]+),[A-Z],(\w*),\w*,\d")
_STATISTICS: dict[str, Statistic] = {"mit": "mean", "max": "peak", "min": "minimum"}
_DEGREES = re.compile(r"(\d\d?) (\d\d?) (\d\d?)\s*[;\t,]\s*(\d\d?) (\d\d?) (\d\d?)$")


def is_ehyd(text: str) -> bool:
    return bool(re.search(r"^\W*HZB-Nummer:", text[:5000], re.MULTILINE | re.IGNORECASE))


def read_ehyd(text: Text, options: ReadOptions, report: Report) -> list[Draft]:
    """Several files may have been joined into one."""
    files: list[list[str]] = [[]]
    rows, starts, in_values = RowsBuilder(), [0], False

    def lines() -> Iterator[tuple[int, str]]:
        for own in lines_and_stretches(text, _date_and_flow):
            if not isinstance(own, Stretch):
                yield own
            elif in_values:
                own.add_to(rows)
            else:
                yield from tidied(own.lines())

    for number, line in lines():
        if in_values and line[:11].lower() == "messstelle:":
            files.append([])
            starts.append(len(rows))
            in_values = False
        if in_values:
            date, flow, *rest = [*cells_of(line), ""]
            if rest and rest[0].isdigit():
                raise refusal("ragged_row", "This is not a date and a flow.", number)
            rows.append(number, (date, flow))
        else:
            files[-1].append(line)
            check_table_size(len(files[-1]), 0)
            in_values = words(line) == "werte"
    every, spans = rows.finished(), pairwise([*starts, len(rows)])
    return [
        _draft(above, every[start:end], options)
        for above, (start, end) in zip(files, spans, strict=True)
    ]


def _date_and_flow(line: str) -> list[str] | None:
    return cells if len(cells := cells_of(line)) <= 2 else None


def _draft(above: list[str], rows: Rows, options: ReadOptions) -> Draft:
    facts = {words(key): rest.strip(" ,;\t") for key, _, rest in (s.partition(":") for s in above)}

    def fact(pattern: str) -> str:
        return next((text for key, text in facts.items() if re.match(pattern, key)), "")

    kind = _KIND.search(re.sub("[;\t]", ",", "\n".join(above)))
    # The ³ of m³/s is the first thing that a wrong code page spoils.
    units = unit_in(re.sub(r"m\W*/s", "m3/s", fact("einheit")))
    if not units and not (kind and quantity_in(kind[1]) == "flow"):
        raise refusal("levels_not_flows", not_flows(kind[1] if kind else fact("einheit")))
    draft = new_draft(fact("hzb nummer"))
    draft.units = units
    draft.fields["name"] = name_of(fact(r"gew\w* ?sser$"), fact("messstelle$"))
    draft.fields |= area_in(fact("orogr einzugsgebiet"))
    for match in filter(None, map(_DEGREES.search, above)):  # The last is the one in force.
        parts = [int(part) / 60 ** (n % 3) for n, part in enumerate(match.groups())]
        draft.fields |= place(round(sum(parts[:3]), 6), round(sum(parts[3:]), 6))
    add_rows(draft, rows, _STATISTICS.get(kind[2].lower() if kind else "", ""), "comma", options)
    return draft
