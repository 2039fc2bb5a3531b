"""A record's peaks fitted over rising thresholds, and the threshold to use."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from riada.analyses.fit.compute import fit_many
from riada.analyses.fit.interval_options import IntervalOptions
from riada.analyses.fit.peak_checks import peak_cautions, yearly_counts
from riada.analyses.fit.problem import point_of
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.result import Fit
from riada.analyses.thresholds.request import FEWEST_PEAKS, USUAL_THRESHOLDS, ThresholdsRequest
from riada.analyses.thresholds.result import Ranged, Thresholds, TriedThreshold
from riada.core.errors import AnalysisError
from riada.core.notices import Notice, notice
from riada.core.phrases import figure
from riada.core.schema import refuse_unless
from riada.core.wording import say
from riada.frequency.arrays import quietly
from riada.frequency.diagnostics.excesses import fit_p_value
from riada.frequency.distributions import FAMILIES
from riada.frequency.model import Model
from riada.frequency.sample import PeakDesign, sample_of
from riada.records.peaks import Peaks
from riada.records.record import Record

_MOST_A_YEAR_TRIED = 10
# Durocher and others (2018): a test at 5% lets through thresholds that are far too low.
GOOD_FIT = 0.25
MOST_A_YEAR_SUGGESTED = 3
_FEWEST_PEAKS_SUGGESTED = 25
COUNTS_SIGNIFICANCE = 0.05
# Cunnane (1973): with fewer, annual maxima give the more precise Gumbel floods.
_BREAK_EVEN_RATE = 1.65
_GEV = Model(FAMILIES["gev"])


@quietly
def try_thresholds(request: ThresholdsRequest) -> Thresholds:
    request.refuse_censoring("A choice of threshold")
    record = request.used_record()
    if (peaks := record.peaks) is None:
        message = say(
            "The record has no peaks over a threshold. Set {@peaks_per_year:5}, and read a series "
            "of daily or finer flows."
        )
        raise AnalysisError("no_peaks", message, "record.peaks")
    for index, threshold in enumerate(request.thresholds or []):
        message = f"The record holds only the peaks above {figure(peaks.threshold)}."
        refuse_unless(
            threshold >= peaks.threshold, f"thresholds.{index}", message, "threshold_too_low"
        )
    each = [peaks.above(own) for own in sorted(set(request.thresholds or _candidates(peaks)))]
    interval = IntervalOptions(method="profile", level=request.level)
    options = FitOptions(
        distribution="gev", return_periods=[request.return_period], interval=interval
    )
    fits = fit_many(options, [Record(peaks=own) for own in each])
    if isinstance(fault := fits[0], AnalysisError) and not any(isinstance(f, Fit) for f in fits):
        field = "thresholds" if request.thresholds else "record.peaks"
        raise AnalysisError(fault.code, "No threshold gives a fit. " + fault.message, field)
    rows = [_row(own, fit, request) for own, fit in zip(each, fits, strict=True)]
    best, reason, doubts = _suggestion(rows)
    if best.threshold == peaks.threshold and peaks.rate < _BREAK_EVEN_RATE:
        doubts.append(notice("threshold_may_be_lower", rate=peaks.rate))
    return Thresholds(
        **request.heading(),
        years=peaks.years,
        return_period=request.return_period,
        level=request.level,
        suggested_threshold=best.threshold,
        reason=reason,
        thresholds=rows,
        warnings=[
            *doubts,
            *peak_cautions(peaks.above(best.threshold), [request.return_period]),
            *record.provenance(),
            *request.choice_notices(),
        ],
    )


def _candidates(peaks: Peaks) -> list[float]:
    """Round flows, each of which leaves a like share fewer peaks than the last."""
    falling = np.sort([peak.value for peak in peaks.floods])[::-1]
    if len(falling) < FEWEST_PEAKS:
        message = (
            f"The record has {len(falling)} peaks, and choosing a threshold needs {FEWEST_PEAKS}. "
            "Read its series again at a lower threshold."
        )
        raise AnalysisError("too_little_data", message, "record.peaks")
    most = min(len(falling), max(int(_MOST_A_YEAR_TRIED * peaks.years), FEWEST_PEAKS))
    counts = np.geomspace(most, FEWEST_PEAKS, USUAL_THRESHOLDS).round().astype(int)
    flows = np.r_[falling, peaks.threshold]
    spread = max(np.median(falling) - peaks.threshold, 1e-9 * peaks.threshold)
    digits = -int(np.floor(np.log10(spread / 20)))
    between = ((flows[counts - 1] + flows[counts]) / 2).tolist()
    rounded = [max(round(flow, digits), peaks.threshold) for flow in between]
    return [peaks.threshold, *rounded[1:]] if most == len(falling) else rounded


def _row(peaks: Peaks, fit: Fit | AnalysisError, request: ThresholdsRequest) -> TriedThreshold:
    excesses = np.array([peak.value for peak in peaks.floods]) - peaks.threshold
    z, counts = special.ndtri((1 + request.level) / 2), yearly_counts(peaks)
    mean_excess = shape = flood = p_value = None
    if len(excesses) > 1:
        mean_excess = _about(excesses.mean(), z * excesses.std(ddof=1) / np.sqrt(len(excesses)))
    if isinstance(fit, Fit):
        error, [row] = fit.parameter_standard_errors["shape"], fit.quantiles
        shape = _about(fit.parameters["shape"] or 0.0, error and z * error)
        flood = Ranged(value=row.value, lower=row.lower, upper=row.upper)
        p_value = fit_p_value(
            _GEV,
            point_of(_GEV, fit.parameters, "record.peaks"),
            sample_of([Record(peaks=peaks).table()]),
            PeakDesign(peaks.years, peaks.threshold),
            np.random.default_rng([request.seed, len(excesses)]),
        )
    return TriedThreshold(
        threshold=peaks.threshold,
        peaks=len(excesses),
        peaks_per_year=peaks.rate,
        mean_excess=mean_excess,
        shape=shape,
        flood=flood,
        fit_p_value=p_value,
        dispersion=counts.ratio if counts else None,
        poisson_p_value=counts.p_value if counts else None,
    )


def _about(value: float, reach: float | None) -> Ranged:
    if reach is None:
        return Ranged(value=value, lower=None, upper=None)
    return Ranged(value=value, lower=value - reach, upper=value + reach)


def _suggestion(rows: Sequence[TriedThreshold]) -> tuple[TriedThreshold, str, list[Notice]]:
    fitted = [row for row in rows if row.fit_p_value is not None]
    large = [row for row in fitted if row.peaks_per_year <= MOST_A_YEAR_SUGGESTED] or fitted[-1:]
    usable = [row for row in large if row.peaks >= _FEWEST_PEAKS_SUGGESTED] or large[:1]
    if good := [row for row in usable if (row.fit_p_value or 0) >= GOOD_FIT]:
        best = next((row for row in good if not _is_bunched(row)), good[0])
        limit = f", of those with at most {MOST_A_YEAR_SUGGESTED} peaks a year,"
        limit *= best.peaks_per_year <= MOST_A_YEAR_SUGGESTED < rows[0].peaks_per_year
        counts = " and whose peaks do not bunch in wet years" * (best is not good[0])
        reason = (
            f"It is the lowest threshold{limit} whose excesses fit well (p = "
            f"{best.fit_p_value:.2f}){counts}."
        )
        return best, reason, []
    best = max(usable, key=lambda row: row.fit_p_value or 0)
    reason = f"No threshold fits well, and this one fits best (p = {best.fit_p_value:.2f})."
    return best, reason, [notice("no_good_threshold")]


def _is_bunched(row: TriedThreshold) -> bool:
    p_value = 1.0 if row.poisson_p_value is None else row.poisson_p_value
    return (row.dispersion or 0) > 1 and p_value < COUNTS_SIGNIFICANCE
