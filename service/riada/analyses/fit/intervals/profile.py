"""Interval method `profile`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.intervals.spread import Spread, years_of
from riada.analyses.fit.intervals.work import is_too_much_work, may_fall_back
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import IntervalUsed
from riada.core.notices import Notice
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
_TOO_MUCH_WORK = (
    "Profile limits of so many floods would take long",
    "Ask for fewer return periods, or choose interval method profile, which may need a job.",
)
_UNSETTLED = (
    "The search for a profile limit did not settle",
    "Choose interval method profile to get those that did, or use the recommended estimate.",
)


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
            return _in_place_of_profile(bound, *_TOO_MUCH_WORK)
        if may_fall_back(options) and np.isnan(limits).any() and np.isfinite(bound.upper).any():
            return _in_place_of_profile(bound, *_UNSETTLED)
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


def _in_place_of_profile(bound: Spread, cause: str, remedy: str) -> Spread:
    message = (
        f"{cause}, so these are the Cramér-Rao confidence limits, which may cover less often than "
        f"stated. {remedy}"
    )
    return replace(bound, notices=[Notice(code="crlb_fallback", message=message), *bound.notices])


def with_profile_limits(information: Spread, lower: Array, upper: Array, aep: Array) -> Spread:
    """The warnings of `information` are dropped: its limits are no longer the main ones."""
    notices = []
    if np.isinf(upper).any():
        message = (
            f"For {years_of(aep[np.isinf(upper)])} years there is no upper confidence limit: the "
            "record cannot rule out far larger floods, too rare to have been seen or measured. "
            "Historical evidence with magnitudes, or a regional fit, can give one."
        )
        notices.append(Notice(code="no_profile_limit", message=message))
    if (unsettled := np.isnan(lower) | np.isnan(upper)).any():
        message = (
            f"For {years_of(aep[unsettled])} years the search for a confidence limit did not "
            "settle, so it is null. Ask for interval method bootstrap."
        )
        notices.append(Notice(code="no_profile_limit", message=message))
    if np.isnan(information.standard_error).all():
        message = (
            "There is no Cramér-Rao bound here, so standard errors are null. The confidence limits "
            "hold."
        )
        notices.append(Notice(code="no_standard_error", message=message))
    used = IntervalUsed(method="profile", level=information.used.level)
    return replace(information, used=used, lower=lower, upper=upper, notices=notices)
