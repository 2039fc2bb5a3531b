import numpy as np
import pytest
from pydantic import ValidationError

from riada.analyses.gains.compute import compute_gains, with_fit
from riada.analyses.gains.request import GainsRequest
from riada.analyses.simulation.compute import chunk_count, simulate_chunk, summarize
from riada.analyses.simulation.definition import SIMULATION
from riada.analyses.simulation.request import SimulationRequest
from riada.core.errors import AnalysisError
from riada.core.faults import validated
from tests.support.families import CASES
from tests.support.rivers import codes, fitted

BASE = {
    "distribution": "tcev",
    "parameters": {"lambda1": 1, "theta1": 1, "lambda2": 0.2, "theta2": 0.1},
    "systematic_years": 100,
    "historical_years": 500,
    "threshold_return_period": 50,
    "return_periods": [100],
}
GUMBEL = BASE | {"distribution": "gumbel", "parameters": {"location": 100, "scale": 30}}


def gains_of(result):
    [row] = result.gains
    return row.binomial, row.censored, row.largest


def test_gains_are_those_of_table_5_2():
    assert gains_of(compute_gains(GainsRequest(**BASE))) == pytest.approx(
        (0.7646, 0.8079, 0.5658), abs=5e-4
    )


@pytest.mark.parametrize("name", [name for name in CASES if name != "wakeby"])
def test_knowing_more_gains_more_but_less_than_gauging_those_years(name):
    request = BASE | {"distribution": name.split("/")[0], "parameters": CASES[name][0]}
    binomial, censored, largest = gains_of(compute_gains(GainsRequest(**request)))
    assert 0 < binomial < censored < 500 / 600
    assert 0 < largest < 500 / 600


def test_an_irregular_family_has_no_gain():
    parameters = {"location": 100, "scale": 30, "shape": -0.6}
    with pytest.raises(AnalysisError, match="no Cramér-Rao bound"):
        compute_gains(GainsRequest(**BASE | {"distribution": "gev", "parameters": parameters}))


def test_a_fit_with_history_prices_it_as_table_6_13_does():
    parameters = CASES["tcev"][0] | {
        "lambda1": 3.799,
        "theta1": 0.00635,
        "lambda2": 0.0946,
        "theta2": 0.0002003,
    }
    [flood] = fitted(
        "jucar", method="given", parameters=parameters, return_periods=[1000]
    ).quantiles
    ratio = (12711 / 24665) ** 2
    assert (flood.gain, flood.equivalent_years) == pytest.approx((1 - ratio, 42 / ratio), rel=0.003)
    assert fitted("jucar_systematic").quantiles[0].gain is None


@pytest.mark.slow
def test_the_base_scenarios_sample_gains_are_the_monographs():
    binomial, censored, largest = gains_of(
        SIMULATION.compute(SimulationRequest(**BASE, replicates=5000, interval="none"))
    )
    assert (binomial, censored) == pytest.approx((0.719, 0.803), abs=0.04)
    assert 0.45 < largest < 0.57


def test_a_gumbel_simulation_meets_its_asymptotic_error_gains_and_coverage():
    result, bound = (
        SIMULATION.compute(SimulationRequest(**GUMBEL, replicates=4000)),
        compute_gains(GainsRequest(**GUMBEL)),
    )
    gauged = result.performance[0]
    assert gauged.true_value == pytest.approx(100 - 30 * np.log(-np.log(0.99)))
    assert gauged.rmse == pytest.approx(bound.gains[0].systematic_standard_error, rel=0.04)
    assert abs(gauged.bias) < 0.15 * gauged.rmse
    assert gains_of(result) == pytest.approx(gains_of(bound), abs=0.04)
    assert [row.coverage for row in result.performance] == pytest.approx([0.95] * 4, abs=0.02)


@pytest.mark.parametrize(
    "interval", ["observed", "profile", {"method": "bootstrap", "replicates": 99}]
)
@pytest.mark.slow
def test_each_interval_method_covers_about_as_stated(interval):
    request = SimulationRequest(
        **GUMBEL | {"historical_years": 0}, replicates=400, interval=interval
    )
    [row] = SIMULATION.compute(request).performance
    assert (row.intervals, row.coverage) == (400, pytest.approx(0.95, abs=0.035))


def test_chunks_can_run_in_any_order_and_another_seed_differs():
    request = SimulationRequest(**GUMBEL, replicates=700)
    tallies = [simulate_chunk(request, index) for index in reversed(range(chunk_count(request)))]
    assert len(tallies) > 2
    assert summarize(request, tallies[::-1]) == SIMULATION.compute(request)
    assert (
        SIMULATION.compute(request.model_copy(update={"seed": 1})).gains
        != SIMULATION.compute(request).gains
    )


def test_an_error_in_the_pmf_carries_into_rare_floods():
    scenario = BASE | {
        "distribution": "ev4",
        "parameters": CASES["ev4"][0],
        "return_periods": [1e5],
    }

    def gauged(**limit):
        return SIMULATION.compute(
            SimulationRequest(**scenario, replicates=200, upper_limit=limit)
        ).performance[0]

    right = gauged()
    assert abs(right.bias) < 0.01 * right.true_value
    assert gauged(bias=0.3).bias == pytest.approx(0.3 * right.true_value, rel=0.15)
    assert gauged(coefficient_of_variation=0.1).rmse == pytest.approx(
        0.1 * right.true_value, rel=0.2
    )
    assert "failed_replicates" in codes(
        SIMULATION.compute(SimulationRequest(**scenario, replicates=50, upper_limit={"bias": -0.4}))
    )


@pytest.mark.parametrize("limit", [{"value": 300}, "generic_equation", "max_observed"])
def test_an_ev4_can_be_fitted_to_tcev_floods(limit):
    result = SIMULATION.compute(
        SimulationRequest(**BASE, replicates=20, fitted_distribution="ev4", upper_limit=limit)
    )
    assert {row.fits for row in result.performance} == {20}
    assert result.gains[0].censored is not None


def test_a_scenario_that_cannot_run_is_refused_at_once():
    with pytest.raises(ValidationError, match="no upper limit of its own"):
        SimulationRequest(**BASE, fitted_distribution="ev4")
    with pytest.raises(AnalysisError, match="100,000"):
        validated(SimulationRequest, BASE | {"replicates": 100_001})


def test_gains_from_a_fit_with_dry_years_start_from_that_fits_own_error():
    fit = fitted([*np.linspace(5, 300, 44).tolist(), *[0] * 16], "gumbel", return_periods=[100])
    request = GainsRequest(
        fit_id="x",
        systematic_years=60,
        historical_years=9,
        threshold_return_period=9,
        return_periods=[100],
    )
    [row] = compute_gains(with_fit(request, fit)).gains
    assert row.systematic_standard_error == pytest.approx(fit.quantiles[0].standard_error)


def test_a_fit_id_with_no_store_says_what_to_give():
    scenario = {"systematic_years": 40, "historical_years": 100, "threshold_return_period": 50}
    with pytest.raises(AnalysisError, match="Give distribution and parameters"):
        SIMULATION.compute(SimulationRequest(fit_id="stored", **scenario))
