"""Interval method `bootstrap`."""

from dataclasses import replace

import numpy as np

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.estimators.choice import repeat_estimate
from riada.analyses.fit.estimators.moments import is_plain
from riada.analyses.fit.interval_options import IntervalOptions
from riada.analyses.fit.intervals.spread import Spread, no_spread
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import IntervalUsed
from riada.core.notices import Notice, notice, wording
from riada.core.wording import say
from riada.frequency.arrays import Array
from riada.frequency.uncertainty.bootstrap import bootstrap_points, percentiles

_TOLERABLE_FAILURES = 0.01


def by_bootstrap(problem: Problem, estimate: Estimate) -> Spread:
    model, options = problem.model, problem.options.interval
    if "ml" not in model.family.methods and not is_plain(problem.observed):
        cause = notice("censored_data_unsupported", family=model.family.name)
        used = IntervalUsed(method="none", level=options.level)
        return no_spread(used, len(problem.targets.aep), cause)
    rng = np.random.default_rng(options.seed)
    refit = repeat_estimate(problem, estimate, rng)
    points = bootstrap_points(model, estimate.point, problem.design, refit, options.replicates, rng)
    spread = spread_of_replicates(np.maximum(model.quantiles(points, problem.targets), 0), options)
    if np.isnan(spread.lower).all():
        return spread
    covariance = np.cov(model.parameters(points).T)
    # A held limit is the same in every replicate, but for rounding.
    varies = np.ptp(points, axis=0) > 0
    notices = [*spread.notices, *_doubts(problem, limit_varies=bool(varies[-1]))]
    return replace(spread, covariance=covariance * np.outer(varies, varies), notices=notices)


def _doubts(problem: Problem, limit_varies: bool) -> list[Notice]:
    """Redrawn records inherit the fit's tail, so where that is apt to be too light, so are they."""
    family, method = problem.model.family, problem.options.method
    if family.nested is not None:
        cause, remedy = "may have missed extraordinary floods", say("Set {@interval:profile}.")
    elif family.held and limit_varies:
        cause, remedy = "takes its upper limit from the record", "Give a probable maximum flood."
    elif method == "real_moments" or (
        method == "moments" and family.size == 3 and not family.positive
    ):
        cause = "rests on the flows' skew, which samples understate"
        remedy = wording("bootstrap_unreliable.use_other_method")
    else:
        return []
    return [notice("bootstrap_unreliable", cause=cause, remedy=remedy)]


def spread_of_replicates(values: Array, options: IntervalOptions) -> Spread:
    """`values` (replicates that did not fail, quantiles)."""
    values = values[np.isfinite(values).all(axis=1)]
    failed = options.replicates - len(values)
    used = IntervalUsed(
        method="bootstrap",
        level=options.level,
        replicates=options.replicates,
        failed_replicates=failed,
        seed=options.seed,
    )
    notices = []
    if failed > _TOLERABLE_FAILURES * options.replicates:
        name = "failed_replicates.most" if failed > len(values) else "failed_replicates"
        notices.append(notice(name, failed=failed, replicates=options.replicates))
    if failed > len(values):
        return no_spread(used, values.shape[1], *notices)
    if len(values) * (1 - options.level) / 2 < 2:
        notices.append(
            notice("few_replicates", replicates=len(values), percent=options.level * 100)
        )
    error, lower, upper = percentiles(values, options.level)
    return Spread(used, np.where(error > 0, error, np.nan), lower, upper, notices=notices)
