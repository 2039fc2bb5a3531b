"""What holds of every Bayesian fit, and what it warns of or refuses."""

import json
import os

import numpy as np
import pytest

import riada
from riada.analyses.fit.catalog import distributions
from riada.analyses.fit.compute import fit_many
from riada.analyses.fit.request import FitOptions
from riada.frequency.distributions import FAMILIES
from riada.records.record import Record
from tests.support.files import only
from tests.support.rivers import RIVERS, bulk_stations, codes, shared_file

BAYESIAN = [family.name for family in distributions() if "bayes" in family.methods]
FLOWS = [round(flow / 0.028317) for flow in RIVERS["beargrass"]["observations"]]  # In cfs.


def bayes(record, distribution="gev", **options):
    options = {"method": "bayes", "return_periods": [100]} | options
    return riada.fit(
        RIVERS.get(record) if isinstance(record, str) else record, distribution, **options
    )


def numbers(result):
    return np.array([[q.value, q.median, q.lower, q.upper] for q in result.quantiles])


def every_kind(unit=1.0):
    flows = [{"year": 1950 + index, "value": x * unit} for index, x in enumerate([*FLOWS, 0, 0])]
    bounded = [
        {"type": "upper_bound", "year": 1990, "upper": 900 * unit},
        {"type": "lower_bound", "year": 1880, "lower": 4000 * unit},
        {"type": "interval", "year": 1913, "lower": 5000 * unit, "upper": 6500 * unit},
    ]
    periods = [
        {"type": "threshold", "start": 1850, "end": 1949, "threshold": 4000 * unit, "undated_exceedances": 1},
        {"type": "largest", "start": 1700, "end": 1849, "values": [7000 * unit]},
    ]  # fmt: skip
    return {"observations": flows + bounded, "periods": periods}


def test_every_family_with_a_likelihood_is_offered():
    assert set(FAMILIES) - set(BAYESIAN) == {"wakeby"}


@pytest.mark.slow
@pytest.mark.parametrize("family", [*BAYESIAN, "average"])
def test_every_kind_of_record_is_fitted_and_follows_a_change_of_unit(family):
    result, scaled = (bayes(every_kind(unit), family) for unit in (1.0, 0.028317))
    [[value, median, lower, upper]] = numbers(result)
    assert np.median(FLOWS) < lower < median < upper < 3 * 7000
    assert lower < value < upper
    assert result.sampler.effective_draws >= 1000
    assert result.sampler.pareto_k < 0.7
    assert numbers(scaled) == pytest.approx(numbers(result) * 0.028317, rel=1e-3)


def test_priors_in_flow_units_follow_the_unit_too():
    def with_priors(unit):
        prior = {
            "parameters": {"scale": {"mean": 500 * unit, "sd": 80 * unit}},
            "quantiles": [{"return_period": 500, "mean": 8000 * unit, "sd": 2000 * unit}],
        }
        return numbers(bayes(every_kind(unit), prior=prior)) / unit

    assert with_priors(1e6) == pytest.approx(with_priors(1), rel=1e-3)


def test_an_answer_depends_on_its_seed_alone():
    options = FitOptions(distribution="tcev", method="bayes", seed=7, return_periods=[100])
    batch = fit_many(options, [Record(**RIVERS[river]) for river in ("turia", "jucar")])
    alone = bayes("jucar", "tcev", seed=7)
    assert batch[1].quantiles == alone.quantiles
    among_others = bayes("jucar", "tcev", seed=7, return_periods=[2, 100, 10_000])
    assert numbers(among_others)[1] == pytest.approx(numbers(alone)[0], rel=1e-9)
    backwards = RIVERS["jucar"] | {"observations": RIVERS["jucar"]["observations"][::-1]}
    assert bayes(backwards, "tcev", seed=7).quantiles == alone.quantiles
    assert bayes("jucar", "tcev", seed=8).quantiles != alone.quantiles


def test_the_predictive_flood_has_its_own_return_period():
    result = bayes("segura", "average", return_periods=[1.5, 100, 10_000])
    back = bayes("segura", "average", flows=[row.value for row in result.quantiles])
    assert [row.return_period for row in back.flows] == pytest.approx([1.5, 100, 10_000], rel=1e-4)


def test_low_outliers_are_censored_as_upper_bounds_are():
    censored = [x if x >= 1000 else {"type": "upper_bound", "upper": 1000} for x in FLOWS]
    result = bayes(FLOWS, low_outliers={"method": "threshold", "value": 1000})
    assert result.low_outliers.count == sum(x < 1000 for x in FLOWS)
    assert numbers(result) == pytest.approx(numbers(bayes(censored)), rel=1e-3)


def test_a_fixed_upper_limit_is_never_passed():
    limit = {"method": "fixed", "value": 30_000}
    result = bayes("jucar", "ev4", upper_limit=limit, return_periods=[1e6], flows=[30_001])
    assert 25_000 < numbers(result).min() <= numbers(result).max() < 30_000
    assert result.parameter_standard_errors["upper_limit"] is None
    assert codes(result) == ["flow_beyond_curve"]


def test_the_answer_shows_its_prior():
    prior = {"parameters": {"skew": {"mean": -0.2, "sd": 0.3}}}
    shown = bayes(FLOWS, "lp3", prior=prior).prior
    assert shown.summary == "Flat in location and ln(scale); normal in skew, -0.2 ± 0.3."
    assert [term.source for term in shown.terms] == ["base", "base", "request"]
    assert bayes(FLOWS, "tcev").prior.no_second_component == 0.25


@pytest.mark.parametrize(
    ("prior", "conflicts"),
    [
        ({"quantiles": [{"return_period": 100, "mean": 6000, "sd": 1500}]}, False),
        ({"quantiles": [{"return_period": 100, "mean": 170, "sd": 400}]}, True),
        ({"quantiles": [{"return_period": 10, "mean": 20_000, "sd": 2000}]}, True),
        ({"parameters": {"shape": {"mean": 0.25, "sd": 0.001}}}, False),
        ({"parameters": {"shape": {"mean": -0.4, "sd": 0.001}}}, True),
    ],
)
def test_a_prior_that_the_record_contradicts_is_warned_of(prior, conflicts):
    assert ("prior_conflict" in codes(bayes(FLOWS, prior=prior))) == conflicts


def test_a_river_far_from_the_default_prior_is_warned_of():
    heavy = np.round(100 * (-np.log((np.arange(80) + 0.5) / 80)) ** -1.5, 2)
    assert "prior_conflict" in codes(bayes(heavy))
    assert "prior_conflict" not in codes(bayes(heavy, prior={"base": "flat"}))


def test_a_flat_prior_on_two_components_is_warned_of():
    assert "prior_decides" in codes(bayes("jucar", "tcev", prior={"base": "flat"}))


def test_a_posterior_that_collapses_onto_equal_flows_is_refused():
    with pytest.raises(riada.InputError) as caught:
        bayes([10] * 25 + [12, 15, 30, 50], prior={"base": "flat"})
    assert caught.value.code == "sampler_failed"


def test_an_average_goes_on_without_a_family_that_cannot_be_drawn_and_says_so():
    result = bayes([10, 10, 10, 12, 30], "average", families=["gpa", "gumbel"])
    assert [(own.distribution, own.weight) for own in result.families] == [("gumbel", 1)]
    assert "family_left_out" in codes(result)


def test_history_that_contradicts_the_gauged_years_is_warned_of():
    period = {"type": "threshold", "start": -5000, "end": 1949, "threshold": 600}
    record = every_kind() | {"periods": [period]}
    assert "curve_misses_gauged_years" in codes(bayes(record))
    assert "curve_misses_gauged_years" not in codes(bayes(every_kind()))


NORMAL = {"mean": 1, "sd": 1}


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"method": "ml", "prior": {}}, "prior"),
        ({"method": "ml", "seed": 1}, "seed"),
        ({"method": "ml", "interval": "credible"}, "interval.method"),
        ({"interval": "profile"}, "interval.method"),
        ({"distribution": "wakeby"}, "method"),
        ({"families": ["gev"]}, "families"),
        ({"distribution": "average", "method": "ml"}, "method"),
        ({"distribution": "average", "families": ["gev", "wakeby"]}, "families.1"),
        ({"distribution": "average", "families": ["gev", "gev"]}, "families.1"),
        ({"distribution": "average", "prior": {"parameters": {"shape": NORMAL}}}, "prior.parameters"),
        ({"prior": {"parameters": {"skew": NORMAL}}}, "prior.parameters.skew"),
        ({"prior": {"parameters": {"shape": {"mean": 0, "sd": 0}}}}, "prior.parameters.shape.sd"),
        ({"distribution": "ev4", "prior": {"parameters": {"upper_limit": NORMAL}}}, "prior.parameters.upper_limit.mean"),
        ({"distribution": "ev4", "upper_limit": "generic_equation"}, "upper_limit"),
        ({"distribution": "lp3", "regional_skew": {"value": 0, "mse": 0.1}}, "regional_skew"),
    ],
)  # fmt: skip
def test_options_that_do_not_go_together_are_refused_by_name(options, field):
    with pytest.raises(riada.InputError) as caught:
        bayes(FLOWS, **options)
    assert caught.value.field == field


@pytest.mark.external
def test_the_wabash_has_upper_limits_where_profiles_have_none():
    record = only(shared_file("data/files/03335500_wabash.txt").read_bytes()).record
    asked = {"return_periods": [500, 10_000]}
    assert riada.fit(record, "tcev", interval="profile", **asked).quantiles[-1].upper is None
    assert numbers(bayes(record, "tcev", **asked)).max() < 5 * 190_000


@pytest.mark.external
def test_the_reference_floods_hardly_move_between_seeds():
    records = json.loads(shared_file("reference/records.json").read_text("utf-8"))
    for case in json.loads(shared_file("reference/bayes.json").read_text("utf-8")):
        request = case["request"] | {"record": records[case["request"]["record"][1:]]}
        runs = [
            numbers(bayes(**request | {"return_periods": [100], "seed": s}))[0] for s in range(5)
        ]
        moves = np.ptp(runs, axis=0) / np.mean(runs, axis=0)
        assert (moves < [0.01, 0.01, 0.03, 0.03]).all(), case["name"]


@pytest.mark.external
def test_seven_years_give_a_flood_of_the_rivers_own_size():
    record = bulk_stations()["05509700"]
    assert riada.fit(record, "gev", return_periods=[100]).quantiles[0].value > 50e6
    assert 6380 < bayes(record).quantiles[0].value < 5 * 6380


@pytest.mark.external
@pytest.mark.parametrize(("family", "step"), [("gev", 1), ("tcev", 12)])
def test_real_stations_with_five_floods_get_a_finite_fit(family, step):
    stations = list(bulk_stations().values())[:: step if os.environ.get("CI") else 8 * step]
    for record in stations:
        if sum(flood["value"] > 0 for flood in record) >= 5:
            assert np.isfinite(numbers(bayes(record, family))).all()
