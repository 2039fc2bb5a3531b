"""What the maxima of a series are not, and the years that it does not give."""

from collections.abc import Sequence

import numpy as np

from riada.core.phrases import figure, listed, spans
from riada.formats.cells.dates import DAY
from riada.formats.cells.quantities import Statistic
from riada.formats.options import ReadOptions
from riada.formats.readings import Readings, Step
from riada.formats.report import Report
from riada.formats.series.maxima import Calendar, YearMaximum
from riada.formats.series.step import in_words

_MONTHS = "January February March April May June July August September October November December"
MONTH_NAMES = _MONTHS.split()
_TOO_LOW = "Design floods made from them are too low for anything that the peak governs."
DAILY_MEANS = f"The flows are the largest daily means, not peaks. {_TOO_LOW}"
AS_PEAKS = (
    "If the rows are all the floods over a threshold, set peaks_over=FLOW and "
    "record_years=FIRST-LAST."
)
_MOST_LARGE_FLOODS = 20


def span_in_words(readings: Readings, step: Step) -> str:
    start, end = (np.datetime64(second, "s").astype("datetime64[D]") for second in readings.span())
    return f"The flows are {in_words(step)}, from {start} to {end}."


def warn_of_meaning(
    report: Report, statistic: Statistic, step: Step, daily_years: list[int], options: ReadOptions
) -> None:
    """`daily_years` are those whose largest flow stands for a whole day."""
    coarse = step.months or step.seconds > DAY
    if (days := options.duration_days or 0) > 1:
        message = f"The flows are the largest {days}-day means, not peaks."
        report.caution("n_day_means", message)
    elif days or (coarse and statistic == "daily_maximum"):
        report.caution("daily_mean_flows", DAILY_MEANS)
    elif statistic in ("peak", "daily_maximum"):
        return
    elif coarse and statistic == "mean":
        message = (
            f"The flows are the largest {in_words(step)} means, which are far below the peaks. "
            "They are no design floods."
        )
        report.caution("long_means", message)
    elif coarse:
        message = (
            f"The file does not say what its {in_words(step)} flows are. Unless they are maxima, "
            "design floods made from them are far too low."
        )
        report.caution("possibly_not_peaks", message)
    elif step.seconds == DAY:
        report.caution("daily_mean_flows", DAILY_MEANS)
    elif daily_years:
        report.caution("daily_mean_flows", DAILY_MEANS, daily_years)
    elif step.regular and step.seconds > 3600:
        message = f"The flows are {in_words(step)} readings, and a peak can pass between two."
        report.caution("possibly_not_peaks", message)


def warn_of_season(report: Report, years: Calendar) -> None:
    if len(years.season) == 12:
        return
    first = years.water_years.first_month
    in_order = sorted(years.season, key=lambda month: (month - first) % 12)
    names = listed([MONTH_NAMES[month - 1] for month in in_order], 12)
    message = f"Only {names} count, so the return periods are of floods in those months."
    if {first, (first - 2) % 12 + 1} <= set(years.season):
        start = next(m for m in in_order[::-1] if (m - 2) % 12 + 1 not in years.season)
        message += f" A new year cuts this season in two: set water_year_start={start}."
    report.caution("seasonal_maxima", message)


def warn_of_incomplete_years(
    report: Report,
    incomplete: list[int],
    partial: Sequence[YearMaximum],
    complete: Sequence[YearMaximum],
    least: float,
) -> None:
    """`partial` are those of the incomplete years that have any flow."""
    if incomplete:
        message = (
            f"Left out, since less than {least * 100:g}% of the year has data. To use more years, "
            "set min_coverage=SHARE."
        )
        if not complete and partial:
            best = max(partial, key=lambda year: year.coverage)
            message += (
                f" The fullest is {best.year}, with {_percent(best)}. For a gauge that runs only "
                "in the flood season, set months=FIRST-LAST."
            )
            message += f" {AS_PEAKS}" * (best.coverage < 0.2)
        report.caution("incomplete_years", message, incomplete)
    peaks = [year.flows[0] for year in complete]
    large = np.quantile(peaks, 0.75) if peaks else np.inf
    floods = sorted((y for y in partial if y.flows[0] > large), key=lambda y: -y.flows[0])
    for year in floods[:_MOST_LARGE_FLOODS]:
        flow = year.flows[0]
        larger = sum(peak >= flow for peak in peaks)
        rank = f"only {larger} of the {len(peaks)}" if larger else "none of the"
        message = (
            f"This year was left out, as only {_percent(year)} of it has data. Yet it holds a "
            f"flood of {figure(flow)}, which {rank} years used reached, so the design floods may "
            "be too low. Add it to the record, as a lower bound or as the year's maximum."
        )
        report.caution("large_flood_left_out", message, [year.year], flow=flow)
    if gaps := [year for year in complete if year.coverage < 0.995]:
        worst = min(gaps, key=lambda year: year.coverage)
        message = (
            f"{spans(year.year for year in gaps)}: Used, although there are gaps. The least "
            f"complete is {worst.year}, with {_percent(worst)} of its data."
        )
        report.warn("years_with_gaps", message)


def _percent(year: YearMaximum) -> str:
    """Rounded down, so that a year that was left out never seems to have enough."""
    return f"{int(year.coverage * 100 + 1e-9)}%"
