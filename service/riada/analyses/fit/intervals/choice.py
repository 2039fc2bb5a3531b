"""Which interval method answers a problem."""

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.intervals.bootstrap import by_bootstrap
from riada.analyses.fit.intervals.ema import ema_spreads
from riada.analyses.fit.intervals.information import by_information
from riada.analyses.fit.intervals.profile import by_profile
from riada.analyses.fit.intervals.spread import Spread, no_spread, with_crlb
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import IntervalUsed
from riada.frequency.progress import in_steps


def spreads_of(problems: list[Problem], estimates: list[Estimate]) -> list[Spread]:
    """For problems with the same model and options."""
    options = problems[0].options
    used = IntervalUsed(method=options.interval_method, level=options.interval.level)
    if used.method == "none":
        return [no_spread(used, len(problem.targets.aep)) for problem in problems]
    if used.method == "ema":
        return ema_spreads([e.ema for e in estimates if e.ema], problems[0].targets.aep, used)
    if used.method == "crlb":
        bounds = by_information(problems, estimates, used)
        return list(map(with_crlb, bounds, bounds))
    if options.method not in ("ml", "given") or "ml" not in problems[0].model.family.methods:
        return _asked(problems, estimates, used)
    bounds = by_information(problems, estimates, IntervalUsed(method="crlb", level=used.level))
    if used.method == "profile":
        return list(map(with_crlb, by_profile(problems, estimates, bounds), bounds))
    return list(map(with_crlb, _asked(problems, estimates, used), bounds))


def _asked(problems: list[Problem], estimates: list[Estimate], used: IntervalUsed) -> list[Spread]:
    if used.method == "observed":
        return by_information(problems, estimates, used)
    return in_steps(lambda own: by_bootstrap(*own), [*zip(problems, estimates, strict=True)])
