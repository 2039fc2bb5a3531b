"""Interval methods `crlb` and `observed`: limits from the Fisher information."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.intervals.spread import Spread, no_spread, years_of
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import IntervalUsed
from riada.core.notices import Notice, notice, wording
from riada.core.wording import Text
from riada.frequency.arrays import Array
from riada.frequency.distributions.family import coordinates
from riada.frequency.sample import sample_of
from riada.frequency.uncertainty.delta import (
    invert_information,
    parameter_covariance,
    quantile_variances,
)
from riada.frequency.uncertainty.information import expected_information, observed_information

# Past this ratio of standard error to quantile, the estimate is too skewed for ± z se.
LARGE_RELATIVE_ERROR = 0.4


def by_information(
    problems: Sequence[Problem], estimates: Sequence[Estimate], used: IntervalUsed
) -> list[Spread]:
    """For problems with the same model and options."""
    model, targets = problems[0].model, problems[0].targets
    points = np.array([estimate.point for estimate in estimates])
    if used.method == "observed":
        information = observed_information(model, points, sample_of([p.table for p in problems]))
    else:
        information = expected_information(model, points, [p.design for p in problems])
    covariance = invert_information(information, np.array([e.varying for e in estimates]))
    regular = model.family.regular(coordinates(points))[:, 0]
    covariance[~regular] = np.nan
    errors = np.sqrt(quantile_variances(model, points, covariance, targets))
    published = parameter_covariance(model, points, covariance)
    remedy = "use_profile" if problems[0].options.method == "ml" else "use_bootstrap"
    spreads = symmetric(
        model.quantiles(points, targets), errors, targets.aep, used, published, remedy
    )
    if model.family.held:
        for spread, ceiling in zip(spreads, points[:, -1], strict=True):
            np.minimum(spread.upper, ceiling, out=spread.upper)
    for row in set(np.isnan(covariance).nonzero()[0].tolist()):
        cause = "crlb_unreliable.no_information" if regular[row] else "crlb_unreliable.irregular"
        found = notice(cause, remedy=wording(f"crlb_unreliable.{remedy}"))
        spreads[row] = no_spread(used, len(targets.aep), found)
    return spreads


def symmetric(
    values: Array,
    errors: Array,
    aep: Array,
    used: IntervalUsed,
    covariances: Array | None = None,
    remedy: str = "use_profile",
) -> list[Spread]:
    """x ± z se, for each row. A quantile that falls among the dry years has no error to give."""
    errors = np.where(errors > 0, errors, np.nan)
    reach = special.ndtri((1 + used.level) / 2) * errors
    lower, upper, cut = values - reach, values + reach, reach > values
    doubtful = cut | (errors > LARGE_RELATIVE_ERROR * values)
    return [
        Spread(
            used,
            errors[row],
            lower[row],
            upper[row],
            None if covariances is None else covariances[row],
            [_too_skewed(aep[doubts], cut[row].any(), remedy)] if doubts.any() else [],
        )
        for row, doubts in enumerate(doubtful)
    ]


def _too_skewed(aep: Array, was_cut: bool, remedy: str) -> Notice:
    cut = ", and a lower confidence limit was cut at 0" if was_cut else ""
    way = wording(f"crlb_unreliable.{remedy}")
    return notice("crlb_unreliable", return_periods=years_of(aep), cut=Text(cut), remedy=way)
