"""Profile and bootstrap limits."""

import numpy as np
import pytest
from scipy import optimize, stats

from riada.frequency.distributions import FAMILIES
from riada.frequency.model import Model
from riada.frequency.sample import Design, planned_design
from riada.frequency.uncertainty.redraw import redraw
from tests.support.rivers import RIVERS, codes, fitted

CUTOFF = stats.chi2.ppf(0.95, 1) / 2
FLOWS = np.array(RIVERS["la_cuna"]["observations"])
BY_LIKELIHOOD = [name for name, family in FAMILIES.items() if "ml" in family.methods]


def profiled(river, name="tcev", years=100, **options):
    result = fitted(river, name, interval="profile", return_periods=[years], **options)
    return result, result.quantiles[0]


def best_of(log_likelihood, start):
    options = {"xatol": 1e-7, "fatol": 1e-9}
    return -optimize.minimize(
        lambda p: -log_likelihood(p), start, method="Nelder-Mead", options=options
    ).fun


def test_gev_limits_are_where_a_reparameterized_scipy_likelihood_falls_by_the_cutoff():
    result, flood = profiled("la_cuna", "gev")
    for limit in (flood.lower, flood.upper):

        def log_likelihood(p, limit=limit):
            location, shape = p
            scale = (limit - location) / stats.genextreme.isf(0.01, -shape)
            return stats.genextreme.logpdf(FLOWS, -shape, location, scale).sum()

        assert best_of(log_likelihood, [300, 0.3]) == pytest.approx(
            result.log_likelihood - CUTOFF, abs=2e-3
        )


def test_limits_with_a_trend_are_where_the_profile_falls_by_the_cutoff():
    years = np.arange(len(FLOWS))
    record = [
        {"year": int(year), "value": flow} for year, flow in zip(years, FLOWS.tolist(), strict=True)
    ]
    result, flood = profiled(record, "gumbel", covariates={"location": ["year"]}, at={"year": 80})
    for limit in (flood.lower, flood.upper):

        def log_likelihood(p, limit=limit):
            scale, slope = p
            location = limit - scale * stats.gumbel_r.isf(0.01) + slope * (years - 80)
            return stats.gumbel_r.logpdf(FLOWS, location, scale).sum()

        assert best_of(log_likelihood, [250, 0.1]) == pytest.approx(
            result.log_likelihood - CUTOFF, abs=2e-3
        )


def test_the_jucars_limits_are_those_of_a_separate_search():
    _, flood = profiled("jucar")
    assert (flood.lower, flood.upper) == pytest.approx((4414.9, 19132.2), rel=0.005)


def test_the_seguras_interval_holds_both_maxima_from_either_one():
    _, flood = profiled("segura", years=1000)
    assert flood.lower < 1377 < 2202 < flood.upper
    start = {"lambda1": 3.258, "theta1": 0.01687, "lambda2": 0.254, "theta2": 0.002492}
    _, other = profiled("segura", years=1000, start=start)
    assert (other.lower, other.upper) == pytest.approx((flood.lower, flood.upper), rel=1e-3)


def test_a_reduced_tcev_is_profiled_as_a_tcev_and_its_missing_limit_is_null():
    assert (
        profiled("st_marys", years=20)[1].upper > 1.02 * profiled("st_marys", "gumbel", 20)[1].upper
    )
    result, flood = profiled("st_marys", years=1000)
    assert (flood.upper, flood.lower > 0) == (None, True)
    assert "no_profile_limit" in codes(result)


@pytest.mark.slow
@pytest.mark.parametrize("name", BY_LIKELIHOOD)
@pytest.mark.parametrize("interval", ["profile", {"method": "bootstrap", "replicates": 80}])
def test_every_family_has_limits_around_its_flood_on_a_censored_record_with_dry_years(
    name, interval
):
    record = {
        "observations": [*FLOWS.tolist(), 0, 0, {"year": 5, "type": "interval", "lower": 2100, "upper": 2600}],
        "periods": [{"type": "threshold", "start": 1, "end": 100, "threshold": 2000}],
    }  # fmt: skip
    limit = {"upper_limit": {"method": "fixed", "value": 6000}} if FAMILIES[name].held else {}
    [flood] = fitted(record, name, interval=interval, return_periods=[25], **limit).quantiles
    assert 0.5 * flood.value < flood.lower < flood.value < flood.upper < 2 * flood.value


def test_the_bootstrap_repeats_with_its_seed_and_agrees_with_the_bound_on_a_long_record():
    flows = stats.gumbel_r(500, 100).rvs(400, random_state=0).tolist()
    first, again, other = (
        fitted(flows, "gumbel", interval={"method": "bootstrap", "seed": seed})
        for seed in (1, 1, 2)
    )
    assert first == again
    assert first.quantiles != other.quantiles
    assert (first.interval.replicates, first.interval.failed_replicates) == (1000, 0)
    bound = fitted(flows, "gumbel")
    assert [q.standard_error for q in first.quantiles] == pytest.approx(
        [q.standard_error for q in bound.quantiles], rel=0.07
    )


def test_failed_replicates_are_counted_and_reported():
    result = fitted([3, 4, 6, 9, 20, 90], "ln3", method="given", interval="bootstrap",
                    parameters={"location": 8, "scale": 9, "shape": 1.8})  # fmt: skip
    assert result.interval.failed_replicates > 10
    assert "failed_replicates" in codes(result)


def test_a_redrawn_record_is_observed_as_its_design_says():
    model, law = Model(FAMILIES["gumbel"]), stats.gumbel_r()
    point, rng, threshold = np.zeros(2), np.random.default_rng(0), law.isf(0.02)
    sample = redraw(model, point, planned_design([(500, threshold, 0.25)]), 4000, rng)
    assert (sample.total_years == 500).all()
    assert (sample.exact_count.mean(), sample.between.weights.mean()) == pytest.approx(
        (2.5, 7.5), rel=0.03
    )
    seen = sample.values[sample.exact.weights > 0]
    assert stats.kstest(law.sf(seen) / 0.02, "uniform").pvalue > 0.01

    sample = redraw(model, point, planned_design([], [(200, 3)]), 4000, rng)
    direct = np.sort(law.rvs((4000, 200), random_state=1))[:, -3:]
    for rank in range(3):
        assert stats.ks_2samp(sample.sorted_values()[:, rank], direct[:, rank]).pvalue > 0.01
    assert (sample.below.upper[:, 0] == sample.values.min(axis=1)).all()

    lone = Design(
        *(np.array([value]) for value in (1.0, 0.0, 0.0, 1.0)), np.empty((1, 0)), np.zeros(1)
    )
    classes = redraw(model, point, lone, 20_000, rng).between.weights.mean(axis=0)
    assert classes == pytest.approx([law.cdf(1) - law.cdf(0), law.sf(1)], rel=0.03)


@pytest.mark.parametrize(
    ("name", "method", "doubted"),
    [
        ("tcev", "ml", True),
        ("ev4", "ml", True),
        ("gev", "moments", True),
        ("gev", "lmoments", False),
    ],
)
def test_a_bootstrap_that_is_known_to_fall_short_says_so(name, method, doubted):
    result = fitted(
        "huites", name, method=method, interval={"method": "bootstrap", "replicates": 90}
    )
    assert ("bootstrap_unreliable" in codes(result)) == doubted


def test_a_given_wakeby_gets_no_limits_from_history_that_it_cannot_use():
    parameters = {"xi": 20, "alpha": 200, "beta": 5, "gamma": 300, "delta": 0.5}
    result = fitted("jucar", "wakeby", method="given", parameters=parameters)
    assert ({q.upper for q in result.quantiles}, result.interval.method) == ({None}, "none")
    assert "censored_data_unsupported" in codes(result)
