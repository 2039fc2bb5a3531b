"""Profile limits that are only the default must not put a fit beyond a direct answer."""

from riada.analyses.fit.interval_options import IntervalMethod
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.work import fit_work
from riada.records.record import Record

# Some seconds. It holds in a job too, so that equal requests have equal answers.
_MOST_WORK_BY_DEFAULT = 30_000_000


def with_interval(options: FitOptions, method: IntervalMethod) -> FitOptions:
    interval = options.interval.model_copy(update={"method": method})
    return options.model_copy(update={"interval": interval})


def may_fall_back(options: FitOptions) -> bool:
    """On the Cramér-Rao limits. Those who name a method get no other."""
    return options.interval.method is None and options.interval_method == "profile"


def is_too_much_work(options: FitOptions, record: Record) -> bool:
    return may_fall_back(options) and fit_work(options, record) > _MOST_WORK_BY_DEFAULT


def least_work(options: FitOptions, record: Record) -> float:
    """What counts towards the refusal of a direct answer."""
    return fit_work(with_interval(options, "crlb") if may_fall_back(options) else options, record)
