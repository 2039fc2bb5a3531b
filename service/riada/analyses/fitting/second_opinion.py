"""Sets a maximum-likelihood fit's rare floods beside the recommended estimate's limits."""

from collections.abc import Sequence

from riada.analyses.fitting.bayes.member import median_flood
from riada.analyses.fitting.bayes.mixture import mixture_for
from riada.analyses.fitting.request import FitOptions
from riada.analyses.fitting.result import Fit, Quantile
from riada.analyses.record import Record
from riada.analyses.schema import Notice, figure
from riada.frequency.arrays import quietly
from riada.frequency.errors import AnalysisError, attempt

_RARE = 50
_FAR_ABOVE, _FAR_BELOW = 2.0, 1.25
# The 100-year flood's height above the median, over the largest flood's.
_SUSPECT_HEIGHT = 5.0
_SIGNS_OF_A_LOW_CURVE = {"poor_fit", "upper_end_near_record"}


@quietly
def with_second_opinion(fit: Fit, record: Record) -> Fit:
    """The recommended estimate costs many such fits, so it is made only where one is suspect."""
    rare = [row for row in fit.quantiles if row.return_period >= _RARE]
    if not is_comparable(fit) or not rare or not _is_suspect(fit, rare, record):
        return fit
    options = FitOptions(return_periods=[row.return_period for row in rare])
    rows = attempt(lambda: mixture_for(options, record, "rough").quantiles())
    if isinstance(rows, AnalysisError):
        return fit
    return fit.model_copy(update={"warnings": fit.warnings + far_outside(rare, rows)})


def is_comparable(fit: Fit) -> bool:
    """The recommended estimate knows nothing of a trend or of a probable maximum flood."""
    limit = fit.request.upper_limit
    physical = limit is not None and limit.method in ("fixed", "francou_rodier")
    return fit.method == "ml" and not fit.request.covariates and not physical


def _is_suspect(fit: Fit, rare: Sequence[Quantile], record: Record) -> bool:
    if any(warning.code in _SIGNS_OF_A_LOW_CURVE for warning in fit.warnings):
        return True
    largest = fit.record_summary.largest_flood
    if max(row.value for row in rare) < _FAR_ABOVE * largest:
        return False
    median = median_flood(record.table())
    reach = _SUSPECT_HEIGHT * (largest - median)
    return any(row.value - median > reach * (row.return_period / 100) ** 0.5 for row in rare)


def far_outside(rows: Sequence[Quantile], recommended: Sequence[Quantile]) -> list[Notice]:
    """Of the shortest return period at which that happens."""
    for own, other in sorted(zip(rows, recommended, strict=True), key=lambda p: p[0].return_period):
        lower, upper = other.lower or 0.0, other.upper or float("inf")
        if own.return_period >= _RARE and not lower / _FAR_BELOW <= own.value <= _FAR_ABOVE * upper:
            message = (
                f"The {figure(own.return_period)}-year flood, {figure(own.value)}, lies far "
                f"{'below' if own.value < lower else 'above'} the limits of the recommended "
                f"estimate, about {_rounded(lower)} to {_rounded(upper)}. On real rivers that "
                "estimate does better than maximum likelihood. Name no distribution to get it."
            )
            return [Notice(code="far_from_recommended", message=message)]
    return []


def _rounded(flow: float) -> str:
    return figure(float(f"{flow:.2g}"))
