"""Method `ml` with covariates, and the tests of their slopes."""

from dataclasses import replace

import numpy as np
from scipy import special

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.estimators.likelihood import estimate_from, no_maximum
from riada.analyses.fit.problem import Problem, point_of
from riada.analyses.fit.result import LikelihoodRatio, Slope, TrendTests
from riada.core.notices import notice
from riada.core.schema import finite
from riada.frequency.arrays import Array
from riada.frequency.estimation.covariates import fit_with_trend
from riada.frequency.estimation.maximum_likelihood import maximum_likelihood
from riada.frequency.uncertainty.delta import invert_information, parameter_covariance
from riada.frequency.uncertainty.information import observed_information


def by_trend(problem: Problem) -> Estimate:
    model, sample, start = problem.model, problem.sample, problem.options.start
    maxima, stationary = fit_with_trend(model, sample)
    if start is not None:
        maxima = maximum_likelihood(model, sample, point_of(model, start, "start")[None, None])
    if not maxima.found[0]:
        raise no_maximum(problem)
    estimate = estimate_from(maxima, 0, problem)
    notices, ratio = list(estimate.notices), None
    if model.family.edge_coordinates:
        notices.append(notice("parameter_at_bound.trend"))
    elif stationary.found[0]:
        statistic = max(2 * (estimate.log_likelihood - stationary.values[0]), 0.0)
        ratio = LikelihoodRatio(
            statistic=statistic,
            degrees_of_freedom=len(model.trend.moves),
            p_value=special.chdtrc(len(model.trend.moves), statistic),
            stationary_log_likelihood=stationary.values[0],
        )
    points = estimate.point[None]
    covariance = invert_information(
        observed_information(model, points, sample), estimate.varying[None]
    )
    variances = np.diag(parameter_covariance(model, points, covariance)[0])[model.family.size :]
    tests = TrendTests(
        slopes=slope_tests(problem, estimate.point, variances, np.inf), likelihood_ratio=ratio
    )
    return replace(estimate, trend=tests, notices=notices)


def slope_tests(problem: Problem, point: Array, variances: Array, freedom: float) -> list[Slope]:
    """Student's t; with infinite `freedom`, Wald's z."""
    model = problem.model
    values = model.parameters(point)[model.family.size :]
    errors = np.sqrt(np.where(variances > 0, variances, np.nan))
    return [
        Slope(
            parameter=name,
            value=value,
            standard_error=finite(error),
            statistic=finite(value / error),
            p_value=finite(2 * special.stdtr(freedom, -abs(value / error))),
        )
        for name, value, error in zip(model.trend.names, values, errors, strict=True)
    ]
