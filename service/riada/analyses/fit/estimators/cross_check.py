"""Method `ml` for the TCEV, with one of the papers' optimizers."""

from dataclasses import replace

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.estimators.likelihood import estimate_from
from riada.analyses.fit.problem import Problem, point_of
from riada.core.errors import AnalysisError
from riada.core.notices import notice
from riada.frequency.estimation.cross_checks import cross_check
from riada.frequency.estimation.maximum_likelihood import maximum_likelihood


def by_cross_check(problem: Problem) -> Estimate:
    model, sample, options = problem.model, problem.sample, problem.options
    if options.optimizer == "substitution" and not problem.table.exact.all():
        message = "Successive substitution cannot use censored or dry years. Use optimizer newton."
        raise AnalysisError("censored_data_unsupported", message, "optimizer")
    starts = model.family.starts(sample)
    if options.start is not None:
        starts = point_of(model, options.start, "start")[None, None]
    maxima = cross_check(sample, starts[0], options.optimizer)
    if not maxima.found[0]:
        message = (
            f"Optimizer {options.optimizer} did not converge to an admissible maximum. The record "
            "may have no second component: optimizer newton tells."
        )
        raise AnalysisError("not_converged", message, "optimizer")
    estimate = estimate_from(maxima, 0, problem)
    shortfall = maximum_likelihood(model, sample).values[0] - estimate.log_likelihood
    if not shortfall >= 1e-3:
        return estimate
    lower = notice("lower_maximum", optimizer=options.optimizer, shortfall=shortfall)
    return replace(estimate, notices=[*estimate.notices, lower])
