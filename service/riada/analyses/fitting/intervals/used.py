"""A fit's interval method need not be the one that its request would get today."""

from riada.analyses.fitting.intervals.work import with_interval
from riada.analyses.fitting.result import Fit


def naming_its_interval(fit: Fit) -> Fit:
    """With a request that gives the same limits again, though the default was once `crlb`."""
    if fit.request.interval_method == fit.interval.method:
        return fit
    return fit.model_copy(update={"request": with_interval(fit.request, fit.interval.method)})
