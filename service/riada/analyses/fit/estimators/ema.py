"""Method `ema`: Bulletin 17C."""

from collections.abc import Sequence

import numpy as np

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import Convergence, Skews
from riada.core.errors import AnalysisError
from riada.core.notices import notice
from riada.frequency.arrays import Array
from riada.frequency.bulletin17c.fit import EmaFit, ema_fits
from riada.frequency.distributions.lp3 import LP3
from riada.frequency.estimation.likelihood import Likelihood
from riada.frequency.sample import sample_of


def by_ema(problems: Sequence[Problem]) -> list[Estimate | AnalysisError]:
    """For problems with the same options."""
    regional = problems[0].options.regional_skew
    fits = ema_fits(
        [problem.table for problem in problems],
        [_screened(problem) for problem in problems],
        regional.skew() if regional else None,
    )
    found = [fit for fit in fits if isinstance(fit, EmaFit)]
    solved = [own for own, fit in zip(problems, fits, strict=True) if isinstance(fit, EmaFit)]
    estimates = iter(_estimates(solved, found) if found else ())
    return [fit if isinstance(fit, AnalysisError) else next(estimates) for fit in fits]


def _estimates(problems: Sequence[Problem], fits: Sequence[EmaFit]) -> list[Estimate]:
    points = LP3.from_moments(np.array([[fit.mean, fit.sd, fit.skew] for fit in fits]).T)
    likelihood = Likelihood(problems[0].model, sample_of([own.table for own in problems]))
    return [*map(_estimate, problems, fits, points, likelihood.values(points).tolist())]


def _screened(problem: Problem) -> bool:
    found = problem.low_outliers
    return found is not None and found.method == "mgbt" and found.threshold is not None


def _estimate(problem: Problem, fit: EmaFit, point: Array, log_likelihood: float) -> Estimate:
    regional = problem.options.regional_skew
    return Estimate(
        point,
        log_likelihood,
        LP3.size,
        problem.model.searched,
        convergence=Convergence(
            converged=True,
            optimizer="ema",
            iterations=fit.iterations,
            starts=1,
            gradient_norm=None,
            hessian_definite=None,
            parameters_at_bound=["skew"] * fit.skew_at_limit,
        ),
        notices=[notice("parameter_at_bound.skew", skew=fit.skew)] if fit.skew_at_limit else [],
        skew=Skews(
            station=fit.station_skew,
            station_mse=fit.station_mse,
            regional=regional.value if regional else None,
            regional_mse=regional.mse if regional else None,
            weighted=fit.skew if regional else None,
        ),
        ema=fit,
    )
