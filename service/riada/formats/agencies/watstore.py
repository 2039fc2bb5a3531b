"""USGS peaks in WATSTORE's fixed columns, as PeakFQ reads them."""

import re

from riada.formats.agencies import usgs
from riada.formats.cells.dates import WaterYears, when_of
from riada.formats.cells.numbers import number, signed
from riada.formats.cells.units import KM2_PER_SQUARE_MILE
from riada.formats.draft import Draft, Peak
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.specification import Specification

_PEAK_CARD = re.compile(
    r"^ *3(?=.{15}\d{4}[ \d]{4}) *\w{8,15} *\d{4}[ \d]{4}[ \d.-]{7}", re.MULTILINE
)
_NAME_CARD = re.compile(r"^ *[ZHNI] ?(\d{8,15})[ \t.].*?^ *3 ?\1", re.MULTILINE | re.DOTALL)
_NO_FLOW = -8888
# Coordinates have no sign. These are the state codes of the Pacific islands.
_EAST, _SOUTH = {"64", "66", "68", "69", "70"}, {"60"}


def is_watstore(text: str) -> bool:
    head = "\n".join(text[:20_000].splitlines())
    return bool(_NAME_CARD.search(head) or _PEAK_CARD.match(head.lstrip("\n")))


def read_watstore(text: str, options: ReadOptions, report: Report) -> list[Draft]:
    drafts: dict[str, Draft] = {}
    water_years = WaterYears.asked(options)
    options_for_next = None
    for line, raw in enumerate(re.split(r"\r\n?|\n", text), start=1):
        card = raw.strip().ljust(80)
        kind, station = card[0], card[1:16].strip()
        if kind == "I" and options.i_cards:
            report.leave_out(line, "it is an I card")
            continue
        if kind == "I" and not station:  # It goes with the peaks that follow.
            options_for_next = _options(card, line)
            continue
        if kind in " *#":
            continue
        if kind not in "ZHNYI23" or not re.fullmatch(r"[\w.-]*\d[\w.-]*", station):
            if kind == "3":
                raise refusal("unreadable_row", "This peak is out of WATSTORE's columns.", line)
            report.leave_out(line, "it is not a card of a station or of an annual peak")
            continue
        if station not in drafts:
            annual = water_years.first_month == 10
            drafts[station] = Draft({"id": station}, usgs.UNITS, annual=annual, marks_history=True)
            drafts[station].water_years = water_years
        draft = drafts[station]
        if kind == "N":
            draft.fields["name"] = card[16:64].strip() or None
        elif kind == "H":
            draft.fields |= _place(card) | _area(card, line, draft.report)
        elif kind == "I":
            draft.specification = _options(card, line)
        elif kind == "3":
            draft.specification, options_for_next = options_for_next or draft.specification, None
            _add_peak(draft, line, card, water_years)
    for draft in drafts.values():
        if draft.specification:
            draft.report.warn("i_card_followed")
    return list(drafts.values())


def _place(card: str) -> dict[str, float]:
    fields = {}
    if re.fullmatch(r"\d{6}[ \d]\d{6}", card[16:29], re.ASCII) and int(card[22:29]):
        state = card[31:33]
        fields["latitude"] = _degrees(card[16:22]) * (-1 if state in _SOUTH else 1)
        fields["longitude"] = _degrees(card[22:29]) * (1 if state in _EAST else -1)
    return fields


def _area(card: str, line: int, report: Report) -> dict[str, float]:
    """It touches the hydrologic unit, which has 8 digits or 12."""
    digits = _unit_digits(card)
    if digits is None:
        report.warn("area_not_read", [line], line=line, text=quoted(card[40:60].strip()))
        return {}
    written = re.match(r" *\d*(?:\.\d*)?", card[48:55] if digits == 8 else card[52:60])
    square_miles = number(written[0].strip(), "point") if written else None
    return {"area_km2": round(square_miles * KM2_PER_SQUARE_MILE, 4)} if square_miles else {}


def _unit_digits(card: str) -> int | None:
    """None if nothing shows which."""
    rest = card[48:].split(" ")[0]
    if not re.fullmatch(r"\d{4}(?:\d.*)?", rest, re.ASCII):
        return 8
    # A longer unit pushes the datum, which ends the card, past column 70.
    datum = re.search(r"(?<= )-?[\d.]+ *$", card[59:])
    if datum and (datum.start() == 8 or len(card.rstrip()) > 70):
        return 12
    if rest[0] == "0" or rest.endswith(".0") or (len(rest) > 7 and not datum):
        return 12
    could_be_unit = 0 < int(rest[:2]) <= 40 and 0 < int(rest[2:4]) <= 30
    return None if could_be_unit and len(rest) > 4 and (not datum or len(rest) > 7) else 8


def _options(card: str, line: int) -> Specification:
    """An I card. Of the options S and G, the last counts."""
    fields = [card[start : start + 8].strip() for start in range(16, 64, 8)]
    fields += [card[70:74].strip(), card[74:78].strip()]
    values = [signed(field, "point") if "," not in field else None for field in fields]
    letters = card[64:69].upper()
    unread = any(field and value is None for field, value in zip(fields, values, strict=True))
    if unread or not set(letters) <= set("SGKH "):
        raise refusal("unreadable_row", "This I card is out of WATSTORE's columns.", line)
    skew, years, high, low, base, error, first, last = values
    choice = next((letter for letter in letters[::-1] if letter in "SG"), "")
    return Specification(
        first_year=int(first) if first else None,
        last_year=int(last) if last else None,
        historic_years=years or 0,
        high_threshold=high or 0,
        low_threshold=low or 0,
        gauge_base=base or 0,
        keeps_regulated="K" in letters,
        skew_option={"S": "station", "G": "regional"}.get(choice, "weighted"),
        regional_skew=skew,
        skew_error=error or Specification.skew_error,
    )


def _degrees(packed: str) -> float:
    return round(int(packed[:-4]) + int(packed[-4:-2]) / 60 + int(packed[-2:]) / 3600, 6)


def _add_peak(draft: Draft, line: int, card: str, water_years: WaterYears) -> None:
    day = card[16:24]
    when = when_of(day.replace(" ", "0")) if day[:4].isdigit() else None
    written = card[24:31].strip()
    flow = signed(written, "point")
    # The codes touch the flow, so a card that is out of line turns digits into codes, or back.
    shifted = (written and card[30] == " ") or "0" in card[31:43]
    if not when or when.kind != "date" or (written and flow is None) or shifted or "\t" in card:
        message = f"{quoted(card[16:43].strip())} is not a date and a flow in WATSTORE's columns."
        raise refusal("unreadable_row", message, line)
    year, codes = water_years.of(when), usgs.codes_of(card[31:43].strip())
    if flow is None or flow == _NO_FLOW:
        return usgs.without_flow(draft, line, year, codes)
    if written.startswith("-"):
        return usgs.marked_unused(draft, line, year)
    # The year since which no flood was larger stands in columns 56-59, or in 60-63.
    years = [card[start : start + 4] for start in (55, 59)]
    since = next((int(own) for own in years if re.fullmatch(r"\d{4}", own, re.ASCII)), None)
    peak = Peak(line, year, "exact", (flow,), highest_since=since, codes=codes, when=when)
    return draft.peaks.append(peak)
