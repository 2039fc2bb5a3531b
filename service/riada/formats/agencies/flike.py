"""The gauged flows in a report of FLIKE, the program of Australian Rainfall and Runoff."""

import re

from riada.formats.cells.dates import WaterYears
from riada.formats.cells.text import numbered_lines
from riada.formats.draft import Draft, Peak
from riada.formats.options import ReadOptions
from riada.formats.report import Report, refusal

_SECTIONS = {
    "gauged annual maximum": "gauged",
    "the following gauged flows were censored": "censored",
    "censored data": "history",
}
_ROW = re.compile(r"\d+\s+(\d+\.\d*(?:E[-+]?\d\d?)?)\s+(\d{1,4})(?:\s.*)?", re.IGNORECASE)


def is_flike(text: str) -> bool:
    return bool(re.search(r"Gauged Annual Maximum Discharge Data\s+Obs\s", text[:20_000]))


def read_flike(text: str, options: ReadOptions, report: Report) -> list[Draft]:
    draft, section = Draft({"id": None}, water_years=WaterYears.stated(options)), ""
    censored, history, in_rows = [], [], False
    for number, line in numbered_lines(text):
        if not line[0].isdigit():
            named = (name for start, name in _SECTIONS.items() if line.lower().startswith(start))
            section, in_rows = next(named, "" if in_rows else section), False
            continue
        in_rows = True
        if section == "history":
            history.append(number)
        elif section and (row := _ROW.fullmatch(line)):
            draft.peaks.append(Peak(number, int(row[2]) or None, "exact", (float(row[1]),)))
            censored += [draft.peaks[-1]] * (section == "censored")
        elif section:
            raise refusal("unreadable_row", "This is not a rank, a flow and a year.", number)
    if censored:
        years = [peak.year for peak in censored if peak.year is not None]
        lines = (peak.line for peak in censored)
        draft.report.caution("censored_in_flike", years, lines, advice="advice")
    if history:
        draft.report.caution("history_not_read", lines=history, advice="advice")
    return [draft]
