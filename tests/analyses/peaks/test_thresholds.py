"""Choosing a threshold."""

import numpy as np
import pytest
from scipy import stats

import riada
from riada.frequency.diagnostics import peak_tests
from riada.frequency.diagnostics.excesses import anderson_darling
from tests.support.rivers import codes, fitted


def record(flows, years=60, threshold=100):
    dates = np.sort(np.random.default_rng(0).choice(12 * years, len(flows), replace=False))
    floods = [
        {"date": f"{1961 + month // 12}-{month % 12 + 1:02}-10", "value": flow}
        for month, flow in zip(dates.tolist(), np.asarray(flows).tolist(), strict=True)
    ]
    return {"peaks": {"threshold": threshold, "years": years, "floods": floods}}


_RNG = np.random.default_rng(1)
# Pareto above 200, with a hump of small floods under it.
SPLICED = _RNG.permutation(
    np.r_[100 + 100 * _RNG.beta(5, 2, 90), stats.genpareto.rvs(0.1, 200, 70, 80, random_state=_RNG)]
)


def test_the_suggestion_lies_where_the_pareto_tail_begins():
    result = riada.run("thresholds", {"record": record(SPLICED)})
    assert 160 < result.suggested_threshold < 230
    assert result.thresholds[0].fit_p_value < 0.02
    assert [row.threshold for row in result.thresholds] == sorted(
        {r.threshold for r in result.thresholds}
    )
    assert (result.thresholds[0].peaks, result.thresholds[-1].peaks) == (
        170,
        pytest.approx(15, abs=1),
    )


def test_a_row_is_the_fit_at_that_threshold_with_the_textbook_statistics():
    peaks = record(SPLICED)
    [row] = riada.run(
        "thresholds", {"record": peaks, "thresholds": [210], "return_period": 50}
    ).thresholds
    [flood] = fitted(
        peaks, "gev", peaks_threshold=210, return_periods=[50], interval="profile"
    ).quantiles
    assert (row.flood.value, row.flood.upper) == pytest.approx((flood.value, flood.upper))
    excesses = SPLICED[SPLICED > 210] - 210
    limits = stats.norm.interval(0.95, excesses.mean(), stats.sem(excesses))
    assert (row.mean_excess.lower, row.mean_excess.upper) == pytest.approx(limits)
    assert row.shape.value == pytest.approx(stats.genpareto.fit(excesses, floc=0)[0], abs=1e-3)
    years = [int(own["date"][:4]) for own in peaks["peaks"]["floods"] if own["value"] > 210]
    counts = np.bincount(np.array(years) - 1961, minlength=60)
    above = stats.chisquare(counts).pvalue
    assert row.dispersion == pytest.approx(counts.var(ddof=1) / counts.mean())
    assert row.poisson_p_value == pytest.approx(2 * min(above, 1 - above))


def test_the_statistic_is_scipys_anderson_darling():
    excesses = np.sort(np.random.default_rng(0).gamma(1.3, size=40))
    expected = stats.goodness_of_fit(
        stats.expon, excesses, known_params={"loc": 0, "scale": 1.2}, statistic="ad", n_mc_samples=2
    ).statistic
    padded = np.r_[stats.expon.sf(excesses, 0, 1.2), np.nan, np.nan]
    assert anderson_darling(padded[None], np.array([40]))[0] == pytest.approx(expected)


def test_independent_seasonal_peaks_seldom_fail_the_tests_of_independence():
    rng, failed = np.random.default_rng(0), np.zeros(2)
    for _ in range(400):
        days = np.sort(365.2425 * rng.integers(0, 40, 100) + rng.normal(120, 20, 100)).round()
        crowding = peak_tests.crowding_p_value(days)
        failed += np.array([crowding, peak_tests.persistence_p_value(rng.random(100))]) < 0.05
    assert failed[0] / 400 < 0.08
    assert 0.02 < failed[1] / 400 < 0.08


def test_peaks_that_no_threshold_fits_get_a_warning_with_the_suggestion():
    rng = np.random.default_rng(0)
    flows = rng.permutation(np.r_[rng.normal(200, 4, 100), rng.normal(400, 4, 50)])
    result = riada.run("thresholds", {"record": record(flows), "thresholds": [100, 150, 190]})
    assert "no_good_threshold" in codes(result)


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        ({"record": {"observations": SPLICED.tolist()}}, ("no_peaks", "record.peaks")),
        ({"record": record(SPLICED[:10])}, ("too_little_data", "record.peaks")),
        ({"record": record([150] * 40)}, ("constant_record", "record.peaks")),
        ({"record": record(SPLICED), "thresholds": [120, 90]}, ("threshold_too_low", "thresholds.1")),
        ({"record": record(SPLICED), "thresholds": [5000]}, ("too_little_data", "thresholds")),
    ],
)  # fmt: skip
def test_what_leaves_nothing_to_choose_from_is_refused(asked, expected):
    with pytest.raises(riada.InputError) as raised:
        riada.run("thresholds", asked)
    assert (raised.value.code, raised.value.field) == expected
