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
from riada.core.notices import Notice
from riada.frequency.arrays import Array
from riada.frequency.uncertainty.bootstrap import bootstrap_points, percentiles

_TOLERABLE_FAILURES = 0.01


def by_bootstrap(problem: Problem, estimate: Estimate) -> Spread:
    model, options = problem.model, problem.options.interval
    if "ml" not in model.family.methods and not is_plain(problem.observed):
        message = (
            f"A {model.family.name} cannot be refitted to censored years, so it has no "
            "confidence limits."
        )
        nothing = no_spread(
            IntervalUsed(method="none", level=options.level), len(problem.targets.aep)
        )
        return replace(nothing, notices=[Notice(code="censored_data_unsupported", message=message)])
    rng = np.random.default_rng(options.seed)
    points = bootstrap_points(
        model,
        estimate.point,
        problem.design,
        repeat_estimate(problem, estimate, rng),
        options.replicates,
        rng,
    )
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
        cause, remedy = "may have missed extraordinary floods", "Ask for interval method profile."
    elif family.held and limit_varies:
        cause, remedy = "takes its upper limit from the record", "Give a probable maximum flood."
    elif method == "real_moments" or (
        method == "moments" and family.size == 3 and not family.positive
    ):
        cause, remedy = "rests on the flows' skew, which samples understate", "Use lmoments or ml."
    else:
        return []
    message = (
        f"This fit {cause}, and redrawn records inherit that. The confidence limits cover less "
        f"often than stated, mostly by being too low. {remedy}"
    )
    return [Notice(code="bootstrap_unreliable", message=message)]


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
        outcome = "The confidence limits come from the rest, and may be too narrow."
        if failed > len(values):
            outcome = "That is too many to give confidence limits."
        message = (
            f"{failed:,} of {options.replicates:,} redrawn records could not be fitted. {outcome}"
        )
        notices.append(Notice(code="failed_replicates", message=message))
    if failed > len(values):
        return replace(no_spread(used, values.shape[1]), notices=notices)
    if len(values) * (1 - options.level) / 2 < 2:
        message = (
            f"{len(values):,} replicates hardly reach the tails of a {options.level * 100:g}% "
            "interval, so its confidence limits are rough and too narrow. Ask for more."
        )
        notices.append(Notice(code="few_replicates", message=message))
    error, lower, upper = percentiles(values, options.level)
    return Spread(used, np.where(error > 0, error, np.nan), lower, upper, notices=notices)
