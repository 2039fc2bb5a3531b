"""Each kind of uncertain evidence, beside a grid of its own."""

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import special, stats

import riada
from riada.records.hashing import record_hash
from riada.records.record import Record
from tests.support.grids import (
    Grid,
    assert_agrees,
    axes,
    gumbel_cdf,
    gumbel_log_pdf,
    percentiles,
    summary,
)
from tests.support.rivers import codes, fitted

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

FLOWS = np.round(stats.gumbel_r(100, 30).rvs(20, random_state=5), 1).tolist()
GAUGED = [{"year": 1981 + index, "value": flow} for index, flow in enumerate(FLOWS)]
CURVES = (60, 160, 70), (2.4, 4.5, 70)
PERIOD = {"type": "threshold", "start": 1881, "end": 1980, "threshold": 220}


def bayes(record, distribution="gumbel", **options):
    return fitted(record, distribution, method="bayes", return_periods=[100], **options)


def log_sd(error):
    return np.sqrt(np.log(1 + error**2))


def gauged(location, scale):
    return sum(gumbel_log_pdf(x, location, scale) for x in FLOWS)


def measured(x, error, location, scale, above=0):
    """The true flow is integrated out in fine steps."""
    true = np.geomspace(max(x * np.exp(-7 * error), above), x * np.exp(7 * error), 400)
    density = np.exp(gumbel_log_pdf(true, location[..., None], scale[..., None]))
    return np.log(np.trapezoid(density * stats.lognorm.pdf(x, log_sd(error), 0, true), true))


def assert_found(result, values, grid):
    [found] = result.uncertain_evidence
    expected = percentiles(values, grid.all_weights)
    room = 0.02 * (expected[2] - expected[1])
    assert [found.median, found.lower, found.upper] == pytest.approx(expected, abs=room)


def test_errors_on_flows():
    errors = [0.05, 0.3, 0.12, 0] * 5
    location, log_scale = axes(*CURVES)
    scale = np.exp(log_scale)
    density = sum(
        measured(x, error, location, scale) if error else gumbel_log_pdf(x, location, scale)
        for x, error in zip(FLOWS, errors, strict=True)
    )
    record = [flood | {"error": error} for flood, error in zip(GAUGED, errors, strict=True)]
    assert_agrees(
        bayes(record).quantiles[0], summary(Grid(density, gumbel_cdf, location, scale), 100)
    )


def test_a_historical_flood_with_an_error_still_passed_its_threshold():
    location, log_scale = axes(*CURVES)
    scale = np.exp(log_scale)
    density = gauged(location, scale) + 97 * np.log(gumbel_cdf(220, location, scale))
    density += sum(measured(x, 0.3, location, scale, above=220) for x in (225, 240, 400))
    floods = [{"year": 1900 + x // 10, "value": x, "error": 0.3} for x in (225, 240, 400)]
    result = bayes({"observations": GAUGED + floods, "periods": [PERIOD]})
    assert_agrees(result.quantiles[0], summary(Grid(density, gumbel_cdf, location, scale), 100))


def test_an_error_shared_by_a_rating_and_the_period_within_it():
    location, log_scale, log_multiplier = axes(*CURVES, (-1, 1, 80))
    scale, multiplier = np.exp(log_scale), np.exp(log_multiplier)
    density = stats.norm.logpdf(log_multiplier, 0, log_sd(0.25))
    density = density + sum(gumbel_log_pdf(x, location, scale) for x in FLOWS[14:])
    density += sum(
        gumbel_log_pdf(x * multiplier, location, scale) + log_multiplier for x in FLOWS[:14]
    )
    below = gumbel_cdf(220 * multiplier, location, scale)
    grid = Grid(density + 98 * np.log(below) + 2 * np.log(1 - below), gumbel_cdf, location, scale)
    result = bayes(
        {
            "observations": GAUGED,
            "periods": [PERIOD | {"undated_exceedances": 2}],
            "rating_errors": [{"start": 1850, "end": 1994, "error": 0.25}],
        }
    )
    assert_agrees(result.quantiles[0], summary(grid, 100))
    assert_found(result, multiplier, grid)


def test_an_uncertain_threshold_with_floods_known_only_to_have_passed_it():
    location, log_scale, threshold = axes(*CURVES, (100, 400, 120))
    scale = np.exp(log_scale)
    below = gumbel_cdf(threshold, location, scale)
    density = gauged(location, scale) + stats.norm.logpdf(threshold, 220, 40)
    grid = Grid(density + 94 * np.log(below) + 6 * np.log(1 - below), gumbel_cdf, location, scale)
    dated = [{"type": "lower_bound", "year": year, "lower": 220} for year in (1890, 1950)]
    period = PERIOD | {"undated_exceedances": 4, "threshold_sd": 40}
    result = bayes({"observations": GAUGED + dated, "periods": [period]})
    assert_agrees(result.quantiles[0], summary(grid, 100))
    assert_found(result, threshold, grid)


def test_an_uncertain_threshold_lies_below_every_flood_that_was_noted():
    location, log_scale, threshold = axes(*CURVES, (100, 235, 120))
    scale = np.exp(log_scale)
    density = gauged(location, scale) + stats.norm.logpdf(threshold, 220, 40)
    density += 98 * np.log(gumbel_cdf(threshold, location, scale))
    density += gumbel_log_pdf(235, location, scale) + gumbel_log_pdf(310, location, scale)
    grid = Grid(density, gumbel_cdf, location, scale)
    noted = [{"year": 1890, "value": 235}, {"year": 1950, "value": 310}]
    result = bayes({"observations": GAUGED + noted, "periods": [PERIOD | {"threshold_sd": 40}]})
    assert_agrees(result.quantiles[0], summary(grid, 100))
    assert_found(result, threshold, grid)


@pytest.mark.parametrize("undated", [0, 7])
def test_an_uncertain_start(undated):
    location, log_scale, start = axes(*CURVES, (1481, 1881, 200))
    scale, years = np.exp(log_scale), 1981 - start
    below = gumbel_cdf(220, location, scale)
    count = np.log(
        special.binom(years, undated) * below ** (years - undated) * (1 - below) ** undated
    )
    grid = Grid(gauged(location, scale) + count, gumbel_cdf, location, scale)
    period = PERIOD | {"undated_exceedances": undated, "earliest_start": 1481}
    result = bayes({"observations": GAUGED, "periods": [period]})
    assert_agrees(result.quantiles[0], summary(grid, 100))
    assert_found(result, start, grid)


DOUBTS = {
    "observations.0.error": {"observations": [GAUGED[0] | {"error": 0.1}, *GAUGED[1:]]},
    "periods.0.threshold_sd": {"periods": [PERIOD | {"threshold_sd": 20}]},
    "periods.0.earliest_start": {"periods": [PERIOD | {"earliest_start": 1800}]},
    "rating_errors.0": {"rating_errors": [{"start": 1981, "end": 1990, "error": 0.1}]},
}


@pytest.mark.parametrize("field", DOUBTS)
def test_other_methods_refuse_uncertain_evidence_and_name_bayes(field):
    record = {"observations": GAUGED} | DOUBTS[field]
    for run, path in (
        (lambda: riada.fit(record, "gev"), "record"),
        (lambda: riada.fit(record, "lp3", method="ema"), "record"),
        (lambda: riada.fit_region({"a": FLOWS, "b": record}, method="frances"), "sites.1.record"),
    ):
        with pytest.raises(riada.InputError, match="by bayes") as caught:
            run()
        assert caught.value.field == f"{path}.{field}"


@pytest.mark.parametrize("family", ["tcev", "lp3", "gpa", "ev4"])
def test_all_kinds_at_once_approach_the_certain_record_as_they_shrink(family):
    period = PERIOD | {"undated_exceedances": 2}
    certain = bayes({"observations": GAUGED, "periods": [period]}, family)
    nearly = {
        "observations": [flood | {"error": 0.002} for flood in GAUGED[::2]] + GAUGED[1::2],
        "periods": [period | {"threshold_sd": 0.2, "earliest_start": 1880}],
        "rating_errors": [{"start": 1981, "end": 1990, "error": 0.002}],
    }
    [row] = certain.quantiles
    assert_agrees(bayes(nearly, family).quantiles[0], [row.value, row.median, row.lower, row.upper])


def test_errors_as_large_as_the_spread_are_warned_of():
    assert "errors_hide_the_spread" in codes(bayes([flood | {"error": 0.5} for flood in GAUGED]))
    assert "errors_hide_the_spread" not in codes(
        bayes([flood | {"error": 0.1} for flood in GAUGED])
    )


def test_a_rating_that_cuts_a_period_or_misses_undated_floods_is_warned_of():
    def warns(start, observations=GAUGED):
        rating = {"start": start, "end": 1990, "error": 0.2}
        record = {"observations": observations, "periods": [PERIOD], "rating_errors": [rating]}
        return "rating_partly_applied" in codes(bayes(record))

    assert [warns(1881), warns(1981), warns(1882), warns(1981, [*GAUGED, 90])] == [
        False,
        False,
        True,
        True,
    ]


def test_a_comparison_of_uncertain_evidence_is_bayesian_unasked():
    comparison = riada.compare([flood | {"error": 0.1} for flood in GAUGED], return_periods=[100])
    assert {(model.method, model.error) for model in comparison.models} == {("bayes", None)}


def test_an_error_of_zero_is_no_error():
    plain = {"observations": GAUGED, "periods": [PERIOD]}
    zeros = {
        "observations": [flood | {"error": 0} for flood in GAUGED],
        "periods": [PERIOD | {"threshold_sd": 0}],
        "rating_errors": [],
    }
    assert record_hash(Record(**zeros)) == record_hash(Record(**plain))
    assert fitted(zeros, "gumbel").quantiles == fitted(plain, "gumbel").quantiles


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"observations": [{"value": 5, "error": 15}]}, "15% is 0.15"),
        ({"periods": [PERIOD | {"earliest_start": 1900}]}, "is after start"),
        ({"periods": [PERIOD | {"start": 2001, "end": 2010, "earliest_start": 1990}]}, "already covers 2000"),
        ({"rating_errors": [{"start": 1700, "end": 1800, "error": 0.1}]}, "no effect"),
        ({"rating_errors": [{"start": 1981, "end": 1990, "error": 0.1}] * 2}, "overlap"),
    ],
)  # fmt: skip
def test_evidence_that_cannot_be_is_refused(change, words):
    with pytest.raises(ValidationError, match=words):
        Record(**{"observations": GAUGED} | change)
