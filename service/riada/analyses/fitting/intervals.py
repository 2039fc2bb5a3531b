"""Standard errors and limits from the Fisher information."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from riada.analyses.fitting.estimate import Estimate
from riada.analyses.fitting.problem import Problem
from riada.analyses.fitting.result import IntervalUsed, Quantile
from riada.analyses.schema import Notice, figure, finite, listed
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


@dataclass(frozen=True)
class Spread:
    """One value a quantile, NaN for none. `covariance` is of the published parameters."""

    used: IntervalUsed
    standard_error: Array
    lower: Array
    upper: Array
    covariance: Array | None = None
    notices: list[Notice] = field(default_factory=list)


def no_spread(used: IntervalUsed, count: int) -> Spread:
    nothing = np.full(count, np.nan)
    return Spread(used, nothing, nothing, nothing)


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


def years_of(aep: Array) -> str:
    return listed([figure(1 / chance) for chance in dict.fromkeys(aep.tolist())])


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


def quantile_rows(
    return_periods: Sequence[float], values: Array, spread: Spread | None = None, floor: float = 0.0
) -> list[Quantile]:
    """Flows cannot be negative, so values and limits are cut at `floor`."""
    flows = np.maximum(values, floor).tolist()
    if spread is None:
        errors = lower = upper = [np.nan] * len(flows)
    else:
        errors = spread.standard_error.tolist()
        lower, upper = np.maximum([spread.lower, spread.upper], floor).tolist()
    return [
        Quantile(
            return_period=years,
            aep=1 / years,
            value=value,
            standard_error=finite(error),
            lower=finite(low),
            upper=finite(high),
        )
        for years, value, error, low, high in zip(
            return_periods, flows, errors, lower, upper, strict=True
        )
    ]
