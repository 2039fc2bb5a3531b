"""Lang's test on a record: which years were watched, and in which a flood passed the threshold."""

import numpy as np

from riada.analyses.diagnostics.request import DiagnosticsRequest
from riada.analyses.diagnostics.result import RecordTest, RunningCount
from riada.core.phrases import figure
from riada.frequency.arrays import Array
from riada.frequency.diagnostics.lang import lang_test
from riada.records.record import Record, ThresholdPeriod

_FEWEST_FLOODS = 3
_DETECTS = "a changing rate of large floods"


def _watched(record: Record, threshold: float) -> tuple[list[int], Array]:
    """The years of floods that reach the threshold, and the spans in which all such are dated."""
    usable = [
        period
        for period in record.periods
        if isinstance(period, ThresholdPeriod)
        and period.threshold <= threshold
        and not period.undated_exceedances
    ]
    spans, years = [(period.start, period.end, 1) for period in usable], []
    for flood in record.floods():
        inside = any(period.covers(flood.year) for period in usable)
        if flood.year is None or (not inside and record.in_period(flood.year)):
            continue
        decided = flood.lower >= threshold or flood.upper <= threshold
        if decided != inside:  # A lone year to add, or an undecided one to take out of its period.
            spans.append((flood.year, flood.year, 1 if decided else -1))
        if flood.lower >= threshold:
            years.append(flood.year)
    return sorted(years), np.array(spans).reshape(-1, 3)


def _years_up_to(spans: Array, years: Array) -> Array:
    start, end, sign = spans.T
    return np.asarray(np.clip(years[:, None] - start + 1, 0, end - start + 1) @ sign)


def _default_threshold(record: Record, gauged: Array) -> float:
    def reach(threshold: float) -> tuple[bool, int]:
        years, spans = _watched(record, threshold)
        return len(years) >= _FEWEST_FLOODS, int((spans[:, 1] - spans[:, 0] + 1) @ spans[:, 2])

    candidates = sorted({p.threshold for p in record.periods if isinstance(p, ThresholdPeriod)})
    if gauged.size:
        candidates.append(float(np.quantile(gauged, 0.8)))
    return max(candidates, key=reach, default=np.inf)


def lang(request: DiagnosticsRequest, record: Record, gauged: Array) -> RecordTest:
    threshold = request.threshold or _default_threshold(record, gauged)
    years, spans = _watched(record, threshold)
    if len(years) < _FEWEST_FLOODS:
        verdict = f"Not made: it needs {_FEWEST_FLOODS} dated floods over a threshold."
        return RecordTest(name="lang", detects=_DETECTS, verdict=verdict)
    *positions, total = _years_up_to(spans, np.array([*years, spans[:, 1].max()])).tolist()
    rng = np.random.default_rng(request.seed)
    test = lang_test(np.array(positions), total, 1 - request.significance, rng)
    rejected = test.p_value <= request.significance
    floods = f"The {len(years)} floods that reach {figure(threshold)} in {total:,} years"
    verdict = (
        f"{floods} bunch in time: the early record may be incomplete, or the river has changed."
        if rejected
        else f"{floods} are consistent with a constant rate."
    )
    counts = zip(
        years, range(1, len(years) + 1), test.expected, test.lower, test.upper, strict=True
    )
    return RecordTest(
        name="lang",
        detects=_DETECTS,
        statistic=test.statistic,
        p_value=test.p_value,
        rejected=rejected,
        verdict=verdict,
        threshold=threshold,
        running_count=[
            RunningCount(year=year, count=count, expected=mean, lower=lower, upper=upper)
            for year, count, mean, lower, upper in counts
        ],
    )
