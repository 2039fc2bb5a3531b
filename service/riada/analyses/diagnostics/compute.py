"""Describe a record and test it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from riada.analyses.diagnostics.request import DiagnosticsRequest
from riada.analyses.diagnostics.result import Diagnostics, LMoments, Moments, RecordTest
from riada.analyses.diagnostics.stationarity import lang
from riada.analyses.fit.answer import summary_of
from riada.analyses.fit.idle_options import idle_screening
from riada.analyses.fit.low_outliers import screen
from riada.analyses.fit.request import ModelOptions
from riada.core.errors import AnalysisError
from riada.core.notices import Notice, notice
from riada.core.phrases import figure, listed
from riada.core.schema import finite
from riada.frequency.arrays import Array, quietly
from riada.frequency.diagnostics import series_tests as tests
from riada.frequency.lmoments import sample_lmoments, sample_moments
from riada.frequency.record import Flood
from riada.frequency.regional.skew_test import FEWEST_YEARS, skew_test


class _SeriesTest(NamedTuple):
    """`found` words a rejection: {0} is the word for its sign, {1} its place in the record."""

    run: Callable[[Array, np.random.Generator], tests.Outcome]
    detects: str
    found: str
    words: tuple[str, str] = ("alike", "unlike")


_NEIGHBOURS = "Neighbouring years are too {0} to be independent."
_TREND = "Floods {0} with time: consider a covariate."
_SERIES_TESTS = (
    _SeriesTest(tests.von_neumann, "a departure from randomness", _NEIGHBOURS),
    _SeriesTest(tests.anderson, "serial correlation", _NEIGHBOURS),
    _SeriesTest(tests.sneyers, "persistence", _NEIGHBOURS),
    _SeriesTest(tests.wald_wolfowitz, "dependence between years", _NEIGHBOURS),
    _SeriesTest(tests.mann_kendall, "a trend", _TREND, ("rise", "fall")),
    _SeriesTest(tests.spearman, "a trend", _TREND, ("rise", "fall")),
    _SeriesTest(
        tests.cramer, "a change in the mean", "The {1} third's mean is too {0}.", ("high", "low")
    ),
    _SeriesTest(tests.bartlett, "a change in the spread", "The spread differs between the thirds."),
    _SeriesTest(
        tests.pettitt, "a jump", "Floods jump {0} after {1}: look for a cause.", ("up", "down")
    ),
)


@quietly
def diagnose(request: DiagnosticsRequest) -> Diagnostics:
    record = request.used_record()
    record.require_annual("Testing a record")
    systematic = [f for f in record.floods() if not (record.in_period(f.year) or f.extended)]
    series = [flood for flood in systematic if flood.lower == flood.upper]
    if all(flood.year is not None for flood in series):
        series.sort(key=lambda flood: flood.year or 0)
    flows = np.array([flood.upper for flood in series])
    unusable = _why_unusable(flows)
    stationarity = lang(request, record, flows)
    if unusable and (stationarity.rejected is None or not record.periods):
        raise unusable
    ordered = np.sort(flows) if flows.size else np.full(1, np.nan)
    mean, deviation, skew = sample_moments(ordered)
    l1, l2, t3, t4, t5 = sample_lmoments(ordered[None], 5)[:, 0]
    table = record.table()
    in_periods = int((table.historical & table.exact & (table.threshold == -np.inf)).sum())
    screening = ModelOptions(distribution="lp3", low_outliers=request.low_outliers)
    return Diagnostics(
        **request.heading(),
        record_summary=summary_of(table),
        sample_size=len(flows),
        moments=Moments.of(mean, deviation, deviation / mean, skew),
        lmoments=LMoments.of(l1, l2, l2 / l1, t3, t4, t5),
        low_outliers=screen(screening, table).found,
        tests=[
            *([] if unusable else [_skew(flows)]),
            *([] if unusable else (_run(test, series, flows, request) for test in _SERIES_TESTS)),
            stationarity,
        ],
        warnings=[
            *record.provenance(),
            *_notices(series, len(systematic), unusable, in_periods),
            *request.choice_notices(),
            *idle_screening(screening, table),
        ],
    )


def _why_unusable(flows: Array) -> AnalysisError | None:
    if len(flows) < FEWEST_YEARS:
        message = (
            f"The record has {len(flows)} exact gauged flows, and the tests need {FEWEST_YEARS}."
        )
        return AnalysisError("too_little_data", message, "record.observations")
    if np.ptp(flows) <= 1e-9 * flows.max():
        message = f"The record is constant: every gauged flow is {flows[0]:g}."
        return AnalysisError("constant_record", message, "record.observations")
    return None


def _skew(flows: Array) -> RecordTest:
    skew, critical, outliers = skew_test(flows)
    verdict = "No flood is too large for a Gumbel at 5%."
    if outliers.size:
        floods = listed([figure(flood) for flood in outliers])
        verdict = f"Too large for a Gumbel at 5%: {floods}. Consider the TCEV."
    return RecordTest(
        name="skew",
        detects="extraordinary floods",
        statistic=skew,
        critical_value=critical,
        rejected=bool(outliers.size),
        verdict=verdict,
        outliers=outliers.tolist(),
    )


def _run(
    test: _SeriesTest, series: list[Flood], flows: Array, request: DiagnosticsRequest
) -> RecordTest:
    outcome = test.run(flows, np.random.default_rng(request.seed))
    rejected = outcome.p_value <= request.significance
    index = outcome.position or 0
    if test.run is tests.cramer:
        place = ("first", "middle", "last")[index]
    else:
        place = f"flow {index + 1}" if series[index].year is None else str(series[index].year)
    return RecordTest(
        name=test.run.__name__,
        detects=test.detects,
        statistic=finite(outcome.statistic),
        p_value=outcome.p_value,
        classical_p_value=outcome.classical_p_value and finite(outcome.classical_p_value),
        rejected=rejected,
        verdict=test.found.format(test.words[outcome.sign < 0], place)
        if rejected
        else f"No sign of {test.detects}.",
    )


def _notices(
    series: list[Flood], systematic: int, unusable: AnalysisError | None, in_periods: int
) -> Iterator[Notice]:
    if unusable:
        yield notice("short_record.tests", cause=unusable.message)
    if bounded := systematic - len(series):
        yield notice("censored_years_left_out.tests", years=bounded)
    if in_periods:
        yield notice("observation_below_threshold.tests", count=in_periods)
    if any(flood.year is None for flood in series):
        yield notice("undated_observation.tests")
