"""The .PT files of the UK National River Flow Archive: peaks over a threshold."""

import numpy as np

from riada.core.wording import say
from riada.formats.agencies.nrfa_sections import START_OF_DAY, Line, Sections, dates_in, flow_in
from riada.formats.cells.dates import DAY, WaterYears, When, seconds_of
from riada.formats.draft import Draft, OverThreshold, Peak
from riada.formats.options import ReadOptions
from riada.formats.report import Report, refusal
from riada.formats.series.exposure import Exposure
from riada.formats.series.maxima import Calendar
from riada.frequency.arrays import Array

_MOST_GAPS = 10_000


def peaks_draft(sections: Sections, options: ReadOptions) -> Draft:
    draft = Draft({"id": sections.station}, "m3/s", lists_floods=True)
    if options.record_years:
        message = say(
            "The option {@record_years} is for a table of peaks. A .PT file gives its own years."
        )
        raise refusal("conflicting_fields", message, option="record_years")
    threshold, period = _details(sections.pot_details, options)
    days = np.arange(period[0], period[1] + 1)
    rejected = _within(days, _ranges(sections.pot_rejected, options))
    gaps = _ranges(sections.pot_gaps, options)
    seen = days[~rejected & ~_within(days, gaps)]
    # A gap starts and ends within a day, which may still hold a peak.
    open_days = set(days[~_within(days, [(a + 1, b - 1) for a, b in gaps])].tolist())
    rejected_days = set(days[rejected].tolist())
    years = draft.water_years = WaterYears.asked(options, 10, "start")
    exposure = Exposure(seen * DAY, np.full(seen.size, DAY), Calendar(years, (*range(1, 13),)))
    coverage = exposure.coverage()
    dates = dates_in([(line, cells[0]) for line, cells in sections.pot_values], options)
    stray = []
    for (line, cells), when in zip(sections.pot_values, dates, strict=True):
        day, year = _day(when, line), _water_year(when, years, coverage)
        if day in rejected_days:
            draft.report.leave_out(line, "the archive rejects its period")
        elif (flow := flow_in(line, cells)) is None:
            draft.unsized.append((line, year))
        elif day in open_days and year in coverage:
            draft.peaks.append(Peak(line, year, "exact", (flow,), when=when))
        else:
            stray.append(Peak(line, year, "exact", (flow,)))
    _warn_of_stray_peaks(stray, draft.report)
    if draft.peaks:
        draft.over_threshold = OverThreshold.covering(threshold, coverage)
        exposure.warn_of_gaps(draft.report, [peak.when.month for peak in draft.peaks if peak.when])
    return draft


def _details(lines: list[Line], options: ReadOptions) -> tuple[float, tuple[int, int]]:
    periods = [(n, cells[1:]) for n, cells in lines if cells[0].lower() == "record period"]
    thresholds = [(n, cells) for n, cells in lines if cells[0].lower() == "threshold"]
    threshold = flow_in(*thresholds[0]) if len(thresholds) == 1 else None
    if len(periods) != 1 or not threshold or any(thresholds[0][1][2:]):
        message = (
            "A .PT file needs one Record Period and one Threshold in its [POT Details]. Download "
            "it again, or import the station's .AM file."
        )
        raise refusal("missing_field", message, lines[0][0] if lines else None)
    return threshold, _ranges(periods, options)[0]


def _ranges(lines: list[Line], options: ReadOptions) -> list[tuple[int, int]]:
    """The first and the last day of each, since 1970."""
    if len(lines) > _MOST_GAPS:
        raise refusal("limit_exceeded", f"A station may have {_MOST_GAPS:,} gaps.")
    ranges = []
    for line, cells in lines:
        dates = dates_in([(line, cell) for cell in cells if cell], options)
        days = [_day(when, line) for when in dates]
        if len(days) != 2 or days[0] > days[1]:
            raise refusal("unreadable_row", "This is not a first and a last date.", line)
        ranges.append((days[0], days[1]))
    return ranges


def _day(when: When, line: int) -> int:
    if not when.day or (second := seconds_of(when)) is None:
        raise refusal("unreadable_date", "This date has no day, or one that its month lacks.", line)
    return second // DAY


def _within(days: Array, ranges: list[tuple[int, int]]) -> Array:
    """Ranges may overlap, and reach beyond the record."""
    inside = np.zeros(days.size, dtype=bool)
    for first, last in ranges:
        inside[max(first - days[0], 0) : max(last - days[0] + 1, 0)] = True
    return inside


def _water_year(when: When, years: WaterYears, coverage: dict[int, float]) -> int:
    """The archive's day starts at 09:00. Midnight stands for no time."""
    first_day = (when.month, when.day, years.first_month) == (10, 1, 10)
    early = first_day and 0 < (when.second or 0) < START_OF_DAY
    return years.of(when) - (early and years.of(when) - 1 in coverage)


def _warn_of_stray_peaks(stray: list[Peak], report: Report) -> None:
    if stray:
        years, lines = (peak.year or 0 for peak in stray), (peak.line for peak in stray)
        report.caution("peaks_left_out", years, lines, largest=max(peak.flows[0] for peak in stray))
