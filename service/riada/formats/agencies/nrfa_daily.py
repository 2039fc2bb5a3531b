"""The CSV series of the UK National River Flow Archive, such as its gauged daily flows."""

import re

from riada.formats.agencies.headed import (
    add_rows,
    cells_of,
    name_of,
    not_flows,
    numbered_lines,
)
from riada.formats.cells.quantities import quantity_in, statistic_in
from riada.formats.cells.rows import RowsBuilder
from riada.formats.cells.text import Text
from riada.formats.cells.units import unit_in
from riada.formats.draft import Draft, new_draft
from riada.formats.options import ReadOptions
from riada.formats.report import Report, refusal

_FACT = re.compile(r"(file|database|station|dataType|data)[,;\t](\w+)[,;\t]?(.*)")


def is_nrfa_series(text: str) -> bool:
    return bool(re.search(r'^"?database\W+id\W+nrfa', text[:2000], re.MULTILINE))


def read_nrfa_series(text: Text, options: ReadOptions, report: Report) -> list[Draft]:
    facts: dict[str, str] = {}
    rows = RowsBuilder()
    for number, line in numbered_lines(text.blocks(watched=True)):
        if fact := _FACT.fullmatch(line):
            if rows:
                message = "Another station starts here. Give each a file of its own."
                raise refusal("several_tables", message, number)
            facts[f"{fact[1]} {fact[2]}"] = fact[3].strip()
        elif "data first" in facts or line[:1].isdigit():
            rows.append(number, cells_of(line)[:3])
    if quantity_in(parameter := facts.get("dataType parameter", "flow")) != "flow":
        raise refusal("levels_not_flows", not_flows(parameter))
    draft = new_draft(facts.get("station id", ""))
    draft.fields["name"] = name_of(facts.get("station name", ""))
    draft.units = unit_in(facts.get("dataType units", ""))
    statistic = statistic_in(facts.get("dataType measurementType", ""))
    add_rows(draft, rows.finished(), statistic, "point", options)
    return [draft]
