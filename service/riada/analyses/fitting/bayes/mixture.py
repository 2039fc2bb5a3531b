"""The posteriors of a request's families, weighted into one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from riada.analyses.fitting.answer import periods_of, require_finite, with_conditions
from riada.analyses.fitting.bayes import cautions
from riada.analyses.fitting.bayes.member import Member, member_of
from riada.analyses.fitting.cautions import length_cautions, record_cautions, surprise_at
from riada.analyses.fitting.intervals.spread import Spread, quantile_rows
from riada.analyses.fitting.peak_answer import threshold_cautions
from riada.analyses.fitting.population_answer import thin_populations, with_causes
from riada.analyses.fitting.problem import Problem, prepare
from riada.analyses.fitting.request import FitOptions
from riada.analyses.fitting.result import IntervalUsed, Quantile, Sampling
from riada.analyses.record import Record
from riada.analyses.schema import Notice, finite
from riada.frequency.arrays import Array
from riada.frequency.bayes.floods import Belief, shares_by_large_floods
from riada.frequency.bayes.posterior import Care
from riada.frequency.distributions import FAMILIES
from riada.frequency.errors import attempt
from riada.frequency.model import Targets
from riada.frequency.progress import in_steps

_METHODS_BY_NEED = ("importance", "tempering", "mcmc")
_MINOR_FAMILY = 0.4


@dataclass(frozen=True)
class Mixture:
    """`problem` has the options of the whole. `left_out` tells of families that failed."""

    problem: Problem
    members: Sequence[Member]
    weights: Array
    left_out: Sequence[Notice]

    @cached_property
    def belief(self) -> Belief:
        return Belief.mixture([member.belief for member in self.members], self.weights)

    def quantiles(self) -> list[Quantile]:
        rows = quantiles_of(self.problem, self.belief)
        return with_causes(self.problem, rows, self.belief.exceedance)

    def sampling(self) -> Sampling:
        return sampling_of(self.members, self.weights)

    def warnings(self, quantiles: list[Quantile], among: int = 1) -> list[Notice]:
        """`among` is how many records are looked at together."""
        problem, members, table = self.problem, self.members, self.problem.observed
        main = [
            m for m, weight in zip(members, self.weights, strict=True) if weight > _MINOR_FAMILY
        ]
        notices = [
            *self.left_out,
            *cautions.sampler_cautions(self.sampling()),
            *cautions.gauged_conflicts(problem, self.belief),
            *cautions.requested_conflicts(members, self.weights),
            *cautions.region_cautions(members, self.weights),
            *(notice for member in main for notice in cautions.default_conflicts(member)),
            *(notice for member in members for notice in cautions.member_cautions(member)),
            *(() if members[0].prior.region else length_cautions(problem)),
            *record_cautions(problem, quantiles),
            *threshold_cautions(problem, quantiles, self.belief.exceedance),
            *thin_populations(problem, quantiles),
            *surprise_at(self.belief.chance_of_largest_flood(table), table, among),
            *cautions.predictive_cautions(quantiles),
            *problem.notices,
        ]
        return list(dict.fromkeys(notices))


def mixture_for(options: FitOptions, record: Record, care: Care = "full") -> Mixture:
    members = options.members()
    if options.by_population and not options.families and options.used(record).table().dry_years:
        members = [own for own in members if not FAMILIES[own.distribution].positive] or members
    return mixture_of(options, [member_of(prepare(each, record), care) for each in members])


def mixture_of(options: FitOptions, members: Sequence[Member]) -> Mixture:
    faults = in_steps(lambda member: attempt(member.require_sound), members)
    sound = [member for member, fault in zip(members, faults, strict=True) if fault is None]
    failed = [fault for fault in faults if fault]
    if not sound:
        raise failed[0]
    messages = [f"The average leaves out one family. {fault.message}" for fault in failed]
    left_out = [Notice(code="family_left_out", message=message) for message in messages]
    return Mixture(replace(sound[0].problem, options=options), sound, _weights(sound), left_out)


def _weights(members: Sequence[Member]) -> Array:
    if len(members) == 1:
        return np.ones(1)
    if members[0].share is None:
        return shares_by_large_floods([m.belief for m in members], members[0].problem.observed)
    return special.softmax([np.log(m.share or 0.0) + m.own.log_evidence for m in members])


def interval_of(options: FitOptions) -> IntervalUsed:
    return IntervalUsed(method=options.interval_method, level=options.interval.level)


def quantiles_of(problem: Problem, belief: Belief) -> list[Quantile]:
    rows = bayesian_rows(belief, problem.targets, interval_of(problem.options), periods_of(problem))
    return with_conditions(problem, rows)


def bayesian_rows(
    belief: Belief, targets: Targets, used: IntervalUsed, return_periods: Sequence[float]
) -> list[Quantile]:
    floods = belief.floods(targets, used.level)
    require_finite(np.array([floods.predictive, floods.median]))
    errors = np.where(floods.spread > 0, floods.spread, np.nan)
    spread = Spread(used, errors, floods.lower, floods.upper)
    rows = quantile_rows(
        return_periods, floods.predictive, None if used.method == "none" else spread
    )
    return [
        row.model_copy(update={"median": median})
        for row, median in zip(rows, floods.median.tolist(), strict=True)
    ]


def sampling_of(members: Sequence[Member], weights: Array) -> Sampling:
    runs = [
        run for member, weight in zip(members, weights, strict=True) for run in member.runs(weight)
    ]
    worst = min(runs, key=lambda run: run.effective)
    return Sampling(
        method=max((run.method for run in runs), key=_METHODS_BY_NEED.index),
        draws=len(worst.weights),
        effective_draws=round(worst.effective),
        pareto_k=finite(np.fmax.reduce([run.pareto_k for run in runs])),
        seed=members[0].seed,
    )
