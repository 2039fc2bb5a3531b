"""The threshold that the options ask for, among a station's independent peaks."""

from riada.core.phrases import figure
from riada.formats.options import ReadOptions
from riada.formats.report import Report, refusal
from riada.frequency.arrays import Array
from riada.frequency.declustering import threshold_for

_MISSED_RATE = 0.1


def chosen_threshold(peaks: Array, years: float, options: ReadOptions, report: Report) -> float:
    if not (rate := options.peaks_per_year):
        return options.peaks_over or 0.0
    if (threshold := threshold_for(peaks, rate * years)) is None:
        message = (
            f"There are only {peaks.size:,} independent peaks in {years:,.1f} years, which is "
            f"{peaks.size / years:.2f} a year, so no threshold among them gives {rate:g} a year. "
            "Ask for fewer."
        )
        raise refusal("too_little_data", message, option="peaks_per_year")
    count = int((peaks > threshold).sum())
    if abs(count - rate * years) > max(1, _MISSED_RATE * rate * years):
        message = (
            f"Many peaks are equal, so the nearest to {rate:g} a year is {count / years:.2f}, over "
            f"{figure(threshold)}."
        )
        report.warn("rate_not_met", message)
    return threshold


def warn_of_no_peaks(peaks: Array, threshold: float, report: Report) -> None:
    largest = f": the largest is {figure(peaks.max())}" if peaks.size else ""
    message = (
        f"No peak passes {figure(threshold)}{largest}. Give a lower threshold, in the file's unit. "
        "To add quiet years to stored peaks, send them with an earlier year that has one."
    )
    report.warn("no_peaks", message)
