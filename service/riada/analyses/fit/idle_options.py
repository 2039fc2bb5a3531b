"""An option that changed nothing says so, and what would work."""

from riada.analyses.fit.interval_options import IntervalOptions
from riada.analyses.fit.methods import AVERAGE, METHODS
from riada.analyses.fit.request import FitOptions, ModelOptions
from riada.core.notices import Notice
from riada.core.phrases import figure
from riada.frequency.record import YearTable
from riada.records.choice_notices import idle_notice

_USUAL_REPLICATES = IntervalOptions().replicates


def idle_screening(options: ModelOptions, table: YearTable) -> list[Notice]:
    """That a test finds no low outlier is its answer, and no slip of the user's."""
    threshold = options.low_outliers and options.low_outliers.value
    if not threshold or (smallest := table.upper.min()) < threshold:
        return []
    message = (
        f"low_outliers censored nothing: no flood is under {figure(threshold)}. Give a flow "
        f"above the smallest, {figure(smallest)}, or use mgbt."
    )
    return [idle_notice(message)]


def idle_area(options: FitOptions) -> list[Notice]:
    message = (
        "area_km2 changed nothing: only an average of families is cut at the world's envelope. "
        "Name no distribution, or use bayes with upper_limit francou_rodier."
    )
    return [idle_notice(message)] if options.area_km2 and options.distribution != AVERAGE else []


def idle_replicates(options: FitOptions) -> list[Notice]:
    if options.interval.replicates == _USUAL_REPLICATES or options.interval_method == "bootstrap":
        return []
    message = "The number of replicates changed nothing: only a bootstrap has them. "
    if "bootstrap" in METHODS[options.method].intervals:
        return [idle_notice(message + "To use them, ask for interval bootstrap.")]
    return [idle_notice(message + "A Bayesian fit draws as many curves as it needs.")]
