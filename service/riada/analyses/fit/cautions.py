"""Warnings that come from setting a fitted curve beside its record."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.methods import AVERAGE
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import AlternativeOptimum, Quantile
from riada.core.notices import Notice
from riada.core.phrases import figure, listed
from riada.frequency.arrays import Array
from riada.frequency.diagnostics.goodness import chances_of_largest_floods
from riada.frequency.model import Model
from riada.frequency.record import YearTable

SHORT_RECORD_YEARS = 20
FEW_EXACT_FLOODS = 10
IMPLAUSIBLE_MULTIPLE = 10
_SURPRISE = 0.005
_HEADROOM = 0.15
#: Annual exceedance probabilities.
MEDIAN_AND_TOP = np.array([0.5, 1e-7])


def length_cautions(problem: Problem) -> Iterator[Notice]:
    table = problem.observed
    exact = np.count_nonzero(table.exact)
    if problem.options.method != "given" and (
        table.total_years < SHORT_RECORD_YEARS or exact < FEW_EXACT_FLOODS
    ):
        floods = (
            f"with {exact} floods" if table.peak.any() else f"{exact} of them with an exact flow"
        )
        message = (
            f"The record covers {table.total_years} years, {floods}. Rare floods and their limits "
            "are poorly known. Add history, or use a regional fit."
        )
        yield Notice(code="short_record", message=message)


def record_cautions(problem: Problem, quantiles: list[Quantile]) -> Iterator[Notice]:
    """Those that need no more of the curve than its quantiles."""
    table = problem.observed
    floor = problem.low_outliers.threshold if problem.low_outliers else None
    unfitted = 0.0 if problem.small else floor or 0.0
    if low := [figure(q.return_period) for q in quantiles if q.value < unfitted]:
        message = (
            f"For {listed(list(dict.fromkeys(low)))} years the flood lies under the low-outlier "
            f"threshold, {figure(unfitted)}, where the curve is not fitted. Do not use it."
        )
        yield Notice(code="below_low_outlier_threshold", message=message)
    if table.dry_years:
        how = "The part of the curve below zero stands for them; a quantile among them is 0"
        if problem.small:
            how = "They count only as small floods; a quantile among them is 0"
        elif floor:
            how = "They are censored as low outliers"
        elif problem.options.distribution == AVERAGE:
            how = "Each family gives them a probability; a quantile among them is 0"
        elif problem.model.family.positive:
            how = "They have their own probability, zero_probability; a quantile among them is 0"
        elif problem.options.method not in ("ml", "given", "bayes"):
            how = "They enter the moments as zeros; a negative quantile is given as 0"
        message = (
            f"{table.dry_years} of {table.total_years} years have a flow of zero and count as dry. "
            f"{how}. If a zero marks a missing year, remove it."
        )
        yield Notice(code="zero_flows", message=message)
    yield from implausible(quantiles, table.largest_flood)


def cautions(
    problem: Problem,
    estimate: Estimate,
    quantiles: list[Quantile],
    median_and_top: list[float],
    chance_of_largest: float,
) -> Iterator[Notice]:
    """`median_and_top` are the curve's floods at `MEDIAN_AND_TOP`; none if it has a trend."""
    table = problem.observed
    yield from length_cautions(problem)
    yield from record_cautions(problem, quantiles)
    poor_fit = surprise_at(chance_of_largest, table)
    yield from poor_fit
    if not poor_fit and median_and_top and not problem.model.family.held:
        yield from _low_ceiling(table.largest_flood, *median_and_top)
    if not poor_fit and not math.isfinite(estimate.log_likelihood):
        message = (
            "Some observed floods lie outside the range of this curve, so its log-likelihood, AIC "
            "and BIC are null. Method ml always covers the record."
        )
        yield Notice(code="data_outside_support", message=message)


def _low_ceiling(largest: float, median: float, top: float) -> Iterator[Notice]:
    if top - largest < _HEADROOM * (largest - median):
        message = (
            f"This curve levels off at about {figure(top)}, hardly above the largest flood on "
            f"record, {figure(largest)}. Rivers seldom do, so its rare floods may be far too low: "
            "compare with the recommended estimate, or a family that has no upper end."
        )
        yield Notice(code="upper_end_near_record", message=message)


def surprise(model: Model, point: Array, table: YearTable, among: int = 1) -> list[Notice]:
    """The more records are looked at together, the rarer a flood must be to surprise."""
    return surprise_at(chances_of_largest_floods(model, point[None], [table]).item(), table, among)


def surprise_at(chance: float, table: YearTable, among: int = 1) -> list[Notice]:
    if not chance < _SURPRISE / among:
        return []
    odds = "cannot occur" if chance == 0 else f"had a chance of {chance:.1g} of occurring"
    message = (
        f"Under this curve the largest flood, {figure(table.largest_flood)}, {odds} in "
        f"{table.total_years:,} years. The curve probably underestimates rare floods: check that "
        "value, or try a family with a heavier tail."
    )
    return [Notice(code="poor_fit", message=message)]


def implausible(quantiles: Sequence[Quantile], largest_flood: float) -> Iterator[Notice]:
    if far := [q for q in quantiles if q.value > IMPLAUSIBLE_MULTIPLE * largest_flood > 0]:
        first = min(far, key=lambda quantile: quantile.return_period)
        message = (
            f"The {figure(first.return_period)}-year flood, {figure(first.value)}, is "
            f"{figure(round(first.value / largest_flood))} times the largest on record. The "
            "fitted tail may be too heavy: check it against other families and a physical limit."
        )
        yield Notice(code="implausible_quantile", message=message)


def rivalry(
    log_likelihood: float, quantiles: Sequence[Quantile], rivals: Sequence[AlternativeOptimum]
) -> Iterator[Notice]:
    if rivals:
        rarest = max(range(len(quantiles)), key=lambda index: quantiles[index].return_period)
        own = quantiles[rarest]
        other = max(rivals, key=lambda rival: abs(rival.quantiles[rarest].value - own.value))
        message = (
            f"The likelihood has another maximum, only {log_likelihood - other.log_likelihood:.2f} "
            f"lower, whose {figure(own.return_period)}-year flood is "
            f"{figure(other.quantiles[rarest].value)} against {figure(own.value)} here. The data "
            "barely choose between them: see alternative_optima. Profile intervals allow for it."
        )
        yield Notice(code="multiple_optima", message=message)
