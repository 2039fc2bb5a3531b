"""What any estimation method hands on to the intervals and the answer."""

from dataclasses import dataclass, field

import numpy as np

from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import Convergence, Skews, TrendTests
from riada.core.notices import Notice
from riada.frequency.arrays import Array
from riada.frequency.bulletin17c.fit import EmaFit
from riada.frequency.estimation.likelihood import Likelihood
from riada.frequency.model import Model


@dataclass(frozen=True)
class Estimate:
    """`varying` marks the coordinates that have a sampling variance; the rest count as known.

    `rivals` are other maxima as (point, log-likelihood).
    """

    point: Array
    log_likelihood: float
    parameter_count: int
    varying: Array
    convergence: Convergence | None = None
    rivals: list[tuple[Array, float]] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    trend: TrendTests | None = None
    skew: Skews | None = None
    ema: EmaFit | None = None


def log_likelihood_at(problem: Problem, point: Array) -> float:
    return float(Likelihood(problem.model, problem.sample).values(point[None])[0])


def is_reduced(model: Model, point: Array) -> bool:
    nested = model.family.nested
    return nested is not None and np.array_equal(model.family.embed(point[: nested.size]), point)


def varying_at(model: Model, point: Array) -> Array:
    """What a fit that ended at this point would have estimated."""
    return np.asarray(model.estimated(np.array([is_reduced(model, point)]))[0] & ~model.on_edge)
