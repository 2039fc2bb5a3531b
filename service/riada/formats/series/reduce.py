"""A draft's readings as its annual maxima, or its peaks over a threshold."""

from collections import Counter

import numpy as np

from riada.core.wording import say
from riada.formats.cells.dates import DAY, WaterYears, only_name_years
from riada.formats.draft import Draft
from riada.formats.flags import flag_peaks
from riada.formats.options import ReadOptions
from riada.formats.readings import KINDS, Readings, Step
from riada.formats.report import Report, refusal
from riada.formats.series import cautions
from riada.formats.series.maxima import (
    Calendar,
    YearMaximum,
    annual_maxima,
    years_with_gap_at_peak,
)
from riada.formats.series.peaks import check_step, take_peaks
from riada.formats.series.step import are_one_a_year, in_words, months_of, step_of
from riada.formats.series.timeline import daily_means, moving_means, tidy, timeline_of


def reduce_series(draft: Draft, options: ReadOptions) -> None:
    """Readings that turn out to be a year apart are peaks as they stand."""
    if (readings := draft.readings) is None:
        _refuse_series_options(options)
    if readings is None or not (times := readings.columns.seconds).size:
        return
    all_flags = readings.columns.flags
    step = step_of(times) or (None if are_one_a_year(times) else readings.usual_step)
    if options.flow_kind:
        readings.statistic = "peak" if options.flow_kind == "peaks" else "mean"
    _check_options(readings, step, options)
    water_years = WaterYears.asked(options, readings.first_month)
    years = Calendar(water_years, tuple(options.months or range(1, 13)))
    draft.water_years = water_years
    if step is None:
        flags = _as_they_stand(draft, readings, years)
        if only_name_years([(own.when.month, own.when.day) for own in draft.peaks if own.when]):
            draft.water_years = WaterYears.stated(options)
    elif options.peaks_option:
        flags = [all_flags[row] for row in take_peaks(draft, readings, step, years, options)]
    else:
        maxima = _complete_years(draft, readings, step, years, options)
        for own in maxima:
            draft.add_reading(own.row, own.year, own.kind, own.flows, int(times[own.row]))
        flags = [all_flags[maximum.row] for maximum in maxima]
    flag_peaks(
        draft,
        flags,
        all_flags.counts() if any(flags) else Counter(),
        annual=not options.peaks_option,
    )
    fine = step and not step.months and step.seconds <= 3600
    if (fine or readings.statistic == "peak") and not (
        options.duration_days or readings.statistic == "mean"
    ):
        draft.flow_kind = "peaks"
    draft.readings = None


def _refuse_series_options(options: ReadOptions) -> None:
    for option in ("duration_days", "months"):
        if getattr(options, option):
            message = say(
                "The option {option:option} is for a series, but each of these rows is a flood.",
                option=option,
            )
            raise refusal("conflicting_fields", message, option=option)


def _check_options(readings: Readings, step: Step | None, options: ReadOptions) -> None:
    if readings.statistic == "minimum":
        raise refusal("no_flows", "These flows are minima. Download the maxima, or daily flows.")
    if step is None:
        _refuse_series_options(options)
    elif options.peaks_option:
        check_step(step, options)
    if step and options.duration_days:
        peaks = step.seconds == DAY and readings.statistic in ("peak", "daily_maximum")
        if step.months or step.seconds > DAY or peaks:
            kind = "daily peaks" if peaks else in_words(step)
            message = f"Means of days need daily means or a shorter step, but these are {kind}."
            raise refusal("conflicting_fields", message, option="duration_days")


def _as_they_stand(draft: Draft, readings: Readings, years: Calendar) -> list[str]:
    own = readings.columns
    dated = years.years_of(months_of(own.seconds)).tolist()
    flags = []
    for row, (year, flow) in enumerate(zip(dated, own.flows.tolist(), strict=True)):
        if np.isnan(flow):
            draft.report.leave_out(readings.line(row), "there is no flow")
        else:
            draft.add_reading(row, year, KINDS[own.kinds[row]], (flow,), int(own.seconds[row]))
            flags.append(own.flags[row])
    draft.repeat_advice = say("For the maxima of calendar years, set {@water_year_start:1}. ")
    if readings.statistic != "peak":
        draft.report.caution("possibly_not_peaks.one_a_year")
    return flags


def _complete_years(
    draft: Draft, readings: Readings, step: Step, years: Calendar, options: ReadOptions
) -> list[YearMaximum]:
    report, least = draft.report, options.least_coverage
    line = timeline_of(readings, step, options, report)
    found = plain = annual_maxima(line, line, step, years)
    if options.duration_days:
        means = moving_means(daily_means(line, least), options.duration_days)
        found = annual_maxima(*means, step, years)
        found = [year._replace(flows=tuple(map(tidy, year.flows))) for year in found]
    complete = [year for year in found if year.coverage >= least - 1e-12]
    used = {year.year for year in complete}
    first, last = readings.span()
    if complete:
        _tell_what_was_read(readings, step, years, len(complete), report)
        whole = set(line.rows[line.durations >= DAY - 3600].tolist() if step.seconds < DAY else ())
        daily = [year.year for year in plain if year.year in used and year.row in whole]
        cautions.warn_of_meaning(report, readings.statistic, step, daily, options)
        cautions.warn_of_season(report, years)
    incomplete = [year for year in years.years_between(first, last) if year not in used]
    partial = [year for year in found if year.year not in used]
    cautions.warn_of_incomplete_years(report, incomplete, partial, complete, least)
    days = options.duration_days or 0
    fine = not step.months and step.seconds <= DAY
    if fine and (cut := used.intersection(years_with_gap_at_peak(line, years, days))):
        report.caution("gap_beside_peak", cut)
    return complete


def _tell_what_was_read(
    readings: Readings, step: Step, years: Calendar, count: int, report: Report
) -> None:
    month, label = years.water_years.first_month, years.water_years.label
    kind = "calendar years"
    if month > 1:
        kind = f"years that start in {cautions.MONTH_NAMES[month - 1]}, each named by its {label}"
    report.warn("series_read", span=cautions.span_in_words(readings, step), kind=kind, count=count)
