"""Method `hierarchical`, on regions whose truth is known."""

from functools import cache

import numpy as np
import pytest
from scipy import stats

import riada
from riada.analyses.regional_fit.hierarchical import learning
from tests.support.rivers import RIVERS, codes

GUMBELS = {"method": "hierarchical", "distribution": "gumbel", "return_periods": [100]}
GEVS = GUMBELS | {"distribution": "gev"}


def rivers(count, years, shape=0.2, steadiness=3.0, seed=0, correlation=0.0):
    """GEV sites of very different size, and their 100-year floods."""
    rng = np.random.default_rng(seed)
    scale = rng.lognormal(4, 1, (count, 1))
    law = stats.genextreme(
        -np.reshape(shape, (-1, 1)), np.reshape(steadiness, (-1, 1)) * scale, scale
    )
    scores = np.sqrt(correlation) * rng.normal(size=years) + np.sqrt(1 - correlation) * rng.normal(
        size=(count, years)
    )
    flows = law.ppf(stats.norm.cdf(scores)).clip(0)
    return {f"{n:02}": dict(enumerate(row)) for n, row in enumerate(flows)}, law.isf(0.01)[:, 0]


def floods(fits):
    return np.array(
        [[fit.quantiles[0].value, fit.quantiles[0].lower, fit.quantiles[0].upper] for fit in fits]
    ).T


def width(fits):
    _, lower, upper = floods(fits)
    return np.log(upper / lower).mean()


def error(fits, truth):
    return np.sqrt(np.mean(np.log(floods(fits)[0] / truth) ** 2))


def alone(sites, family="gev"):
    return [
        riada.fit(flows, family, method="bayes", return_periods=[100]) for flows in sites.values()
    ]


@cache
def like_sites():
    sites, truth = rivers(24, 25)
    return sites, truth, riada.fit_region(sites, **GEVS)


def test_like_sites_halve_their_error_and_their_limits_hold():
    sites, truth, region = like_sites()
    assert error(region.sites, truth) < 0.6 * error(alone(sites), truth)
    _, lower, upper = floods(region.sites)
    assert np.mean((lower < truth) & (truth < upper)) > 0.9
    standard = stats.genextreme(-0.2, 3)
    assert region.growth_curve[0].value == pytest.approx(
        standard.isf(0.01) / standard.median(), rel=0.15
    )


@pytest.mark.slow
def test_unlike_sites_keep_their_own_curves():
    sites, truth = rivers(12, 200, shape=np.tile([-0.15, 0.45], 6), steadiness=np.tile([8, 2], 6))
    region = riada.fit_region(sites, **GEVS)
    assert error(region.sites, truth) < 1.2 * error(alone(sites), truth)
    assert width(region.sites) > 0.8 * width(alone(sites))


@pytest.mark.slow
def test_two_climates_in_one_set_each_borrow_from_their_own():
    sites, truth = rivers(84, 20, shape=np.tile([-0.1, 0.35], 42), steadiness=np.tile([6, 2], 42))
    region = riada.fit_region(sites, **GEVS)
    for climate in (0, 1):
        bias = np.log(floods(region.sites)[0] / truth)[climate::2]
        assert abs(bias.mean()) < 0.12
    assert error(region.sites, truth) < 0.7 * error(alone(sites), truth)


def test_two_sites_agree_with_quadrature_over_the_regions_mean_and_spread():
    """A lognormal has one trait, -ln sd, whose likelihood is that of a chi-squared."""
    rng = np.random.default_rng(1)
    logs = [rng.normal(5, 0.4, 6), rng.normal(3, 0.7, 40)]
    trait, mean = np.linspace(-2, 3, 400), np.linspace(-4, 6, 300)[:, None, None]
    spread = np.geomspace(0.03, 6, 40)[:, None]
    short, long = (
        np.exp((len(x) - 1) * (trait - x.var(ddof=1) * np.exp(2 * trait) / 2)) for x in logs
    )
    population = 0.99 * stats.norm.pdf(trait, mean, spread) + 0.01 * stats.norm.pdf(trait, 1.5, 1.2)
    hyperprior = stats.norm.pdf(mean, 1.5, 1.8) * stats.t.pdf(spread / 0.6, 3) * spread
    posterior = short * (hyperprior * (population @ long)[..., None] * population).sum(axis=(0, 1))
    options = GUMBELS | {"distribution": "lognormal"}
    [row] = (
        riada.fit_region({"a": np.exp(logs[0]), "b": np.exp(logs[1])}, **options).sites[0].quantiles
    )
    chance = stats.norm.sf(np.log(row.value), logs[0].mean(), np.exp(-trait) * np.sqrt(7 / 6))
    assert np.average(chance, weights=posterior) == pytest.approx(0.01, rel=0.1)


def test_sites_that_flood_together_get_wider_limits_than_the_same_flows_apart():
    sites, _ = rivers(12, 30, correlation=0.8)
    apart = {n: {year + 100 * int(n): x for year, x in own.items()} for n, own in sites.items()}
    together, independent = (riada.fit_region(own, **GEVS).sites for own in (sites, apart))
    assert width(together) > 1.2 * width(independent)


@pytest.mark.parametrize("names", [["lake"], ["longitude", "latitude"]])
@pytest.mark.slow
def test_a_descriptor_or_a_location_that_tells_the_variability_is_used(names):
    place = np.random.default_rng(2).uniform(1, 9, (60, 2))
    tells = np.log(place[:, 0]) / 2 if len(names) == 1 else np.sin(place[:, 0] / 2) / 2 + 0.5
    sites, truth = rivers(60, 6, shape=0.0, steadiness=3 * np.exp(1.5 * tells))
    described = [
        {"id": n, "record": flows, "descriptors": dict(zip(names, own, strict=False))}
        for (n, flows), own in zip(sites.items(), place, strict=True)
    ]
    with_it, without = (riada.fit_region(own, **GUMBELS).sites for own in (described, sites))
    assert error(with_it, truth) < 0.85 * error(without, truth)


@pytest.mark.slow
def test_three_years_dry_years_history_and_errors_all_take_part():
    sites = rivers(4, 30)[0] | {
        "three": [120, 200, 90],
        "dry": [0, 0, 0, 40, 0, 95, 0, 12, 300, 0],
        "jucar": RIVERS["jucar"],
        "errors": [{"value": x, "error": 0.2} for x in (50, 80, 65, 140, 44, 210)],
        "two": [5, 9],
    }
    region = riada.fit_region(sites, method="hierarchical", return_periods=[100])
    assert [site.id for site in region.excluded_sites] == ["two"]
    value, lower, upper = floods(region.sites)
    assert (np.diff([0 * lower, lower, value, upper], axis=0) > 0).all()
    assert region.distribution == "average"
    assert sum(region.sites[0].family_weights.values()) == pytest.approx(1)


def test_a_site_unlike_all_the_others_is_named_and_not_pulled_in():
    sites = like_sites()[0] | {"lake": stats.gumbel_r(1000, 20).rvs(30, random_state=0)}
    lake = riada.fit_region(sites, **GEVS).sites[-1]
    assert "unlike_region" in codes(lake)
    assert lake.quantiles[0].upper < 1400


def test_neither_the_unit_nor_the_order_of_the_sites_matters():
    sites, _, region = like_sites()
    turned = {n: {y: 35.3 * x for y, x in sites[n].items()} for n in reversed(sites)}
    again = riada.fit_region(turned, **GEVS)
    assert floods(again.sites[::-1]) == pytest.approx(35.3 * floods(region.sites), rel=1e-3)


def test_sites_beyond_those_that_it_learns_from_borrow_too(monkeypatch):
    monkeypatch.setattr(learning, "MOST_TEACHERS", 12)
    sites, truth, _ = like_sites()
    region = riada.fit_region(sites, **GEVS)
    assert (region.learned.sites, len(region.sites)) == (12, 24)
    assert error(region.sites, truth) < 0.8 * error(alone(sites), truth)


def test_a_region_is_the_prior_of_a_new_site_as_if_that_had_been_in_it():
    sites, _, region = like_sites()
    new = [310, 520, 280]
    fit = riada.fit(new, prior={"region": region.learned}, return_periods=[100])
    inside = riada.fit_region(sites | {"new": new}, **GEVS).sites[-1]
    assert floods([fit]) == pytest.approx(floods([inside]), rel=0.1)
    assert fit.prior.base == "region"
    with pytest.raises(riada.InputError, match="learned nothing of the glo"):
        riada.fit(new, "glo", method="bayes", prior={"region": region.learned})
    damaged = region.learned.model_dump() | {"regressors": []}
    with pytest.raises(riada.InputError, match="not what a region learned"):
        riada.fit(new, prior={"region": damaged})
    column = {"name": "location", "logarithm": False, "knot": [1, 2], "centre": 0, "spread": 1}
    with pytest.raises(riada.InputError) as refusal:
        riada.fit(new, prior={"region": damaged | {"regressors": [column]}})
    assert refusal.value.field == "prior.region.regressors.0.knot.2"


def test_an_ungauged_place_gets_the_flood_of_its_area_with_limits_that_hold_the_scatter():
    sites, truth, _ = like_sites()
    scatter = np.random.default_rng(3).normal(0, 0.3, len(truth))
    described = [
        {"id": n, "record": flows, "descriptors": {"area_km2": area}}
        for (n, flows), area in zip(sites.items(), truth * np.exp(scatter), strict=True)
    ]
    place = {"id": "dam", "descriptors": {"area_km2": 700.0}}
    [row] = riada.fit_region(described, ungauged=[place], **GEVS).ungauged[0].quantiles
    assert row.median == pytest.approx(700, rel=0.2)
    assert 1.96 * 0.3 < np.log(row.upper / row.lower) / 2 < 1.0
    assert row.value > row.median


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"distribution": "ev4"}, "distribution"),
        ({"distribution": "average", "families": ["gev", "wakeby"]}, "families.1"),
        ({"interval": "crlb"}, "interval.method"),
        ({"estimator": "ml"}, "estimator"),
        ({"descriptors": ["lake"]}, "descriptors.0"),
        ({"method": "frances", "distribution": "average"}, "distribution"),
    ],
)
def test_options_that_do_not_go_with_it_are_refused_by_name(options, field):
    with pytest.raises(riada.InputError) as caught:
        riada.fit_region(rivers(2, 12)[0], **GEVS | options)
    assert caught.value.field == field
