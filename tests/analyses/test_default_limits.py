"""A family by ml has profile limits, and the Cramér-Rao ones beside them."""

import numpy as np
import pytest
from scipy import optimize, stats

import riada
from riada.analyses.fit.compute import fit_many
from riada.analyses.fit.intervals import profile
from riada.analyses.fit.request import FitOptions, FitRequest
from riada.analyses.registry import ANALYSES
from riada.core.errors import AnalysisError
from riada.records.record import Record
from tests.support.rivers import RIVERS, codes, fitted

FLOWS = np.array(RIVERS["la_cuna"]["observations"])
LOCATION, SCALE = stats.gumbel_r.fit(FLOWS)
VARIATE = stats.gumbel_r.isf(0.01)
FLOOD = LOCATION + SCALE * VARIATE
# The Gumbel's Cramér-Rao bound in closed form (Kimball, 1949).
ERROR = SCALE * np.sqrt((1 + 6 / np.pi**2 * (1 - np.euler_gamma + VARIATE) ** 2) / len(FLOWS))
CRLB = stats.norm.interval(0.95, FLOOD, ERROR)
MANY = np.geomspace(2, 1e4, 50).tolist()
LONG = stats.genextreme.rvs(-0.1, 500, 100, size=5000, random_state=1).tolist()


def gumbel(**options):
    return fitted("la_cuna", "gumbel", return_periods=[100], **options)


def main_limits(result):
    return [(row.lower, row.upper) for row in result.quantiles]


def crlb_limits(result):
    return [(row.crlb_lower, row.crlb_upper) for row in result.quantiles]


def test_the_default_limits_are_where_the_profile_falls_by_the_cutoff():
    def best_with(flood):
        def cost(scale):
            return -stats.gumbel_r.logpdf(FLOWS, flood - scale * VARIATE, scale).sum()

        return -optimize.minimize_scalar(cost, bounds=(SCALE / 3, SCALE * 3)).fun

    result = gumbel()
    [(lower, upper)] = main_limits(result)
    assert result.interval.method == "profile"
    assert lower < FLOOD < upper
    falls = [2 * (best_with(FLOOD) - best_with(limit)) for limit in (lower, upper)]
    assert falls == pytest.approx([stats.chi2.ppf(0.95, 1)] * 2, abs=4e-3)
    assert result.quantiles[0].standard_error == pytest.approx(ERROR, rel=1e-4)


@pytest.mark.parametrize("method", [None, "profile", "crlb", "observed", "bootstrap"])
def test_every_interval_method_has_the_cramer_rao_limits_beside_it(method):
    result = gumbel(interval={"method": method, "replicates": 100})
    assert crlb_limits(result) == [pytest.approx(CRLB, rel=1e-4)]
    assert (main_limits(result) == crlb_limits(result)) == (method == "crlb")


def test_given_parameters_keep_the_cramer_rao_limits_as_their_main_ones():
    result = gumbel(method="given", parameters={"location": LOCATION, "scale": SCALE})
    assert main_limits(result) == crlb_limits(result) == [pytest.approx(CRLB, rel=1e-4)]


@pytest.mark.parametrize("options", [{"interval": "none"}, {"method": "lmoments"}])
def test_a_fit_without_the_bound_has_no_such_fields(options):
    [row] = gumbel(**options).model_dump()["quantiles"]
    assert {"crlb_lower", "crlb_upper"}.isdisjoint(row)


def test_only_the_main_limits_are_warned_of():
    by_default, by_crlb = (fitted("jucar_systematic", interval=own) for own in ({}, "crlb"))
    assert by_default.quantiles[-1].crlb_lower == 0
    assert "crlb_unreliable" in codes(by_crlb)
    assert "crlb_unreliable" not in codes(by_default)


def test_the_warning_of_given_parameters_names_a_method_that_they_take():
    given = {"method": "given", "parameters": fitted("jucar_systematic").parameters}
    warnings = {own.code: own.message for own in fitted("jucar_systematic", **given).warnings}
    assert warnings["crlb_unreliable"].endswith("Set interval=bootstrap.")


@pytest.mark.parametrize("name", ["gev", "tcev"])
def test_records_that_are_profiled_together_get_their_own_limits(name):
    rivers = ["jucar", "la_cuna", "segura", "huites"]
    options = FitOptions(distribution=name, return_periods=[10, 100])
    together = fit_many(options, [Record(**RIVERS[river]) for river in rivers])
    for river, own in zip(rivers, together, strict=True):
        alone = fitted(river, name, return_periods=[10, 100])
        assert main_limits(own) == [pytest.approx(pair, rel=1e-3) for pair in main_limits(alone)]


def test_the_default_does_not_put_a_fit_beyond_a_direct_answer():
    asked = {"record": {"observations": LONG}, "distribution": "gev", "return_periods": MANY}
    with pytest.raises(AnalysisError, match="too much work"):
        ANALYSES["fit"].require_direct(FitRequest(**asked, interval="profile"))
    ANALYSES["fit"].require_direct(FitRequest(**asked))
    result = riada.run("fit", asked)
    assert (result.interval.method, codes(result)) == ("crlb", ["crlb_fallback"])
    assert main_limits(result) == crlb_limits(result)


def test_a_search_that_does_not_settle_falls_back_only_by_default(monkeypatch):
    monkeypatch.setattr(profile, "_limits", lambda *_: ([np.ones(1)], [np.full(1, np.nan)]))
    by_default, named = gumbel(), gumbel(interval="profile")
    assert main_limits(by_default) == [pytest.approx(CRLB, rel=1e-4)]
    assert by_default.interval.method == "crlb"
    assert "crlb_fallback" in codes(by_default)
    assert (named.interval.method, main_limits(named)) == ("profile", [(1, None)])


def test_volumes_have_the_cramer_rao_limits_of_their_flows():
    durations = [
        {"days": days, "record": {"observations": (FLOWS * share).tolist()}}
        for days, share in ((1, 1), (4, 0.5))
    ]
    asked = {"durations": durations, "distribution": "gumbel", "return_periods": [100]}
    [volume] = riada.run("volumes", asked).curves[1].volumes
    assert (volume.crlb_lower, volume.crlb_upper) == pytest.approx(2 * np.array(CRLB), rel=1e-4)
    assert volume.upper > volume.crlb_upper


@pytest.mark.parametrize("method", ["observed", "profile", "bootstrap"])
def test_a_classical_region_has_its_cramer_rao_limits_beside_any_others(method):
    sites = {river: RIVERS[river] for river in ("jucar", "turia")}
    asked = {"method": "joint_ml", "return_periods": [100]}
    bound = riada.fit_region(sites, **asked)
    region = riada.fit_region(sites, **asked, interval={"method": method, "replicates": 100})
    for site, expected in zip(region.sites, bound.sites, strict=True):
        assert crlb_limits(site) == main_limits(expected) != main_limits(site)
        assert "crlb_unreliable" not in codes(site)
    assert region.growth_curve[0].crlb_upper == bound.growth_curve[0].upper
