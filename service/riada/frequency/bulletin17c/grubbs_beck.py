"""The Multiple Grubbs-Beck test for low outliers (Cohn et al., 2013; Bulletin 17C, appendix 6)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy
from scipy import special

from riada.frequency.arrays import Array, quietly
from riada.frequency.record import YearTable

OUTWARD_LEVEL = 0.005
INWARD_LEVEL = 0.10
FEWEST_FLOWS = 6

# PeakFQ gives a zero flow the logarithm -88. Here that is counted from the largest flow, so that
# the unit cannot matter.
_LOG_OF_ZERO = -88.0
_SHORTEST_GAUGED_RUN = 5
_SCORES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(20)
_LONGEST_KEPT = 256


@dataclass(frozen=True)
class LowOutliers:
    """`count` flows lie below `threshold`, the smallest one retained (None if all are).

    `p_values` belong to the lower half of the flows, smallest first; empty if it was not tested.
    """

    threshold: float | None
    count: int
    p_values: Array


def multiple_grubbs_beck(flows: Array) -> LowOutliers:
    """Test annual maxima. Zeros are always low outliers.

    As in PeakFQ, fewer than six flows above zero are not tested, and where zeros fill the lower
    half, the others get the single test of Bulletin 17B.
    """
    ranked = np.sort(np.asarray(flows, dtype=float))
    logs = np.log10(ranked[ranked > 0])
    zeros = ranked.size - logs.size
    outliers, p_values = zeros, np.empty(0)
    if logs.size >= FEWEST_FLOWS and logs[0] < logs[-1]:
        if zeros >= ranked.size // 2:
            outliers += _single_test(logs)
        else:
            statistics = rank_statistics(np.r_[np.full(zeros, _LOG_OF_ZERO), logs - logs[-1]])
            p_values = order_p_values(statistics, ranked.size)
            outliers = max(zeros, _sweep(p_values))
    # Equal flows share one fate.
    count = int(np.searchsorted(ranked, ranked[outliers])) if logs.size else 0
    return LowOutliers(float(ranked[outliers]) if count else None, count, p_values)


def low_outlier_threshold(table: YearTable) -> float | None:
    """The test's threshold for a record that is not yet censored; None if no flood is low."""
    return multiple_grubbs_beck(gauged_peaks(table)).threshold


def low_outlier_count(table: YearTable, threshold: float) -> int:
    """The years known to lie below a threshold, dry ones included. Count before censoring."""
    return int(table.years[(table.upper < threshold) | (table.upper == 0)].sum())


def gauged_peaks(table: YearTable) -> Array:
    """The flows to test: those of gauged years, not those noted because they were large.

    As in PeakFQ, a gauged year known only to lie below all of them enters at its upper bound.
    """
    gauged = ~table.historical
    if not gauged.all():
        gauged |= _crest_stage(table) | _in_unbroken_run(table)
    peaks = table.upper[gauged & table.exact]
    if not peaks.size:
        return np.asarray(peaks)
    lesser = gauged & ~table.exact & (table.upper <= peaks.min())
    return np.concatenate([peaks, np.repeat(table.upper[lesser], table.years[lesser].astype(int))])


def _crest_stage(table: YearTable) -> Array:
    """Rows of periods whose threshold is a gauge's base: low, and passed in most years."""
    if not table.exact.any():
        return table.exact
    _, period = np.unique(table.threshold, return_inverse=True)
    years = table.years * table.historical
    passed = np.bincount(period, years * table.exact) >= np.bincount(period, years) / 2
    low = table.threshold <= np.median(table.upper[table.exact])
    return np.asarray(passed[period] & low & np.isfinite(table.threshold) & ~table.ranked)


def _in_unbroken_run(table: YearTable) -> Array:
    """Rows of years measured one after another, though a period covers them."""
    years = np.sort(table.year[table.historical & table.exact & ~np.isnan(table.year)])
    run = np.cumsum(np.diff(years, prepend=-np.inf) > 1)
    return np.isin(table.year, years[np.bincount(run)[run] >= _SHORTEST_GAUGED_RUN])


def _single_test(logs: Array) -> int:
    """The count below Bulletin 17B's 10% limit, with K_N by Stedinger et al. (1993)."""
    size = np.log10(logs.size)
    deviate = -0.9043 + 3.345 * np.sqrt(size) - 0.4046 * size
    return int((logs < logs.mean() - deviate * logs.std(ddof=1)).sum())


def _sweep(p_values: Array) -> int:
    """The larger count of two sweeps: out from the median, and in from the smallest flow."""
    outward = np.flatnonzero(p_values < OUTWARD_LEVEL).max(initial=-1) + 1
    inward = np.flatnonzero(p_values >= INWARD_LEVEL).min(initial=p_values.size)
    return int(max(outward, inward))


@quietly
def rank_statistics(logs: Array) -> Array:
    """ω_r = (x_r - mean) / sd, of the flows above rank r, for the lower half of rising logs."""
    half = logs.size // 2
    above = logs.size - np.arange(1, half + 1)
    total, squares = (np.cumsum(logs[::-1] ** power)[above - 1] for power in (1, 2))
    mean = total / above
    statistics = (logs[:half] - mean) / np.sqrt((squares - total * mean) / (above - 1))
    # Where the flows above are all equal, a lower one is far out and an equal one is not.
    return np.asarray(np.maximum(np.nan_to_num(statistics), -1e3))


@quietly
def order_p_values(statistics: Array, size: int, exact_up_to: float = 20) -> Array:
    """P(ω_r <= statistic) for ranks 1, 2, ... of a normal sample of `size`.

    Given the r-th smallest value z, the k above it are a truncated normal sample. Their variance
    S² is taken as gamma, and M - λS as normal and independent of it, which makes a noncentral t.
    That is averaged over z, whose probability is beta, by Gauss-Hermite quadrature.

    Past `exact_up_to` degrees of freedom the t is approximated (Abramowitz and Stegun, 26.7.10).
    That is PeakFQ's way, and it decides close cases: Bulletin 17C's Orestimba Creek has 30 low
    outliers with it and 38 without.
    """
    terms = _kept_rank_terms if size <= _LONGEST_KEPT else _rank_terms
    sd, slope, spread, freedom, centre = terms(size, statistics.size)
    limit = -sd * (statistics[:, None] + slope) / spread
    deviate = (centre - limit * (1 - 1 / (4 * freedom))) / np.sqrt(1 + limit**2 / (2 * freedom))
    chance, few = special.ndtr(deviate), freedom <= exact_up_to
    if few.any():
        chance[few] = scipy.stats.nct.sf(limit[few], freedom[few], centre[few])
    # In the smallest samples the approximation leaves M - λS no variance at some z.
    chance = np.where(spread > 0, chance, 1.0)
    return np.asarray(np.clip(chance @ _WEIGHTS / _WEIGHTS.sum(), 0, 1))


def _rank_terms(size: int, ranks: int) -> tuple[Array, ...]:
    """All of that noncentral t that does not depend on the flows, as (ranks, nodes)."""
    rank = np.arange(1, ranks + 1)[:, None]
    k = size - rank
    share_above = special.betaincinv(k + 1, rank, special.ndtr(_SCORES))
    z = -special.ndtri(np.minimum(share_above, 1 - 1e-16))
    mean = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / share_above
    gap = mean - z
    variance = 1 - mean * gap
    third = mean * (gap**2 - variance)
    fourth = 3 * variance**2 + mean * (3 * gap * variance - gap**3 - third)

    shape = variance**2 / ((fourth - variance**2) / k + 2 * variance**2 / (k * (k - 1)))
    mean_sd = np.sqrt(variance / shape) * special.poch(shape, 0.5)
    covariance = third / np.sqrt(k * (k - 1)) / (2 * mean_sd)
    slope = covariance / (variance - mean_sd**2)
    spread = np.sqrt(variance / k - slope * covariance)
    return np.sqrt(variance), slope, spread, 2 * shape, (gap - slope * mean_sd) / spread


# They are most of the test's cost, and the same for all records of one length.
_kept_rank_terms = lru_cache(maxsize=_LONGEST_KEPT)(_rank_terms)
