"""The exports of eHYD, Austria's hydrographic service."""

import re

from riada.formats.agencies import headed
from riada.formats.cells.coded import Coded
from riada.formats.cells.numbers import Mark
from riada.formats.cells.quantities import Statistic, quantity_in
from riada.formats.cells.text import Lines, Text
from riada.formats.cells.units import unit_in
from riada.formats.draft import Draft, new_draft
from riada.formats.options import ReadOptions
from riada.formats.report import Report, refusal

# Such as Abfluss,I,Mit,T,1: the quantity, then after one field how it was aggregated.
_KIND = re.compile(r"([^\W\d_]+),[A-Z],(\w*),\w*,\d")
_STATISTICS: dict[str, Statistic] = {"mit": "mean", "max": "peak", "min": "minimum"}
_DEGREES = re.compile(r"(\d\d?) (\d\d?) (\d\d?)(?:\s*[;\t,]\s*|\s{2,})(\d\d?) (\d\d?) (\d\d?)$")


def is_ehyd(text: str) -> bool:
    return bool(re.search(r"^\W*HZB-Nummer:", text[:5000], re.MULTILINE | re.IGNORECASE))


def read_ehyd(text: Text, options: ReadOptions, report: Report) -> list[Draft]:
    lines = text.lines(unpadded=True)
    files = headed.joined_files(lines, lines.matching("(?i)^messstelle:"))
    return [_draft(own, options) for own in files]


def _draft(lines: Lines, options: ReadOptions) -> Draft:
    values = lines.matching(r"(?i)^\W*werte\W*$")
    first = int(values.argmax()) + 1 if values.any() else values.size
    facts, rows = headed.Facts(lines.take(slice(first))), headed.cut(lines.take(slice(first, None)))
    headed.refuse_rows(rows.lines[rows.column(2).matching(r"^\d+$")], "a date and a flow")
    kind = _KIND.search(re.sub("[;\t]", ",", "\n".join(facts.lines)))
    # The ³ of m³/s is the first thing that a wrong code page spoils.
    units = unit_in(re.sub(r"m\W*/s", "m3/s", facts["einheit"]))
    if not units and not (kind and quantity_in(kind[1]) == "flow"):
        raise refusal("levels_not_flows", headed.not_flows(kind[1] if kind else facts["einheit"]))
    draft = new_draft(facts["hzb nummer"])
    draft.units = units
    draft.fields["name"] = headed.name_of(facts[r"gew\w* ?sser$"], facts["messstelle$"])
    draft.fields |= headed.area_in(facts["orogr einzugsgebiet"])
    for match in filter(None, map(_DEGREES.search, facts.lines)):  # The last is the one in force.
        parts = [int(part) / 60 ** (n % 3) for n, part in enumerate(match.groups())]
        draft.fields |= headed.place(round(sum(parts[:3]), 6), round(sum(parts[3:]), 6))
    statistic = _STATISTICS.get(kind[2].lower() if kind else "", "")
    mark: Mark = "comma" if re.search("[;\t]", "".join(facts.lines)) else "point"
    headed.add_rows(draft, rows, statistic, mark, options, Coded.same("", len(rows)))
    return draft
