"""The threshold that the options ask for, among a station's independent peaks."""

from riada.core.notices import wording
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
        report.warn("rate_not_met", asked=rate, nearest=count / years, threshold=threshold)
    return threshold


def warn_of_no_peaks(peaks: Array, threshold: float, report: Report) -> None:
    largest = wording("no_peaks.largest", flow=float(peaks.max())) if peaks.size else ""
    report.warn("no_peaks", threshold=threshold, largest=largest)
