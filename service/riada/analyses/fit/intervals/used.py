"""A fit's interval method need not be the one that its request would get today."""

from riada.analyses.fit.intervals.work import with_interval
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.result import Fit, IntervalUsed


def as_used(options: FitOptions, used: IntervalUsed | None) -> FitOptions:
    """Options that give the same limits again, though the default was once `crlb`."""
    if used is None or used.method == options.interval_method:
        return options
    return with_interval(options, used.method)


def naming_its_interval(fit: Fit) -> Fit:
    return fit.model_copy(update={"request": as_used(fit.request, fit.interval)})
