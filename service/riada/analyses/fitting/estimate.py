"""What any estimation method hands on to the intervals and the answer."""

from dataclasses import dataclass, field

import numpy as np

from riada.analyses.fitting.problem import Problem, point_of
from riada.analyses.fitting.result import Convergence
from riada.analyses.schema import Notice
from riada.frequency.arrays import Array
from riada.frequency.estimation.likelihood import Likelihood


@dataclass(frozen=True)
class Estimate:
    """`varying` marks the coordinates that have a sampling variance; the rest count as known.

    `rivals` are other maxima as (point, log-likelihood). `reduced`: the nested family answered.
    """

    point: Array
    log_likelihood: float
    parameter_count: int
    varying: Array
    reduced: bool = False
    convergence: Convergence | None = None
    rivals: list[tuple[Array, float]] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)


def log_likelihood_at(problem: Problem, point: Array) -> float:
    return float(Likelihood(problem.model, problem.sample).values(point[None])[0])


def nested_coordinates(problem: Problem) -> Array:
    nested = problem.model.family.nested
    return np.asarray(np.arange(problem.model.size) < (nested.size if nested else 0))


def given(problem: Problem) -> Estimate:
    """Nothing is estimated; intervals show what a record observed like this one could tell."""
    model, family = problem.model, problem.model.family
    point = point_of(model, problem.options.parameters or {}, "parameters")
    nested = nested_coordinates(problem)
    reduced = bool(nested.any()) and np.array_equal(family.embed(point[nested]), point)
    varying = nested if reduced else model.searched
    return Estimate(point, log_likelihood_at(problem, point), int(varying.sum()), varying, reduced)
