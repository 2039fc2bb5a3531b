"""Interval method `ema`: the limits of Bulletin 17C."""

from dataclasses import replace

from riada.analyses.fitting.intervals.spread import Spread, no_spread, years_of
from riada.analyses.fitting.problem import Problem
from riada.analyses.fitting.result import IntervalUsed
from riada.analyses.schema import Notice
from riada.frequency.bulletin17c.fit import EmaFit
from riada.frequency.bulletin17c.intervals import ema_intervals
from riada.frequency.errors import AnalysisError

_VERY_WIDE = 10


def ema_spread(problem: Problem, fit: EmaFit, used: IntervalUsed) -> Spread:
    aep = problem.targets.aep
    try:
        limits = ema_intervals(fit, aep, used.level)
    except AnalysisError as error:
        notice = Notice(code="no_ema_limits", message=error.message)
        return replace(no_spread(used, len(aep)), notices=[notice])
    notices = []
    if (wide := limits.upper > _VERY_WIDE * fit.quantiles(aep)).any():
        message = (
            f"For {years_of(aep[wide])} years the upper limit is over {_VERY_WIDE} times the "
            "flood: this record barely fixes the skew. Give a regional_skew, or add history."
        )
        notices.append(Notice(code="wide_interval", message=message))
    return Spread(
        used, limits.standard_errors, limits.lower, limits.upper, limits.covariance, notices
    )
