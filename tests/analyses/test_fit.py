import numpy as np
import pytest
from scipy import integrate, stats

from riada.core.errors import AnalysisError
from tests.support.rivers import RIVERS, codes, fitted, values

FLOWS = RIVERS["la_cuna"]["observations"]
GUMBEL = {"location": 400, "scale": 250}
LAW = stats.gumbel_r(400, 250)


def test_every_kind_of_evidence_adds_its_own_term():
    record = {
        "observations": [
            300,
            0,
            {"type": "upper_bound", "upper": 200},
            {"type": "lower_bound", "lower": 900},
            {"type": "interval", "lower": 500, "upper": 700},
            {"year": -50, "value": 1500},
            {"year": 150, "value": 2500},
        ],
        "periods": [
            dict(type="threshold", start=-99, end=0, threshold=1200, undated_exceedances=2),
            dict(type="largest", start=101, end=300, values=[2500, 1800]),
        ],
    }
    expected = (
        LAW.logpdf([300, 1500, 2500, 1800]).sum()
        + LAW.logcdf([0, 200, 1200, 1800]) @ [1, 1, 97, 198]
        + LAW.logsf([900, 1200]) @ [1, 2]
        + np.log(LAW.cdf(700) - LAW.cdf(500))
    )
    result = fitted(record, "gumbel", method="given", parameters=GUMBEL)
    assert result.log_likelihood == pytest.approx(expected, rel=1e-12)
    assert result.aic == pytest.approx(4 - 2 * expected)
    assert result.bic == pytest.approx(2 * np.log(305) - 2 * expected)


def test_an_interval_far_in_the_tail_keeps_its_digits():
    far = [{"type": "interval", "lower": 20_400, "upper": 20_650}]
    result = fitted(far, "gumbel", method="given", parameters=GUMBEL)
    assert result.log_likelihood == pytest.approx(-80 + np.log(1 - np.exp(-1)))


def test_dry_years_of_a_positive_family_have_their_own_probability():
    result = fitted([*FLOWS, *[0] * 22], "weibull", return_periods=[1.2, 100])
    shape, _, scale = stats.weibull_min.fit(FLOWS, floc=0)
    dry = 22 / 80
    assert list(result.parameters.values()) == pytest.approx([dry, scale, shape], rel=1e-4)
    assert result.parameter_standard_errors["zero_probability"] == pytest.approx(
        np.sqrt(dry * (1 - dry) / 80), rel=1e-4
    )
    wet_flood = stats.weibull_min.isf(0.01 / (1 - dry), shape, scale=scale)
    assert values(result) == pytest.approx([0, wet_flood], rel=1e-4)
    assert "zero_flows" in codes(result)


def test_dry_years_of_a_gumbel_are_censored_at_zero_and_no_quantile_is_negative():
    result = fitted([*FLOWS, *[0] * 22], "gumbel", return_periods=[1.05])
    expected = stats.gumbel_r.fit(stats.CensoredData(uncensored=FLOWS, left=[0] * 22))
    assert list(result.parameters.values()) == pytest.approx(expected, rel=1e-4)
    assert values(result) == [0]


def test_tcev_moments_and_extraordinary_probability_match_direct_integration():
    parameters = {"lambda1": 1, "theta1": 1, "lambda2": 0.2, "theta2": 0.1}
    derived = fitted([1, 2], method="given", parameters=parameters).derived

    def mean_of(function):
        def weighted(x):
            first, second = np.exp(-x), 0.2 * np.exp(-0.1 * x)
            return function(x) * (first + 0.1 * second) * np.exp(-first - second)

        return integrate.quad(weighted, -6, 500, points=[0, 5, 20, 100])[0]

    mean = mean_of(lambda x: x)
    variance = mean_of(lambda x: (x - mean) ** 2)
    skew = mean_of(lambda x: (x - mean) ** 3) / variance**1.5
    assert [derived[n] for n in ("mean", "variance", "skew")] == pytest.approx(
        [mean, variance, skew], rel=1e-5
    )
    assert derived["extraordinary_probability"] == pytest.approx(0.1730, abs=5e-5)
    assert (derived["lambda"], derived["theta"]) == pytest.approx((0.2, 0.1))


def test_a_reduced_tcev_is_the_gumbel_fit_and_can_be_handed_back():
    reduced, gumbel = (fitted("st_marys", name, interval="crlb") for name in ("tcev", "gumbel"))
    again = fitted("st_marys", method="given", parameters=reduced.parameters)
    assert (reduced.parameters["lambda2"], reduced.parameters["theta2"]) == (0, None)
    for result in (reduced, again):
        assert [q.upper for q in result.quantiles] == pytest.approx(
            [q.upper for q in gumbel.quantiles]
        )
        assert result.aic == pytest.approx(gumbel.aic)


def test_bounds_that_leave_the_second_component_unlimited_are_pointed_out():
    period = dict(type="threshold", start=1, end=300, threshold=3000, undated_exceedances=4)
    result = fitted(RIVERS["st_marys"] | {"periods": [period]})
    assert {"unbounded_second_component", "reduced_to_gumbel"} & set(codes(result))


def test_a_gev_whose_end_meets_the_largest_flood_is_held_and_has_no_bound():
    flows = [10, 55, 80, 90, 95, 97, 98, 99, 99.5, 100]
    result = fitted(flows, "gev", interval="crlb")
    assert result.convergence.parameters_at_bound == ["shape"]
    assert {"parameter_at_bound", "crlb_unreliable", "short_record"} <= set(codes(result))
    assert {q.upper for q in result.quantiles} == {None}
    profiled = fitted(flows, "gev")
    assert "no_standard_error" in codes(profiled)
    assert all(q.lower < q.value < q.upper and q.crlb_upper is None for q in profiled.quantiles)


def test_observed_information_is_the_curvature_of_scipys_likelihood():
    result = fitted(FLOWS, "gev", interval={"method": "observed"})
    best = np.array(list(result.parameters.values()))
    steps = np.diag([0.1, 0.1, 1e-4])

    def at(offset):
        location, scale, shape = best + offset
        return stats.genextreme.logpdf(FLOWS, -shape, location, scale).sum()

    bends = [[(at(h + k) - at(h - k) - at(k - h) + at(-h - k)) / 4 for h in steps] for k in steps]
    covariance = steps @ np.linalg.inv(-np.array(bends)) @ steps
    assert np.array(result.covariance) == pytest.approx(covariance, rel=1e-3)


def test_a_flows_return_period_inverts_the_quantile_and_is_null_past_the_curves_end():
    parameters = {"location": 400, "scale": 250, "shape": -0.1}
    flows = [stats.genextreme.isf(1 / 500, 0.1, 400, 250), 3000]
    result = fitted(FLOWS, "gev", method="given", parameters=parameters, flows=flows)
    assert [row.return_period for row in result.flows] == [pytest.approx(500), None]
    assert "flow_beyond_curve" in codes(result)


def test_plain_records_have_cunnanes_positions_and_a_standard_error_of_fit_at_weibulls():
    result = fitted(FLOWS, "gumbel", method="given", parameters=GUMBEL)
    ranks = np.arange(1, 59)
    assert [p.aep for p in result.plotting_positions] == pytest.approx((ranks - 0.4) / 58.2)
    errors = np.sort(FLOWS) - LAW.ppf(ranks / 59)
    assert result.standard_error_of_fit == pytest.approx(np.sqrt(errors @ errors / 56))


def test_positions_with_history_follow_annex_a():
    above, years, gauged_below = 4, 196, 41
    expected = [rank / (above + 1) * above / years for rank in range(1, above + 1)]
    expected += [
        above / years + (1 - above / years) * rank / (gauged_below + 1)
        for rank in range(1, gauged_below + 1)
    ]
    positions = fitted("jucar").plotting_positions
    assert [p.aep for p in positions] == pytest.approx(expected)
    assert [(p.year, p.historical) for p in positions[:2]] == [(1864, True), (1982, False)]


def test_lower_bounds_give_the_largest_gauged_flood_a_range_of_ranks():
    flood = next(p for p in fitted("turia").plotting_positions if p.value == 3700)
    step = 6 / 276 / 7  # Six floods reach the threshold in 276 years.
    assert (flood.aep_min, flood.aep_max) == pytest.approx((step, 5 * step))


def test_an_observation_below_its_periods_threshold_is_used_with_a_warning():
    record = RIVERS["jucar"]
    result = fitted(record | {"observations": [*record["observations"], dict(year=1900, value=50)]})
    assert "observation_below_threshold" in codes(result)
    assert result.record_summary.exact_floods == 46


@pytest.mark.parametrize(
    ("parameters", "field"),
    [
        ({"lambda1": 3, "theta1": 0.1, "lambda2": 0.1}, "parameters.theta2"),
        ({"lambda1": 3, "theta1": 0.1, "lambda2": 0.1, "theta2": 0.01, "k": 1}, "parameters.k"),
        ({"lambda1": 3, "theta1": 0.1, "lambda2": 0.1, "theta2": 0.2}, "parameters"),
        ({"lambda1": -3, "theta1": 0.1, "lambda2": 0.1, "theta2": 0.01}, "parameters"),
    ],
)
def test_wrong_parameters_are_refused_by_name(parameters, field):
    with pytest.raises(AnalysisError) as refusal:
        fitted(FLOWS, method="given", parameters=parameters)
    assert (refusal.value.code, refusal.value.field) == ("invalid_parameters", field)


@pytest.mark.slow
def test_a_double_gumbel_is_never_far_below_the_tcev_that_it_contains():
    rng, at_bound = np.random.default_rng(0), 0
    for _ in range(12):
        flows = np.maximum(rng.gumbel(100, 20, 60), rng.gumbel(20, 150, 60)).tolist()
        double = fitted(flows, "double_gumbel")
        assert double.log_likelihood > fitted(flows).log_likelihood - 0.05
        at_bound += double.convergence.parameters_at_bound == ["p"]
    assert at_bound


def test_a_curve_that_levels_off_at_the_record_is_pointed_out():
    flows = stats.genextreme.ppf((np.arange(60) + 0.5) / 60, 0.6, 100, 30).tolist()
    assert "upper_end_near_record" in codes(fitted(flows, "gev", method="lmoments"))
    assert "upper_end_near_record" not in codes(fitted("st_marys", "gev"))


def test_a_pareto_whose_edge_is_censored_has_the_errors_of_its_whole_hessian():
    flows = stats.genpareto(0.1, 100, 200).rvs(80, random_state=2)
    screen = {"method": "threshold", "value": 200}
    result = fitted(flows.tolist(), "gpa", low_outliers=screen, interval="observed")
    best, steps = np.array(list(result.parameters.values())), np.diag([0.05, 0.05, 1e-4])

    def at(offset):
        location, scale, shape = best + offset
        law = stats.genpareto(shape, location, scale)
        return np.where(flows < 200, law.logcdf(200), law.logpdf(flows)).sum()

    bends = [[(at(h + k) - at(h - k) - at(k - h) + at(-h - k)) / 4 for h in steps] for k in steps]
    assert np.array(result.covariance) == pytest.approx(
        steps @ np.linalg.inv(-np.array(bends)) @ steps, rel=1e-3
    )


@pytest.mark.parametrize("river", ["jucar", "turia_long", "segura_systematic"])
def test_plotting_positions_are_as_their_schema_would_make_them(river):
    for row in fitted(river, "gumbel").plotting_positions:
        checked = type(row).model_validate(dict(row), strict=True)
        assert (checked, checked.model_dump_json()) == (row, row.model_dump_json())
