"""One family's posterior, from a request."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from riada.analyses.fitting.estimators.limit import limit_rule
from riada.analyses.fitting.prior import PriorOptions
from riada.analyses.fitting.problem import Problem
from riada.analyses.schema import figure, listed
from riada.frequency.arrays import Array
from riada.frequency.bayes.chart import Chart
from riada.frequency.bayes.evidence import Evidence
from riada.frequency.bayes.floods import Belief, belief_of
from riada.frequency.bayes.joint_chart import JointChart
from riada.frequency.bayes.posterior import Care, Posterior, no_posterior, posteriors_of
from riada.frequency.bayes.prior import Normal, Prior
from riada.frequency.distributions.populations import Populations
from riada.frequency.errors import AnalysisError
from riada.frequency.estimation.upper_limit import just_above_highest_flood
from riada.frequency.hierarchy.regressors import SIZE
from riada.frequency.model import stationary_targets
from riada.frequency.record import YearTable
from riada.frequency.sampling.draws import Draws
from riada.frequency.sampling.weighted import percentiles

MOST_UNKNOWNS = 20
#: A posterior with more than this against the smallest scale has collapsed.
PRESSED_SHARE = 0.025
_FEWEST_EFFECTIVE_DRAWS = 200
# A part with less of the posterior than this cannot move a result, however it was drawn.
_IMMATERIAL = 1e-6


@dataclass(frozen=True)
class Member:
    """`share` is the family's probability before this record is seen, where a region gives one."""

    problem: Problem
    chart: Chart
    prior: Prior
    care: Care = "full"
    share: float | None = None

    @property
    def name(self) -> str:
        return self.problem.options.distribution

    @property
    def seed(self) -> int:
        return self.problem.options.seed or self.problem.options.interval.seed

    @cached_property
    def posteriors(self) -> list[Posterior]:
        return posteriors_of(self.chart, self.prior, self.seed, self.care)

    @property
    def belief(self) -> Belief:
        return belief_of(self.posteriors)

    @property
    def own(self) -> Posterior:
        """For a two-component family, given that there is a second component."""
        return self.posteriors[0]

    def runs(self, weight: float = 1.0) -> list[Draws]:
        """The sampler's, for the parts that matter when the family has that weight."""
        shares = zip(self.posteriors, weight * self.belief.shares, strict=True)
        return [part.sampled for part, share in shares if share > _IMMATERIAL]

    def require_sound(self) -> None:
        collapsed = self.own.near_smallest_scale > PRESSED_SHARE and not self.chart.all_blurred
        if collapsed or min(run.effective for run in self.runs()) < _FEWEST_EFFECTIVE_DRAWS:
            raise no_posterior(self.problem.model)

    @cached_property
    def centre(self) -> Array:
        """The point at the posterior's medians."""
        medians = percentiles(self.own.variables, self.own.weights, np.array([0.5]))
        return np.asarray(self.chart.points(medians)[0])


def member_of(problem: Problem, care: Care = "full") -> Member:
    family, evidence = problem.model.family, _evidence(problem)
    chart = (
        JointChart(family, evidence)
        if isinstance(family, Populations)
        else Chart(problem.model, evidence, _fixed_limit(problem))
    )
    member, asked = Member(problem, chart, _prior(problem), care), problem.options.prior
    return _in_region(member, asked) if asked and asked.is_regional else member


def median_flood(table: YearTable) -> float:
    """Of the gauged years' exact flows above zero, if there are any."""
    wet = table.exact & (table.upper > 0)
    gauged = wet & ~table.historical
    return float(np.median(table.upper[gauged if gauged.any() else wet]))


def _in_region(member: Member, asked: PriorOptions) -> Member:
    if (region := asked.region) is None:
        message = "A regional_fit_id needs the service. Give the region's learned as prior.region."
        raise AnalysisError("regional_fit_not_found", message, "prior.regional_fit_id")
    if member.name not in (names := [own.distribution for own in region.families]):
        message = f"The region has learned nothing of the {member.name}, only of {listed(names)}."
        raise AnalysisError("conflicting_fields", message, "prior")
    # A flood in another unit says nothing of its size among the region's.
    comparable = member.problem.record.units == region.units
    size = {SIZE: median_flood(member.problem.observed)} if comparable else {}
    [regressors] = region.columns().of([asked.descriptors | size])
    learned = region.family(member.name)
    prior = replace(member.prior, region=learned.population().of_site(regressors))
    return replace(member, prior=prior, share=learned.weight)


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
