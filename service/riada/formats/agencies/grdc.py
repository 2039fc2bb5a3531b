"""The station files of the Global Runoff Data Centre, daily and monthly."""

import re

import numpy as np

from riada.formats.agencies import headed
from riada.formats.cells.grid import is_missing
from riada.formats.cells.quantities import quantity_in, statistic_in
from riada.formats.cells.text import Lines, Text
from riada.formats.draft import Draft, new_draft
from riada.formats.options import ReadOptions
from riada.formats.report import Report, refusal

_NUMBER = r"(?im)^\W*GRDC-No\.?:"
# Of the older daily files. In a monthly file the flag is the share of days with data.
_DAILY_FLAGS = {"99": "not recommended by the provider", "900": "estimated from the level"}


def is_grdc(text: str) -> bool:
    return bool(re.search(_NUMBER, text[:5000]))


def read_grdc(text: Text, options: ReadOptions, report: Report) -> list[Draft]:
    lines = text.lines(unpadded=True)
    return [_draft(own, options) for own in headed.joined_files(lines, lines.matching(_NUMBER))]


def _draft(lines: Lines, options: ReadOptions) -> Draft:
    above = lines.matching("(?i)^(?:#|YYYY)")
    facts, rows = headed.Facts(lines.take(above)), headed.cut(lines.take(~above))
    content, stated = facts["data set content"], facts["data lines"]
    if content and quantity_in(content) != "flow":
        raise refusal("levels_not_flows", headed.not_flows(content))
    draft = new_draft(facts["grdc no"])
    draft.units = "m3/s"
    draft.fields["name"] = headed.name_of(facts["river"], facts["station"])
    draft.fields |= headed.place(*(headed.number_in(facts[own]) for own in ("longit", "latit")))
    draft.fields |= headed.area_in(facts["catchment area"])
    if stated.isdecimal() and len(stated) < 10 and len(rows) < int(stated):
        draft.report.caution("file_cut_short", stated=int(stated), rows=len(rows))
    ragged = ~np.isin(rows.sizes, (2, 3, 5)) & rows.column(0).matching(r"^\d")
    headed.refuse_rows(rows.lines[ragged], "a date, a time and a flow")
    monthly, flags = "monthly" in content.lower(), rows.column(4).map(str)
    # The centre's own value is a correction of the provider's.
    corrected = ~rows.column(3).where(is_missing)
    if monthly:
        full = flags.where(lambda own: (headed.number_in(own) or 0) >= 100 * options.least_coverage)
        corrected &= full & rows.column(2).where(is_missing)
    rows = rows.with_cells(2, corrected, rows.column(3))
    flags = flags.map(lambda own: "" if monthly else _DAILY_FLAGS.get(own, ""))
    headed.add_rows(draft, rows, statistic_in(content), "point", options, flags, (0, 2))
    return draft
