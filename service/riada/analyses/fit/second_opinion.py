"""Sets a maximum-likelihood fit's rare floods beside the recommended estimate's interval."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from riada.analyses.fit.result import Fit, Quantile
from riada.core.notices import Notice, notice
from riada.core.phrases import figure
from riada.core.wording import Text
from riada.frequency.arrays import Array, quietly
from riada.frequency.record import YearTable

_RARE = 50
_FAR_ABOVE, _FAR_BELOW = 2.0, 1.25


def second_opinion(fit: Fit, table: YearTable) -> list[Notice]:
    """The recommended estimate costs dozens of such fits, so a formula stands in for its limits.

    The formula is for annual maxima. A curve that is far too low has the warning `poor_fit` or
    `upper_end_near_record`.
    """
    largest = fit.record_summary.largest_flood
    high = [q for q in fit.quantiles if q.return_period >= _RARE and q.value > _FAR_ABOVE * largest]
    if not high or not is_comparable(fit) or fit.record_summary.peaks:
        return []
    flows = table.upper[table.exact & (table.upper > 0)]
    bounds = above_upper_limits(flows, largest, np.array([row.return_period for row in high]))
    far = [row for row, bound in zip(high, bounds, strict=True) if row.value > bound]
    far.sort(key=lambda row: row.return_period)
    return [_far(row, "above the upper credible limit") for row in far[:1]]


@quietly
def above_upper_limits(flows: Array, largest: float, years: Array) -> Array:
    """As a rule about twice the recommended estimate's upper 95% limits, from the exact flows.

    Those are set by the lognormal on a variable river, and by a heavy tail on a steady one.
    """
    if (count := len(flows)) < 2:
        return np.full(len(years), np.inf)
    logs, median, z = np.log(flows), np.median(flows), -special.ndtri(1 / years)
    doubt = special.stdtrit(count - 1, 0.975) * np.sqrt(1 / count + z**2 / (2 * count - 2))
    lognormal = np.exp(logs.mean() + logs.std(ddof=1) * (z + doubt))
    heavy = median + 3 * (largest - median) * np.sqrt(years / count)
    return np.asarray(1.5 * (years / 100) ** 0.15 * np.maximum(lognormal, heavy))


def is_comparable(fit: Fit) -> bool:
    """The recommended estimate knows nothing of a trend or of a probable maximum flood."""
    physical = (limit := fit.request.upper_limit) is not None and limit.is_physical
    return fit.method == "ml" and not fit.request.covariates and not physical


def far_outside(rows: Sequence[Quantile], recommended: Sequence[Quantile]) -> list[Notice]:
    """Where the recommended estimate is at hand. Of the shortest such return period."""
    for own, other in sorted(zip(rows, recommended, strict=True), key=lambda p: p[0].return_period):
        lower, upper = other.lower or 0.0, other.upper or np.inf
        if own.return_period >= _RARE and own.value < lower / _FAR_BELOW:
            return [_far(own, f"below the lower credible limit, {figure(lower)},")]
        if own.return_period >= _RARE and own.value > upper * _FAR_ABOVE:
            return [_far(own, f"above the upper credible limit, {figure(upper)},")]
    return []


def _far(row: Quantile, where: str) -> Notice:
    return notice(
        "far_from_recommended", return_period=row.return_period, flood=row.value, where=Text(where)
    )
