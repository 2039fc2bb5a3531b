"""What the answer of a fit gains when its record has peaks."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy import special

from riada.analyses.fit.problem import Problem
from riada.analyses.fit.result import Quantile
from riada.core.notices import Notice, notice
from riada.core.schema import finite
from riada.frequency.arrays import Array
from riada.frequency.diagnostics.excesses import anderson_darling
from riada.frequency.distributions.family import coordinates
from riada.records.peaks import Peaks

_CONFLICT = 1e-4
# Anderson and Darling's 5% point for a known curve. A fitted one passes it far more seldom.
_MISFIT = 2.5
# Among more, the rounding of the flows would be enough to fail.
_MOST_TESTED_PEAKS = 300

#: The annual exceedance probability of flows, with a row of covariates for each.
Exceedance = Callable[[Array, Array], Array]


def mean_recurrence(problem: Problem, aep: float) -> float | None:
    """R = -1 / ln(1 - aep) (Langbein, 1949)."""
    return finite(-1 / math.log1p(-aep)) if problem.record.peaks and 0 < aep < 1 else None


def of_excesses(problem: Problem, point: Array) -> dict[str, float]:
    """The rate is -ln F(u). The scale is that over its slope: scale + shape (u - location)."""
    if problem.record.peaks is None:
        return {}
    family, p = problem.model.family, coordinates(point)
    threshold = np.array([problem.record.peaks.threshold])
    log_cdf = family.log_cdf(threshold, p)
    scale = -log_cdf * np.exp(log_cdf - family.log_pdf(threshold, p))
    return {"excess_scale": scale.item(), "peaks_per_year": -log_cdf.item()}


def threshold_cautions(
    problem: Problem, quantiles: Sequence[Quantile], exceedance: Exceedance
) -> Iterator[Notice]:
    if (peaks := problem.record.peaks) is None:
        return
    if not (problem.table.exact & (problem.table.upper < peaks.threshold)).any():
        if low := [row.return_period for row in quantiles if row.value < peaks.threshold]:
            yield notice("below_peaks_threshold", return_periods=low, threshold=peaks.threshold)
        if flows := [flow for flow in problem.options.flows if flow < peaks.threshold]:
            yield notice("below_peaks_threshold.flows", flows=flows, threshold=peaks.threshold)

    def rate(flows: Array) -> Array:
        return np.asarray(-np.log1p(-exceedance(flows, np.empty((len(flows), 0)))))

    rising = np.sort([peak.value for peak in peaks.floods])
    yield from _wrong_count(peaks, rising, rate) or _wrong_sizes(peaks, rising, rate)


def _wrong_count(peaks: Peaks, rising: Array, rate: Callable[[Array], Array]) -> list[Notice]:
    """Of the peaks that come once a year: a posterior's mean F says little of higher rates."""
    flow = np.r_[peaks.threshold, rising][max(len(rising) - round(peaks.years), 0)]
    passed, reached = (rising > flow).sum(), (rising >= flow).sum()
    expected = peaks.years * rate(np.array([flow])).item()
    as_many = special.gammainc(passed, expected) if passed else 1.0
    if not min(as_many, special.gammaincc(reached + 1, expected)) < _CONFLICT:
        return []
    return [
        notice("curve_misses_gauged_years.peaks", passed=int(passed), flow=flow, expected=expected)
    ]


def _wrong_sizes(peaks: Peaks, rising: Array, rate: Callable[[Array], Array]) -> list[Notice]:
    if not (count := min(len(rising), _MOST_TESTED_PEAKS)):
        return []
    tested = rising[((np.arange(count) + 0.5) * len(rising) / count).astype(int)]
    rates = rate(np.r_[peaks.threshold, tested])
    if not anderson_darling(rates[None, 1:] / rates[0], np.array([count]))[0] > _MISFIT:
        return []
    return [notice("peaks_fit_poorly")]
