"""The posteriors of a request's families, weighted into one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from riada.analyses.fit.answer import with_conditions
from riada.analyses.fit.bayes import cautions
from riada.analyses.fit.bayes.ceiling import Ceiling, ceiling_of
from riada.analyses.fit.bayes.member import Member
from riada.analyses.fit.bayes.written import Written, written
from riada.analyses.fit.cautions import length_cautions, record_cautions, surprise_at
from riada.analyses.fit.peak_answer import threshold_cautions
from riada.analyses.fit.population_answer import thin_populations, with_causes
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.result import IntervalUsed, Quantile, Sampling
from riada.core.errors import attempt
from riada.core.notices import Notice, notice
from riada.core.schema import finite
from riada.frequency.arrays import Array
from riada.frequency.bayes.belief import Belief
from riada.frequency.bayes.floods import read_curves
from riada.frequency.bayes.weights import shares_by_large_floods
from riada.frequency.progress import in_steps
from riada.frequency.sampling.draws import ENOUGH_EFFECTIVE_DRAWS, Draws

_METHODS_BY_NEED = ("importance", "tempering", "mcmc")
_MINOR_FAMILY = 0.4


@dataclass(frozen=True)
class Mixture:
    """`problem` has the options of the whole. `left_out` tells of families that failed."""

    problem: Problem
    members: Sequence[Member]
    weights: Array
    ceiling: Ceiling
    left_out: Sequence[Notice]

    @cached_property
    def beliefs(self) -> list[Belief]:
        """A family with an upper limit of its own has a stated one already."""
        limit, stated, _ = self.ceiling
        return [
            member.belief.ended(
                None if stated and member.problem.model.family.held else limit, self.problem.small
            )
            for member in self.members
        ]

    @cached_property
    def belief(self) -> Belief:
        return Belief.mixture(self.beliefs, self.weights)

    def read(
        self, covariates: Array, at: dict[str, float] | None = None, *, apart: bool = False
    ) -> list[Written]:
        """At one row of covariates. With `apart`, each family follows the whole."""
        asked, used = self.problem.options.return_periods, interval_of(self.problem.options)
        reading = read_curves(
            self.beliefs, self.weights, asked, used.level, at=covariates, apart=apart
        )
        parts = (None, *range(len(reading.each)))
        return [written(reading, asked, used, at, part) for part in parts]

    def floods(self, *, apart: bool = False) -> list[Written]:
        """The same, at all that the request asks for."""
        problem = self.problem
        each = [
            self.read(row, at, apart=apart)
            for row, at in zip(problem.covariate_rows, problem.at or (None,), strict=True)
        ]
        whole, *parts = (
            Written(
                with_conditions(problem, [row for own in part for row in own.quantiles]),
                [curve for own in part for curve in own.curves],
            )
            for part in zip(*each, strict=True)
        )
        quantiles = with_causes(problem, whole.quantiles, self.belief.exceedance)
        return [whole._replace(quantiles=quantiles), *parts]

    def sampling(self) -> Sampling:
        return sampling_of(self.members, self.weights)

    def warnings(self, quantiles: list[Quantile], among: int = 1) -> list[Notice]:
        """`among` is how many records are looked at together."""
        problem, members, table = self.problem, self.members, self.problem.observed
        main = compress(members, self.weights > _MINOR_FAMILY)
        [as_large] = self.belief.chances_of_reaching(np.array([table.largest_flood]), table)
        notices = [
            *self.left_out,
            *self.ceiling.notices,
            *cautions.sampler_cautions(self.sampling()),
            *cautions.gauged_conflicts(problem, self.belief),
            *cautions.requested_conflicts(members, self.weights),
            *cautions.region_cautions(members, self.weights),
            *(own for member in main for own in cautions.default_conflicts(member)),
            *(own for member in members for own in cautions.member_cautions(member)),
            *(() if members[0].prior.region else length_cautions(problem)),
            *record_cautions(problem, quantiles),
            *threshold_cautions(problem, quantiles, self.belief.exceedance),
            *thin_populations(problem, quantiles),
            *surprise_at(as_large, table, among),
            *cautions.predictive_cautions(quantiles),
            *problem.notices,
        ]
        return list(dict.fromkeys(notices))


def mixture_of(problem: Problem, members: Sequence[Member]) -> Mixture:
    ceiling = ceiling_of(problem)
    faults = in_steps(lambda member: attempt(member.require_sound), members)
    sound = [member for member, fault in zip(members, faults, strict=True) if fault is None]
    failed = [fault for fault in faults if fault]
    if not sound:
        raise failed[0]
    left_out = [notice("family_left_out", cause=fault.message) for fault in failed]
    weights = _weights(sound)
    if _effective_draws(sound, weights) < ENOUGH_EFFECTIVE_DRAWS:
        sound = [*map(_drawn_for, sound, weights.tolist())]
    whole = replace(problem, model=sound[0].problem.model)
    return Mixture(whole, sound, weights, ceiling, left_out)


def _weights(members: Sequence[Member]) -> Array:
    if len(members) == 1:
        return np.ones(1)
    before = np.array([member.share or 1.0 for member in members])
    return shares_by_large_floods([m.belief for m in members], members[0].problem.observed, before)


def _drawn_for(member: Member, weight: float) -> Member:
    """Again, if it turns out to weigh more than it has draws for."""
    enough = _effective_draws([member], np.ones(1)) >= weight * ENOUGH_EFFECTIVE_DRAWS
    if enough or member.care is None or member.care >= weight:
        return member
    again = replace(member, care=weight)
    return member if attempt(again.require_sound) else again


def interval_of(options: FitOptions) -> IntervalUsed:
    return IntervalUsed(method=options.interval_method, level=options.interval.level)


def _runs(members: Sequence[Member], weights: Array) -> list[tuple[Draws, float]]:
    return [run for own, weight in zip(members, weights, strict=True) for run in own.runs(weight)]


def _effective_draws(members: Sequence[Member], weights: Array) -> float:
    return 1 / sum(share**2 / run.effective for run, share in _runs(members, weights))


def sampling_of(members: Sequence[Member], weights: Array) -> Sampling:
    runs = [run for run, _ in _runs(members, weights)]
    return Sampling(
        method=max((run.method for run in runs), key=_METHODS_BY_NEED.index),
        draws=sum(len(run.weights) for run in runs),
        effective_draws=round(_effective_draws(members, weights)),
        pareto_k=finite(np.fmax.reduce([run.pareto_k for run in runs])),
        seed=members[0].seed,
    )
