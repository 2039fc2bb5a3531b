"""The sections of the UK National River Flow Archive's .AM and .PT files."""

import re
from dataclasses import dataclass, field

from riada.formats.cells.date_column import read_column
from riada.formats.cells.dates import When
from riada.formats.cells.grid import Row, is_missing
from riada.formats.cells.numbers import number
from riada.formats.cells.rows import Rows
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal

_SECTION = re.compile(r"\[\s*([a-z ]+?)\s*\][,;\s]*", re.IGNORECASE)
START_OF_DAY = 9 * 3600

#: A line's number and its cells.
Line = tuple[int, list[str]]


@dataclass
class Sections:
    station_number: list[Line] = field(default_factory=list)
    am_details: list[Line] = field(default_factory=list)
    am_rejected: list[Line] = field(default_factory=list)
    am_values: list[Line] = field(default_factory=list)
    pot_details: list[Line] = field(default_factory=list)
    pot_gaps: list[Line] = field(default_factory=list)
    pot_rejected: list[Line] = field(default_factory=list)
    pot_values: list[Line] = field(default_factory=list)

    @property
    def station(self) -> str | None:
        return self.station_number[0][1][0] if self.station_number else None

    @property
    def has_peaks(self) -> bool:
        return bool(self.pot_details or self.pot_values)


def sections_of(text: str, report: Report) -> list[Sections]:
    """Those of each station, since several files may have been joined into one."""
    stations, section = [Sections()], "end"
    for line, raw in enumerate(re.split(r"\r\n?|\n", text), start=1):
        content = raw.replace('"', "").replace("\xa0", " ").strip().lstrip("\ufeff")
        if len(content) < 200 and (heading := _SECTION.fullmatch(content)):
            section = heading[1].lower().replace(" ", "_")
            if section == "station_number" and stations[-1].station_number:
                stations.append(Sections())
        elif content.strip(",; \t"):
            separator = next((mark for mark in ";\t" if mark in content), ",")
            cells = [cell.strip() for cell in content.split(separator)]
            if section in vars(stations[-1]):
                getattr(stations[-1], section).append((line, cells))
            else:
                report.leave_out(line, "it is outside the sections of an .AM or a .PT file")
    if section == "am_values":
        report.warn("file_cut_short.maxima")
    elif section == "pot_values":
        report.caution("file_cut_short.peaks")
    return stations


def dates_in(cells: list[tuple[int, str]], options: ReadOptions) -> list[When]:
    british = options.model_copy(update={"date_order": options.date_order or "dmy"})
    dates = []
    whens = read_column(
        Rows.of(Row(line, [cell]) for line, cell in cells), 0, False, british, Report()
    )
    for (line, cell), when in zip(cells, whens, strict=True):
        if not when or when.kind != "date":
            raise refusal("unreadable_date", f"{quoted(cell)} is not a date.", line)
        dates.append(when)
    return dates


def flow_in(line: int, cells: list[str]) -> float | None:
    """Of a date, a flow and a stage. None if it is missing."""
    text = cells[1] if len(cells) > 1 else ""
    if is_missing(text):
        return None
    if (flow := number(text, "comma" if "," in text else "point")) is None or any(cells[3:]):
        raise refusal("unreadable_row", "This is not a date, a flow and a stage.", line)
    return flow
