"""The CAMELS data sets. That of the United States has no heading."""

import re

from riada.formats.agencies import usgs
from riada.formats.agencies.headed import add_rows, numbered_lines
from riada.formats.cells.rows import RowsBuilder
from riada.formats.cells.text import Text
from riada.formats.draft import Draft, new_draft
from riada.formats.layout import Layout
from riada.formats.options import ReadOptions
from riada.formats.report import Report, refusal

# A station, a year, a month, a day, a flow and a flag.
_PARTS = (r"(\d{7,9})", r"([12]\d{3})", r"(\d\d?)", r"(\d\d?)", r"(-?\d+(?:[.,]\d+)?)")
_US_ROW = re.compile(r"[\s,;]+".join(_PARTS) + r"(?:[\s,;]+([A-Z][\w:<>\[\]]*))?")

# The others are tables, which also give the flow as a depth over the basin.
LAYOUTS = (
    Layout(
        signature=("discharge vol.*|streamflow m3s", "discharge spec.*|streamflow mm"),
        flows={"discharge vol(?: obs)?(?: m3 s)?|streamflow m3s": ""},
        roles={"(?:discharge|streamflow) .*": "other"},
        units="m3/s",
    ),
)


def is_us_camels(text: str) -> bool:
    rows = [_US_ROW.fullmatch(line) for _, line in numbered_lines([text[:400]])][1:4]
    return len(rows) == 3 and all(row and row[6] and row[6][0] in "AMP" for row in rows)


def read_us_camels(text: Text, options: ReadOptions, report: Report) -> list[Draft]:
    builder = RowsBuilder()
    for number, line in numbered_lines(text.blocks(watched=True)):
        if row := _US_ROW.fullmatch(line):
            date = f"{row[2]}-{row[3]:0>2}-{row[4]:0>2}"
            builder.append(number, (date, row[5], row[6] or "", row[1]))
        elif re.match(r"\d{7}", line):
            raise refusal("unreadable_row", "This is not a station, a date and a flow.", number)
        else:
            report.leave_out(number, "it has no date")
    rows = builder.finished()
    stations = rows.column(3).groups()
    drafts = [new_draft(str(station)) for station in stations]
    for draft, own in zip(drafts, stations.values(), strict=True):
        draft.units = usgs.UNITS
        add_rows(draft, rows[own], "mean", "point", options)
    return drafts
