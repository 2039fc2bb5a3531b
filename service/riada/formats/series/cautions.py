"""What the maxima of a series are not, and the years that it does not give."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from riada.core.phrases import listed
from riada.formats.cells.dates import DAY
from riada.formats.cells.quantities import Statistic
from riada.formats.options import ReadOptions
from riada.formats.readings import Readings, Step
from riada.formats.report import Report
from riada.formats.series.maxima import Calendar, YearMaximum
from riada.formats.series.step import in_words

_MONTHS = "January February March April May June July August September October November December"
MONTH_NAMES = _MONTHS.split()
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
        report.caution("n_day_means", days=days)
    elif options.flow_kind == "peaks" and not days:
        return
    elif days or options.flow_kind or (coarse and statistic == "daily_maximum"):
        report.caution("daily_mean_flows")
    elif statistic in ("peak", "daily_maximum"):
        return
    elif coarse and statistic == "mean":
        report.caution("long_means", step=in_words(step))
    elif coarse:
        report.caution("possibly_not_peaks", step=in_words(step))
    elif step.seconds == DAY:
        report.caution("daily_mean_flows")
    elif daily_years:
        report.caution("daily_mean_flows", daily_years)
    elif step.regular and step.seconds > 3600:
        report.caution("possibly_not_peaks.readings", step=in_words(step))


def warn_of_season(report: Report, years: Calendar) -> None:
    if len(years.season) == 12:
        return
    first = years.water_years.first_month
    in_order = sorted(years.season, key=lambda month: (month - first) % 12)
    names = listed([MONTH_NAMES[month - 1] for month in in_order], 12)
    start = None
    if {first, (first - 2) % 12 + 1} <= set(years.season):
        start = next(m for m in in_order[::-1] if (m - 2) % 12 + 1 not in years.season)
    advice, setting = ("advice", str(start)) if start else (None, None)
    report.caution("seasonal_maxima", advice=advice, setting=setting, months=names)


def warn_of_incomplete_years(
    report: Report,
    incomplete: list[int],
    partial: Sequence[YearMaximum],
    complete: Sequence[YearMaximum],
    least: float,
) -> None:
    """`partial` are those of the incomplete years that have any flow."""
    if incomplete and partial and not complete:
        best = max(partial, key=lambda year: year.coverage)
        advice = "advice_peaks" if best.coverage < 0.2 else "advice_season"
        facts: dict[str, Any] = {"least": least * 100, "fullest": best.year, "has": _percent(best)}
        report.caution("incomplete_years.all", incomplete, advice=advice, **facts)
    elif incomplete:
        report.caution("incomplete_years", incomplete, advice="advice", least=least * 100)
    peaks = [year.flows[0] for year in complete]
    large = np.quantile(peaks, 0.75) if peaks and partial else np.inf
    floods = sorted((y for y in partial if y.flows[0] > large), key=lambda y: -y.flows[0])
    for year in floods[:_MOST_LARGE_FLOODS]:
        flow = year.flows[0]
        larger = sum(peak >= flow for peak in peaks)
        rank = f"only {larger} of the {len(peaks)}" if larger else "none of the"
        report.caution(
            "large_flood_left_out", [year.year], flow=flow, has=_percent(year), rank=rank
        )
    if gaps := [year for year in complete if year.coverage < 0.995]:
        worst = min(gaps, key=lambda year: year.coverage)
        years = [year.year for year in gaps]
        report.warn("years_with_gaps", years=years, worst=worst.year, has=_percent(worst))


def _percent(year: YearMaximum) -> str:
    """Rounded down, so that a year that was left out never seems to have enough."""
    return f"{int(year.coverage * 100 + 1e-9)}%"
