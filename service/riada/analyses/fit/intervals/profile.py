"""Interval method `profile`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.intervals.spread import Spread, years_of
from riada.analyses.fit.intervals.work import is_too_much_work, may_fall_back
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import IntervalUsed
from riada.core.notices import notice
from riada.frequency.arrays import Array
from riada.frequency.estimation.covariates import SOFTNESS
from riada.frequency.estimation.maximum_likelihood import maximum_likelihood
from riada.frequency.sample import sample_of
from riada.frequency.uncertainty.profile import (
    Limits,
    chi_squared_cutoff,
    profile_limits,
    searches_for,
    seeds_of,
)

# Floods times quantiles. It bounds the memory of the records that are searched together.
_TERMS_AT_ONCE = 40_000


def by_profile(
    problems: Sequence[Problem], estimates: Sequence[Estimate], bounds: Sequence[Spread]
) -> list[Spread]:
    """For problems with the same model and options. Standard errors stay those of `bounds`."""
    options, aep = problems[0].options, problems[0].targets.aep
    rows = [i for i, own in enumerate(problems) if not is_too_much_work(options, own.record)]
    width = max(len(own.table.years) for own in problems)
    step = max(_TERMS_AT_ONCE // (width * len(aep)), 1)
    found: dict[int, tuple[Array, Array]] = {}
    for first in range(0, len(rows), step):
        some = rows[first : first + step]
        lower, upper = _limits([problems[i] for i in some], [estimates[i] for i in some])
        found |= {row: (lower[i], upper[i]) for i, row in enumerate(some)}

    def spread(bound: Spread, limits: tuple[Array, Array] | None) -> Spread:
        if limits is None:
            return replace(bound, notices=[notice("crlb_fallback.slow"), *bound.notices])
        if may_fall_back(options) and np.isnan(limits).any() and np.isfinite(bound.upper).any():
            return replace(bound, notices=[notice("crlb_fallback.unsettled"), *bound.notices])
        return with_profile_limits(bound, *limits, aep)

    return [spread(bound, found.get(row)) for row, bound in enumerate(bounds)]


def _limits(problems: Sequence[Problem], estimates: Sequence[Estimate]) -> Limits:
    model, targets = problems[0].model, problems[0].targets
    sample = sample_of([own.table for own in problems])
    best = np.array([own.point for own in estimates])
    top, seeds = np.array([own.log_likelihood for own in estimates]), best[:, None]
    if softened := bool(model.trend.moves and model.family.edge_coordinates):
        model = replace(model, family=model.family.softened(SOFTNESS[2]))
    again = np.array([softened or bool(model.family.nested or own.rivals) for own in estimates])
    if again.any():
        # All the maxima, also after a `start`.
        maxima = maximum_likelihood(model, sample, seeds if softened else None)
        again &= maxima.found
        others = np.where(again[:, None, None], seeds_of(model, sample, maxima), np.nan)
        seeds = np.concatenate([seeds, others], axis=1)
        top = np.where(again, maxima.values if softened else np.fmax(top, maxima.values), top)
    floors = top - chi_squared_cutoff(problems[0].options.interval.level)
    searches = searches_for(model, sample, best, targets)
    return profile_limits(searches, seeds, floors[:, None].repeat(len(targets.aep), axis=1))


def with_profile_limits(information: Spread, lower: Array, upper: Array, aep: Array) -> Spread:
    """The warnings of `information` are dropped: its limits are no longer the main ones."""
    notices = []
    if (endless := np.isinf(upper)).any():
        notices.append(notice("no_profile_limit", return_periods=years_of(aep[endless])))
    if (lost := np.isnan(lower) | np.isnan(upper)).any():
        notices.append(notice("no_profile_limit.unsettled", return_periods=years_of(aep[lost])))
    if np.isnan(information.standard_error).all():
        notices.append(notice("no_standard_error"))
    used = IntervalUsed(method="profile", level=information.used.level)
    return replace(information, used=used, lower=lower, upper=upper, notices=notices)
