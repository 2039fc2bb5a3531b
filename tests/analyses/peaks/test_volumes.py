"""The floods of several durations."""

import numpy as np
import pytest
from scipy import optimize, stats

import riada
from tests.support.rivers import ROOT, codes

DAILY = stats.gumbel_r.ppf((np.random.default_rng(0).permutation(40) + 0.5) / 40, 200, 50)


def duration(days, flows, units="m3/s"):
    rows = [{"year": year, "value": flow} for year, flow in enumerate(flows.tolist(), 1981)]
    return {"days": days, "record": {"units": units, "observations": rows}}


def volumes(*durations, **options):
    return riada.run("volumes", {"durations": list(durations), "distribution": "gumbel"} | options)


@pytest.mark.parametrize(
    ("units", "named", "a_day"),
    [("m³/s", "hm3", 0.0864), ("cfs", "acre-ft", 1.98347), (None, "flow × days", 1)],
)
def test_each_curve_is_its_own_fit_and_its_volume_the_flow_times_the_days(units, named, a_day):
    result = volumes(
        duration(7, 0.6 * DAILY, units), duration(1, DAILY, units), return_periods=[100]
    )
    flood = stats.gumbel_r.isf(0.01, *stats.gumbel_r.fit(DAILY))
    assert [(own.days, own.volumes[0].value) for own in result.curves] == [
        (1, pytest.approx(flood * a_day, rel=1e-5)),
        (7, pytest.approx(0.6 * flood * 7 * a_day, rel=1e-5)),
    ]
    assert (result.volume_units, result.crossings, result.warnings) == (named, [], [])


def test_curves_that_cross_between_the_rows_are_found_where_they_do():
    longer = DAILY - 0.22 * (DAILY.max() + 30 - DAILY)
    result = volumes(duration(1, DAILY), duration(3, longer), return_periods=[10, 10_000])
    short, long = (stats.gumbel_r(*stats.gumbel_r.fit(own)) for own in (DAILY, longer))
    crossed = optimize.brentq(lambda years: long.isf(1 / years) - short.isf(1 / years), 2, 1e4)
    [crossing] = result.crossings
    assert crossed < crossing.first_return_period < 1.6 * crossed
    assert (crossing.quantity, crossing.last_return_period) == ("mean_flow", 10_000)
    assert list(codes(result)) == ["curves_cross"]


def test_records_that_cannot_be_one_rivers_means_are_warned_of():
    totals = volumes(duration(1, DAILY), duration(3, 2.4 * DAILY))
    assert "durations_disagree" in codes(totals)
    too_low = volumes(duration(1, DAILY), duration(3, 0.2 * DAILY))
    assert [own.quantity for own in too_low.crossings] == ["volume"]
    assert "different_years" in codes(volumes(duration(1, DAILY), duration(3, 0.7 * DAILY[:30])))


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        (duration(1, DAILY), ("conflicting_fields", "durations.1.days")),
        (duration(3, DAILY, "mm/d"), ("mixed_units", "durations.1.record.units")),
        (duration(3, DAILY[:3]), ("too_little_data", "durations.1.record.observations")),
    ],
)
def test_a_fault_names_its_duration(second, expected):
    with pytest.raises(riada.InputError) as raised:
        volumes(duration(1, DAILY), second)
    assert (raised.value.code, raised.value.field) == expected


def means_of(days, **options):
    return riada.read(ROOT / "examples/daily.csv", duration_days=days, **options).stations[0].record


@pytest.mark.parametrize(("days", "wrong"), [(7, False), (3, True)])
def test_a_record_that_was_read_for_other_days_is_warned_of(days, wrong):
    found = codes(riada.volumes({1: means_of(1), days: means_of(7)}, distribution="gumbel"))
    assert ("durations_disagree" in found, "n_day_means" in found) == (wrong, False)


def test_peaks_of_different_years_are_warned_of():
    whole, longer = (means_of(days, peaks_per_year=2) for days in (1, 3))
    part = {"peaks": longer.peaks.within(lambda year: year > 2007)}
    for second, different in ((longer, False), (part, True)):
        found = codes(riada.volumes({1: whole, 3: second}, distribution="gumbel"))
        assert ("different_years" in found) == different


def test_a_prior_on_a_flow_is_refused_and_one_on_the_shape_is_not():
    both, bayes = (duration(1, DAILY), duration(3, 0.7 * DAILY)), {"method": "bayes"}
    for field, prior in (
        ("quantiles", [{"return_period": 100, "mean": 400, "sd": 30}]),
        ("parameters", {"location": {"mean": 200, "sd": 10}}),
    ):
        with pytest.raises(riada.InputError, match="size of the floods") as caught:
            volumes(*both, **bayes, prior={field: prior})
        assert caught.value.field == f"prior.{field}"
    prior = {"parameters": {"shape": {"mean": 0.3, "sd": 0.01}}}
    [first, _] = volumes(*both, **bayes, distribution="gev", prior=prior).curves
    assert first.fit.parameters["shape"] == pytest.approx(0.3, abs=0.01)
