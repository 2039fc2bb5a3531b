"""Which estimator answers a problem, and how the bootstrap repeats it."""

from collections.abc import Callable, Sequence

import numpy as np

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.estimators.cross_check import by_cross_check
from riada.analyses.fit.estimators.ema import by_ema
from riada.analyses.fit.estimators.given import given
from riada.analyses.fit.estimators.likelihood import by_likelihood
from riada.analyses.fit.estimators.limit import by_limit, limit_rule
from riada.analyses.fit.estimators.moments import by_moments
from riada.analyses.fit.estimators.trend import by_trend
from riada.analyses.fit.problem import Problem
from riada.core.errors import AnalysisError, attempt
from riada.frequency.arrays import Array
from riada.frequency.bulletin17c.skew import regional_weight, station_skew_mse
from riada.frequency.distributions.lp3 import LP3
from riada.frequency.estimation import moments
from riada.frequency.estimation.covariates import fit_with_trend
from riada.frequency.estimation.maximum_likelihood import maximum_likelihood
from riada.frequency.estimation.upper_limit import fit_bounded
from riada.frequency.sample import Sample
from riada.frequency.uncertainty.bootstrap import Estimator


def estimates_of(problems: Sequence[Problem]) -> list[Estimate | AnalysisError]:
    """For problems with the same model and options."""
    if problems[0].options.method == "ema":
        return by_ema(problems)
    if problems[0].options.method not in ("ml", "given"):
        return by_moments(problems)
    one_by_one = _single_estimator(problems[0])
    if one_by_one is None:
        return by_likelihood(problems)
    return [attempt(one_by_one, problem) for problem in problems]


def _single_estimator(problem: Problem) -> Callable[[Problem], Estimate] | None:
    options = problem.options
    if options.method == "given":
        return given
    if problem.model.family.held:
        return by_limit
    if options.covariates:
        return by_trend
    return None if options.optimizer == "newton" else by_cross_check


def repeat_estimate(problem: Problem, estimate: Estimate, rng: np.random.Generator) -> Estimator:
    """Given parameters are estimated by the family's first method."""
    model, options = problem.model, problem.options
    method = model.family.methods[0] if options.method == "given" else options.method
    if (ema := estimate.ema) is not None:
        return lambda sample: LP3.from_moments(ema.refit(sample, rng).moments.T)
    if (regional := options.regional_skew) is not None:

        def weighted(sample: Sample) -> Array:
            """Each replicate's regional skew has an error of its own."""
            points = moments.by_moments(model, sample, method)
            skews = rng.normal(estimate.point[-1], regional.mse**0.5, sample.rows)
            weight = regional_weight(
                station_skew_mse(points[:, -1], sample.exact_count), regional.skew()
            )
            points[:, -1] += weight * (skews - points[:, -1])
            return points

        return weighted
    if method != "ml":
        return lambda sample: moments.by_moments(model, sample, method)
    if model.family.held:
        rule = float(estimate.point[-1]) if options.method == "given" else limit_rule(problem)
        return lambda sample: fit_bounded(model, sample, rule).points
    if options.start is not None:
        starts = estimate.point[None, None]
        return lambda s: maximum_likelihood(model, s, np.tile(starts, (s.rows, 1, 1))).points
    if options.covariates:
        return lambda sample: fit_with_trend(model, sample)[0].points
    return lambda sample: maximum_likelihood(model, sample).points
