"""The flow at which a Bayesian fit's curves are cut: the request's, or the world's envelope."""

from typing import NamedTuple

from riada.analyses.fit.estimators.limit import limit_rule
from riada.analyses.fit.methods import AVERAGE
from riada.analyses.fit.problem import Problem
from riada.core.errors import AnalysisError
from riada.core.notices import Notice, notice
from riada.core.phrases import figure
from riada.core.units import in_cubic_metres
from riada.frequency.bayes.curves import Limit
from riada.frequency.estimation.upper_limit import francou_rodier
from riada.records.upper_limit import LimitUsed

#: Francou and Rodier's K of a limit that is applied unasked. A few floods have passed that of 6.
WORLD_K = 6.5
# Such a limit is at least this many times the largest flood.
_HEADROOM = 3.0


class Ceiling(NamedTuple):
    limit: Limit | None = None
    stated: bool = False
    notices: tuple[Notice, ...] = ()

    def used(self) -> LimitUsed | None:
        return self.limit and LimitUsed(
            source="request" if self.stated else "envelope",
            value=self.limit.mean,
            sd=self.limit.sd or None,
        )


def ceiling_of(problem: Problem) -> Ceiling:
    options, largest = problem.options, problem.table.largest_flood
    if limit := stated_limit(problem):
        return Ceiling(limit, stated=True)
    if options.distribution != AVERAGE or options.upper_limit or not options.area_km2:
        return Ceiling()
    return envelope(options.area_km2, problem.record.units, largest)


def stated_limit(problem: Problem) -> Limit | None:
    asked, prior = problem.options.upper_limit, problem.options.prior
    largest = problem.table.largest_flood
    if asked and asked.is_physical:
        return Limit(float(limit_rule(problem)), asked.sd or 0.0, largest)
    if not (normal := prior and prior.parameters.get("upper_limit")):
        return None
    if normal.mean <= largest:
        message = (
            f"The probable maximum flood, {figure(normal.mean)}, is not above the largest flood, "
            f"{figure(largest)}. Raise it."
        )
        raise AnalysisError("upper_limit_too_low", message, "prior.parameters.upper_limit.mean")
    return Limit(normal.mean, normal.sd, largest)


def envelope(area_km2: float, units: str | None, largest: float) -> Ceiling:
    if (unit := in_cubic_metres(units)) is None:
        return Ceiling(notices=(notice("envelope_not_applied"),))
    flow = francou_rodier(area_km2, WORLD_K) / unit
    if largest <= flow:
        return Ceiling(Limit(max(flow, _HEADROOM * largest)))
    return Ceiling(notices=(notice("flood_above_envelope", envelope=flow, area_km2=area_km2),))
