"""Interval method `ema`: the limits of Bulletin 17C."""

from dataclasses import replace

from riada.analyses.fit.intervals.spread import Spread, no_spread, years_of
from riada.analyses.fit.result import IntervalUsed
from riada.core.errors import AnalysisError
from riada.core.notices import Notice
from riada.frequency.arrays import Array
from riada.frequency.bulletin17c.fit import EmaFit
from riada.frequency.bulletin17c.intervals import EmaIntervals, ema_intervals

_VERY_WIDE = 10


def ema_spreads(fits: list[EmaFit], aep: Array, used: IntervalUsed) -> list[Spread]:
    return [_spread(limits, aep, used) for limits in ema_intervals(fits, aep, used.level)]


def _spread(limits: EmaIntervals | AnalysisError, aep: Array, used: IntervalUsed) -> Spread:
    if isinstance(limits, AnalysisError):
        notice = Notice(code="no_ema_limits", message=limits.message)
        return replace(no_spread(used, len(aep)), notices=[notice])
    notices = []
    if (wide := limits.upper > _VERY_WIDE * limits.floods).any():
        message = (
            f"For {years_of(aep[wide])} years the upper confidence limit is over {_VERY_WIDE} "
            "times the flood: this record barely fixes the skew. Give a regional_skew, or add "
            "history."
        )
        notices.append(Notice(code="wide_interval", message=message))
    return Spread(
        used, limits.standard_errors, limits.lower, limits.upper, limits.covariance, notices
    )
