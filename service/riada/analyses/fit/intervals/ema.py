"""Interval method `ema`: the limits of Bulletin 17C."""

from riada.analyses.fit.intervals.spread import Spread, no_spread, years_of
from riada.analyses.fit.result import IntervalUsed
from riada.core.errors import AnalysisError
from riada.core.notices import notice
from riada.frequency.arrays import Array
from riada.frequency.bulletin17c.fit import EmaFit
from riada.frequency.bulletin17c.intervals import EmaIntervals, ema_intervals

_VERY_WIDE = 10


def ema_spreads(fits: list[EmaFit], aep: Array, used: IntervalUsed) -> list[Spread]:
    return [_spread(limits, aep, used) for limits in ema_intervals(fits, aep, used.level)]


def _spread(limits: EmaIntervals | AnalysisError, aep: Array, used: IntervalUsed) -> Spread:
    if isinstance(limits, AnalysisError):
        return no_spread(used, len(aep), notice("no_ema_limits", cause=limits.message))
    notices = []
    if (wide := limits.upper > _VERY_WIDE * limits.floods).any():
        notices.append(
            notice("wide_interval", return_periods=years_of(aep[wide]), times=_VERY_WIDE)
        )
    return Spread(
        used, limits.standard_errors, limits.lower, limits.upper, limits.covariance, notices
    )
