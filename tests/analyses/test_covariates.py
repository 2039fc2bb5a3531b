from fnmatch import fnmatch

import numpy as np
import pytest
from scipy import optimize, stats

from riada.core.errors import AnalysisError
from tests.support.rivers import RIVERS, codes, fitted, values

RNG = np.random.default_rng(7)
T, SOI = np.arange(80.0), RNG.normal(size=80)
FLOWS = stats.genextreme.rvs(-0.1, 300 + 2 * T + 20 * SOI, 40 * np.exp(0.005 * T), random_state=RNG)
RECORD = [
    {"year": 1940 + int(t), "value": x, "covariates": {"t": t, "soi": soi}}
    for t, x, soi in zip(T.tolist(), FLOWS.tolist(), SOI.tolist(), strict=True)
]
BOTH = {"location": ["t", "soi"], "scale": ["t"]}


def law(p, t, soi):
    return stats.genextreme(-p[2], p[0] + p[3] * t + p[4] * soi, p[1] * np.exp(p[5] * t))


def test_ml_reaches_scipys_maximum_and_gives_quantiles_where_asked():
    at = [{"t": 10, "soi": 0}, {"t": 110, "soi": 1}]
    result = fitted(RECORD, "gev", covariates=BOTH, at=at, return_periods=[10, 100], flows=[700])
    found = list(result.parameters.values())
    scales = np.array([10, 10, 0.1, 0.1, 1, 1e-3])
    theirs = optimize.minimize(
        lambda p: -law(p * scales, T, SOI).logpdf(FLOWS).sum(),
        np.array([300, 40, 0.1, 2, 20, 0.005]) / scales,
    )
    assert list(result.parameters)[3:] == ["location_t", "location_soi", "scale_t"]
    assert found == pytest.approx(theirs.x * scales, rel=1e-3)
    assert [q.at for q in result.quantiles] == [at[0], at[0], at[1], at[1]]
    assert values(result) == pytest.approx(
        [law(found, **a).isf(p) for a in at for p in (0.1, 0.01)]
    )
    assert [row.aep for row in result.flows] == pytest.approx([law(found, **a).sf(700) for a in at])
    assert "extrapolated_covariate" in codes(result)
    ratio = result.trend.likelihood_ratio
    statistic = 2 * (-theirs.fun - fitted(RECORD, "gev").log_likelihood)
    assert (ratio.statistic, ratio.p_value) == pytest.approx(
        (statistic, stats.chi2.sf(statistic, 3)), rel=1e-4
    )
    again = fitted(RECORD, "gev", covariates=BOTH, method="given", parameters=result.parameters)
    assert again.log_likelihood == pytest.approx(result.log_likelihood)


def test_calendar_years_give_the_same_curve_as_years_from_zero():
    calendar, counted = (
        fitted(RECORD, "glo", covariates={"location": [name, f"{name}^2"]})
        for name in ("year", "t")
    )
    assert [q.upper for q in calendar.quantiles] == pytest.approx(
        [q.upper for q in counted.quantiles]
    )
    assert calendar.quantiles[0].at == {"year": 2019}


def test_the_expected_information_of_a_gumbel_slope_is_the_textbook_one():
    result = fitted(RECORD, "gumbel", covariates={"location": ["t"]})
    expected = result.parameters["scale"] / np.sqrt(((T - T.mean()) ** 2).sum())
    assert result.parameter_standard_errors["location_t"] == pytest.approx(expected, rel=1e-5)


def test_lmoments_take_their_slope_and_its_test_from_least_squares():
    result = fitted(RECORD, "gev", method="lmoments", covariates={"location": ["t"]})
    line, [slope] = stats.linregress(T, FLOWS), result.trend.slopes
    assert (
        slope.value,
        slope.standard_error,
        slope.p_value,
        result.trend.r_squared,
    ) == pytest.approx((line.slope, line.stderr, line.pvalue, line.rvalue**2))
    rest = fitted((FLOWS - line.slope * T).tolist(), "gev", method="lmoments")
    assert result.parameters == pytest.approx(rest.parameters | {"location_t": line.slope})


def test_each_censored_year_enters_with_its_own_covariate():
    result = fitted("jucar", "gumbel", covariates={"location": ["year"]})
    location, scale, slope = result.parameters.values()
    floods = {row["year"]: row["value"] for row in RIVERS["jucar"]["observations"]}
    quiet = np.array([year for year in range(1792, 1946) if year not in floods])
    expected = stats.gumbel_r.logcdf(6200, location + slope * quiet, scale).sum()
    expected += sum(
        stats.gumbel_r.logpdf(x, location + slope * year, scale) for year, x in floods.items()
    )
    assert result.log_likelihood == pytest.approx(expected)


def test_a_paretos_moving_edge_ends_on_the_line_that_linear_programming_finds():
    """With the shape and scale given, a higher edge is always better, so it touches the floods."""
    flows = 100 + 2 * T + stats.genpareto.rvs(0.0, scale=50, size=80, random_state=1)
    record = [{"year": int(t), "value": x} for t, x in zip(T, flows.tolist(), strict=True)]
    result = fitted(record, "gpa", covariates={"location": ["year"]})
    line = optimize.linprog(
        [-1, -T.mean()], np.column_stack([T**0, T]), flows, bounds=(None, None)
    ).x
    assert [result.parameters[n] for n in ("location", "location_year")] == pytest.approx(
        line, rel=1e-3
    )
    assert "parameter_at_bound" in codes(result)


@pytest.mark.parametrize("name", ["gumbel", "gev", "glo", "gpa"])
@pytest.mark.parametrize("interval", ["profile", {"method": "bootstrap", "replicates": 100}])
def test_every_interval_method_works_with_a_trend(name, interval):
    result = fitted(
        RECORD, name, covariates={"location": ["t"]}, interval=interval, return_periods=[100]
    )
    assert all(q.lower < q.value < q.upper for q in result.quantiles)


@pytest.mark.parametrize(
    ("record", "options", "field"),
    [
        ([*RECORD, {"year": 1900, "value": 5}], {}, "record.observations.80.covariates.t"),
        ("huites", {"covariates": {"location": ["year"]}}, "record.observations.*.year"),
        ("turia_long", {"covariates": {"location": ["year"]}}, "record.periods.0"),
        ({"observations": RECORD, "periods": [dict(type="threshold", start=1, end=9, threshold=900)]}, {}, "record.periods"),
        (RECORD, {"at": [{"t": 5}]}, "at.0.soi"),
        (RECORD, {"covariates": {"location": ["t", "year"]}}, "covariates"),
    ],
)  # fmt: skip
def test_a_missing_or_redundant_covariate_is_refused_by_name(record, options, field):
    with pytest.raises(AnalysisError) as refusal:
        fitted(record, "gev", **{"covariates": BOTH} | options)
    assert fnmatch(refusal.value.field, field)
