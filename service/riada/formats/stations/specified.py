"""A station's peaks as PeakFQ is told to take them, and the fit that it would make.

With perception thresholds the rules are version 8's. It needs them, so without they are 7's.
"""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

from riada.core.phrases import runs, spans
from riada.formats.draft import Draft, Peak
from riada.formats.report import refusal
from riada.formats.specification import GivenFlood, Specification

_LONGEST_ANALYSIS = 100_000
_MOST_THRESHOLDS = 2000
# A shorter run of gauged years in a period would be hidden from the low-outlier test.
_SHORTEST_GAUGED_PERIOD = 5


def replace_peaks(draft: Draft, given: Specification) -> None:
    """`Peak` lines stand in for the file's, before their codes are read."""
    named = {flood.year for flood in draft.peaks} | {f.year for f in given.peaks + given.intervals}
    # To version 8 a row with no flow is no row, whereas a peak that it drops leaves a gap.
    if given.thresholds and (flowless := draft.unknown_years - named):
        draft.unknown_years -= flowless
        lowest = _lower_thresholds(given)
        if quiet := [year for year in flowless if 0 < lowest.get(year, 0) < math.inf]:
            draft.report.caution("flood_left_out.unused", quiet)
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
        new = Peak(0, flood.year, "exact", (flood.lower,), codes=flood.codes)
        if old:
            new.line, new.when, new.population = old[0].line, old[0].when, old[0].population
        draft.peaks.append(new)
        draft.unknown_years.discard(flood.year)


def follow(draft: Draft, given: Specification) -> None:
    """Sets the draft's peaks, its periods if the specification has any, and its fit."""
    if any(peak.year is None for peak in draft.peaks):
        raise refusal("missing_field", "A .psf file needs peaks with their years.")
    peaks = {peak.year or 0: peak for peak in draft.peaks}
    for flood in given.intervals:
        _take_interval(draft, peaks, flood)
    if lowest := _lower_thresholds(given):
        given = _for_version_8(draft, given, lowest, peaks)
        lowest |= dict.fromkeys(draft.unknown_years - peaks.keys(), math.inf)
    for year, peak in list(peaks.items()):
        if reason := _why_unused(given, peak, year, lowest.get(year)):
            draft.report.lose_flood(peaks.pop(year).line, year, reason)
        elif peak.kind == "exact" and peak.flows[0] < given.gauge_base:
            peaks[year] = replace(peak, kind="upper_bound", flows=(given.gauge_base,))
    draft.peaks = [peaks[year] for year in sorted(peaks)]
    if given.historic_years and not lowest:
        lowest = _historic_period(draft, given, peaks)
    if given.unread:
        draft.report.caution("setting_not_used", unread=sorted(given.unread))
    if lowest:
        _add_periods(draft, lowest, peaks)
    bounded = {(year, year) for year, peak in peaks.items() if peak.kind == "lower_bound"}
    capped = [own for own in given.thresholds if own.upper < math.inf]
    if lines := [own.line for own in capped if (own.start, own.end) not in bounded]:
        draft.report.warn("setting_not_used.upper_thresholds", of_lines=lines)
    draft.fit = _fit(draft, given)


def _take_interval(draft: Draft, peaks: dict[int, Peak], flood: GivenFlood) -> None:
    old, lower, upper = peaks.pop(flood.year, None), flood.lower, flood.upper
    if math.isinf(upper) and (not lower or math.isinf(lower)):
        draft.unknown_years.add(flood.year)
        if old:
            draft.report.lose_flood(old.line, old.year, "the .psf file says that nothing is known")
        return
    new = Peak(0, flood.year, "interval", (lower, upper))
    if math.isinf(upper):
        new.kind, new.flows = "lower_bound", (lower,)
    elif lower in (0, upper):
        new.kind, new.flows = "exact" if lower == upper else "upper_bound", (upper,)
    if old and old.flows != new.flows:
        draft.report.leave_out(old.line, "the .psf file gives an interval for its year")
    kept = old and replace(old, kind=new.kind, flows=new.flows, highest_since=None)
    peaks[flood.year] = kept or new


def _lower_thresholds(given: Specification) -> dict[int, float]:
    edges = [year for own in given.thresholds for year in (own.start, own.end)] or [0]
    if max(edges) - min(edges) > _LONGEST_ANALYSIS or len(given.thresholds) > _MOST_THRESHOLDS:
        limits = f"{_LONGEST_ANALYSIS:,} years, and have {_MOST_THRESHOLDS:,} thresholds"
        raise refusal("limit_exceeded", f"A station of a .psf file may span {limits}.")
    lowest: dict[int, float] = {}
    for own in given.thresholds:
        lowest |= dict.fromkeys(range(own.start, own.end + 1), own.lower)
    return lowest


def _for_version_8(
    draft: Draft, given: Specification, lowest: dict[int, float], peaks: dict[int, Peak]
) -> Specification:
    """Its thresholds alone say which years count, and what was seen in them."""
    first, last = min(lowest), max(lowest)
    if bare := [year for year in peaks if first <= year <= last and year not in lowest]:
        message = f"No PCPT_Thresh of the .psf file covers the floods of {spans(bare)}. Add one."
        raise refusal("missing_period", message)
    historic = any(peak.historical for peak in peaks.values())
    differs = {
        "BegYear": given.first_year not in (None, first),
        "EndYear": given.last_year not in (None, last),
        "HistPeriod": given.historic_years > last - first + 1,
        "HiThresh": given.high_threshold,
        "GageBase": given.gauge_base,
        "NO Historic Period": historic and not given.keeps_historic,
    }
    if ignored := [name for name in differs if differs[name]]:
        draft.report.caution("setting_not_used.version_8", settings=ignored)
    return replace(given, first_year=first, last_year=last, gauge_base=0, keeps_historic=True)


def _why_unused(given: Specification, peak: Peak, year: int, lowest: float | None) -> str:
    first, last = (year if end is None else end for end in (given.first_year, given.last_year))
    if not first <= year <= last:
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


def _fit(draft: Draft, given: Specification) -> dict[str, Any]:
    newer, test, low = bool(given.thresholds), given.low_outlier_test, given.low_threshold
    fit: dict[str, Any] = {"distribution": "lp3", "method": "ema"}
    # Version 8 takes a fixed threshold of 0 for its test.
    untested = test == "none" or (test == "fixed" and not newer)
    fit["low_outliers"] = {"method": "none" if untested else "mgbt"}
    if low > 0 and (test == "none" or (test == "mgbt" and newer)):
        draft.report.warn("setting_not_used.low_threshold", test=test.upper())
    elif low > 0:
        fit["low_outliers"] = {"method": "threshold", "value": low}
    if newer or given.level is not None:
        fit["interval"] = {"level": 0.9 if given.level is None else given.level}
    regional, weighted = given.skew_option != "station", given.skew_option == "weighted"
    if regional and given.regional_skew is not None:
        weighting = given.weighting or ("hwn" if newer else "inv")
        kind = "hwn" if weighting == "hwn" else "inverse_variance"
        fit["regional_skew"] = {
            "value": given.regional_skew,
            "mse": round(given.skew_error**2, 12) if weighted or newer else 0.0,
            "weighting": kind if weighted else "imposed",
        }
        if weighted and not given.weighting:
            draft.report.warn("weighting_assumed.hwn" if newer else "weighting_assumed")
        elif not weighted and not newer:
            draft.report.warn("weighting_assumed.exact")
    for what, differs in {
        "text": given.analysis == "b17b",
        "single_test": test == "gbt" and not low,
        "skew_map": regional and given.regional_skew is None,
        "erl": "regional_skew" in fit and weighted and given.weighting == "erl",
    }.items():
        if differs:
            draft.report.warn(f"fit_differs.{what}")
    return fit
