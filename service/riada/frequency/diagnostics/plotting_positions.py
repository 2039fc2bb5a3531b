"""Empirical exceedance probabilities, with thresholds (Hirsch and Stedinger, 1987)."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.record import YearTable

CUNNANE = 0.4
WEIBULL = 0.0


class Positions(NamedTuple):
    """For the table's `rows` that are floods: the position, and its range if ranks are unknown."""

    rows: Array
    aep: Array
    least: Array
    greatest: Array


def plotting_positions(table: YearTable, constant: float | None = None) -> Positions:
    """By default Cunnane's; with thresholds, the E formula of Francés (1995, annex A).

    Floods known by bounds are ranked twice, all at their lower and all at their upper ends.
    """
    quiet = table.lower == -np.inf
    if constant is None:
        constant = WEIBULL if quiet.any() else CUNNANE
    rows = np.flatnonzero(~quiet)
    lower, upper, count = table.lower[rows], table.upper[rows], table.floods[rows]
    thresholds = table.upper[quiet], table.years[quiet]
    rank = partial(_rank_by_rates, table.years[rows]) if table.peak.any() else _rank
    first, last = rank(lower, count, *thresholds, constant)
    if (lower == upper).all():
        return Positions(rows, first, first, first)
    high_first, high_last = rank(upper, count, *thresholds, constant)
    least, greatest = np.minimum(first, high_first), np.maximum(last, high_last)
    aep = (first + last + high_first + high_last) / 4
    # Floods with the same bounds could stand in any order among themselves.
    for bounds in set(zip(lower[lower < upper], upper[lower < upper], strict=True)):
        alike = (lower == bounds[0]) & (upper == bounds[1])
        least[alike], greatest[alike] = least[alike].min(), greatest[alike].max()
    return Positions(rows, aep, least, greatest)


def _rank(
    flows: Array, count: Array, thresholds: Array, quiet_years: Array, constant: float
) -> tuple[Array, Array]:
    """The positions of the first and last flood of each row."""
    first, last = np.empty(len(flows)), np.empty(len(flows))
    order = np.argsort(flows, kind="stable")[::-1]
    falling = flows[order]
    ranks = np.cumulative_sum(count[order], include_initial=True)
    exceeded, start = 0.0, 0
    for threshold in sorted({*thresholds.tolist(), -np.inf}, reverse=True):
        stop = int(np.count_nonzero(falling >= threshold))
        floods = ranks[stop] - ranks[start]
        if floods:
            smaller = ranks[-1] - ranks[stop] + quiet_years[thresholds <= threshold].sum()
            band = (1 - exceeded) * floods / (floods + smaller)
            step = band / (floods + 1 - 2 * constant)
            offset = exceeded - step * (ranks[start] + constant)
            first[order[start:stop]] = offset + step * (ranks[start:stop] + 1)
            last[order[start:stop]] = offset + step * ranks[start + 1 : stop + 1]
            exceeded, start = exceeded + band, stop
    return first, last


def _rank_by_rates(
    years: Array, flows: Array, count: Array, thresholds: Array, quiet_years: Array, constant: float
) -> tuple[Array, Array]:
    """With peaks. From the top, each flood adds to -ln F one over the years that could show it.

    That is Nelson and Aalen's estimator, read downwards. The i-th peak of t years alone has i / t.
    """
    order = np.argsort(flows, kind="stable")[::-1]
    floods, by_threshold = count[order], np.argsort(thresholds)
    passed = np.searchsorted(thresholds[by_threshold], flows[order], side="right")
    seen = years[order][::-1].cumsum()[::-1] + np.r_[0, quiet_years[by_threshold].cumsum()][passed]
    steps = special.digamma(seen + 1) - special.digamma(seen + 1 - floods)
    rates = np.empty((2, len(flows)))
    rates[0, order] = steps.cumsum() - steps + (1 - constant) / seen
    rates[1, order] = steps.cumsum() - constant / (seen + 1 - floods)
    first, last = -np.expm1(-rates)
    return first, last
