"""Interval method `profile`."""

from dataclasses import replace

import numpy as np

from riada.analyses.fitting.estimate import Estimate
from riada.analyses.fitting.intervals.spread import Spread, years_of
from riada.analyses.fitting.problem import Problem
from riada.analyses.schema import Notice
from riada.frequency.arrays import Array
from riada.frequency.estimation.covariates import SOFTNESS
from riada.frequency.estimation.maximum_likelihood import maximum_likelihood
from riada.frequency.uncertainty.profile import (
    chi_squared_cutoff,
    profile_limits,
    searches_for,
    seeds_of,
)


def by_profile(problem: Problem, estimate: Estimate, information: Spread) -> Spread:
    """Standard errors stay those of `information`."""
    model, sample, targets = problem.model, problem.sample, problem.targets
    best, top, seeds = estimate.point[None], estimate.log_likelihood, estimate.point[None, None]
    maxima = None
    if model.trend.moves and model.family.edge_coordinates:
        model = replace(model, family=model.family.softened(SOFTNESS[2]))
        maxima = maximum_likelihood(model, sample, seeds)
    elif model.family.nested is not None or estimate.rivals:
        maxima = maximum_likelihood(model, sample)  # All of them, also after a `start`.
    if maxima is not None and maxima.found[0]:
        seeds = np.concatenate([seeds, seeds_of(model, sample, maxima)], axis=1)
        top = float(maxima.values[0]) if model != problem.model else max(top, maxima.values[0])
    floors = np.full((1, len(targets.aep)), top - chi_squared_cutoff(information.used.level))
    lower, upper = profile_limits(searches_for(model, sample, best, targets), seeds, floors)
    return with_profile_limits(information, lower[0], upper[0], targets.aep)


def with_profile_limits(information: Spread, lower: Array, upper: Array, aep: Array) -> Spread:
    notices = []
    if np.isinf(upper).any():
        message = (
            f"For {years_of(aep[np.isinf(upper)])} years there is no upper confidence limit: the "
            "record cannot rule out far larger floods, too rare to have been seen or measured. "
            "Historical evidence with magnitudes, or a regional fit, can give one."
        )
        notices.append(Notice(code="no_profile_limit", message=message))
    if (unsettled := np.isnan(lower) | np.isnan(upper)).any():
        message = (
            f"For {years_of(aep[unsettled])} years the search for a confidence limit did not "
            "settle, so it is null. Ask for interval method bootstrap."
        )
        notices.append(Notice(code="no_profile_limit", message=message))
    if np.isnan(information.standard_error).all():
        message = (
            "There is no Cramér-Rao bound here, so standard errors are null. The confidence limits "
            "hold."
        )
        notices.append(Notice(code="no_standard_error", message=message))
    return replace(information, lower=lower, upper=upper, notices=notices)
