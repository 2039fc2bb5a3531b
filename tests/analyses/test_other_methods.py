"""Moments, the cross-check optimizers, and Bulletin 17C through a request."""

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import integrate, stats

from riada.core.errors import AnalysisError
from tests.support.rivers import RIVERS, codes, fitted, values

FLOWS = RIVERS["la_cuna"]["observations"]
WITH_LOW_FLOODS = [*FLOWS, 0, 0.5, 1]


@pytest.mark.parametrize(
    ("river", "name", "printed", "tolerance"),
    [
        ("huites", "glo", [5786, 9322, 13263, 18830, 42460, 60302], 0.007),
        ("la_cuna", "glo", [913, 1338, 1764, 2313, 4304, 5614], 0.007),
        ("huites", "gev", [5948, 9614, 13600, 19091, 41299, 57363], 0.015),
        ("st_marys", "gev", [603, 713, 796, 881, 1079, 1167], 0.015),
    ],
)
def test_lmoment_quantiles_are_those_of_campos_arandas_table_6(river, name, printed, tolerance):
    result = fitted(river, name, method="lmoments", return_periods=[10, 25, 50, 100, 500, 1000])
    assert values(result) == pytest.approx(printed, rel=tolerance)
    assert result.interval.method == "bootstrap"


def test_a_wakeby_has_the_samples_five_lmoments_or_says_that_it_fell_back():
    flows = RIVERS["st_marys"]["observations"]
    xi, alpha, beta, gamma, delta = fitted(flows, "wakeby", method="lmoments").parameters.values()

    def lmoment(order):
        def weighted(f):
            x = xi + alpha / beta * (1 - (1 - f) ** beta) - gamma / delta * (1 - (1 - f) ** -delta)
            return x * np.polynomial.Legendre.basis(order)(2 * f - 1)

        return integrate.quad(weighted, 0, 1)[0]

    expected = stats.lmoment(flows, [1, 2, 3, 4, 5], standardize=False)
    assert [lmoment(order) for order in range(5)] == pytest.approx(expected, rel=1e-6)
    fallback, pareto = (fitted("huites", name, method="lmoments") for name in ("wakeby", "gpa"))
    assert "reduced_to_gpa" in codes(fallback)
    assert values(fallback) == pytest.approx(values(pareto))


def test_real_moments_give_an_lp3_with_the_moments_of_the_flows():
    mean, deviation, skew = fitted(FLOWS, "lp3", method="real_moments").parameters.values()
    law = stats.pearson3(skew, mean, deviation)
    for order in (1, 2, 3):
        moment, _ = integrate.quad(
            lambda t, r=order: 10 ** (r * t) * law.pdf(t), 0, 7, points=[2, 3, 4]
        )
        assert moment == pytest.approx(np.mean(np.power(FLOWS, order)), rel=1e-5)


def test_moments_of_an_lp3_are_those_of_the_logs_and_take_a_regional_skew():
    logs, regional = np.log10(FLOWS), {"value": 0.4, "mse": 0.302}
    skew = stats.skew(logs, bias=False)
    plain = fitted(FLOWS, "lp3", method="moments")
    assert list(plain.parameters.values()) == pytest.approx([logs.mean(), logs.std(ddof=1), skew])
    mse = 10 ** (-0.33 + 0.08 * abs(skew) - (0.94 - 0.26 * abs(skew)) * np.log10(5.8))
    weighted = fitted(FLOWS, "lp3", method="moments", regional_skew=regional)
    assert weighted.parameters["skew"] == pytest.approx((0.302 * skew + mse * 0.4) / (0.302 + mse))
    assert (weighted.skew.station, weighted.skew.weighted) == pytest.approx(
        (skew, weighted.parameters["skew"])
    )
    assert weighted.parameter_standard_errors["skew"] < plain.parameter_standard_errors["skew"]


@pytest.mark.parametrize("method", ["moments", "ema"])
def test_replicates_of_an_imposed_skew_scatter_by_its_standard_error(method):
    regional = {"value": 0.4, "mse": 0.09, "weighting": "imposed"}
    fit = fitted(FLOWS, "lp3", method=method, regional_skew=regional, interval="bootstrap")
    assert fit.parameters["skew"] == pytest.approx(0.4)
    assert fit.parameter_standard_errors["skew"] == pytest.approx(0.3, rel=0.1)
    assert "replaced by a regional 0.4" in str(fit)


def test_dry_years_are_zeros_in_a_gumbels_moments_and_a_share_in_a_lognormals():
    flows = [*FLOWS, 0, 0]
    assert fitted(flows, "gumbel", method="moments").derived["mean"] == pytest.approx(
        np.mean(flows)
    )
    logs = np.log(FLOWS)
    assert list(fitted(flows, "lognormal", method="moments").parameters.values()) == pytest.approx(
        [2 / 60, logs.mean(), logs.std(ddof=1)]
    )


@pytest.mark.parametrize(
    ("name", "options", "able"),
    [
        ("gev", {"method": "lmoments"}, "Use ml"),
        ("lp3", {"method": "real_moments"}, "ml or ema"),
        ("wakeby", {"method": "lmoments"}, "another family"),
        ("tcev", {"optimizer": "substitution"}, "newton"),
    ],
)
def test_a_method_that_cannot_use_history_refuses_it_and_names_one_that_can(name, options, able):
    with pytest.raises(AnalysisError, match=able) as refusal:
        fitted("jucar", name, **options)
    assert refusal.value.code == "censored_data_unsupported"


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("wakeby", {}, "Its methods are lmoments"),
        ("gev", {"method": "lmoments", "interval": "crlb"}, "bootstrap"),
        ("gev", {"optimizer": "powell"}, "tcev"),
        ("gev", {"upper_limit": "ml"}, "goes with ev4, ln4 or tdf, and not with gev"),
        ("ev4", {"upper_limit": "fixed"}, "needs value"),
        ("gev", {"method": "moments", "low_outliers": "mgbt"}, "ml, ema, given or bayes"),
        ("lp3", {"regional_skew": {"value": 0, "mse": 1}}, "moments or ema"),
        ("lp3", {"regional_skew": {"value": 0, "mse": 99, "weighting": "imposed"}}, "9 at most"),
        ("tcev", {"covariates": {"location": ["year"]}}, "gumbel, gev, glo or gpa"),
        ("gev", {"at": [{"year": 2000}]}, "goes with covariates"),
    ],
)
def test_an_option_that_would_have_no_effect_is_refused(name, options, words):
    with pytest.raises(ValidationError, match=words):
        fitted(FLOWS, name, **options)


@pytest.mark.parametrize("optimizer", ["substitution", "rosenbrock", "powell", "simplex"])
def test_each_optimizer_reaches_the_turias_maximum_and_owns_up_to_st_marys(optimizer):
    result = fitted("turia_systematic", optimizer=optimizer, return_periods=[1000])
    assert result.log_likelihood == pytest.approx(-243.4459, abs=1e-4)
    assert values(result) == pytest.approx([6861.8], rel=0.003)
    assert (result.convergence.optimizer, result.convergence.converged) == (optimizer, True)
    start = {"lambda1": 30, "theta1": 0.01, "lambda2": 0.1, "theta2": 0.004}
    with pytest.raises(AnalysisError, match="did not converge"):
        fitted("st_marys", optimizer=optimizer, start=start)


def test_ema_on_a_plain_record_is_the_method_of_moments_with_its_own_limits():
    result = fitted(FLOWS, "lp3", method="ema", low_outliers="none")
    assert result.parameters == pytest.approx(fitted(FLOWS, "lp3", method="moments").parameters)
    flood = result.quantiles[-1]
    assert result.interval.method == "ema"
    assert flood.upper - flood.value > flood.value - flood.lower > 0


@pytest.mark.parametrize("interval", ["ema", "bootstrap"])
def test_ema_screens_low_floods_by_default_and_reports_its_skews(interval):
    regional = {"value": 0.5, "mse": 0.1}
    result = fitted(WITH_LOW_FLOODS, "lp3", method="ema", regional_skew=regional, interval=interval)
    assert (
        result.low_outliers.count
        == sum(x < result.low_outliers.threshold for x in WITH_LOW_FLOODS)
        >= 3
    )
    assert result.skew.station < result.skew.weighted == result.parameters["skew"] < 0.5
    assert all(q.lower < q.value < q.upper for q in result.quantiles)


@pytest.mark.parametrize("name", ["gev", "lognormal"])
def test_low_outliers_are_upper_bounds_to_the_likelihood(name):
    screened = fitted(WITH_LOW_FLOODS, name, low_outliers={"method": "threshold", "value": 40})
    written = fitted([*FLOWS, *[{"type": "upper_bound", "upper": 40}] * 3], name)
    assert screened.parameters == pytest.approx(written.parameters)
    assert screened.low_outliers.count == 3
