"""Interval methods `crlb` and `observed`: limits from the Fisher information."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from riada.analyses.fitting.estimate import Estimate
from riada.analyses.fitting.intervals.spread import Spread, no_spread, years_of
from riada.analyses.fitting.problem import Problem
from riada.analyses.fitting.result import IntervalUsed
from riada.analyses.schema import Notice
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
    values = model.quantiles(points, targets)
    published = parameter_covariance(model, points, covariance)
    spreads = []
    for row in range(len(points)):
        if np.isnan(covariance[row]).any():
            nothing = no_spread(used, len(targets.aep))
            spreads.append(replace(nothing, notices=[_no_bound(regular[row])]))
        else:
            spread = symmetric(values[row], errors[row], targets.aep, used, published[row])
            ceiling = points[row, -1] if model.family.held else np.inf
            spreads.append(replace(spread, upper=np.minimum(spread.upper, ceiling)))
    return spreads


def symmetric(
    values: Array,
    errors: Array,
    aep: Array,
    used: IntervalUsed,
    covariance: Array | None = None,
    remedy: str = "interval method profile",
) -> Spread:
    """x ± z se. A quantile that falls among the dry years has no error to give."""
    errors = np.where(errors > 0, errors, np.nan)
    reach = special.ndtri((1 + used.level) / 2) * errors
    doubtful = (reach > values) | (errors > LARGE_RELATIVE_ERROR * values)
    notices = []
    if doubtful.any():
        years = years_of(aep[doubtful])
        cut = ", and a lower limit was cut at 0" if (reach > values).any() else ""
        message = (
            f"For {years} years the standard error is large against the flood itself{cut}. Such "
            "symmetric limits cover less often than stated, mostly by being too low. Ask for "
            f"{remedy}."
        )
        notices.append(Notice(code="crlb_unreliable", message=message))
    return Spread(used, errors, values - reach, values + reach, covariance, notices)


def _no_bound(regular: bool) -> Notice:
    cause = (
        "This record holds no information on some of the parameters"
        if regular
        else "The family is irregular at these parameters (its density does not fade smoothly at "
        "its end point)"
    )
    message = (
        f"{cause}, so there is no Cramér-Rao bound and the limits are null. "
        "Ask for interval method profile."
    )
    return Notice(code="crlb_unreliable", message=message)
