"""Censors the floods that are too small to say anything about large ones."""

from typing import NamedTuple

from riada.analyses.fit.request import ModelOptions
from riada.analyses.fit.result import LowOutliersFound
from riada.frequency.bayes.small_floods import SmallFloods, small_floods_of
from riada.frequency.bulletin17c.grubbs_beck import low_outlier_count, low_outlier_threshold
from riada.frequency.record import YearTable


class Screened(NamedTuple):
    """The table to fit, and what was found if there was a screening."""

    table: YearTable
    found: LowOutliersFound | None
    small: SmallFloods | None = None


def screen(options: ModelOptions, observed: YearTable) -> Screened:
    method = "none" if observed.peak.any() else options.low_outlier_method
    if method == "small_floods" and (small := small_floods_of(observed)):
        outliers = LowOutliersFound(
            method=method,
            threshold=small.lowest_cut,
            count=low_outlier_count(observed, small.lowest_cut),
            partly_up_to=small.highest_cut,
        )
        return Screened(small.censored(observed), outliers, small)
    threshold = options.low_outliers.value if options.low_outliers else None
    if method == "mgbt":
        threshold = low_outlier_threshold(observed)
    partly_dry = 0 < observed.dry_years < observed.total_years
    if threshold is None and options.method == "ema" and partly_dry:
        threshold = float(observed.upper[observed.upper > 0].min())  # Zero has no logarithm.
    count = 0 if threshold is None else low_outlier_count(observed, threshold)
    found = LowOutliersFound(method=method, threshold=threshold, count=count)
    if threshold is None:
        return Screened(observed.with_dry_years_censored(), None if method == "none" else found)
    return Screened(observed.censored_below(threshold), found)
