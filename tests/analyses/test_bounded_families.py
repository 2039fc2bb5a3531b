"""Log-likelihoods are those of Botero's thesis."""

import numpy as np
import pytest
from scipy import integrate, stats

from riada.core.errors import AnalysisError
from tests.support.rivers import RIVERS, codes, fitted, values


def fixed(value):
    return {"method": "fixed", "value": value}


@pytest.mark.parametrize(
    ("name", "river", "limit", "printed"),
    [
        ("ev4", "jucar", 13000.1, -338.8), ("ev4", "jucar", 18067.6, -340.03),
        ("ev4", "jucar", 34434.9, -340.74), ("ev4", "turia", 3700.1, -263.96),
        ("ev4", "turia", 20881.7, -262.76), ("ev4", "turia", 39753.2, -262.69),
        ("ln4", "jucar", 13000.1, -367.26), ("ln4", "jucar", 34434.9, -344.68),
        ("ln4", "turia", 3700.1, -291.47), ("ln4", "turia", 20881.7, -272.34),
        ("tdf", "jucar", 34434.9, -395.52), ("tdf", "turia", 20881.7, -323.37),
    ],
)  # fmt: skip
def test_likelihoods_are_the_printed_ones_and_no_flood_passes_the_limit(
    name, river, limit, printed
):
    result = fitted(
        river,
        name,
        upper_limit=fixed(limit),
        lower_limit=int(name == "ev4"),
        return_periods=[100, 1e7],
    )
    assert result.log_likelihood == pytest.approx(printed, abs=0.015)
    assert max(values(result)) <= limit
    assert max(q.upper or 0 for q in result.quantiles) <= limit
    assert result.parameter_standard_errors["upper_limit"] is None
    assert ("reduced_to_gumbel" in codes(result)) == (name == "tdf")


@pytest.mark.parametrize(("units", "limit"), [("m³/s", 34434.9), ("cfs", 34434.9 / 0.0283168)])
def test_the_envelope_is_given_in_the_records_unit(units, limit):
    envelope = {"method": "francou_rodier", "area_km2": 22000}
    result = fitted(RIVERS["jucar"] | {"units": units}, "ev4", upper_limit=envelope)
    assert result.parameters["upper_limit"] == pytest.approx(limit, rel=2e-4)
    assert result.aic == pytest.approx(4 - 2 * result.log_likelihood)


def test_the_default_limit_solves_the_generic_equation():
    result = fitted("jucar", "ev4")
    v, k, limit = result.parameters.values()
    area, _ = integrate.quad(lambda x: np.exp(-196 * ((limit - x) / (v * x)) ** k), 1, limit)
    assert limit == pytest.approx(13000 + area, rel=1e-5)
    assert result.aic == pytest.approx(6 - 2 * result.log_likelihood)
    assert "upper_limit_estimated" in codes(result)


@pytest.mark.parametrize(
    ("river", "method", "code"),
    [
        ("jucar", "ml", "upper_limit_at_largest_flood"),
        ("jucar", "max_observed", "upper_limit_at_largest_flood"),
        ("turia", "ml", "upper_limit_infinite"),
    ],
)
def test_a_limit_that_runs_to_an_end_is_said_to(river, method, code):
    assert code in codes(fitted(river, "ev4", upper_limit=method))


def test_an_interior_ml_limit_is_scipys():
    flows = stats.johnsonsb(0.5, 1.2, 0, 1000).rvs(200, random_state=3)
    *_, limit = stats.johnsonsb.fit(flows, 0.5, 1.2, floc=0, scale=1000)
    result = fitted(flows.tolist(), "ln4", upper_limit="ml")
    assert result.parameters["upper_limit"] == pytest.approx(limit, rel=2e-3)


def test_dry_years_and_a_limit_go_together():
    wet = RIVERS["huites"]["observations"]
    alone, with_dry = (
        fitted(flows, "ev4", upper_limit=fixed(4e4)) for flows in (wet, [*wet, 0, 0])
    )
    assert with_dry.parameters == pytest.approx(
        {"zero_probability": 2 / 55} | alone.parameters, rel=1e-5
    )


@pytest.mark.parametrize(
    ("river", "options", "code"),
    [
        ("jucar", {"upper_limit": fixed(12999)}, "upper_limit_too_low"),
        ("jucar", {"upper_limit": {"method": "francou_rodier", "area_km2": 5}}, "upper_limit_too_low"),
        ("turia", {}, "largest_flood_unknown"),
        ("jucar", {"lower_limit": 31}, "lower_limit_too_high"),
        (RIVERS["jucar"] | {"units": "mm"}, {"upper_limit": {"method": "francou_rodier", "area_km2": 2e4}}, "unknown_units"),
    ],
)  # fmt: skip
def test_an_impossible_limit_is_refused(river, options, code):
    with pytest.raises(AnalysisError) as refusal:
        fitted(river, "ln4", **options)
    assert refusal.value.code == code
