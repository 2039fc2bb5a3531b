"""Labelled populations, against competing risks written out with SciPy."""

import numpy as np
import pytest
from scipy import stats

import riada
from tests.support.climbing import climbed
from tests.support.rivers import codes, fitted

_RNG = np.random.default_rng(7)
RAIN = stats.genextreme.rvs(-0.15, 90, 45, size=90, random_state=_RNG)
SNOW = stats.gumbel_r.rvs(120, 20, size=90, random_state=_RNG)
MAXIMA, CAUSES = np.maximum(RAIN, SNOW), np.where(RAIN > SNOW, "rain", "snow")


def labelled(flows=MAXIMA, causes=CAUSES):
    rows = enumerate(zip(np.asarray(flows).tolist(), list(causes), strict=True), 1931)
    return {"observations": [{"year": y, "value": x, "population": c} for y, (x, c) in rows]}


def censored_by_the_others(label):
    own = zip(MAXIMA.tolist(), label == CAUSES, strict=True)
    return [x if is_own else {"type": "upper_bound", "upper": x} for x, is_own in own]


def apart(record, distribution="gumbel", **options):
    return fitted(record, distribution, by_population=True, return_periods=[2, 100], **options)


@pytest.mark.parametrize("name", ["gumbel", "gev", "lognormal", "gamma", "lp3"])
def test_with_every_year_labelled_each_population_is_its_own_censored_fit(name):
    result, total = apart(labelled(), name, interval="profile"), 0
    for label, own in result.populations.items():
        alone = fitted(
            censored_by_the_others(label), name, return_periods=[2, 100], interval="profile"
        )
        total += alone.log_likelihood
        assert own.floods == (label == CAUSES).sum()
        assert own.parameters == pytest.approx(alone.parameters, rel=1e-4, abs=1e-4)
        ours, theirs = own.quantiles[1], alone.quantiles[1]
        assert [ours.value, ours.lower, ours.upper] == pytest.approx(
            [theirs.value, theirs.lower, theirs.upper], rel=2e-3
        )
    assert result.log_likelihood == pytest.approx(total)


def test_the_combined_curve_is_the_product_and_names_the_cause_that_governs():
    result = apart(labelled(), "gev", flows=[250])
    curves = {
        label: stats.genextreme(-p["shape"], p["location"], p["scale"])
        for label, p in ((label, own.parameters) for label, own in result.populations.items())
    }
    for row in result.quantiles:
        rates = {label: -curve.logcdf(row.value) for label, curve in curves.items()}
        assert np.exp(-sum(rates.values())) == pytest.approx(1 - row.aep, rel=1e-12)
        assert row.population_shares["rain"] == pytest.approx(rates["rain"] / sum(rates.values()))
    assert [row.governing_population for row in result.quantiles] == ["snow", "rain"]
    assert result.flows[0].aep == pytest.approx(
        1 - curves["rain"].cdf(250) * curves["snow"].cdf(250)
    )


PARTLY = labelled(causes=[None if index % 3 else own for index, own in enumerate(CAUSES)])
PARTLY["observations"].append({"year": 1880, "type": "interval", "lower": 420, "upper": 600})
PARTLY["periods"] = [{"type": "threshold", "start": 1851, "end": 1930, "threshold": 400}]


def partly_log_likelihood(p):
    rain, snow = stats.gumbel_r(*p[:2]), stats.gumbel_r(*p[2:])
    by_rain, by_snow = rain.pdf(MAXIMA) * snow.cdf(MAXIMA), snow.pdf(MAXIMA) * rain.cdf(MAXIMA)
    known = np.where(CAUSES == "rain", by_rain, by_snow)
    gauged = np.log(np.where(np.arange(90) % 3, by_rain + by_snow, known)).sum()
    quiet, low, high = rain.cdf([400, 420, 600]) * snow.cdf([400, 420, 600])
    return gauged + 79 * np.log(quiet) + np.log(high - low)


def test_unlabelled_and_historical_years_count_through_the_combined_curve():
    best = climbed(partly_log_likelihood, [90, 50, 120, 20])
    result = apart(PARTLY, interval="observed")
    assert result.log_likelihood == pytest.approx(-best.fun, abs=1e-6)
    assert list(result.parameters.values()) == pytest.approx(best.x, rel=1e-4)
    steps = 0.01 * np.eye(4)
    bends = [
        [sum(a * b * partly_log_likelihood(best.x + a * i + b * j) for a in (1, -1) for b in (1, -1)) for j in steps]
        for i in steps
    ]  # fmt: skip
    covariance = np.linalg.inv(-np.array(bends) / 4e-4)
    assert np.array(result.covariance) == pytest.approx(covariance, rel=2e-3, abs=1e-3)


def test_the_combined_floods_profile_limits_are_where_the_likelihood_falls_by_the_cutoff():
    result = apart(PARTLY, interval="profile")
    for limit in (result.quantiles[1].lower, result.quantiles[1].upper):

        def log_likelihood(p, limit=limit):
            left = -np.log(0.99) + stats.gumbel_r.logcdf(limit, *p[1:])
            return partly_log_likelihood([limit + p[0] * np.log(left), *p])

        drop = result.log_likelihood + climbed(log_likelihood, [55, 120, 20]).fun
        assert drop == pytest.approx(stats.chi2.ppf(0.95, 1) / 2, abs=3e-3)


@pytest.mark.parametrize("every", [1, 4])
@pytest.mark.slow
def test_expected_information_and_the_bootstrap_agree_with_a_long_records_curvature(every):
    rng = np.random.default_rng(every)
    rain, snow = rng.gumbel(90, 45, 1500).clip(1), rng.gumbel(120, 20, 1500)
    causes = [None if n % every else c for n, c in enumerate(np.where(rain > snow, "rain", "snow"))]
    record = labelled(np.maximum(rain, snow), causes)
    observed = apart(record, interval="observed").parameter_standard_errors
    assert apart(record).parameter_standard_errors == pytest.approx(observed, rel=0.06)
    redrawn = apart(record, interval={"method": "bootstrap", "replicates": 150})
    assert redrawn.parameter_standard_errors == pytest.approx(observed, rel=0.2)


def test_labelled_peaks_are_a_poisson_process_each():
    rng = np.random.default_rng(0)
    excesses = {"frontal": rng.exponential(20, 70), "convective": rng.exponential(90, 25)}
    floods = [{"value": 50 + x, "population": c} for c, own in excesses.items() for x in own]
    result = apart({"peaks": {"threshold": 50, "years": 30, "floods": floods}})
    for label, own in excesses.items():
        found, rate = result.populations[label], len(own) / 30
        expected = {"location": 50 + own.mean() * np.log(rate), "scale": own.mean()}
        assert found.parameters == pytest.approx(expected)
        variate = np.log(rate / -np.log(0.99))
        error = own.mean() * np.sqrt((1 + variate**2) / len(own))
        assert found.quantiles[1].standard_error == pytest.approx(error, rel=1e-4)
    assert result.derived["peaks_per_year"] == pytest.approx(95 / 30)


@pytest.mark.parametrize("name", ["gumbel", "gev"])
def test_each_posterior_is_that_of_its_own_censored_record(name):
    result = apart(labelled(), name, method="bayes")
    chance = 1.0
    for label, own in result.populations.items():
        options = {"return_periods": [100], "flows": [result.quantiles[1].value]}
        alone = fitted(censored_by_the_others(label), name, method="bayes", **options)
        ours, theirs = own.quantiles[1], alone.quantiles[0]
        assert [ours.value, ours.lower, ours.upper] == pytest.approx(
            [theirs.value, theirs.lower, theirs.upper], rel=0.025
        )
        chance *= 1 - alone.flows[0].aep
    assert 1 - chance == pytest.approx(0.01, rel=0.05)


def test_with_no_family_populations_are_averaged_and_dry_years_keep_to_families_that_allow_them():
    result = riada.run(
        "fit", {"record": labelled(), "by_population": True, "return_periods": [100]}
    )
    assert [own.distribution for own in result.families] == [
        "gev",
        "lognormal",
        "sqrt_etmax",
        "gamma",
    ]
    assert result.quantiles[0].value > max(
        p.quantiles[0].value for p in result.populations.values()
    )
    dry = {"observations": [*labelled()["observations"], {"year": 1900, "value": 0}]}
    result = riada.run("fit", {"record": dry, "by_population": True})
    assert [own.distribution for own in result.families] == ["gev"]


def test_given_gumbel_populations_are_the_tcev():
    parameters = {"rain.location": 90, "rain.scale": 45, "snow.location": 120, "snow.scale": 20}
    tcev = {"lambda1": np.exp(6), "theta1": 1 / 20, "lambda2": np.exp(2), "theta2": 1 / 45}
    ours = apart(labelled(), method="given", parameters=parameters)
    theirs = fitted(labelled(), "tcev", method="given", parameters=tcev, return_periods=[2, 100])
    assert [q.value for q in ours.quantiles] == pytest.approx([q.value for q in theirs.quantiles])


def test_labels_change_nothing_until_they_are_asked_for_and_three_populations_fit():
    assert fitted(labelled(), "gev").quantiles == fitted(MAXIMA.tolist(), "gev").quantiles
    causes = [f"{own}.{n % 2}" if own == "snow" else own for n, own in enumerate(CAUSES)]
    result = apart(labelled(causes=causes))
    assert {label: list(own.parameters) for label, own in result.populations.items()} == {
        label: ["location", "scale"] for label in ("rain", "snow.0", "snow.1")
    }
    assert {own.population for own in result.plotting_positions} == set(causes)


def test_a_fit_of_the_labels_is_not_ranked_against_one_without():
    models = ["gumbel", {"distribution": "gumbel", "by_population": True}]
    first, second = riada.run("comparison", {"record": labelled(), "models": models}).models
    assert (first.rank, second.rank, second.label) == (1, None, "gumbel (by population)")


def test_a_thin_population_that_governs_is_warned_of():
    causes = np.where(np.sort(MAXIMA)[-7] < MAXIMA, "tropical", "other")
    assert "small_population" in codes(apart(labelled(causes=causes)))
    assert not codes(apart(labelled()))


@pytest.mark.parametrize(
    ("record", "options", "expected"),
    [
        (labelled(causes=[None] * 90), {}, ("too_few_populations", "by_population")),
        (labelled(causes=["rain"] * 90), {}, ("too_few_populations", "by_population")),
        (labelled(causes=["rain"] * 87 + ["ice"] * 3), {}, ("too_little_data", "by_population")),
        (labelled(causes=[str(n % 7) for n in range(90)]), {}, ("limit_exceeded", "by_population")),
        (labelled(), {"distribution": "tcev"}, ("unsupported_method", "distribution")),
        (labelled(), {"method": "lmoments"}, ("unsupported_method", "method")),
        (labelled(), {"low_outliers": "mgbt"}, ("conflicting_fields", "low_outliers")),
        (labelled([0, *MAXIMA[1:]]), {"distribution": "lognormal"}, ("zero_flows_unsupported", "distribution")),
        (labelled() | {"rating_errors": [{"start": 1931, "end": 1960, "error": 0.1}]}, {"method": "bayes"}, ("uncertain_evidence_unsupported", "record.rating_errors.0")),
    ],
)  # fmt: skip
def test_what_cannot_be_fitted_apart_is_refused_by_its_field(record, options, expected):
    with pytest.raises(riada.InputError) as raised:
        riada.run("fit", {"record": record, "distribution": "gev", "by_population": True} | options)
    assert (raised.value.code, raised.value.field) == expected


@pytest.mark.parametrize("method", ["ml", "bayes"])
def test_a_rare_causes_own_flood_under_the_threshold_is_named(method):
    # 0.4 peaks a year are fewer than the ln 2 that would pass a 2-year flood.
    rng, counts = np.random.default_rng(2), {"rain": 20, "snow": 100}
    floods = [
        {"value": 100 + excess, "population": label}
        for label, count in counts.items()
        for excess in rng.exponential(30, count)
    ]
    result = apart({"peaks": {"threshold": 100, "years": 50, "floods": floods}}, method=method)
    [low] = [own.message for own in result.warnings if own.code == "population_below_threshold"]
    assert low.startswith("For 2 years the flood of rain alone")


def test_the_combined_upper_limit_is_at_least_each_populations_own():
    # Snow governs, but rain's few floods allow the heavier tail.
    rng = np.random.default_rng(4)
    flows = np.r_[rng.gumbel(120, 25, 50), 95 + rng.exponential(12, 7)]
    record = labelled(flows, ["snow"] * 50 + ["rain"] * 7)
    result = fitted(record, "gev", by_population=True, return_periods=[1000], interval="profile")
    [row], rain, snow = result.quantiles, *(own.quantiles[0] for own in result.populations.values())
    assert row.governing_population == "snow"
    assert row.upper >= 0.999 * rain.upper > 1.2 * snow.upper


def test_the_search_tries_each_population_as_the_owner_of_the_unlabelled_floods():
    rng = np.random.default_rng(8)
    rain, snow = rng.gumbel([[90], [100]], [[45], [22]], (2, 50))
    flows, causes = np.maximum(rain, snow), np.where(rain > snow, "rain", "snow")
    causes = np.where((rng.random(50) < 0.5) | (flows > np.sort(flows)[-5]), "", causes)

    def log_likelihood(p):
        a, b = (stats.genextreme(-own[2], *own[:2]) for own in (p[:3], p[3:]))
        by_rain, by_snow = a.pdf(flows) * b.cdf(flows), b.pdf(flows) * a.cdf(flows)
        with np.errstate(divide="ignore"):
            return np.log(by_rain * (causes != "snow") + by_snow * (causes != "rain")).sum()

    best = climbed(log_likelihood, [105, 38, -0.35, 104, 19, 0.25])
    result = apart(labelled(flows, causes.tolist()), "gev")
    assert result.log_likelihood == pytest.approx(-best.fun, abs=1e-5)
    assert "multiple_optima" in codes(result)
