"""Method `ema` and its intervals: Bulletin 17C."""

from dataclasses import replace

import numpy as np

from riada.analyses.fitting.estimate import Estimate, log_likelihood_at
from riada.analyses.fitting.intervals import Spread, no_spread, years_of
from riada.analyses.fitting.problem import Problem
from riada.analyses.fitting.result import Convergence, IntervalUsed, Skews
from riada.analyses.schema import Notice
from riada.frequency.bulletin17c.fit import EmaFit, fit_ema
from riada.frequency.bulletin17c.intervals import ema_intervals
from riada.frequency.distributions.lp3 import LP3
from riada.frequency.errors import AnalysisError

_VERY_WIDE = 10


def by_ema(problem: Problem) -> Estimate:
    found, regional = problem.low_outliers, problem.options.regional_skew
    screened = found is not None and found.method == "mgbt" and found.threshold is not None
    fit = fit_ema(problem.table, regional.weighting() if regional else None, screened=screened)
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


def ema_spread(problem: Problem, fit: EmaFit, used: IntervalUsed) -> Spread:
    aep = problem.targets.aep
    try:
        limits = ema_intervals(fit, aep, used.level)
    except AnalysisError as error:
        notice = Notice(code="no_ema_limits", message=error.message)
        return replace(no_spread(used, len(aep)), notices=[notice])
    notices = []
    if (wide := limits.upper > _VERY_WIDE * fit.quantiles(aep)).any():
        message = (
            f"For {years_of(aep[wide])} years the upper limit is over {_VERY_WIDE} times the "
            "flood: this record barely fixes the skew. Give a regional_skew, or add history."
        )
        notices.append(Notice(code="wide_interval", message=message))
    return Spread(
        used, limits.standard_errors, limits.lower, limits.upper, limits.covariance, notices
    )
