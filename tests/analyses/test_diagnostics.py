import numpy as np
import pytest
from scipy import stats

from riada.analyses.diagnostics.compute import diagnose
from riada.analyses.diagnostics.request import DiagnosticsRequest
from riada.core.errors import AnalysisError
from riada.frequency.diagnostics import series_tests
from riada.frequency.diagnostics.lang import lang_test
from tests.support.rivers import RIVERS, as_record, codes

YEARS = 48


def diagnosed(record, **options):
    result = diagnose(DiagnosticsRequest(record=as_record(record), **options))
    return result, {test.name: test for test in result.tests}


def sound(rng):
    return stats.genextreme.ppf(rng.random(YEARS), -0.2, 100, 30)


def persistent(rng):
    z = rng.normal(size=YEARS + 3)
    return stats.gumbel_r.ppf(stats.norm.cdf(np.convolve(z, [0.5] * 4, "valid")), 100, 30)


FAULTS = {
    **dict.fromkeys(("von_neumann", "anderson", "sneyers", "wald_wolfowitz"), persistent),
    **dict.fromkeys(("mann_kendall", "spearman"), lambda rng: sound(rng) + 2 * np.arange(YEARS)),
    **dict.fromkeys(("cramer", "pettitt"), lambda rng: sound(rng) + 90 * (np.arange(YEARS) > 30)),
    "bartlett": lambda rng: 500 + rng.gumbel(size=YEARS) * np.repeat([5, 20, 60], 16),
}


@pytest.mark.parametrize("name", FAULTS)
@pytest.mark.slow
def test_each_test_rejects_one_sound_record_in_twenty_and_finds_its_fault(name, monkeypatch):
    monkeypatch.setattr(series_tests, "SHUFFLES", 199)
    test, rng = getattr(series_tests, name), np.random.default_rng(0)

    def rejected(draw, samples):
        return np.mean([test(draw(rng), rng).p_value <= 0.05 for _ in range(samples)])

    assert rejected(sound, 1000) == pytest.approx(0.05, abs=0.02)
    assert rejected(FAULTS[name], 100) > 0.85


def test_langs_test_rejects_one_sound_record_in_twenty_and_finds_forgotten_floods(monkeypatch):
    monkeypatch.setattr("riada.frequency.diagnostics.lang.SHUFFLES", 99)
    rng = np.random.default_rng(0)

    def rejected(rates, samples):
        draws = (np.flatnonzero(rng.random(400) < rates) + 1 for _ in range(samples))
        return np.mean([lang_test(years, 400, 0.95, rng).p_value <= 0.05 for years in draws])

    assert rejected(0.05, 800) == pytest.approx(0.05, abs=0.02)
    assert rejected(np.repeat([0.01, 0.1], 200), 100) > 0.85


def test_the_jucar_has_two_extraordinary_floods_and_a_steady_rate_since_1792():
    result, tests = diagnosed("jucar")
    gauged = [row["value"] for row in RIVERS["jucar_systematic"]["observations"]]
    assert result.moments.skew == pytest.approx(stats.skew(gauged, bias=False))
    moments = result.lmoments
    assert [moments.l1, moments.l2, moments.t3, moments.t4, moments.t5] == pytest.approx(
        stats.lmoment(gauged, [1, 2, 3, 4, 5])
    )
    assert tests["skew"].outliers == [12000, 5200]
    assert [name for name, test in tests.items() if test.rejected] == ["skew"]
    # 1964 is missing, so 1982 is the 190th of 196 years.
    counts = tests["lang"].running_count
    assert [row.expected for row in counts] == pytest.approx(np.array([14, 23, 73, 190]) * 4 / 196)


def test_statistics_follow_their_definitions_in_the_order_of_the_years():
    rows = RIVERS["segura_systematic"]["observations"]
    x = np.array([row["value"] for row in rows])
    _, tests = diagnosed(rows[::-1])
    signs = np.sign(x[:, None] - x)
    jumps = [abs(signs[:cut, cut:].sum()) for cut in range(1, len(x))]
    assert tests["pettitt"].statistic == max(jumps)
    assert f"down after {rows[np.argmax(jumps)]['year']}" in tests["pettitt"].verdict
    assert tests["von_neumann"].statistic == pytest.approx(
        (np.diff(x) ** 2).sum() / (len(x) * x.var())
    )
    assert tests["anderson"].statistic == pytest.approx(np.corrcoef(x, np.roll(x, 1))[0, 1])
    shuffled = np.random.default_rng(0).permuted(np.tile(x, (40_000, 1)), axis=1)
    sums = (shuffled * np.roll(shuffled, 1, axis=1)).sum(axis=1)
    assert tests["wald_wolfowitz"].statistic == pytest.approx(
        (x @ np.roll(x, 1) - sums.mean()) / sums.std(), rel=0.02
    )
    assert tests["cramer"].statistic == pytest.approx(
        stats.ttest_ind(x[21:42], np.r_[x[:21], x[42:]]).statistic
    )
    assert "fall" in tests["mann_kendall"].verdict


def test_what_the_tests_cannot_use_is_said():
    flows = RIVERS["huites"]["observations"]
    result, tests = diagnosed([*flows, {"type": "upper_bound", "upper": 5}])
    assert codes(result) == ["censored_years_left_out", "undated_observation"]
    assert tests["lang"].rejected is None
    for record in ([1, 2, 3], [5] * 20):
        with pytest.raises(AnalysisError):
            diagnosed(record)
