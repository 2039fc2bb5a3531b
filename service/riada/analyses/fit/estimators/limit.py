"""Method `ml` for the families with an upper limit."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.estimators.likelihood import estimate_from, no_maximum
from riada.analyses.fit.problem import Problem
from riada.core.errors import AnalysisError
from riada.core.notices import Notice, notice
from riada.core.phrases import figure
from riada.core.wording import Text, say
from riada.frequency.estimation.upper_limit import (
    FARTHEST_GAP,
    NEAREST_GAP,
    LimitRule,
    fit_bounded,
    highest_flood,
)
from riada.records.upper_limit import GIVE_A_PMF, UpperLimit


def limit_rule(problem: Problem) -> LimitRule:
    choice = problem.options.upper_limit or UpperLimit(method="generic_equation")
    if choice.method == "max_observed" or choice.method == "ml":
        return choice.method
    if choice.method == "generic_equation":
        sample = problem.sample
        if (sample.between.upper > sample.values.max()).any():
            message: str = (
                "The generic equation needs the largest flood, but a flood known only by bounds "
                "may be larger than any exact one. "
            ) + GIVE_A_PMF
            raise AnalysisError("largest_flood_unknown", message, "upper_limit")
        return choice.method
    limit = choice.flow(problem.record.units)
    if limit <= (largest := problem.table.largest_flood):
        message = (
            f"The upper limit, {figure(limit)}, is not above the largest flood, {figure(largest)}. "
        ) + say("Raise it, or use {#max_observed}." if problem.model.family.held else "Raise it.")
        field = "upper_limit.value" if choice.value else "upper_limit"
        raise AnalysisError("upper_limit_too_low", message, field)
    return limit


def by_limit(problem: Problem) -> Estimate:
    rule = limit_rule(problem)
    maxima = fit_bounded(problem.model, problem.sample, rule)
    if not maxima.found[0]:
        raise no_maximum(problem)
    estimate = estimate_from(maxima, 0, problem)
    return replace(
        estimate,
        parameter_count=estimate.parameter_count + isinstance(rule, str),
        notices=list(_notices(problem, estimate, rule)),
    )


def limit_at_largest_flood(rule: str) -> Notice:
    how = "is set just above" if rule == "max_observed" else "runs down to"
    return notice("upper_limit_at_largest_flood", how=Text(how), remedy=GIVE_A_PMF)


def _notices(problem: Problem, estimate: Estimate, rule: LimitRule) -> Iterator[Notice]:
    limit = estimate.point[-1]
    pressed = estimate.convergence.parameters_at_bound if estimate.convergence else []
    if "k" in pressed:
        yield notice("reduced_to_gumbel.bounded")
    if pressed:
        yield notice("parameter_at_bound.bounded", parameter=pressed[0])
    if not isinstance(rule, str):
        return
    if limit < highest_flood(problem.sample)[0] * (1 + 2 * NEAREST_GAP):
        yield limit_at_largest_flood(rule)
    elif np.isclose(limit, problem.table.largest_flood * (1 + FARTHEST_GAP), rtol=0.01):
        yield notice("upper_limit_infinite", remedy=GIVE_A_PMF)
    elif problem.options.interval_method in ("crlb", "observed", "profile"):
        yield notice("upper_limit_estimated")
