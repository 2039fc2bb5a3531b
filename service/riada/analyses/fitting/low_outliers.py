"""Censors the floods that are too small to say anything about large ones."""

from riada.analyses.fitting.request import ModelOptions
from riada.analyses.fitting.result import LowOutliersFound
from riada.frequency.bulletin17c.grubbs_beck import low_outlier_count, low_outlier_threshold
from riada.frequency.record import YearTable


def screen(options: ModelOptions, observed: YearTable) -> tuple[YearTable, LowOutliersFound | None]:
    """The table to fit, and what was found if a screening was asked for."""
    method = options.low_outlier_method
    threshold = options.low_outliers.value if options.low_outliers else None
    if method == "mgbt":
        threshold = low_outlier_threshold(observed)
    if (
        threshold is None
        and options.method == "ema"
        and 0 < observed.dry_years < observed.total_years
    ):
        threshold = float(observed.upper[observed.upper > 0].min())  # Zero has no logarithm.
    if threshold is None:
        found = (
            None if method == "none" else LowOutliersFound(method=method, threshold=None, count=0)
        )
        return observed.with_dry_years_censored(), found
    count = low_outlier_count(observed, threshold)
    found = LowOutliersFound(method=method, threshold=threshold, count=count)
    return observed.censored_below(threshold), found
