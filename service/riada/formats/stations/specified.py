"""A station's peaks as PeakFQ is told to take them, and the fit that it would make."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

from riada.core.phrases import runs, spans
from riada.formats.draft import Draft, Peak
from riada.formats.report import refusal
from riada.formats.specification import GivenFlood, Specification, Threshold

_LONGEST_ANALYSIS = 100_000
_MOST_THRESHOLDS = 2000
# A shorter run of gauged years in a period would be hidden from the low-outlier test.
_SHORTEST_GAUGED_PERIOD = 5


def replace_peaks(draft: Draft, given: Specification) -> None:
    """`Peak` lines stand in for the file's, before their codes are read."""
    for flood in {flood.year: flood for flood in given.peaks}.values():
        old = [peak for peak in draft.peaks if peak.year == flood.year]
        draft.peaks = [peak for peak in draft.peaks if peak.year != flood.year]
        if flood.lower < 0 or math.isinf(flood.lower):
            for peak in old:
                draft.report.lose_flood(peak.line, peak.year, "the .psf file marks it as unused")
            draft.unknown_years.add(flood.year)
            continue
        for peak in old:
            if peak.flows != (flood.lower,):
                draft.report.leave_out(peak.line, "the .psf file gives another peak for its year")
        line = old[0].line if old else 0
        draft.peaks.append(Peak(line, flood.year, "exact", (flood.lower,), codes=flood.codes))
        _keep_cause(draft.peaks[-1], next(iter(old), None))
        draft.unknown_years.discard(flood.year)


def follow(draft: Draft, given: Specification) -> None:
    """Sets the draft's peaks, its periods if the specification has any, and its fit."""
    if any(peak.year is None for peak in draft.peaks):
        raise refusal("missing_field", "A .psf file needs peaks with their years.")
    peaks = {peak.year or 0: peak for peak in draft.peaks}
    for flood in given.intervals:
        _take_interval(draft, peaks, flood)
    years = _analysed_years(given, peaks)
    lowest = _lower_thresholds(given, years)
    _require_thresholds(given, peaks, years, lowest)
    for year, peak in list(peaks.items()):
        if reason := _why_unused(given, peak, year in years, lowest.get(year)):
            draft.report.lose_flood(peaks.pop(year).line, year, reason)
        elif peak.kind == "exact" and peak.flows[0] < given.gauge_base:
            peaks[year] = replace(peak, kind="upper_bound", flows=(given.gauge_base,))
    draft.peaks = [peaks[year] for year in sorted(peaks)]
    if not given.thresholds and given.historic_years:
        lowest = _historic_period(draft, given, peaks)
    elif given.thresholds and given.historic_years > len(years):
        draft.report.caution("setting_not_used.history")
    if given.unread:
        draft.report.caution("setting_not_used", unread=sorted(given.unread))
    if lowest:
        _add_periods(draft, lowest, peaks)
    _warn_of_upper_thresholds(draft, given.thresholds, peaks)
    draft.fit = _fit(draft, given)


def _take_interval(draft: Draft, peaks: dict[int, Peak], flood: GivenFlood) -> None:
    old = peaks.pop(flood.year, None)
    line, lower, upper = old.line if old else 0, flood.lower, flood.upper
    if math.isinf(upper) and (not lower or math.isinf(lower)):
        draft.unknown_years.add(flood.year)
        if old:
            draft.report.lose_flood(line, flood.year, "the .psf file says that nothing is known")
        return
    new = Peak(
        line, flood.year, "interval", (lower, upper), historical=bool(old and old.historical)
    )
    if math.isinf(upper):
        new.kind, new.flows = "lower_bound", (lower,)
    elif lower in (0, upper):
        new.kind, new.flows = "exact" if lower == upper else "upper_bound", (upper,)
    if old and old.flows != new.flows:
        draft.report.leave_out(line, "the .psf file gives an interval for its year")
    new.extras = old.extras if old else None
    _keep_cause(new, old)
    peaks[flood.year] = new


def _keep_cause(new: Peak, old: Peak | None) -> None:
    if old:
        new.when, new.population = old.when, old.population


def _analysed_years(given: Specification, peaks: dict[int, Peak]) -> range:
    """BegYear to EndYear, or else from the first threshold to the last."""
    edges = [year for own in given.thresholds for year in (own.start, own.end)]
    first, last = min(edges or peaks, default=0), max(edges or peaks, default=0)
    first = first if given.first_year is None else given.first_year
    last = last if given.last_year is None else given.last_year
    if last - first > _LONGEST_ANALYSIS or len(given.thresholds) > _MOST_THRESHOLDS:
        message = (
            f"A station of a .psf file may span {_LONGEST_ANALYSIS:,} years, and have "
            f"{_MOST_THRESHOLDS:,} thresholds."
        )
        raise refusal("limit_exceeded", message)
    return range(first, last + 1)


def _lower_thresholds(given: Specification, years: range) -> dict[int, float]:
    lowest: dict[int, float] = {}
    for own in given.thresholds:
        covered = range(max(own.start, years.start), min(own.end + 1, years.stop))
        lowest |= dict.fromkeys(covered, own.lower)
    return lowest


def _require_thresholds(
    given: Specification, peaks: dict[int, Peak], years: range, lowest: dict[int, float]
) -> None:
    if given.thresholds and (bare := [y for y in peaks if y in years and y not in lowest]):
        message = (
            f"No PCPT_Thresh of the .psf file covers the floods of {spans(bare)}. Give their years "
            "a threshold, or leave them out with BegYear and EndYear."
        )
        raise refusal("missing_period", message)


def _why_unused(given: Specification, peak: Peak, analysed: bool, lowest: float | None) -> str:
    if not analysed:
        return "it is outside the years that PeakFQ is to analyse"
    if lowest == math.inf:
        return "the .psf file calls its year missing"
    return "the .psf file takes no historic peaks" * (peak.historical and not given.keeps_historic)


def _historic_period(
    draft: Draft, given: Specification, peaks: dict[int, Peak]
) -> dict[int, float]:
    """As in Bulletin 17B it ends with the record, and its threshold may be the least flood's."""
    floods = [peak.flows[0] for peak in peaks.values() if peak.historical]
    threshold = given.high_threshold or min(floods, default=0)
    last, length = given.last_year or max(peaks, default=0), given.historic_years
    if not threshold or not 0 < length <= _LONGEST_ANALYSIS:
        draft.report.caution("setting_not_used.historic_period")
        return {}
    gauged = {year for year, peak in peaks.items() if not peak.historical}
    years = set(range(last - int(length) + 1, last + 1)) - gauged - draft.unknown_years
    if years:
        draft.report.warn("period_stated", years=sorted(years), threshold=threshold)
    return dict.fromkeys(years, threshold)


def _add_periods(draft: Draft, lowest: dict[int, float], peaks: dict[int, Peak]) -> None:
    """A year whose flood would have been measured whatever its size needs no period."""
    by_threshold = defaultdict(list)
    for year, threshold in lowest.items():
        if 0 < threshold < math.inf:
            by_threshold[threshold].append(year)
    for threshold, years in by_threshold.items():
        for start, end in runs(years):
            gauged = all(y in peaks and not peaks[y].historical for y in range(start, end + 1))
            if not gauged or end - start + 1 >= _SHORTEST_GAUGED_PERIOD:
                period = {"type": "threshold", "start": start, "end": end, "threshold": threshold}
                draft.periods.append((0, period))
    draft.periods.sort(key=lambda period: period[1]["start"])
    draft.periods_stated = True
    covered = {year for years in by_threshold.values() for year in years}
    if unknown := covered & draft.unknown_years - peaks.keys():
        draft.report.caution("flood_left_out.unused", unknown)


def _warn_of_upper_thresholds(
    draft: Draft, thresholds: list[Threshold], peaks: dict[int, Peak]
) -> None:
    bounded = {year for year, peak in peaks.items() if peak.kind == "lower_bound"}
    lines = [
        own.line
        for own in thresholds
        if own.upper < math.inf and not (own.start == own.end and own.start in bounded)
    ]
    if lines:
        draft.report.warn("setting_not_used.upper_thresholds", of_lines=lines)


def _fit(draft: Draft, given: Specification) -> dict[str, Any]:
    fit: dict[str, Any] = {"distribution": "lp3", "method": "ema"}
    fit["low_outliers"] = {"method": "none" if given.low_outlier_test == "none" else "mgbt"}
    if given.low_threshold > 0 and given.low_outlier_test != "none":
        fit["low_outliers"] = {"method": "threshold", "value": given.low_threshold}
    elif given.low_outlier_test == "fixed":
        fit["low_outliers"] = {"method": "none"}
    if given.level is not None:
        fit["interval"] = {"level": given.level}
    regional = given.skew_option != "station"
    if regional and given.regional_skew is not None:
        weighted = given.skew_option == "weighted"
        fit["regional_skew"] = {
            "value": given.regional_skew,
            "mse": round(given.skew_error**2, 12) if weighted else 0.0,
            "weighting": "hwn" if given.weighting == "hwn" else "inverse_variance",
        }
        if weighted and not given.weighting:
            draft.report.warn("weighting_assumed")
    for what, differs in {
        "text": given.analysis == "b17b",
        "single_test": given.low_outlier_test == "gbt" and not given.low_threshold,
        "skew_map": regional and given.regional_skew is None,
        "erl": "regional_skew" in fit and given.weighting == "erl",
    }.items():
        if differs:
            draft.report.warn(f"fit_differs.{what}")
    return fit
