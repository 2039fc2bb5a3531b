"""The CSV series of the UK National River Flow Archive, such as its gauged daily flows."""

import re

from riada.formats.agencies.headed import add_rows, cut, name_of, not_flows
from riada.formats.cells.quantities import quantity_in, statistic_in
from riada.formats.cells.text import Text
from riada.formats.cells.units import unit_in
from riada.formats.draft import Draft, new_draft
from riada.formats.options import ReadOptions
from riada.formats.report import Report, refusal

_FACT = re.compile(r"(file|database|station|dataType|data)[,;\t](\w+)[,;\t]?(.*)")


def is_nrfa_series(text: str) -> bool:
    return bool(re.search(r'^"?database\W+id\W+nrfa', text[:2000], re.MULTILINE))


def read_nrfa_series(text: Text, options: ReadOptions, report: Report) -> list[Draft]:
    lines = text.lines(unpadded=True)
    above = lines.matching(f"^{_FACT.pattern}")
    begun = (~above & lines.matching(r"^\d")).cumsum() > 0
    if (again := lines.numbers[above & begun]).size:
        message = "Another station starts here. Give each a file of its own."
        raise refusal("several_tables", message, int(again[0]))
    found = map(_FACT.match, lines.take(above).texts.to_list())
    facts = {f"{own[1]} {own[2]}": own[3].strip() for own in found if own}
    rows = cut(lines.take(begun))
    if quantity_in(parameter := facts.get("dataType parameter", "flow")) != "flow":
        raise refusal("levels_not_flows", not_flows(parameter))
    draft = new_draft(facts.get("station id", ""))
    draft.fields["name"] = name_of(facts.get("station name", ""))
    draft.units = unit_in(facts.get("dataType units", ""))
    statistic = statistic_in(facts.get("dataType measurementType", ""))
    add_rows(draft, rows, statistic, "point", options, rows.column(2).map(str))
    return [draft]
