"""USGS peaks in WATSTORE's fixed columns, as PeakFQ reads them."""

import re

from riada.formats.agencies import usgs
from riada.formats.cells.dates import WaterYears, when_of
from riada.formats.cells.numbers import number
from riada.formats.cells.units import KM2_PER_SQUARE_MILE
from riada.formats.draft import Draft, Peak
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal

_PEAK_CARD = re.compile(
    r"^ *3(?=.{15}\d{4}[ \d]{4}) *\w{8,15} *\d{4}[ \d]{4}[ \d.]{7}", re.MULTILINE
)
_NAME_CARD = re.compile(r"^ *[ZHN] ?(\d{8,15})[ \t].*?^ *3 ?\1", re.MULTILINE | re.DOTALL)
# Coordinates have no sign. These are the state codes of the Pacific islands.
_EAST, _SOUTH = {"64", "66", "68", "69", "70"}, {"60"}


def is_watstore(text: str) -> bool:
    head = "\n".join(text[:20_000].splitlines())
    return bool(_NAME_CARD.search(head) or _PEAK_CARD.match(head.lstrip("\n")))


def read_watstore(text: str, options: ReadOptions, report: Report) -> list[Draft]:
    drafts: dict[str, Draft] = {}
    water_years = WaterYears.asked(options)
    for line, raw in enumerate(re.split(r"\r\n?|\n", text), start=1):
        card = raw.strip().ljust(80)
        kind, station = card[0], card[1:16].strip()
        if kind in " *#":
            continue
        if kind not in "ZHNY23" or not re.fullmatch(r"[\w.-]*\d[\w.-]*", station):
            if kind == "3":
                raise refusal("unreadable_row", "This peak is out of WATSTORE's columns.", line)
            report.leave_out(line, "it is not a card of a station or of an annual peak")
            continue
        if station not in drafts:
            annual = water_years.first_month == 10
            drafts[station] = Draft({"id": station}, usgs.UNITS, annual=annual, marks_history=True)
        draft = drafts[station]
        if kind == "N":
            draft.fields["name"] = card[16:64].strip() or None
        elif kind == "H":
            draft.fields |= _site(card)
        elif kind == "3":
            _add_peak(draft, line, card, water_years)
    return list(drafts.values())


def _site(card: str) -> dict[str, float]:
    fields = {}
    if re.fullmatch(r"\d{6}[ \d]\d{6}", card[16:29], re.ASCII) and int(card[22:29]):
        state = card[31:33]
        fields["latitude"] = _degrees(card[16:22]) * (-1 if state in _SOUTH else 1)
        fields["longitude"] = _degrees(card[22:29]) * (1 if state in _EAST else -1)
    if square_miles := number(card[48:55].strip(), "point"):
        fields["area_km2"] = round(square_miles * KM2_PER_SQUARE_MILE, 4)
    return fields


def _degrees(packed: str) -> float:
    return round(int(packed[:-4]) + int(packed[-4:-2]) / 60 + int(packed[-2:]) / 3600, 6)


def _add_peak(draft: Draft, line: int, card: str, water_years: WaterYears) -> None:
    day = card[16:24]
    when = when_of(day.replace(" ", "0")) if day[:4].isdigit() else None
    written = card[24:31].strip()
    flow = number(written, "point")
    # The codes touch the flow, so a card that is out of line turns digits into codes, or back.
    shifted = (written and card[30] == " ") or "0" in card[31:43]
    if not when or when.kind != "date" or (written and flow is None) or shifted or "\t" in card:
        message = f"{quoted(card[16:43].strip())} is not a date and a flow in WATSTORE's columns."
        raise refusal("unreadable_row", message, line)
    year, codes = water_years.of(when), usgs.codes_of(card[31:43].strip())
    if flow is None:
        return usgs.without_flow(draft, line, year, codes)
    since = int(card[55:59]) if re.fullmatch(r"\d{4}", card[55:59], re.ASCII) else None
    return draft.peaks.append(Peak(line, year, "exact", (flow,), highest_since=since, codes=codes))
