"""One family's posterior, from a request."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from riada.analyses.fit.bayes.ceiling import stated_limit
from riada.analyses.fit.methods import AVERAGE
from riada.analyses.fit.prior import PriorOptions
from riada.analyses.fit.problem import Problem
from riada.core.errors import AnalysisError
from riada.core.phrases import listed
from riada.core.units import factor
from riada.core.wording import Text, say
from riada.frequency.arrays import Array
from riada.frequency.bayes.belief import Belief
from riada.frequency.bayes.chart import Chart
from riada.frequency.bayes.evidence import Evidence
from riada.frequency.bayes.joint_chart import JointChart
from riada.frequency.bayes.posterior import (
    ALONE,
    Care,
    Posterior,
    belief_of,
    no_posterior,
    posteriors_of,
)
from riada.frequency.bayes.prior import Normal, Prior
from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.populations import Populations
from riada.frequency.estimation.upper_limit import just_above_highest_flood
from riada.frequency.hierarchy.regressors import SIZE
from riada.frequency.model import stationary_targets
from riada.frequency.record import YearTable
from riada.frequency.sampling.draws import Draws
from riada.frequency.sampling.weighted import percentiles

MOST_UNKNOWNS = 20
#: A posterior with more than this against the smallest scale has collapsed.
PRESSED_SHARE = 0.025
# Of the effective draws that would be enough.
_LEAST_SHARE_OF_DRAWS = 0.2
# A part with less of the posterior than this cannot move a result, however it was drawn.
_IMMATERIAL = 1e-6


@dataclass(frozen=True)
class Member:
    """`share` is the family's probability before this record is seen, where a region gives one."""

    problem: Problem
    chart: Chart
    prior: Prior
    care: Care = ALONE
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

    @cached_property
    def belief(self) -> Belief:
        return belief_of(self.posteriors)

    @property
    def own(self) -> Posterior:
        """For a two-component family, given that there is a second component."""
        return self.posteriors[0]

    def runs(self, weight: float = 1.0) -> list[tuple[Draws, float]]:
        """The sampler's, each with its share, of the parts that matter at that weight."""
        shares = zip(self.posteriors, (weight * self.belief.shares).tolist(), strict=True)
        return [(part.sampled, share) for part, share in shares if share > _IMMATERIAL]

    def require_sound(self) -> None:
        collapsed = self.own.near_smallest_scale > PRESSED_SHARE and not self.chart.all_blurred
        few = (run.effective < _LEAST_SHARE_OF_DRAWS * run.enough for run, _ in self.runs())
        if collapsed or any(few):
            raise no_posterior(self.problem.model)

    @cached_property
    def centre(self) -> Array:
        """The point at the posterior's medians."""
        medians = percentiles(self.own.variables.T, self.own.weights, np.array([0.5]))
        return np.asarray(self.chart.points(medians)[0])


def members_of(problem: Problem, precision: float | None = None) -> list[Member]:
    """An average's `precision` is 1. With none, a lone family is drawn far better."""
    options, evidence = problem.options, _evidence(problem)
    each = options.members()
    if options.by_population and not options.families and problem.table.dry_years:
        each = [own for own in each if not FAMILIES[own.distribution].positive] or each
    care: Care = (1.0 if precision is None else precision) / len(each)
    care = ALONE if precision is None and options.distribution != AVERAGE else care
    return [_member(problem.of_family(own), evidence, care) for own in each]


def _member(problem: Problem, evidence: Evidence, care: Care) -> Member:
    family = problem.model.family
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
        message: str = say("A {#regional_fit_id} needs the service.") + Text(
            " Give the region's learned as prior.region.", plain=" Use a region that it has stored."
        )
        raise AnalysisError("regional_fit_not_found", message, "prior.regional_fit_id")
    if member.name not in (names := [own.distribution for own in region.families]):
        message = say(
            "The region has learned nothing of the {own:title}, only of {names:titles}.",
            own=member.name,
            names=names,
        )
        raise AnalysisError("conflicting_fields", message, "prior")
    # A flood in an unknown unit says nothing of its size among the region's.
    times = factor(member.problem.record.units, region.units)
    size = {SIZE: times * median_flood(member.problem.observed)} if times else {}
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
    """Of a family that has one of its own."""
    if (asked := problem.options.upper_limit) is None or asked.sd or not problem.model.family.held:
        return None
    limit = stated_limit(problem)
    return limit.mean if limit else float(just_above_highest_flood(problem.sample)[0])


def _prior(problem: Problem) -> Prior:
    asked, names = problem.options.prior or PriorOptions(), problem.model.parameter_names
    parameters = {name: Normal(own.mean, own.sd) for name, own in asked.parameters.items()}
    # A family with no limit among its parameters is cut at it instead.
    parameters.pop("upper_limit", None)
    if unknown := [name for name in parameters if name not in names]:
        message = f"{unknown[0]} is unknown. This model's parameters are {listed(list(names), 20)}."
        raise AnalysisError("invalid_parameters", message, f"prior.parameters.{unknown[0]}")
    if (limit := stated_limit(problem)) and limit.sd and problem.model.family.held:
        parameters["upper_limit"] = Normal(limit.mean, limit.sd)
    periods = [flood.return_period for flood in asked.quantiles]
    return Prior(
        flat=asked.base == "flat",
        parameters=dict(sorted(parameters.items())),
        floods=[Normal(flood.mean, flood.sd) for flood in asked.quantiles],
        flood_targets=stationary_targets(periods) if periods else None,
    )
