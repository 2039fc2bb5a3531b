"""The .AM files of the UK National River Flow Archive, and any .PT files joined to them."""

import re
from collections import Counter

from riada.formats.agencies.nrfa_peaks import peaks_draft
from riada.formats.agencies.nrfa_sections import (
    START_OF_DAY,
    Line,
    Sections,
    dates_in,
    flow_in,
    sections_of,
)
from riada.formats.cells.dates import MONTHS, WaterYears, When
from riada.formats.draft import Draft, Peak
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal


def is_nrfa(text: str) -> bool:
    return bool(re.search(r"\[(?:AM\sValues|POT\sValues|POT\sDetails)\]", text, re.IGNORECASE))


def read_nrfa(text: str, options: ReadOptions, report: Report) -> list[Draft]:
    """A station's maxima are among its peaks, so only one of the two is read."""
    found = sections_of(text, report)
    with_maxima = {own.station for own in found if own.am_values}
    with_peaks = {own.station for own in found if own.has_peaks}
    as_peaks = with_peaks if options.peaks_option else with_peaks - with_maxima
    if both := sorted(quoted(station or "") for station in with_maxima & with_peaks):
        used = "peaks" if options.peaks_option else "text"
        report.warn(f"maxima_and_peaks.{used}", stations=both)
    return [
        peaks_draft(own, options) if own.station in as_peaks else _draft(own, options)
        for own in found
        if (own.has_peaks if own.station in as_peaks else own.am_values or not own.has_peaks)
    ]


def _draft(sections: Sections, options: ReadOptions) -> Draft:
    draft = Draft({"id": sections.station}, "m3/s")
    # The archive names a water year by the year in which it starts, also where it rejects one.
    own = WaterYears(_first_month(sections.am_details), "start")
    asked = WaterYears.asked(options, own.first_month, "start")
    draft.annual, draft.water_years = asked.first_month == own.first_month, asked
    rejected = _rejected(sections.am_rejected)
    days = dates_in([(line, cells[0]) for line, cells in sections.am_values], options)
    dates = _by_water_day(days, own, asked, sections.am_values, draft.report)
    for (line, cells), day, when in zip(sections.am_values, days, dates, strict=True):
        if any(first <= own.of(when) <= last for first, last in rejected):
            draft.report.leave_out(line, f"the archive rejects water year {own.of(when)}")
        elif (flow := flow_in(line, cells)) is None:
            draft.report.leave_out(line, "there is no flow")
        else:
            draft.peaks.append(Peak(line, asked.of(when), "exact", (flow,), when=day))
    return draft


def _first_month(details: list[Line]) -> int:
    for _, cells in details:
        if cells[0].lower() == "year type":
            named = (MONTHS[cell.lower()] for cell in cells if cell.lower() in MONTHS)
            return next(named, 1 if "calendar" in " ".join(cells).lower() else 10)
    return 10


def _rejected(lines: list[Line]) -> list[tuple[int, int]]:
    """Each pair is a first and a last year."""
    ranges: list[tuple[int, int]] = []
    for line, cells in lines:
        years = [cell for cell in cells if cell]
        years *= 2 if len(years) == 1 else 1
        if len(years) % 2 or not all(re.fullmatch(r"\d{4}", year, re.ASCII) for year in years):
            raise refusal("unreadable_row", "Rejected years are a first and a last year.", line)
        pairs = zip(map(int, years[::2]), map(int, years[1::2]), strict=True)
        ranges += [(min(pair), max(pair)) for pair in pairs]
    if len(ranges) > 1000:
        raise refusal("limit_exceeded", "A station may have 1,000 ranges of rejected years.")
    return ranges


def _by_water_day(
    dates: list[When], own: WaterYears, asked: WaterYears, rows: list[Line], report: Report
) -> list[When]:
    """The archive's day starts at 09:00, so the first hours of a water year end the one before.

    With no time, only the rule of one flood a year can tell. Midnight stands for no time.
    """
    settled, floods = [*dates], Counter(map(own.of, dates))
    untimed = {
        own.of(w) for w in dates if (w.month, w.day) == (own.first_month, 1) and not w.second
    }
    for index in sorted(range(len(dates)), key=lambda index: dates[index][1:4]):
        when, year = dates[index], own.of(dates[index])
        if (when.month, when.day) != (own.first_month, 1) or own.first_month == 1:
            continue
        free, shared = not floods[year - 1], _is_crowded(year, floods, untimed)
        timed = when.second and not (when.second == START_OF_DAY and free and shared)
        if (when.second or 0) < START_OF_DAY if timed else free and shared:
            settled[index] = when._replace(month=when.month - 1, day=28)
            floods.update({year - 1: 1, year: -1})
        if free and not timed:
            name = "water_year_assumed.before" if shared else "water_year_assumed"
            report.caution(name, [asked.of(settled[index])], [rows[index][0]])
    return settled


def _is_crowded(year: int, floods: Counter[int], untimed: set[int]) -> bool:
    """It has two floods, or must take one from a later year that has."""
    while floods[year] == 1 and year + 1 in untimed:
        year += 1
    return floods[year] > 1
