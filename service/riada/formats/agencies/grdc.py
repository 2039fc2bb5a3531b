"""The station files of the Global Runoff Data Centre, daily and monthly."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

from riada.formats.agencies.headed import (
    add_rows,
    area_in,
    cells_of,
    name_of,
    not_flows,
    number_in,
    numbered_lines,
    place,
)
from riada.formats.cells.grid import is_missing, words
from riada.formats.cells.quantities import quantity_in, statistic_in
from riada.formats.cells.rows import RowsBuilder
from riada.formats.cells.text import Text
from riada.formats.draft import Draft, new_draft
from riada.formats.options import ReadOptions
from riada.formats.report import Report, refusal

# Of the older daily files. In a monthly file the flag is the share of days with data.
_DAILY_FLAGS = {"99": "not recommended by the provider", "900": "estimated from the level"}


@dataclass
class _File:
    facts: dict[str, str] = field(default_factory=dict)
    rows: int = 0

    def fact(self, start: str) -> str:
        return next((text for key, text in self.facts.items() if key.startswith(start)), "")


def is_grdc(text: str) -> bool:
    return bool(re.search(r"^\W*GRDC-No\.?:", text[:5000], re.MULTILINE | re.IGNORECASE))


def read_grdc(text: Text, options: ReadOptions, report: Report) -> list[Draft]:
    """Several files may have been joined into one."""
    files = [_File()]
    for _, line in numbered_lines(text.blocks()):
        if line.startswith("#"):
            key, _, fact = line.partition(":")
            if words(key) == "grdc no" and files[-1].fact("grdc no"):
                files.append(_File())
            files[-1].facts.setdefault(words(key), fact.strip(" ,;\t"))
        else:
            files[-1].rows += _is_row(line)
    lines = (own for own in numbered_lines(text.blocks(watched=True)) if _is_row(own[1]))
    return [_draft(file, islice(lines, file.rows), options) for file in files]


def _is_row(line: str) -> bool:
    return line[0] != "#" and line[:4].upper() != "YYYY"


def _draft(file: _File, lines: Iterable[tuple[int, str]], options: ReadOptions) -> Draft:
    content = file.fact("data set content")
    if content and quantity_in(content) != "flow":
        raise refusal("levels_not_flows", not_flows(content))
    draft = new_draft(file.fact("grdc no"))
    draft.units = "m3/s"
    draft.fields["name"] = name_of(file.fact("river"), file.fact("station"))
    draft.fields |= place(number_in(file.fact("longitude")), number_in(file.fact("latitude")))
    draft.fields |= area_in(file.fact("catchment area"))
    stated = file.fact("data lines")
    if stated.isdecimal() and len(stated) < 10 and file.rows < int(stated):
        draft.report.caution("file_cut_short", stated=int(stated), rows=file.rows)
    monthly = "monthly" in content.lower()
    rows = RowsBuilder()
    for number, line in lines:
        rows.append(number, _row(number, cells_of(line), monthly, options))
    add_rows(draft, rows.finished(), statistic_in(content), "point", options)
    return draft


def _row(number: int, cells: list[str], monthly: bool, options: ReadOptions) -> tuple[str, ...]:
    if len(cells) not in (2, 3, 5) and cells[0][:1].isdigit():
        raise refusal("ragged_row", "This is not a date, a time and a flow.", number)
    date, _, original, calculated, flag = [*cells, "", "", "", ""][:5]
    if not monthly:
        # The centre's own value is a correction of the provider's.
        flow = calculated if calculated and not is_missing(calculated) else original
        return date, flow, _DAILY_FLAGS.get(flag, "")
    full = (number_in(flag) or 0) >= 100 * options.least_coverage
    return date, calculated if is_missing(original) and full else original
