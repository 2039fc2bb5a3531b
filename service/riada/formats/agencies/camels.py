"""The CAMELS data set of the United States, whose rows have no heading."""

import re

from riada.formats.agencies import usgs
from riada.formats.agencies.headed import add_rows, cut, numbered_lines, refuse_rows
from riada.formats.cells.text import Text
from riada.formats.draft import Draft, new_draft
from riada.formats.options import ReadOptions
from riada.formats.report import Report

# A station, a year, a month, a day, a flow and a flag.
_PARTS = (r"^(\d{7,9})", r"([12]\d{3})", r"(\d\d?)", r"(\d\d?)", r"(-?\d+(?:[.,]\d+)?)")
_ROW = r"[\s,;]+".join(_PARTS) + r"(?:[\s,;]+([A-Z][\w:<>\[\]]*))?$"


def is_us_camels(text: str) -> bool:
    rows = [re.match(_ROW, line) for _, line in numbered_lines([text[:400]])][1:4]
    return len(rows) == 3 and all(row and row[6] and row[6][0] in "AMP" for row in rows)


def read_us_camels(text: Text, options: ReadOptions, report: Report) -> list[Draft]:
    lines = text.lines(unpadded=True)
    sound = lines.matching(_ROW)
    refuse_rows(lines.numbers[~sound & lines.matching(r"^\d{7}")], "a station, a date and a flow")
    report.leave_out_all(lines.numbers[~sound], "it has no date")
    rows = cut(lines._replace(texts=lines.texts.str.replace(_ROW, "$2-$3-$4;$5;$6;$1")).take(sound))
    stations = rows.column(3).groups()
    drafts = [new_draft(str(station)) for station in stations]
    for draft, own in zip(drafts, stations.values(), strict=True):
        draft.units = usgs.UNITS
        add_rows(draft, rows[own], "mean", "point", options, rows[own].column(2).map(str))
    return drafts
