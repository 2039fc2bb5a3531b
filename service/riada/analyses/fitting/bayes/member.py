"""One family's posterior, from a request."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riada.analyses.fitting.estimators.limit import limit_rule
from riada.analyses.fitting.prior import PriorOptions
from riada.analyses.fitting.problem import Problem
from riada.analyses.schema import figure, listed
from riada.frequency.arrays import Array
from riada.frequency.bayes.chart import Chart
from riada.frequency.bayes.evidence import Evidence
from riada.frequency.bayes.floods import Belief
from riada.frequency.bayes.posterior import Posterior, posteriors_of
from riada.frequency.bayes.prior import Normal, Prior
from riada.frequency.errors import AnalysisError
from riada.frequency.estimation.upper_limit import just_above_highest_flood
from riada.frequency.model import stationary_targets
from riada.frequency.sampling.weighted import percentiles

MOST_UNKNOWNS = 20


@dataclass(frozen=True)
class Member:
    problem: Problem
    chart: Chart
    prior: Prior

    @property
    def seed(self) -> int:
        return self.problem.options.seed or self.problem.options.interval.seed

    @cached_property
    def belief(self) -> Belief:
        return Belief.by_evidence(posteriors_of(self.chart, self.prior, self.seed))

    @property
    def own(self) -> Posterior:
        """For a two-component family, given that there is a second component."""
        return self.belief.parts[0]

    @cached_property
    def centre(self) -> Array:
        """The point at the posterior's medians."""
        medians = percentiles(self.own.variables, self.own.weights, np.array([0.5]))
        return np.asarray(self.chart.points(medians)[0])


def member_of(problem: Problem) -> Member:
    chart = Chart(problem.model, _evidence(problem), _fixed_limit(problem))
    return Member(problem, chart, _prior(problem))


def _evidence(problem: Problem) -> Evidence:
    record = problem.record
    ratings = sorted(own.rating() for own in record.rating_errors if own.error)
    evidence = Evidence(problem.table, [period.period() for period in record.periods], ratings)
    if len(evidence.unknowns) > MOST_UNKNOWNS:
        message = (
            f"The record has {len(evidence.unknowns)} rating errors, uncertain thresholds and "
            f"uncertain starts, and a fit takes {MOST_UNKNOWNS}. Join neighbouring ones."
        )
        field = "rating_errors" if 2 * len(ratings) > len(evidence.unknowns) else "periods"
        raise AnalysisError("limit_exceeded", message, f"record.{field}")
    return evidence


def _fixed_limit(problem: Problem) -> float | None:
    if problem.options.upper_limit is None:
        return None
    rule = limit_rule(problem)
    return float(just_above_highest_flood(problem.sample)[0] if isinstance(rule, str) else rule)


def _prior(problem: Problem) -> Prior:
    asked, names = problem.options.prior or PriorOptions(), problem.model.parameter_names
    if unknown := [name for name in asked.parameters if name not in names]:
        message = f"{unknown[0]} is unknown. This model's parameters are {listed(list(names), 20)}."
        raise AnalysisError("invalid_parameters", message, f"prior.parameters.{unknown[0]}")
    limit, largest = asked.parameters.get("upper_limit"), problem.table.largest_flood
    if limit and limit.mean <= largest:
        message = (
            f"The probable maximum flood, {figure(limit.mean)}, is not above the largest flood, "
            f"{figure(largest)}. Raise it."
        )
        raise AnalysisError("upper_limit_too_low", message, "prior.parameters.upper_limit.mean")
    periods = [flood.return_period for flood in asked.quantiles]
    return Prior(
        flat=asked.base == "flat",
        parameters={n: Normal(own.mean, own.sd) for n, own in sorted(asked.parameters.items())},
        floods=[Normal(flood.mean, flood.sd) for flood in asked.quantiles],
        flood_targets=stationary_targets(periods) if periods else None,
    )
