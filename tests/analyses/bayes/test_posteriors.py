"""Posteriors beside closed forms and grids."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from tests.support.grids import (
    Grid,
    assert_agrees,
    axes,
    cell_volume,
    gumbel_cdf,
    gumbel_log_pdf,
    percentiles,
    summary,
)
from tests.support.rivers import RIVERS, fitted

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

FLOWS = np.round(stats.genextreme(-0.15, 100, 35).rvs(30, random_state=3), 1)


def bayes(record, distribution, **options):
    return fitted(record, distribution, **{"method": "bayes", "return_periods": [100]} | options)


def evidence_of(river):
    """Exact flows, (threshold, years) known to have stayed below one, and lower bounds."""
    record = RIVERS[river]
    rows = [o if isinstance(o, dict) else {"value": o} for o in record["observations"]]
    below = [(o["upper"], 1) for o in rows if "upper" in o]
    below += [(0, 1) for o in rows if o.get("value") == 0]
    for period in record.get("periods", []):
        listed = sum(period["start"] <= o["year"] <= period["end"] for o in rows)
        below.append((period["threshold"], period["end"] - period["start"] + 1 - listed))
    above = [o["lower"] for o in rows if "lower" in o]
    return [o["value"] for o in rows if o.get("value")], below, above


def tcev_cdf(x, location, scale, rate, theta):
    z = (x - location) / scale
    return np.exp(-np.exp(-z) - rate * np.exp(-theta * z))


def truncated_normal(x, mean, sd, low, high):
    return stats.truncnorm.logpdf(x, (low - mean) / sd, (high - mean) / sd, mean, sd)


@pytest.mark.parametrize(
    ("river", "ranges"),
    [
        ("jucar", [(80, 400, 20), (4.4, 5.9, 20), (-5, -1, 30), (-5, -1, 36)]),
        ("segura", [(-60, 200, 34), (2.6, 5.4, 34), (-6.5, 2.5, 36), (-4, 2.5, 36)]),
        ("st_marys", [(170, 410, 30), (4.0, 5.2, 22), (-8, 3, 36), (-5, 2.97, 40)]),
    ],
)
@pytest.mark.slow
def test_the_tcev_agrees_with_a_grid_over_rival_maxima_and_no_second_component(river, ranges):
    flows, below, above = evidence_of(river)
    location, log_scale, log_rate, logit = axes(*ranges)
    scale, rate, theta = np.exp(log_scale), np.exp(log_rate), special.expit(logit)
    two = truncated_normal(log_rate, -1.8, 1.3, -16, 4) + truncated_normal(
        logit, -0.8, 1.2, -12, 2.97
    )
    for x in flows:
        z = (x - location) / scale
        first, second = np.exp(-z), rate * np.exp(-theta * z)
        two = two + np.log((first + theta * second) / scale) - first - second
    two += sum(years * np.log(tcev_cdf(u, location, scale, rate, theta)) for u, years in below)
    two += sum(np.log1p(-tcev_cdf(x, location, scale, rate, theta)) for x in above)
    plain = [(50, 900, 300), (4, 8, 200)]
    centre, spread = axes(*plain)
    one = sum(gumbel_log_pdf(x, centre, np.exp(spread)) for x in flows)
    one += sum(years * np.log(gumbel_cdf(u, centre, np.exp(spread))) for u, years in below)
    one += sum(np.log1p(-gumbel_cdf(x, centre, np.exp(spread))) for x in above)
    grids = [
        Grid(two, tcev_cdf, location, scale, rate, theta),
        Grid(one, gumbel_cdf, centre, np.exp(spread)),
    ]
    masses = np.log([0.75 * cell_volume(*ranges), 0.25 * cell_volume(*plain)])
    shares = special.softmax(masses + [grid.log_sum for grid in grids])
    result = bayes(river, "tcev", return_periods=[100, 1000])
    for row in result.quantiles:
        assert_agrees(row, summary(grids, row.return_period, shares))
    assert result.derived["second_component_probability"] == pytest.approx(shares[0], abs=0.01)


def test_the_seguras_limits_hold_the_floods_of_both_maxima():
    [row] = bayes("segura", "tcev", return_periods=[1000]).quantiles
    assert row.lower < 1377 < 2202 < row.upper


def test_a_lognormal_gives_students_predictive_flood_and_noncentral_limits():
    logs, n = np.log(FLOWS[:8]), 8
    mean, sd = logs.mean(), logs.std(ddof=1)
    result = bayes(FLOWS[:8], "lognormal", flows=[400])
    predictive = stats.t(n - 1, mean, sd * np.sqrt(1 + 1 / n))
    flood = stats.nct(n - 1, stats.norm.ppf(0.99) * np.sqrt(n), mean, sd / np.sqrt(n))
    expected = np.exp([predictive.ppf(0.99), *flood.ppf([0.5, 0.025, 0.975])])
    assert_agrees(result.quantiles[0], expected)
    assert result.flows[0].aep == pytest.approx(predictive.sf(np.log(400)), rel=0.01)
    assert result.parameter_standard_errors["mean_log"] == pytest.approx(
        stats.t(n - 1, mean, sd / np.sqrt(n)).std(), rel=0.02
    )


def test_dry_years_have_laplaces_rule_of_succession():
    logs, n = np.log(FLOWS[:12]), 12
    wet = stats.t(n - 1, logs.mean(), logs.std(ddof=1) * np.sqrt(1 + 1 / n))
    result = bayes([*FLOWS[:12], *[0] * 6], "lognormal", return_periods=[1.2, 100])
    assert result.parameters["zero_probability"] == pytest.approx(
        stats.beta(7, 13).median(), rel=0.01
    )
    assert result.quantiles[0].value == 0
    assert result.quantiles[1].value == pytest.approx(np.exp(wet.isf(0.01 * 20 / 13)), rel=0.01)


def gev_grid(log_prior, ranges=((70, 145, 50), (2.8, 4.6, 50), (-0.6, 1.3, 70))):
    location, log_scale, shape = axes(*ranges)
    scale = np.exp(log_scale)
    density = sum(stats.genextreme.logpdf(x, -shape, location, scale) for x in FLOWS)

    def cdf(x, location, scale, shape):
        return np.exp(-(np.maximum(1 + shape * (x - location) / scale, 0) ** (-1 / shape)))

    return Grid(density + log_prior(location, scale, shape), cdf, location, scale, shape)


def default_gev(location, scale, shape):
    return truncated_normal(shape, 0.1, 0.25, -0.999, 3)


@pytest.mark.parametrize(
    ("prior", "log_prior"),
    [
        (None, default_gev),
        ({"base": "flat"}, lambda location, scale, shape: 0),
        (
            {"parameters": {"shape": {"mean": 0.3, "sd": 0.1}, "scale": {"mean": 50, "sd": 12}}},
            lambda location, scale, shape: stats.norm.logpdf(shape, 0.3, 0.1) + stats.norm.logpdf(scale, 50, 12) + np.log(scale),
        ),
        (
            {"quantiles": [{"return_period": 500, "mean": 700, "sd": 150}]},
            lambda location, scale, shape: default_gev(location, scale, shape) + stats.norm.logpdf(stats.genextreme.isf(1 / 500, -shape, location, scale), 700, 150),
        ),
    ],
    ids=["default", "flat", "parameters", "expert"],
)  # fmt: skip
def test_each_kind_of_prior_agrees_with_a_grid(prior, log_prior):
    assert_agrees(bayes(FLOWS, "gev", prior=prior).quantiles[0], summary(gev_grid(log_prior), 100))


def test_a_generalized_pareto_agrees_with_a_grid_though_its_edge_meets_a_flood():
    gap, log_scale, shape = axes((0, 30, 60), (3.3, 5.6, 60), (-0.999, 0.9, 80))
    location, scale = FLOWS.min() - gap, np.exp(log_scale)
    density = sum(stats.genpareto.logpdf(x, shape, location, scale) for x in FLOWS)

    def cdf(x, location, scale, shape):
        return 1 - np.maximum(1 + shape * (x - location) / scale, 0) ** (-1 / shape)

    grid = Grid(density + stats.norm.logpdf(shape, -0.1, 0.35), cdf, location, scale, shape)
    assert_agrees(bayes(FLOWS, "gpa").quantiles[0], summary(grid, 100))


def test_an_uncertain_probable_maximum_flood_agrees_with_a_grid():
    mu, log_sigma, limit = axes((-2.8, 0.8, 120), (-1.3, 0.6, 40), (FLOWS.max(), 1300, 80))
    sigma = np.exp(log_sigma)
    density = stats.norm.logpdf(limit, 600, 150) + sum(
        stats.norm.logpdf(np.log(x / (limit - x)), mu, sigma) + np.log(1 / x + 1 / (limit - x))
        for x in FLOWS
    )

    def cdf(x, mu, sigma, limit):
        return special.ndtr((np.log(x / np.maximum(limit - x, 0)) - mu) / sigma)

    grid = Grid(density, cdf, mu, sigma, limit)
    prior = {"parameters": {"upper_limit": {"mean": 600, "sd": 150}}}
    result = bayes(FLOWS, "ln4", prior=prior, return_periods=[10_000])
    assert_agrees(result.quantiles[0], summary(grid, 10_000))
    [median, *_] = percentiles(limit, grid.all_weights)
    assert result.parameters["upper_limit"] == pytest.approx(median, rel=0.01)


def test_a_trend_agrees_with_a_grid():
    years = np.arange(1971, 2001)
    flows = FLOWS + 0.8 * (years - 1971)
    middle, log_scale, slope = axes((80, 155, 50), (2.9, 4.4, 50), (-3.5, 5, 60))
    scale = np.exp(log_scale)
    density = sum(
        gumbel_log_pdf(x, middle + slope * (year - 1985), scale)
        for year, x in zip(years, flows, strict=True)
    )
    grid = Grid(density, gumbel_cdf, middle + slope * 15, scale)
    record = [{"year": int(year), "value": x} for year, x in zip(years, flows, strict=True)]
    result = bayes(record, "gumbel", covariates={"location": ["year"]})
    assert_agrees(result.quantiles[0], summary(grid, 100))
    rising = (grid.all_weights * np.clip(slope / (8.5 / 60) + 0.5, 0, 1)).sum()
    assert result.trend.slopes[0].probability_positive == pytest.approx(rising, abs=0.01)


def test_an_average_is_the_mixture_of_its_families():
    mean, log_sd = axes((4.2, 5.3, 100), (-1.6, 0, 100))
    density = sum(stats.lognorm.logpdf(x, np.exp(log_sd), 0, np.exp(mean)) for x in FLOWS)
    lognormal = Grid(
        density, lambda x, m, s: special.ndtr((np.log(x) - m) / s), mean, np.exp(log_sd)
    )
    result = bayes(FLOWS, "average", families=["gev", "lognormal"])
    assert [family.weight for family in result.families] == [0.5, 0.5]
    assert_agrees(result.quantiles[0], summary([gev_grid(default_gev), lognormal], 100, [0.5, 0.5]))
    assert_agrees(result.families[0].quantiles[0], summary([gev_grid(default_gev)], 100, [1.0]))


def test_a_family_that_cannot_account_for_the_largest_flood_loses_its_weight():
    flows = [*FLOWS, 450]
    location, log_scale = axes((70, 150, 80), (3, 4.8, 80))
    scale = np.exp(log_scale)
    gumbel = Grid(
        sum(gumbel_log_pdf(x, location, scale) for x in flows), gumbel_cdf, location, scale
    )
    weight = gumbel.weights @ (1 - gumbel.cdf(450) ** len(flows)) / 0.05
    assert 0.05 < weight < 0.9
    result = bayes(flows, "average", families=["gumbel", "gev"])
    assert result.families[0].weight == pytest.approx(weight / (1 + weight), rel=0.02)


def test_a_gamma_agrees_with_quadrature_over_its_shape():
    """Given the shape a, the next flood over the sum of the others is beta prime (a, n a)."""
    n, total, logs = len(FLOWS), FLOWS.sum(), np.log(FLOWS).sum()
    a = np.exp(np.linspace(0, 4, 400))
    density = special.softmax(
        special.gammaln(n * a) - n * special.gammaln(a) + a * (logs - n * np.log(total))
    )
    [row] = bayes(FLOWS, "gamma").quantiles
    chance = integrate.trapezoid(density * stats.betaprime.sf(row.value / total, a, n * a))
    assert chance == pytest.approx(0.01, rel=0.01)
