"""Method `given`."""

import numpy as np

from riada.analyses.fit.estimate import Estimate, is_reduced, log_likelihood_at
from riada.analyses.fit.problem import Problem, point_of
from riada.core.errors import AnalysisError


def given(problem: Problem) -> Estimate:
    """Nothing is estimated; intervals show what a record observed like this one could tell."""
    model = problem.model
    point = point_of(model, problem.options.parameters or {}, "parameters")
    if model.family.held and point[-1] <= problem.table.largest_flood:
        message = (
            f"The upper limit is not above the largest flood, {problem.table.largest_flood:g}."
        )
        raise AnalysisError("upper_limit_too_low", message, "parameters.upper_limit")
    estimated = model.estimated(np.array([is_reduced(model, point)]))[0]
    count, varying = int(estimated.sum()), estimated & ~problem.on_edge(point)
    return Estimate(point, log_likelihood_at(problem, point), count, varying)
