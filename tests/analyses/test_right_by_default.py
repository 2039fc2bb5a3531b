"""Small floods, wild families and upper limits, alone and in a region."""

import numpy as np
import pytest
from scipy import special, stats

import riada
from riada.analyses.comparison.definition import COMPARISON
from riada.analyses.comparison.request import ComparisonRequest
from riada.analyses.fit.methods import AVERAGED_FAMILIES
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.work import fit_work
from riada.records.record import Record
from tests.support.rivers import RIVERS, bulk_stations, codes

WET = stats.gumbel_r(1000, 250).ppf((np.arange(40) + 0.5) / 40).round(1).tolist()
JUCAR = RIVERS["jucar"]
# Francou and Rodier's formula for 22,000 km² and K = 6.5.
ENVELOPE = 1e6 * (22_000 / 1e8) ** 0.35


def wet_in(units):
    return {"units": units, "observations": WET}


def values(fit, name="value"):
    return np.array([getattr(row, name) for row in fit.quantiles])


def rare(record, **options):
    return values(riada.fit(record, return_periods=[100, 500], **options))


def test_how_dry_the_driest_years_were_does_not_move_a_rare_flood():
    floods = [rare(WET + dry) for dry in ([200, 150, 100], [2, 0.1, 0.001], [0, 0, 0])]
    assert floods[1] == pytest.approx(floods[0], rel=0.01)
    assert floods[2] == pytest.approx(floods[0], rel=0.01)
    assert rare([*WET, 2, 0.1, 0.001], low_outliers="none")[1] > 1.3 * floods[0][1]


def test_the_answer_says_which_floods_counted_only_as_small():
    flows = [*WET, 200, 0, 450]
    found = riada.fit(flows).low_outliers
    assert (found.method, found.count) == ("small_floods", 2)
    assert (found.threshold, found.partly_up_to) == pytest.approx(np.median(flows) / np.r_[3, 2])
    assert riada.fit(flows, low_outliers="none").low_outliers is None
    assert riada.fit(flows, "gev", method="bayes").low_outliers is None


def test_no_flood_makes_the_answer_jump_as_it_becomes_small():
    floods = np.array([rare([*WET[::3], low])[1] for low in np.geomspace(250, 650, 25)])
    assert np.abs(np.diff(np.log(floods))).max() < 0.02


def test_a_lognormal_with_small_floods_agrees_with_a_censored_grid():
    flows = np.array([*WET[::2], 5.0, 60.0, 0.0])
    cut = np.median(flows) * np.sqrt(1 / 3 * 1 / 2)
    mean, sd = np.linspace(6.2, 7.6, 200)[:, None], np.geomspace(0.2, 1.5, 200)
    density = sum(stats.norm.logpdf(np.log(x), mean, sd) for x in WET[::2])
    weights = special.softmax(density + 3 * stats.norm.logcdf(np.log(cut), mean, sd))
    options = {"method": "bayes", "low_outliers": "small_floods", "return_periods": [100]}
    [flood] = values(riada.fit(flows, "lognormal", **options))
    assert (weights * stats.norm.sf(np.log(flood), mean, sd)).sum() == pytest.approx(0.01, rel=0.01)


def test_frequent_floods_of_a_river_with_dry_years_follow_its_record():
    fit = riada.fit([0] * 20 + WET, return_periods=[1.2, 3], flows=[0])
    assert values(fit) == pytest.approx([0, np.median(WET)], rel=0.1)
    assert fit.flows[0].aep == pytest.approx(2 / 3, abs=0.05)


def test_one_wild_family_does_not_set_the_flood():
    arid = [0] * 14 + [1, 3, 8, 30, 90, 200, 650, 1500]
    fit = riada.fit(arid, return_periods=[500])
    wild = next(own for own in fit.families if own.distribution == "lognormal")
    assert wild.quantiles[0].value > 100 * max(arid)
    assert wild.weight < 0.02
    assert fit.quantiles[0].value < 10 * max(arid)


@pytest.mark.external
@pytest.mark.parametrize(("station", "times"), [("06889160", 2), ("07144301", 6)])
def test_real_rivers_with_dry_years_keep_a_flood_of_their_own_size(station, times):
    fit = riada.fit(bulk_stations()[station], return_periods=[500])
    assert 1 < fit.quantiles[0].value / fit.record_summary.largest_flood < times


def test_with_an_area_the_floods_stay_under_the_worlds_envelope():
    asked = {"return_periods": [100, 100_000], "flows": [1.01 * ENVELOPE]}
    free, cut = (riada.fit(JUCAR, **asked, **area) for area in ({}, {"area_km2": 22_000}))
    assert values(free)[1] > 2 * ENVELOPE
    assert max(values(cut)[1], values(cut, "upper")[1]) < ENVELOPE
    assert values(cut)[0] == pytest.approx(values(free)[0], rel=0.01)
    assert (cut.upper_limit.source, cut.upper_limit.value) == ("envelope", pytest.approx(ENVELOPE))
    assert (cut.flows[0].aep, free.upper_limit) == (0, None)
    assert riada.run("fit", cut.reproducing_request()).quantiles == cut.quantiles


def test_the_envelope_is_in_the_records_unit_or_says_why_it_is_not_applied():
    feet = riada.fit(wet_in("cfs"), area_km2=22_000)
    assert feet.upper_limit.value == pytest.approx(ENVELOPE / 0.3048**3)
    for units, area, family, code in (
        (None, 22_000, None, "envelope_not_applied"),
        ("mm", 22_000, None, "envelope_not_applied"),
        ("m3/s", 22_000, "gev", "option_without_effect"),
        ("m3/s", 0.5, None, "flood_above_envelope"),
    ):
        fit = riada.fit(wet_in(units), family, area_km2=area)
        assert code in codes(fit)
        assert fit.upper_limit is None


def test_the_envelope_leaves_room_above_a_flood_that_is_near_it():
    assert riada.fit(wet_in("m3/s"), area_km2=5).upper_limit.value == 3 * max(WET)


@pytest.mark.parametrize("sd", [None, 300.0])
def test_a_curve_cut_at_a_limit_agrees_with_a_grid(sd):
    location, scale = np.linspace(800, 1200, 80)[:, None], np.geomspace(150, 420, 80)
    weights = special.softmax(sum(stats.gumbel_r.logpdf(x, location, scale) for x in WET))
    limits = np.array([2600.0])
    if sd:
        law = stats.truncnorm((max(WET) - 2600) / sd, np.inf, 2600, sd)
        limits = law.ppf((np.arange(400) + 0.5) / 400)
    limit = {"method": "fixed", "value": 2600, "sd": sd}
    [flood] = values(
        riada.fit(WET, "gumbel", method="bayes", upper_limit=limit, return_periods=[1000])
    )
    under = stats.gumbel_r.cdf(np.r_[flood, limits][:, None, None], location, scale)
    chance = (weights * np.maximum(1 - under[0] / under[1:], 0).mean(axis=0)).sum()
    assert chance == pytest.approx(0.001, rel=0.03)


def test_an_average_takes_a_limit_in_place_of_the_envelope():
    asked = {"return_periods": [100_000], "area_km2": 22_000}
    fixed, vague, as_prior = (
        riada.fit(JUCAR, **asked, **limit)
        for limit in (
            {"upper_limit": {"method": "fixed", "value": 30_000}},
            {"upper_limit": {"method": "fixed", "value": 30_000, "sd": 6000}},
            {"prior": {"parameters": {"upper_limit": {"mean": 30_000, "sd": 6000}}}},
        )
    )
    assert 28_000 < values(fixed)[0] < 30_000 < values(vague)[0] < 48_000
    assert (vague.upper_limit.source, vague.upper_limit.sd) == ("request", 6000)
    assert as_prior.quantiles == vague.quantiles


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"upper_limit": {"method": "fixed", "value": 9000}}, "upper_limit.value"),
        ({"upper_limit": "max_observed"}, "upper_limit"),
        ({"distribution": "gev", "upper_limit": {"method": "fixed", "value": 3e4}}, "upper_limit"),
        (
            {"distribution": "ev4", "upper_limit": {"method": "fixed", "value": 3e4, "sd": 1}},
            "upper_limit.sd",
        ),
        ({"distribution": "gev", "low_outliers": "small_floods"}, "low_outliers"),
    ],
)
def test_a_limit_or_a_rule_that_cannot_be_used_is_refused_by_name(options, field):
    with pytest.raises(riada.InputError) as caught:
        riada.fit(JUCAR, **options)
    assert caught.value.field == field


@pytest.mark.parametrize("kind", ["batch", "regional_fit"])
def test_each_site_has_its_own_limit(kind):
    sites = [
        {"id": "envelope", "record": JUCAR, "area_km2": 22_000},
        {
            "id": "given",
            "record": RIVERS["turia"],
            "upper_limit": {"method": "fixed", "value": 9e3},
        },
        {"id": "free", "record": RIVERS["segura"]},
    ]
    result = riada.run(kind, {"sites": sites, "return_periods": [1e6]})
    fits = [entry.fit for entry in result.results] if kind == "batch" else result.sites
    assert [values(fit)[0] for fit in fits[:2]] == pytest.approx([ENVELOPE, 9000], rel=0.03)
    assert fits[2].upper_limit is None


def test_a_classical_region_refuses_a_limit_that_it_would_not_keep():
    limit = {"upper_limit": {"method": "fixed", "value": 3e4}}
    sites = [{"id": "turia", "record": RIVERS["turia"]}, {"id": "jucar", "record": JUCAR} | limit]
    with pytest.raises(riada.InputError) as caught:
        riada.fit_region(sites, method="frances")
    assert caught.value.field == "sites.1.upper_limit"


@pytest.mark.parametrize("part", ["", "_systematic"])
def test_the_jucar_and_turia_keep_their_own_floods_in_a_region(part):
    records = {name: RIVERS[name + part] for name in ("jucar", "turia")}
    region = riada.fit_region(records, return_periods=[1000])
    for site in region.sites:
        alone = riada.fit(records[site.id], return_periods=[1000])
        assert 0.6 < values(site)[0] / values(alone)[0] < 1.5
        assert tuple(site.family_weights) == AVERAGED_FAMILIES
        assert site.low_outliers == alone.low_outliers
    [growth] = region.growth_curve
    assert growth.median < growth.value < growth.upper


def test_sites_that_teach_each_other_nothing_keep_their_own_answers():
    steady = stats.norm(500, 40).rvs(60, random_state=1)
    flashy = stats.lognorm(1.0, scale=30).rvs(60, random_state=2)
    records = {"steady": steady, "flashy": flashy}
    for site in riada.fit_region(records, return_periods=[100, 500]).sites:
        assert values(site) == pytest.approx(rare(records[site.id]), rel=0.1)


def test_a_region_can_count_its_small_floods_whole():
    region = riada.fit_region({"a": [*WET, 3], "b": WET[::2]}, low_outliers="none")
    assert [site.low_outliers for site in region.sites] == [None, None]


def test_the_work_counts_ties_and_a_comparisons_recommended_fit():
    tied, plain = (Record(observations=flows) for flows in ([10, 20, 30] * 20, [*range(1, 61)]))
    assert fit_work(FitOptions(), tied) > 5 * fit_work(FitOptions(), plain)
    comparison = ComparisonRequest(record=plain, models=["gumbel"], interval="none")
    assert COMPARISON.work(comparison) > fit_work(FitOptions(), plain)


def test_a_hindcast_keeps_a_sites_limit_for_the_models_that_take_one():
    flows = stats.genextreme(-0.3, 100, 40).rvs((3, 60), random_state=0)
    free = [{"id": str(n), "record": dict(enumerate(own, 1950))} for n, own in enumerate(flows)]
    limit = {"upper_limit": {"method": "fixed", "value": 1.01 * flows.max()}}
    models = ["recommended", "gumbel", "index_flood"]
    without, within = (
        riada.hindcast(sites, models, return_periods=[100]).models
        for sites in (free, [site | limit for site in free])
    )
    assert [model.refused for model in within] == [0, 0, 0]
    same = [
        a.scores[0].quantile_score == b.scores[0].quantile_score
        for a, b in zip(without, within, strict=True)
    ]
    assert same == [False, True, True]
