"""Methods `lmoments`, `moments` and `real_moments`."""

from collections.abc import Sequence

import numpy as np

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.estimators.trend import slope_tests
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import Skews, TrendTests
from riada.core.errors import AnalysisError, attempt
from riada.core.notices import Notice, notice
from riada.core.schema import finite
from riada.core.wording import say
from riada.frequency.arrays import Array
from riada.frequency.bulletin17c.skew import station_skew_mse, weighted_skew
from riada.frequency.distributions.wakeby import WAKEBY
from riada.frequency.estimation.covariates import regress
from riada.frequency.estimation.likelihood import Likelihood
from riada.frequency.estimation.moments import by_moments as solve
from riada.frequency.estimation.moments import gauged_flows
from riada.frequency.model import Model
from riada.frequency.record import YearTable
from riada.frequency.sample import sample_of


def by_moments(problems: Sequence[Problem]) -> list[Estimate | AnalysisError]:
    """Problems with the same model and options, solved together."""
    refusals = [attempt(_require_plain_record, problem) for problem in problems]
    plain = [problem for problem, refusal in zip(problems, refusals, strict=True) if not refusal]
    solved = iter(_estimates(plain) if plain else ())
    return [refusal or next(solved) for refusal in refusals]


def _estimates(problems: list[Problem]) -> list[Estimate | AnalysisError]:
    model, options = problems[0].model, problems[0].options
    sample = sample_of([problem.table for problem in problems])
    points = solve(model, sample, options.method)
    found = np.asarray(np.isfinite(points).all(axis=1))
    skews: list[Skews | None] = [None] * len(problems)
    if regional := options.regional_skew:
        for row in np.flatnonzero(found):
            station, years = points[row, -1], sample.exact_count[row]
            points[row, -1] = weighted_skew(station, years, regional.skew())
            skews[row] = Skews(
                station=station,
                station_mse=float(station_skew_mse(station, years)),
                regional=regional.value,
                regional_mse=regional.mse,
                weighted=points[row, -1],
            )
    log_likelihoods = Likelihood(model, sample).values(points).tolist()

    def estimate(row: int) -> Estimate | AnalysisError:
        if not found[row]:
            message = say(
                "No {name:title} has the moments of this record. Choose another family or method.",
                name=options.distribution,
            )
            return AnalysisError("no_solution", message, "method")
        point = points[row]
        notices = fallback_notices(model, point)
        return Estimate(
            point,
            log_likelihoods[row],
            3 if notices else model.size,
            model.searched,
            notices=notices,
            skew=skews[row],
            trend=_regression_tests(problems[row], point) if model.trend.moves else None,
        )

    return [estimate(row) for row in range(len(problems))]


def fallback_notices(model: Model, point: Array) -> list[Notice]:
    return [notice("reduced_to_gpa")] if model.family is WAKEBY and WAKEBY.fell_back(point) else []


def is_plain(observed: YearTable) -> bool:
    """Whether moments can use every year."""
    return not np.count_nonzero(observed.historical | ~observed.exact)


def _require_plain_record(problem: Problem) -> None:
    options = problem.options
    if is_plain(problem.observed):
        return
    able = "{#ml}" + " or {#ema}" * (options.distribution == "lp3")
    if "ml" not in problem.model.family.methods:
        able += " with another family, such as {#gev}"
    message = say(
        "A fit by {method:title} cannot use censored years or periods, and leaving them out would "
        "bias the result. Use {able}.",
        method=options.method,
        able=say(able),
    )
    raise AnalysisError("censored_data_unsupported", message, "method")


def _regression_tests(problem: Problem, point: Array) -> TrendTests:
    fit, whitening = regress(*gauged_flows(problem.sample)), problem.model.trend.whitening
    variances = np.diag(whitening @ fit.covariance[0, 1:, 1:] @ whitening.T)
    slopes = slope_tests(problem, point, variances, fit.degrees_of_freedom[0])
    return TrendTests(slopes=slopes, r_squared=finite(fit.r_squared[0]))
