"""Rows that are each one flood over a threshold, as a record's peaks."""

import math
from itertools import pairwise

import numpy as np

from riada.core.phrases import figure
from riada.core.wording import say
from riada.formats.draft import Draft, OverThreshold, Peak
from riada.formats.option_texts import years_in
from riada.formats.options import ReadOptions
from riada.formats.report import Report, refusal
from riada.formats.thresholds import chosen_threshold, warn_of_no_peaks
from riada.frequency.declustering import peaks_apart

# Of so many floods, in nearly every year, some would share one.
_SURELY_ANNUAL = 15
_MOST_PEAKS_A_YEAR = 52
# Floods come in spells, so a dry stretch must be far longer than chance alone allows.
_MISSING_PEAKS = 12
_UNLIKELY = 0.001


def take_listed_peaks(draft: Draft, options: ReadOptions) -> list[Peak]:
    """Those of a table or a .PT file. The draft keeps the floods of its periods."""
    if options.trough_ratio:
        message = say(
            "The option {@trough_ratio} is for a series. A list of peaks shows no troughs."
        )
        raise refusal("conflicting_fields", message, option="trough_ratio")
    if draft.unsized:
        # Unlike a missing annual maximum, it leaves its year in the record.
        lines, years = zip(*draft.unsized, strict=True)
        draft.report.caution("peaks_left_out.no_flow", years, lines)
    peaks = _without_history(draft)
    if not peaks:
        draft.over_threshold = None
        return []
    stated = draft.over_threshold
    over = stated or _years_of_table(peaks, draft, options)
    peaks = _each_once([peak for peak in peaks if _may_pass(peak, over, draft.report)], draft)
    if options.separation_days:
        peaks, over.separation_days = _apart(peaks, draft, options), options.separation_days
    sizes = np.array([peak.flows[0] for peak in peaks])
    least = over.threshold
    over.threshold = chosen_threshold(sizes, over.years, options, draft.report) or least
    if over.threshold < least:
        message = (
            f"The file holds only the floods over {figure(least)}, so the threshold cannot be "
            "lower than that."
        )
        raise refusal("conflicting_fields", message, option="peaks_over")
    if over.threshold > least:
        peaks = _above(peaks, over.threshold, draft.report)
    if not peaks:
        warn_of_no_peaks(sizes, over.threshold, draft.report)
        draft.over_threshold, draft.peaks, draft.periods = None, [], []
        return []
    _check_rate(peaks, over)
    _warn_of_empty_years(peaks, over, draft.report)
    _warn_of_empty_range(peaks, over.threshold, draft.report)
    draft.over_threshold = over
    draft.report.warn("peaks_read", threshold=over.threshold, count=len(peaks), years=over.years)
    return peaks


def _without_history(draft: Draft) -> list[Peak]:
    rows, peaks, lost = draft.peaks, [], []
    draft.peaks = []
    for peak in rows:
        year = peak.year
        if year is not None and any(p["start"] <= year <= p["end"] for _, p in draft.periods):
            draft.peaks.append(peak)
        elif peak.historical:
            lost.append(peak)
        else:
            peaks.append(peak)
    if lost:
        years = [peak.year for peak in lost if peak.year is not None]
        draft.report.caution("flood_left_out.historical", years, (peak.line for peak in lost))
    return peaks


def _years_of_table(peaks: list[Peak], draft: Draft, options: ReadOptions) -> OverThreshold:
    threshold = options.peaks_over or 0.0
    given = years_in(options.record_years) if options.record_years else None
    years = [peak.year for peak in peaks if peak.year is not None]
    if len(years) < len(peaks) and not isinstance(given, float):
        message = say(
            "Not every flood has its date or year, so nothing shows how long the record is. If "
            "the rows are all the floods over the threshold, set {@record_years:NUMBER}."
        )
        raise refusal("missing_field", message, option="record_years")
    if years and _are_annual(peaks, draft, stated=given is not None):
        message = (
            "These flows are one a year, as annual maxima are, so they lack each year's other "
            "floods. Read them as annual maxima, or take the peaks from a series."
        )
        if given is None and not _are_annual(peaks, draft, stated=True):
            message += say(
                " If no flood over the threshold is missing, set {@record_years:FIRST-LAST}."
            )
        raise refusal("conflicting_fields", message, option=options.peaks_option)
    if isinstance(given, float):
        return OverThreshold(threshold, given)
    if given is None:
        given = set(range(min(years), max(years) + 1))
        draft.report.caution(
            "record_years_assumed", advice="advice", first=min(years), last=max(years)
        )
    if stray := next((peak for peak in peaks if peak.year not in given), None):
        message = say(
            "This flood is of water year {year}, but the record's years are {years:spans}. Add "
            "that year. If they are calendar years, set {@water_year_start:1}.",
            year=stray.year,
            years=given,
        )
        raise refusal("conflicting_fields", message, stray.line, "record_years")
    return OverThreshold.covering(threshold, dict.fromkeys(sorted(given), 1.0))


def _are_annual(peaks: list[Peak], draft: Draft, *, stated: bool) -> bool:
    """In water years that start in any month, and but for a few slips."""
    years = {peak.year for peak in peaks if peak.year is not None}
    distinct = len(years) + sum(peak.year is None for peak in peaks)
    months = [p.when.year * 12 + p.when.month for p in peaks if p.when and p.when.month]
    distinct = max(distinct, *(len({(m + shift) // 12 for m in months}) for shift in range(12)))
    if len(peaks) - distinct > max(draft.annual, len(peaks) // 10):
        return False
    running = sum(year + 1 in years for year in years) >= 0.7 * len(years)
    return not stated or (running and len(peaks) >= _SURELY_ANNUAL)


def _may_pass(peak: Peak, over: OverThreshold, report: Report) -> bool:
    top = math.inf if peak.kind == "lower_bound" else peak.flows[-1]
    if top < over.threshold or (top == over.threshold and peak.kind != "exact") or not top:
        report.leave_out(peak.line, "it is below the threshold")
        return False
    if peak.kind in ("upper_bound", "interval") or peak.flows[0] < over.threshold:
        message = (
            "A peak over a threshold needs its flow, and this one has only bounds. Write its best "
            "estimate, or take a higher threshold."
        )
        raise refusal("invalid_value", message, peak.line)
    return True


def _each_once(peaks: list[Peak], draft: Draft) -> list[Peak]:
    seen, kept = set(), []
    for peak in peaks:
        if peak.date and (peak.date, peak.flows) in seen:
            draft.report.leave_out(peak.line, "it repeats an earlier row")
        else:
            seen.add((peak.date, peak.flows))
            kept.append(peak)
    return kept


def _apart(peaks: list[Peak], draft: Draft, options: ReadOptions) -> list[Peak]:
    days = []
    for peak in peaks:
        if not (peak.when and peak.date):
            message = "This flood has no day, so nothing shows how far it is from the others."
            raise refusal("unreadable_date", message, peak.line, "separation_days")
        days.append(peak.date.toordinal() + (peak.when.second or 0) / 86_400)
    order = np.argsort(days, kind="stable")
    sizes = np.array([peak.flows[0] for peak in peaks])[order]
    kept = set(order[peaks_apart(np.array(days)[order], sizes, options.separation_days or 0)])
    for place in set(range(len(peaks))) - kept:
        draft.report.leave_out(peaks[place].line, "it is too close to a peak at least as large")
    return [peak for place, peak in enumerate(peaks) if place in kept]


def _above(peaks: list[Peak], threshold: float, report: Report) -> list[Peak]:
    for peak in peaks:
        if peak.flows[0] <= threshold and peak.kind == "lower_bound":
            message = "This flood has only a lower bound, and may have passed the threshold."
            raise refusal("invalid_value", f"{message} Write its best estimate.", peak.line)
        if peak.flows[0] <= threshold:
            report.leave_out(peak.line, "it does not pass the threshold")
    return [peak for peak in peaks if peak.flows[0] > threshold]


def _check_rate(peaks: list[Peak], over: OverThreshold) -> None:
    if len(peaks) > _MOST_PEAKS_A_YEAR * over.years:
        message = (
            f"{len(peaks):,} floods in {over.years:g} years are too many to be independent. If the "
            "rows are a series, give each its date; else check the years of record."
        )
        raise refusal("conflicting_fields", message, option="record_years")


def _warn_of_empty_years(peaks: list[Peak], over: OverThreshold, report: Report) -> None:
    """Years in which the gauge did not run look like years without a flood."""
    dated = sorted({peak.year for peak in peaks if peak.year is not None})
    if not over.coverage or not dated:
        return
    edges = [min(over.coverage) - 1, *dated, max(over.coverage) + 1]
    between = ([y for y in range(a + 1, b) if y in over.coverage] for a, b in pairwise(edges))
    rate = len(peaks) / sum(over.coverage[year] for year in dated if year in over.coverage)
    # The rate of the years that have a peak is too high where most have only one.
    rate = max(rate - 1, len(peaks) / over.years)
    empty = [
        year
        for run in between
        if rate * sum(over.coverage[year] for year in run) > _MISSING_PEAKS
        for year in run
    ]
    if empty:
        report.caution("possible_gap", empty)


def _warn_of_empty_range(peaks: list[Peak], threshold: float, report: Report) -> None:
    """The least of n exponential excesses passes t times their mean with chance (1 + t)^(1 - n)."""
    sizes = np.array([peak.flows[0] for peak in peaks])
    least, spread = float(sizes.min()), float(np.mean(sizes - sizes.min()))
    # Rounded flows start one step above the threshold.
    room = least - threshold - float(np.diff(np.unique(sizes)).min(initial=least))
    if spread and room > 0 and (1 + room / spread) ** (1 - sizes.size) < _UNLIKELY:
        report.caution("threshold_below_list", threshold=threshold, least=least)
