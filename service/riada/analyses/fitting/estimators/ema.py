"""Method `ema`: Bulletin 17C."""

from collections.abc import Sequence

import numpy as np

from riada.analyses.fitting.estimate import Estimate, log_likelihood_at
from riada.analyses.fitting.problem import Problem
from riada.analyses.fitting.result import Convergence, Skews
from riada.analyses.schema import Notice
from riada.frequency.bulletin17c.fit import EmaFit, ema_fits
from riada.frequency.distributions.lp3 import LP3
from riada.frequency.errors import AnalysisError


def by_ema(problems: Sequence[Problem]) -> list[Estimate | AnalysisError]:
    """For problems with the same options."""
    regional = problems[0].options.regional_skew
    fits = ema_fits(
        [problem.table for problem in problems],
        [_screened(problem) for problem in problems],
        regional.skew() if regional else None,
    )
    return [
        fit if isinstance(fit, AnalysisError) else _estimate(problem, fit)
        for problem, fit in zip(problems, fits, strict=True)
    ]


def _screened(problem: Problem) -> bool:
    found = problem.low_outliers
    return found is not None and found.method == "mgbt" and found.threshold is not None


def _estimate(problem: Problem, fit: EmaFit) -> Estimate:
    regional = problem.options.regional_skew
    point = LP3.from_moments(np.array([fit.mean, fit.sd, fit.skew]))
    message = (
        f"The skew is held at {fit.skew:.2f}, the lowest that the method allows, so the curve "
        "flattens sharply. Weight it with a regional skew, or compare with another family."
    )
    return Estimate(
        point,
        log_likelihood_at(problem, point),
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
        notices=[Notice(code="parameter_at_bound", message=message)] * fit.skew_at_limit,
        skew=Skews(
            station=fit.station_skew,
            station_mse=fit.station_mse,
            regional=regional.value if regional else None,
            regional_mse=regional.mse if regional else None,
            weighted=fit.skew if regional else None,
        ),
        ema=fit,
    )
