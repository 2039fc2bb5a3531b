"""A flow's return period agrees with the table of floods, whatever kind of fit gave that."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest
from scipy import stats

import riada
from riada.analyses.fit.events import StoredCurve, place
from riada.records.record import Record
from riada.store.published_fits import region_outcomes
from tests.support.rivers import RIVERS, ROOT

_GEV = stats.genextreme(-0.15, 300, 120)
FLOWS = _GEV.rvs(50, random_state=1).tolist()
SITES = {f"s{n}": (n * _GEV.rvs(40, random_state=n)).tolist() for n in range(1, 6)}
PEAKS = {"threshold": 200, "years": 30, "floods": [*stats.expon(200, 90).rvs(90, random_state=2)]}
CAUSES = [{"value": q, "population": "rain" if n % 2 else "snow"} for n, q in enumerate(FLOWS)]
FITS = {
    "recommended": (RIVERS["jucar"], {}),
    "under a limit": (FLOWS, {"upper_limit": {"method": "fixed", "value": 2500}}),
    "dry years": ([0] * 40 + FLOWS[:30], {}),
    "profile": (FLOWS, {"distribution": "gev"}),
    "cramer-rao": (RIVERS["jucar"], {"distribution": "tcev", "interval": "crlb"}),
    "l-moments": (FLOWS, {"distribution": "glo", "method": "lmoments"}),
    "bulletin 17c": (FLOWS, {"distribution": "lp3", "method": "ema"}),
    "bounded": (FLOWS, {"distribution": "ev4", "upper_limit": {"method": "fixed", "value": 4000}}),
    "dry years by ml": ([0] * 40 + FLOWS[:30], {"distribution": "lognormal"}),
    "peaks": ({"peaks": PEAKS}, {"distribution": "gev"}),
    "bayesian peaks": ({"peaks": PEAKS}, {}),
    "populations": (CAUSES, {"distribution": "gumbel", "by_population": True}),
    "bayesian populations": (CAUSES, {"by_population": True}),
}


def numbers(fit, flows, name):
    curve = StoredCurve.model_validate_json(fit.model_dump_json())
    return [own.numbers.get(name) for own in place(flows, curve)]


def check_agreement(fit, *, whole=True):
    rows = [row for row in fit.quantiles if row.value]
    for name, column in (("return_period", "value"), ("lower", "upper"), ("upper", "lower")):
        known = [row for row in rows if getattr(row, column)]
        flows = [getattr(row, column) for row in known]
        known = known[: 1 + np.argmax(flows)] if known else []  # A lower limit may fall again.
        if fit.interval.method != "none":
            assert 100 in [row.return_period for row in known]
        if known:
            flows = [getattr(row, column) for row in known]
            assert numbers(fit, flows, name) == [row.return_period for row in known]
            between = numbers(fit, np.geomspace(flows[0], flows[-1], 300).tolist(), name)
            assert len(known) == 1 or (np.diff(between) > 0).all()
    assert bool(numbers(fit, [1.01 * rows[-1].value], "return_period")[0]) is whole


@pytest.mark.parametrize(("record", "options"), FITS.values(), ids=FITS)
def test_the_published_floods_and_limits_give_their_own_return_periods(record, options):
    fit = riada.fit(record, **options)
    check_agreement(fit)
    [row] = [row for row in fit.quantiles if row.return_period == 100]
    flood, high, low = riada.read_curve(fit, flows=[row.value, row.upper, row.lower]).flows
    assert (flood.return_period, high.lower, low.upper) == (100, 100, 100)


@pytest.mark.parametrize(
    "method", ["frances", "rossi", "arnell_gabriele", "joint_ml", "index_flood", "hierarchical"]
)
def test_so_do_those_of_a_regions_site(method):
    region = riada.fit_region(SITES, method=method).model_copy(update={"id": "region"})
    check_agreement(next(region_outcomes(region)).result(Record(observations=SITES["s1"])))


def test_so_do_those_that_the_first_release_stored():
    with closing(sqlite3.connect(":memory:")) as old:
        old.executescript((ROOT / "tests/data/first_store.sql").read_text("utf-8"))
        [(document,)] = old.execute("SELECT document FROM fits")
    assert StoredCurve.model_validate_json(document).quantiles
    check_agreement(riada.Fit.model_validate_json(document))


def test_a_bayesian_fit_without_its_curve_is_read_only_within_its_table():
    fit = riada.fit(FLOWS).model_copy(update={"curves": []})
    check_agreement(fit, whole=False)
    assert numbers(fit, [0.9 * fit.quantiles[0].value], "return_period") == [None]


@pytest.mark.parametrize("options", [{}, {"distribution": "gev"}])
def test_limits_between_the_rows_are_near_those_of_a_fit_that_was_asked_for_them(options):
    fit, periods = riada.fit(FLOWS, **options), [3.0, 17.0, 70.0, 220.0]
    rows = riada.fit(FLOWS, return_periods=periods, **options).quantiles
    for name, column in (("return_period", "value"), ("lower", "upper"), ("upper", "lower")):
        found = numbers(fit, [getattr(row, column) for row in rows], name)
        assert found == pytest.approx(periods, rel=0.05)


def test_lower_limits_that_fall_again_are_told_of():
    curve = StoredCurve.model_validate_json(riada.fit(FLOWS, "gev").model_dump_json())
    curve.quantiles[-1] = curve.quantiles[-1].model_copy(update={"lower": 0.0})
    [own] = place([curve.quantiles[3].lower], curve)
    assert own.numbers["upper"] == 25
    assert "may be rarer still" in own.notes[-1]


def test_what_lies_off_the_curve_is_null_and_says_why():
    fit = riada.fit(FLOWS, "gumbel")
    curve = StoredCurve.model_validate_json(fit.model_dump_json())
    law = stats.gumbel_r(fit.parameters["location"], fit.parameters["scale"])
    zero, small, large, absurd = place([0, 1, law.isf(1e-3), 1e17], curve)
    assert zero == ({}, ["A flow of 0 is no flood, and has no return period."])
    assert small.numbers["return_period"] == pytest.approx(1 / law.sf(1))
    assert "lower limit is under 2 years" in " ".join(small.notes)
    assert large.numbers["return_period"] == pytest.approx(1000)
    assert large.notes == ["The upper limit is above 1,000 years, where the limits end."]
    assert absurd.numbers.keys() == {"level"}
    assert "above the curve" in absurd.notes[0]
