"""An option that changed nothing says so, and what would work."""

from riada.analyses.fit.interval_options import IntervalOptions
from riada.analyses.fit.methods import AVERAGE, METHODS
from riada.analyses.fit.request import FitOptions, ModelOptions
from riada.core.notices import Notice, notice
from riada.frequency.record import YearTable

_USUAL_REPLICATES = IntervalOptions().replicates


def idle_screening(options: ModelOptions, table: YearTable) -> list[Notice]:
    """That a test finds no low outlier is its answer, and no slip of the user's."""
    threshold = options.low_outliers and options.low_outliers.value
    if not threshold or (smallest := table.upper.min()) < threshold:
        return []
    return [notice("option_without_effect.low_outliers", threshold=threshold, smallest=smallest)]


def idle_area(options: FitOptions) -> list[Notice]:
    idle = options.area_km2 and options.distribution != AVERAGE
    return [notice("option_without_effect.area")] if idle else []


def idle_replicates(options: FitOptions) -> list[Notice]:
    if options.interval.replicates == _USUAL_REPLICATES or options.interval_method == "bootstrap":
        return []
    offered = "bootstrap" in METHODS[options.method].intervals
    return [
        notice("option_without_effect.replicates" if offered else "option_without_effect.draws")
    ]
