"""A series as its independent peaks over a threshold."""

import numpy as np

from riada.core.wording import say
from riada.formats.cells.dates import DAY
from riada.formats.draft import Draft, OverThreshold
from riada.formats.options import ReadOptions
from riada.formats.readings import Readings, Step
from riada.formats.report import Report, refusal
from riada.formats.series import cautions
from riada.formats.series.exposure import Exposure, month_names
from riada.formats.series.maxima import Calendar, annual_maxima, beside_gaps
from riada.formats.series.step import gaps_between, in_words, month_runs, months_of
from riada.formats.series.timeline import Timeline, daily_means, moving_means, tidy, timeline_of
from riada.formats.thresholds import chosen_threshold, warn_of_no_peaks
from riada.frequency.arrays import Array
from riada.frequency.declustering import independent_peaks, usual_separation_days

_TROUGH_RATIO = 0.75
# What the rule gives for a basin of 400 km².
_SEPARATION_DAYS = 10.0
# A river that is above the threshold for more of the time is not in flood there.
_USUAL_FLOW = 1 / 3
_LONGEST_FLOOD = 180 * DAY


def take_peaks(
    draft: Draft, readings: Readings, step: Step, years: Calendar, options: ReadOptions
) -> list[int]:
    """Sets the draft's peaks and what they are of. Gives their rows."""
    report = draft.report
    flows = covering = timeline_of(readings, step, options, report)
    if options.duration_days:
        days = daily_means(flows, options.least_coverage)
        flows, covering = moving_means(days, options.duration_days)
    exposure = Exposure(covering.seconds, covering.durations, years)
    if options.min_coverage:
        exposure.keep(_whole_years(flows, covering, step, years, options.min_coverage, report))
    if not (coverage := exposure.coverage()):
        return []
    _refuse_unseen_months(exposure, years, covering)
    separation, why = _separation(draft, options)
    ratio = options.trough_ratio or _TROUGH_RATIO
    every = _declustered(flows, separation, ratio)
    peaks = flows.select(every[_counting(flows.seconds[every], years, coverage)])
    sizes = np.array([*map(tidy, peaks.flows)]) if options.duration_days else peaks.flows
    threshold = chosen_threshold(sizes, sum(coverage.values()), options, report)
    if not (over := sizes > threshold).any():
        warn_of_no_peaks(sizes, threshold, report)
        return []
    peaks, months = peaks.select(over), months_of(peaks.seconds[over])
    dated = years.years_of(months)
    draft.over_threshold = OverThreshold.covering(threshold, coverage, separation)
    columns = (peaks.rows, dated, sizes[over], peaks.above, peaks.seconds)
    for row, year, size, above, second in zip(*(own.tolist() for own in columns), strict=True):
        draft.add_reading(row, year, "lower_bound" if above else "exact", (size,), second)

    report.warn(
        "series_read.peaks",
        span=cautions.span_in_words(readings, step),
        count=int(over.sum()),
        threshold=threshold,
        years=draft.over_threshold.years,
        ratio=ratio,
        separation=separation,
        why=why,
    )
    daily = dated[peaks.durations >= DAY - 3600].tolist()
    cautions.warn_of_meaning(report, readings.statistic, step, daily, options)
    cautions.warn_of_season(report, years)
    exposure.warn_of_gaps(report, (months % 12 + 1).tolist(), "advice")
    counting = flows.select(_counting(flows.seconds, years, coverage))
    _warn_of_usual_flows(counting, threshold, report)
    _warn_of_merged_floods(counting, flows.seconds[every], threshold, years, report)
    _warn_of_bounds(counting, threshold, years, report)
    cut = beside_gaps(flows, peaks.seconds, 0)
    if (cut := cut | np.isin(peaks.seconds, flows.seconds[[0, -1]])).any():
        report.caution("gap_beside_peak.peak", dated[cut].tolist())
    return [*peaks.rows.tolist()]


def check_step(step: Step, options: ReadOptions) -> None:
    if step.months or step.seconds > DAY:
        message = say(
            "These flows are {step}, and peaks can be told apart only in daily flows or finer. If "
            "each row is a flood of its own, set {@record_years:FIRST-LAST}.",
            step=in_words(step),
        )
        raise refusal("conflicting_fields", message, option=options.peaks_option)
    if options.record_years:
        message = say(
            "The option {@record_years} is for a table of peaks. A series shows its own years."
        )
        raise refusal("conflicting_fields", message, option="record_years")


def _whole_years(
    flows: Timeline, covering: Timeline, step: Step, years: Calendar, least: float, report: Report
) -> list[int]:
    found = annual_maxima(flows, covering, step, years)
    complete = [year for year in found if year.coverage >= least - 1e-12]
    partial = [year for year in found if year not in complete]
    cautions.warn_of_incomplete_years(report, [y.year for y in partial], partial, complete, least)
    return [year.year for year in complete]


def _refuse_unseen_months(exposure: Exposure, years: Calendar, covering: Timeline) -> None:
    """Six summers would pass for three years, with twice the floods in each."""
    unseen = exposure.unseen_months()
    if unseen and np.ptp(covering.seconds) > 2 * 365 * DAY:
        seen = ",".join(str(month) for month in years.season if month not in unseen)
        message = say(
            "The series has next to no data for {unseen}, so it cannot tell how many floods a "
            "whole year has. For the floods of the other months, set {@months:{seen}}.",
            unseen=month_names(unseen),
            seen=seen,
        )
        raise refusal("seasonal_gaps", message, option="months")


def _separation(draft: Draft, options: ReadOptions) -> tuple[float, str]:
    """With where it comes from. Means that share days are of one flood."""
    shortest = options.duration_days or 0
    if options.separation_days is not None:
        if options.separation_days < shortest > 1:
            message = say(
                "Means of {days} days overlap unless they are as many days apart. Set "
                "{@separation_days:{days}} or more.",
                days=shortest,
            )
            raise refusal("conflicting_fields", message, option="separation_days")
        return options.separation_days, ""
    days, why = _SEPARATION_DAYS, "suits a basin of 400 km², as the file gives no area"
    if area := draft.fields.get("area_km2"):
        days, why = round(usual_separation_days(area), 1), "is 4 + ln of the area in km²"
    if days < shortest:
        days, why = shortest, "is the length of the means"
    return days, say(" That {why}; for another, set {@separation_days:DAYS}.", why=why)


def _declustered(line: Timeline, separation: float, ratio: float) -> Array:
    """The river is taken to have fallen in a gap that is long enough to part two floods."""
    lost = gaps_between(line.seconds) - line.durations[:-1]
    after = np.flatnonzero(lost >= max(separation, 1) * DAY) + 1
    flows = np.where(line.below, 0.0, line.flows) if line.below.any() else line.flows
    flows = np.insert(flows, after, 0.0) if after.size else flows
    days = (
        np.insert(line.seconds, after, line.seconds[after]) if after.size else line.seconds
    ) / DAY
    places = independent_peaks(days, flows, separation, ratio)
    return np.asarray(places - np.searchsorted(after + np.arange(after.size), places))


def _counting(seconds: Array, years: Calendar, coverage: dict[int, float]) -> Array:
    months, edges = month_runs(seconds)
    kept = years.in_season(months) & np.isin(years.years_of(months), [*coverage])
    return np.repeat(kept, np.diff(edges))


def _warn_of_usual_flows(line: Timeline, threshold: float, report: Report) -> None:
    share = line.durations[line.flows > threshold].sum() / line.durations.sum()
    if share > _USUAL_FLOW:
        report.caution("low_threshold", threshold=threshold, share=share)


def _warn_of_merged_floods(
    line: Timeline, peak_seconds: Array, threshold: float, years: Calendar, report: Report
) -> None:
    """As below a lake, where the flow may not fall far enough for years on end."""
    tops = years.tops(line)[1]
    passing = tops.seconds[(tops.flows > threshold) & ~tops.below]
    lost = [own for own in passing if np.abs(peak_seconds - own).min() > _LONGEST_FLOOD]
    if lost:
        report.caution(
            "floods_merged", advice="advice", merged=len(lost), years_in_all=tops.rows.size
        )


def _warn_of_bounds(line: Timeline, threshold: float, years: Calendar, report: Report) -> None:
    hiding = np.where(line.flows > threshold, line.below, line.above)
    if hiding.any():
        dated = years.years_of(months_of(line.seconds[hiding]))
        report.caution("peaks_may_be_missing", dated.tolist())
