"""Which interval method answers a problem."""

from riada.analyses.fitting.estimate import Estimate
from riada.analyses.fitting.intervals.bootstrap import by_bootstrap
from riada.analyses.fitting.intervals.ema import ema_spreads
from riada.analyses.fitting.intervals.information import by_information
from riada.analyses.fitting.intervals.profile import by_profile
from riada.analyses.fitting.intervals.spread import Spread, no_spread
from riada.analyses.fitting.problem import Problem
from riada.analyses.fitting.result import IntervalUsed
from riada.frequency.progress import in_steps


def spreads_of(problems: list[Problem], estimates: list[Estimate]) -> list[Spread]:
    """For problems with the same model and options."""
    options = problems[0].options
    used = IntervalUsed(method=options.interval_method, level=options.interval.level)
    if used.method == "none":
        return [no_spread(used, len(problem.targets.aep)) for problem in problems]
    if used.method == "ema":
        return ema_spreads([e.ema for e in estimates if e.ema], problems[0].targets.aep, used)
    if used.method == "bootstrap":
        return in_steps(lambda own: by_bootstrap(*own), [*zip(problems, estimates, strict=True)])
    spreads = by_information(problems, estimates, used)
    return (
        list(map(by_profile, problems, estimates, spreads)) if used.method == "profile" else spreads
    )
