"""Floods and return periods read from a finished fit."""

import numpy as np
import pytest
from scipy import stats

import riada
from tests.support.rivers import RIVERS

WANTED = {"return_periods": [12.0, 20.0, 40.0, 300.0, 5000.0], "flows": [300.0, 900.0, 5000.0]}
TREND = {"covariates": {"location": ["year"]}, "at": [{"year": 1950}, {"year": 1980}]}


@pytest.mark.parametrize(
    ("river", "options"),
    [
        ("jucar", {}),
        ("jucar", {"area_km2": 22_000}),
        ("turia", {"distribution": "tcev", "method": "bayes"}),
        ("segura", TREND),
    ],
)
def test_a_bayesian_fit_gives_what_it_would_have_if_asked(river, options):
    stored = riada.fit(RIVERS[river], return_periods=[100], **options).model_dump_json()
    read = riada.read_curve(riada.Fit.model_validate_json(stored), **WANTED)
    asked = riada.fit(RIVERS[river], **WANTED, **options)
    for own, exact in zip(read.quantiles, asked.quantiles, strict=True):
        assert (own.at, own.return_period) == (exact.at, exact.return_period)
        assert own.value == pytest.approx(exact.value, rel=0.01)
        assert (own.lower, own.upper) == pytest.approx((exact.lower, exact.upper), rel=0.04)
    assert [row.aep for row in read.flows] == pytest.approx([r.aep for r in asked.flows], rel=0.02)


def test_any_other_fit_is_read_from_its_parameters():
    fit = riada.fit(RIVERS["segura"], "gumbel", **TREND)
    read, p = riada.read_curve(fit, **WANTED), fit.parameters
    law = stats.gumbel_r(p["location"] + p["location_year"] * np.c_[[1950, 1980]], p["scale"])
    floods = law.isf(1 / np.array(WANTED["return_periods"]))
    assert [row.value for row in read.quantiles] == pytest.approx(floods.ravel())
    assert [row.aep for row in read.flows] == pytest.approx(law.sf(WANTED["flows"]).ravel())


def test_dry_years_and_flows_past_the_limit_are_read_too():
    flows = [0] * 10 + [*stats.gumbel_r(100, 30).rvs(20, random_state=0)]
    fit = riada.fit(flows, upper_limit={"method": "fixed", "value": 500}, flows=[0])
    read = riada.read_curve(fit, return_periods=[1.05], flows=[0, 501])
    assert read.quantiles[0].value == 0
    assert read.flows[0].aep == pytest.approx(fit.flows[0].aep, abs=0.05)
    assert (read.flows[1].aep, read.flows[1].return_period) == (0, None)


def test_what_cannot_be_read_is_refused():
    fit = riada.fit(RIVERS["turia"])
    for own, wanted, cause in (
        (fit, {}, "Give return periods or flows"),
        (fit, {"return_periods": [1.001]}, "stored from 1.01"),
        (fit.model_copy(update={"curves": []}), WANTED, "without its whole curve"),
    ):
        with pytest.raises(riada.InputError, match=cause):
            riada.read_curve(own, **wanted)
