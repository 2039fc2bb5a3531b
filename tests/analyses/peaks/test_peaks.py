"""Peaks over a threshold, against the Poisson-Pareto model as SciPy and the textbooks have it."""

import datetime

import numpy as np
import pytest
from scipy import optimize, stats

import riada
from tests.support.climbing import climbed
from tests.support.rivers import codes, fitted

U, YEARS = 100.0, 40
_RNG = np.random.default_rng(3)
EXCESSES = stats.genpareto.rvs(0.15, scale=40, size=110, random_state=_RNG)
RATE = len(EXCESSES) / YEARS


def peaks(floods=None, years=YEARS, **more):
    floods = (U + EXCESSES).tolist() if floods is None else floods
    return {"peaks": {"threshold": U, "years": years, "floods": floods, **more}}


def dated(counts):
    rng = np.random.default_rng(5)
    return [
        {
            "date": f"{year}-{month + 1:02}-{rng.integers(1, 18):02}",
            "value": U + rng.exponential(40),
        }
        for year, count in enumerate(counts, 1981)
        for month in sorted(rng.choice(12, count, replace=False))
    ]


POISSON_COUNTS = [2, *np.random.default_rng(1).poisson(2.5, YEARS - 2).tolist(), 3]
DATED = dated(POISSON_COUNTS)


def refusal(record, distribution="gev", **options):
    with pytest.raises(riada.InputError) as raised:
        riada.run("fit", {"record": record, "distribution": distribution, **options})
    return raised.value.code, raised.value.field


def pareto_flood(rate, scale, shape, years=100):
    return U + stats.genpareto.isf(-np.log1p(-1 / years) / rate, shape, scale=scale)


def test_the_gev_is_scipys_pareto_of_the_excesses_at_the_observed_rate():
    best = climbed(lambda p: stats.genpareto.logpdf(EXCESSES, p[1], 0, p[0]).sum(), [40, 0.1])
    result = fitted(peaks(), "gev", return_periods=[2, 100], flows=[300])
    assert result.parameters["shape"] == pytest.approx(best.x[1], abs=1e-5)
    assert result.derived["excess_scale"] == pytest.approx(best.x[0], rel=1e-5)
    assert result.derived["peaks_per_year"] == pytest.approx(RATE)
    poisson = len(EXCESSES) * (np.log(RATE) - 1)
    assert result.log_likelihood == pytest.approx(poisson - best.fun)
    for row in result.quantiles:
        assert row.value == pytest.approx(pareto_flood(RATE, *best.x, row.return_period), rel=1e-5)
    assert result.quantiles[0].mean_recurrence == pytest.approx(1 / np.log(2))
    passing = RATE * stats.genpareto.sf(300 - U, best.x[1], 0, best.x[0])
    assert result.flows[0].mean_recurrence == pytest.approx(1 / passing, rel=1e-4)
    summary = result.record_summary
    assert (summary.years, summary.peaks, summary.peaks_threshold) == (YEARS, 110, U)
    assert not codes(result)


@pytest.mark.parametrize("years", [4.5, 40, 900])
def test_the_gumbel_is_the_mean_excess_however_often_the_peaks_come(years):
    parameters = fitted(peaks(years=years), "gumbel").parameters
    assert parameters["scale"] == pytest.approx(EXCESSES.mean())
    assert parameters["location"] == pytest.approx(U + EXCESSES.mean() * np.log(110 / years))
    shape = fitted(peaks(years=years), "gev").parameters["shape"]
    assert shape == pytest.approx(fitted(peaks(), "gev").parameters["shape"], abs=1e-5)


def test_the_tcev_is_two_poisson_processes_of_exponential_excesses():
    rng = np.random.default_rng(2)
    excesses = np.r_[rng.exponential(20, 120), rng.exponential(200, 20)]

    def log_likelihood(p):
        first, second, narrow, wide = np.exp(p)
        intensity = first * stats.expon.pdf(excesses, 0, narrow)
        intensity += second * stats.expon.pdf(excesses, 0, wide)
        return np.log(intensity).sum() - YEARS * (first + second)

    best = climbed(log_likelihood, np.log([3, 0.5, 20, 200]))
    result = fitted(peaks((U + excesses).tolist()), "tcev")
    assert result.log_likelihood == pytest.approx(-best.fun, abs=1e-6)
    assert 1 / result.parameters["theta2"] == pytest.approx(np.exp(best.x[3]), rel=1e-4)


HISTORY = {
    "observations": [
        {"year": 1870, "value": 620},
        {"year": 1901, "type": "lower_bound", "lower": 500},
        {"year": 1975, "value": 90},
        {"year": 1976, "value": 210},
    ],
    "periods": [{"type": "threshold", "start": 1850, "end": 1949, "threshold": 500}],
}


def test_history_and_annual_maxima_of_other_years_join_the_same_likelihood():
    def log_likelihood(p):
        gev, x = stats.genextreme(-p[2], p[0], p[1]), U + EXCESSES
        of_peaks = YEARS * gev.logcdf(U) + (gev.logpdf(x) - gev.logcdf(x)).sum()
        return of_peaks + gev.logpdf([620, 90, 210]).sum() + gev.logsf(500) + 98 * gev.logcdf(500)

    best = climbed(log_likelihood, [140, 45, 0.15])
    result = fitted(peaks() | HISTORY, "gev", return_periods=[100])
    assert result.log_likelihood == pytest.approx(-best.fun, abs=1e-6)
    assert list(result.parameters.values()) == pytest.approx(best.x, rel=1e-4)
    assert result.record_summary.years == 142
    assert 0 < result.quantiles[0].gain < 1


def test_cramer_rao_limits_are_smiths_for_the_excesses_with_a_poisson_rate():
    result = fitted(peaks(), "gev", return_periods=[100])
    scale, shape = result.derived["excess_scale"], result.parameters["shape"]
    covariance = np.diag([RATE / YEARS, 0, 0])
    covariance[1:, 1:] = (1 + shape) / 110 * np.array([[2 * scale**2, -scale], [-scale, 1 + shape]])
    slopes = optimize.approx_fprime([RATE, scale, shape], lambda p: pareto_flood(*p), 1e-7)
    expected = np.sqrt(slopes @ covariance @ slopes)
    assert result.quantiles[0].standard_error == pytest.approx(expected, rel=1e-4)


def test_exponential_peaks_beat_annual_maxima_from_cunnanes_rate_on():
    """Cunnane (1973): 1.65 peaks a year, for rare floods."""

    def gain(rate):
        result = fitted(peaks(years=110 / rate), "gumbel", return_periods=[1e6])
        return result.quantiles[0].gain_over_annual_maxima

    assert gain(1.6) < 0 < gain(1.7)


def test_profile_limits_are_where_the_poisson_pareto_likelihood_falls_by_the_cutoff():
    result = fitted(peaks(), "gev", return_periods=[100], interval="profile")
    for limit in (result.quantiles[0].lower, result.quantiles[0].upper):

        def log_likelihood(p, limit=limit):
            rate, shape = p
            scale = (limit - U) / (pareto_flood(rate, 1, shape) - U)
            sizes = stats.genpareto.logpdf(EXCESSES, shape, 0, scale).sum()
            return sizes + 110 * np.log(rate) - rate * YEARS

        drop = result.log_likelihood + climbed(log_likelihood, [RATE, 0.15]).fun
        assert drop == pytest.approx(stats.chi2.ppf(0.95, 1) / 2, abs=3e-3)


def test_the_bootstrap_redraws_both_the_count_and_the_sizes():
    interval = {"method": "bootstrap", "replicates": 4000}
    row = fitted(peaks(), "gumbel", return_periods=[2], interval=interval).quantiles[0]
    variate = np.log(RATE / np.log(2))
    expected = EXCESSES.mean() * np.sqrt((1 + variate**2) / 110)
    assert row.standard_error == pytest.approx(expected, rel=0.04)


def test_the_gumbels_posterior_is_the_conjugate_one():
    """Flat in the location and ln scale, the rate and 1 / scale are independent gammas."""
    rng = np.random.default_rng(0)
    rate, scale = rng.gamma(110, 1 / YEARS, 400_000), EXCESSES.sum() / rng.gamma(109, 1, 400_000)
    floods = U + scale * np.log(rate / -np.log(0.99))
    row = fitted(peaks(), "gumbel", method="bayes", return_periods=[100]).quantiles[0]
    expected = np.quantile(floods, [0.025, 0.5, 0.975])
    assert [row.lower, row.median, row.upper] == pytest.approx(expected, rel=0.005)
    chance = -np.expm1(-rate * np.exp((U - row.value) / scale)).mean()
    assert chance == pytest.approx(0.01, rel=0.02)


def test_an_uncertain_threshold_that_is_nearly_certain_leaves_the_peaks_counted_as_peaks():
    doubted = HISTORY | {"periods": [HISTORY["periods"][0] | {"threshold_sd": 0.01}]}
    sure, unsure = (
        fitted(peaks() | history, "gumbel", method="bayes", return_periods=[2]).quantiles[0]
        for history in (HISTORY, doubted)
    )
    assert unsure.value == pytest.approx(sure.value, rel=0.003)


def test_the_recommended_estimate_holds_the_true_flood_of_a_long_record():
    excesses = stats.genpareto.ppf((np.arange(400) + 0.5) / 400, 0.1, scale=40)
    record = peaks((U + np.random.default_rng(0).permutation(excesses)).tolist(), years=160)
    result = riada.run("fit", {"record": record, "return_periods": [100]})
    assert result.quantiles[0].value == pytest.approx(pareto_flood(2.5, 40, 0.1), rel=0.08)
    assert result.derived["peaks_per_year"] == pytest.approx(2.5, rel=0.03)


@pytest.mark.parametrize(
    ("name", "family"),
    [("weibull", stats.weibull_min), ("lognormal", stats.lognorm), ("gamma", stats.gamma)],
)
def test_a_family_that_is_no_poisson_model_by_birth_takes_the_same_terms(name, family):
    def log_likelihood(p):
        curve, x = family(np.exp(p[0]), scale=np.exp(p[1])), U + EXCESSES
        return YEARS * curve.logcdf(U) + (curve.logpdf(x) - curve.logcdf(x)).sum()

    best = climbed(log_likelihood, [0, 5])
    assert fitted(peaks(), name).log_likelihood == pytest.approx(-best.fun, abs=1e-6)


def test_the_ith_largest_peak_is_plotted_at_i_over_the_years():
    positions = fitted(peaks(), "gev").plotting_positions
    assert [own.value for own in positions] == sorted(U + EXCESSES, reverse=True)
    rates = [-np.log1p(-own.aep) for own in positions]
    assert rates == pytest.approx(np.arange(1, 111) / YEARS)
    assert all(own.peak and own.count == 1 for own in positions)


def test_history_lengthens_the_record_of_the_peaks_that_it_would_have_shown():
    period = {"type": "threshold", "start": 1801, "end": 1900, "threshold": 700}
    record = peaks([*(U + np.minimum(EXCESSES, 300)), 800.0]) | {"periods": [period]}
    first, second = fitted(record, "gev").plotting_positions[:2]
    assert -np.log1p(-np.array([first.aep, second.aep])) == pytest.approx(
        [1 / 140, 1 / 140 + 1 / 40]
    )


def test_a_higher_threshold_is_the_record_taken_at_it():
    flows = U + EXCESSES
    taken = peaks(flows[flows > 130].tolist(), threshold=130)
    raised = fitted(peaks(), "gev", peaks_threshold=130)
    assert raised.quantiles == fitted(taken, "gev").quantiles
    assert len(raised.record.peaks.floods) == 110
    assert refusal(peaks(), peaks_threshold=90) == ("threshold_too_low", "peaks_threshold")


def test_years_that_are_left_out_take_their_peaks_and_their_share_of_the_record():
    coverage = dict.fromkeys(range(1981, 2021), 1.0) | {2000: 0.5}
    record = peaks(DATED, years=39.5, coverage=coverage)
    result = fitted(record, "gumbel", years={"start": 1991, "exclude": [2010]})
    kept = [own for own in DATED if own["date"] > "1991" and own["date"][:4] != "2010"]
    assert result.derived["peaks_per_year"] == pytest.approx(len(kept) / 28.5)
    assert "years_left_out" in codes(result)
    assert refusal(peaks(DATED, years=30), years={"start": 1991}) == (
        "undated_observation",
        "years",
    )


@pytest.mark.parametrize(
    ("record", "options", "expected"),
    [
        (peaks(), {"method": "lmoments"}, ("peaks_unsupported", "method")),
        (peaks(), {"distribution": "lp3", "method": "ema"}, ("peaks_unsupported", "method")),
        (peaks(), {"distribution": "gpa"}, ("peaks_unsupported", "distribution")),
        (peaks(), {"distribution": "ev4"}, ("peaks_unsupported", "distribution")),
        (peaks(), {"covariates": {"location": ["year"]}}, ("peaks_unsupported", "covariates")),
        (peaks(), {"low_outliers": "mgbt"}, ("peaks_unsupported", "low_outliers")),
        (peaks(years=4), {}, ("too_many_peaks", "record.peaks")),
        (peaks([]), {}, ("too_little_data", "record.peaks")),
        (peaks([120] * 30), {}, ("constant_record", "record.peaks")),
        (peaks([120, 99]), {}, ("peak_below_threshold", "record.peaks.floods.1.value")),
        (peaks([{"date": 1990, "value": 120}]), {}, ("invalid_value", "record.peaks.floods.0.date")),
        (peaks(DATED, coverage={1981: 1.0}), {}, ("contradictory_record", "record.peaks.floods.2.year")),
        (peaks(DATED) | {"observations": [{"year": 1981, "value": 150}]}, {}, ("overlapping_periods", "record.observations.0.year")),
        (peaks(DATED) | {"periods": [{"type": "threshold", "start": 1900, "end": 1990, "threshold": 500}]}, {}, ("overlapping_periods", "record.periods.0")),
        (peaks(dated([3, 0, 3, 3]), years=4) | {"observations": [{"year": 1982, "value": 80}]}, {}, ("overlapping_periods", "record.observations.0.year")),
    ],
)  # fmt: skip
def test_what_peaks_cannot_give_is_refused_by_its_field(record, options, expected):
    assert refusal(record, **options) == expected


def _again(floods, days):
    later = datetime.timedelta(days)
    return [
        {"date": str(datetime.date.fromisoformat(f["date"]) + later), "value": 105} for f in floods
    ]


@pytest.mark.parametrize(
    ("record", "code"),
    [
        (peaks(DATED + _again(DATED[:1], 1)), "dependent_peaks"),
        (peaks(DATED + _again(DATED[::2], 6)), "dependent_peaks"),
        (peaks([d | {"value": v} for d, v in zip(DATED, sorted(U + EXCESSES), strict=False)]), "dependent_peaks"),
        (peaks(dated([7, 0, 0] * 13 + [7])), "peaks_not_poisson"),
        (peaks(dated([2] * 40)), "peaks_too_regular"),
        (peaks(DATED, years=20), "peak_years_doubtful"),
        (peaks(DATED, years=60), "peak_years_doubtful"),
        (peaks(years=400), "below_peaks_threshold"),
        (peaks(np.linspace(140, 220, 110).tolist()), "peaks_fit_poorly"),
        (peaks() | {"periods": [{"type": "threshold", "start": 1, "end": 300, "threshold": 120}]}, "curve_misses_gauged_years"),
    ],
)  # fmt: skip
def test_peaks_that_break_the_model_are_warned_of_and_sound_ones_are_not(record, code):
    assert code in codes(fitted(record, "gumbel"))
    assert not codes(fitted(peaks(DATED), "gumbel"))


@pytest.mark.parametrize("method", ["hierarchical", "frances"])
def test_a_region_leaves_out_a_site_of_peaks_and_says_why(method):
    rng = np.random.default_rng(0)
    sites = [{"id": n, "record": {"observations": rng.gumbel(100, 20, 30).tolist()}} for n in "abc"]
    sites.append(
        {"id": "p", "record": peaks() | {"observations": sites[0]["record"]["observations"]}}
    )
    family = {"distribution": "gumbel"} if method == "hierarchical" else {}
    region = riada.run("regional_fit", {"sites": sites, "method": method, **family})
    assert [(own.id, own.code) for own in region.excluded_sites] == [("p", "peaks_unsupported")]


@pytest.mark.parametrize("kind", ["diagnostics", "hindcast"])
def test_what_needs_annual_maxima_says_so(kind):
    site = {"record": peaks(DATED)}
    with pytest.raises(riada.InputError, match="needs annual maxima"):
        riada.run(kind, {"sites": [site | {"id": "p"}]} if kind == "hindcast" else site)


def test_a_batch_fits_peaks_and_annual_maxima_together_as_each_alone():
    records = {"peaks": peaks(), "annual": {"observations": (U + EXCESSES[:50]).tolist()}}
    sites = [{"id": name, "record": record} for name, record in records.items()]
    for entry in riada.run("batch", {"sites": sites, "distribution": "gev"}).results:
        alone = fitted(records[entry.id], "gev").quantiles[-1]
        assert entry.fit.quantiles[-1].upper == pytest.approx(alone.upper, rel=1e-5)


def test_a_short_record_counts_its_peaks_as_floods_and_not_as_years():
    fit = fitted(peaks((U + EXCESSES[:29]).tolist(), years=12), distribution="gumbel")
    [short] = [notice.message for notice in fit.warnings if notice.code == "short_record"]
    assert short.startswith("The record covers 12 years, with 29 floods.")


def test_maxima_that_may_be_of_the_peaks_own_years_are_warned_of():
    earlier = [{"year": year, "value": 150 + year % 7} for year in range(1960, 1970)]
    for floods, maxima, doubtful in (
        (DATED, earlier, False),
        (DATED, [own["value"] for own in earlier], True),
        (None, earlier, True),
    ):
        fit = fitted(peaks(floods) | {"observations": maxima}, "gumbel")
        assert ("overlap_not_checked" in codes(fit)) == doubtful


@pytest.mark.parametrize(("flow", "unseen"), [(U - 1, True), (U + 1, False)])
def test_a_flow_under_the_threshold_is_warned_of(flow, unseen):
    assert ("below_peaks_threshold" in codes(fitted(peaks(), "gumbel", flows=[flow]))) == unseen
