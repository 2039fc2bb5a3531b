"""Warnings that come from setting a fitted curve beside its record."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from riada.analyses.fit.estimate import Estimate
from riada.analyses.fit.methods import AVERAGE
from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import AlternativeOptimum, Quantile
from riada.core.notices import Notice, notice, wording
from riada.core.wording import Text
from riada.frequency.arrays import Array
from riada.frequency.diagnostics.goodness import chances_of_largest_floods
from riada.frequency.model import Model, stationary_targets
from riada.frequency.record import YearTable

SHORT_RECORD_YEARS = 20
FEW_EXACT_FLOODS = 10
IMPLAUSIBLE_MULTIPLE = 10
_SURPRISE = 0.005
_HEADROOM = 0.15
_MEDIAN_AND_TOP = stationary_targets([2.0, 1e7])


def length_cautions(problem: Problem) -> Iterator[Notice]:
    table = problem.observed
    exact = np.count_nonzero(table.exact)
    if problem.options.method != "given" and (
        table.total_years < SHORT_RECORD_YEARS or exact < FEW_EXACT_FLOODS
    ):
        name = "short_record.peaks" if table.peak.any() else "short_record"
        yield notice(name, years=table.total_years, floods=int(exact))


def record_cautions(problem: Problem, quantiles: list[Quantile]) -> Iterator[Notice]:
    """Those that need no more of the curve than its quantiles."""
    table = problem.observed
    floor = problem.low_outliers.threshold if problem.low_outliers else None
    unfitted = 0.0 if problem.small else floor or 0.0
    if low := [q.return_period for q in quantiles if q.value < unfitted]:
        yield notice("below_low_outlier_threshold", return_periods=low, threshold=unfitted)
    if table.dry_years:
        how = "below_zero"
        if problem.small:
            how = "as_small"
        elif floor:
            how = "censored"
        elif problem.options.distribution == AVERAGE:
            how = "in_each_family"
        elif problem.model.family.positive:
            how = "apart"
        elif problem.options.method not in ("ml", "given", "bayes"):
            how = "in_moments"
        how = wording(f"zero_flows.{how}")
        yield notice("zero_flows", dry_years=table.dry_years, years=table.total_years, how=how)
    yield from implausible(quantiles, table.largest_flood)


def cautions(
    problem: Problem, estimate: Estimate, quantiles: list[Quantile], chance_of_largest: float
) -> Iterator[Notice]:
    model, table, largest = problem.model, problem.observed, problem.observed.largest_flood
    yield from length_cautions(problem)
    yield from record_cautions(problem, quantiles)
    poor_fit = surprise_at(chance_of_largest, table)
    yield from poor_fit
    if not poor_fit and not model.trend.moves and not model.family.held:
        median, top = model.quantiles(estimate.point, _MEDIAN_AND_TOP).tolist()
        if top - largest < _HEADROOM * (largest - median):
            yield notice("upper_end_near_record", top=top, largest=largest)
    if not poor_fit and not math.isfinite(estimate.log_likelihood):
        yield notice("data_outside_support")


def surprise(model: Model, point: Array, table: YearTable, among: int = 1) -> list[Notice]:
    """The more records are looked at together, the rarer a flood must be to surprise."""
    return surprise_at(chances_of_largest_floods(model, point[None], [table]).item(), table, among)


def surprise_at(chance: float, table: YearTable, among: int = 1) -> list[Notice]:
    if not chance < _SURPRISE / among:
        return []
    odds = "cannot occur" if chance == 0 else f"had a chance of {chance:.1g} of occurring"
    largest, years = table.largest_flood, table.total_years
    return [notice("poor_fit", largest=largest, chance=chance, odds=Text(odds), years=years)]


def implausible(quantiles: Sequence[Quantile], largest_flood: float) -> Iterator[Notice]:
    if far := [q for q in quantiles if q.value > IMPLAUSIBLE_MULTIPLE * largest_flood > 0]:
        first = min(far, key=lambda quantile: quantile.return_period)
        years, times = first.return_period, round(first.value / largest_flood, 0)
        yield notice("implausible_quantile", return_period=years, flood=first.value, times=times)


def rivalry(
    log_likelihood: float, quantiles: Sequence[Quantile], rivals: Sequence[AlternativeOptimum]
) -> Iterator[Notice]:
    if rivals:
        rarest = max(range(len(quantiles)), key=lambda index: quantiles[index].return_period)
        own = quantiles[rarest]
        other = max(rivals, key=lambda rival: abs(rival.quantiles[rarest].value - own.value))
        yield notice(
            "multiple_optima",
            gap=log_likelihood - other.log_likelihood,
            return_period=own.return_period,
            flood=own.value,
            other=other.quantiles[rarest].value,
        )
