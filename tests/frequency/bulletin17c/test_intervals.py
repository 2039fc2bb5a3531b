from itertools import product

import numpy as np
import pytest
from scipy import special, stats

from benchmarks.bulletin17c_agreement import fit_ema, limits_of, misses
from riada.core.errors import AnalysisError
from riada.frequency.bulletin17c.covariance import asymptotic_covariance, gauged, perception_of
from riada.frequency.bulletin17c.ema import expected_moments
from riada.frequency.bulletin17c.likely_estimates import (
    central_covariance,
    likely_estimates,
    weighted_covariance,
)
from riada.frequency.bulletin17c.skew import RegionalSkew
from riada.frequency.record import Flood, ThresholdPeriod, tabulate
from riada.frequency.sample import Sample, Terms, exact_terms

# Annual peaks in ft³/s, by the U.S. Geological Survey: stations 04096015 and 03606500.
GALIEN = [3440, 1470, 949, 1360, 884, 1500, 1180, 1030, 888, 1450, 774, 1150, 2510, 1550, 2050, 1430, 940, 1220, 1040, 575, 794, 1190]  # fmt: skip
BIG_SANDY = [
    9100, 2060, 7820, 3220, 5580, 17000, 6740, 13800, 4270, 5940, 1680, 1200, 10100, 3780, 5340,
    5630, 12000, 3980, 6130, 4740, 9880, 5230, 4260, 5000, 3320, 5480, 11800, 5150, 3350, 2400,
    1460, 3770, 7480, 2740, 3100, 7180, 1920, 9060, 3080, 2800, 4330, 5080, 12000, 7640,
]  # fmt: skip
BIG_SANDY_HISTORY = [Flood(25000, 25000, 1897), Flood(21000, 21000, 1919), Flood(18500, 18500, 1927)]  # fmt: skip
HUNDRED_YEARS = np.array([0.01])


def exact(flows):
    return [Flood(flow, flow) for flow in flows]


def variance_log10(limits):
    """As PeakFQ prints it."""
    return (limits.standard_errors / limits.floods / np.log(10)) ** 2


def test_the_galien_river_matches_the_listing_of_peakfq_7_1():
    fit = fit_ema(tabulate(exact(GALIEN)))
    limits = limits_of(fit, np.array([0.995, 0.99, 0.5, 0.1, 0.01, 0.002]), 0.95)
    assert fit.station_mse == pytest.approx(0.2955, abs=5e-5)
    assert variance_log10(limits) == pytest.approx(
        [0.0068, 0.0049, 0.0017, 0.0042, 0.0180, 0.0378], abs=5e-5
    )
    assert limits.lower == pytest.approx([347.6, 391.4, 959.5, 1656, 2614, 3315], rel=0.005)
    assert limits.upper == pytest.approx([781.7, 781.7, 1440, 3485, 14010, 35080], rel=0.005)


def test_the_big_sandy_river_with_history_and_regional_skew_is_near_peakfq_8_1():
    table = tabulate(exact(BIG_SANDY) + BIG_SANDY_HISTORY, [ThresholdPeriod(1890, 1929, 18000)])
    fit, aep = fit_ema(table, RegionalSkew(-0.5, 0.55**2)), np.array([0.1, 0.02, 0.01])
    limits = limits_of(fit, aep, 0.9)
    assert fit.skew == pytest.approx(-0.1563, abs=0.005)
    assert fit.quantiles(aep) == pytest.approx([12170, 19524, 22959], rel=0.003)
    assert limits.lower == pytest.approx([10170, 15650, 17903], rel=0.01)
    assert limits.upper == pytest.approx([14646, 26089, 32591], rel=0.01)


@pytest.mark.parametrize(("g", "mse"), [(-0.5, 0.55**2), (0.4, 0.08)])
def test_the_limits_of_an_imposed_skew_carry_its_whole_error(g, mse):
    """Appendix 7 of the Bulletin, from the textbook covariance of a sample's mean and variance.

    As in PeakFQ 8, the skew is independent of both, and its variance is the regional mse.
    """
    logs = np.log10(BIG_SANDY)

    def flood(mean, variance, skew):
        return mean + variance**0.5 * stats.pearson3.isf(0.01, skew)

    def nodes(mean, variance, skew):
        shape = logs.size / (2 + 1.5 * skew**2)
        points, weights = special.roots_genlaguerre(2, shape - 1)
        ratio, up, lean = np.array([*product(points / shape, (-1, 1), (-1, 1))]).T
        slope = skew * shape / logs.size
        shift = slope * (ratio - 1) + up * (1 / logs.size - slope**2 / shape) ** 0.5
        curves = [mean + variance**0.5 * shift, variance * ratio, skew + lean * mse**0.5]
        return np.array(curves), {"aweights": np.repeat(weights, 4), "ddof": 0}

    curve = logs.mean(), logs.var(ddof=1), g
    outer, weighted = nodes(*curve)
    errors = [np.cov(flood(*inner), **own) ** 0.5 for inner, own in map(nodes, *outer)]
    (yy, ys), (_, ss) = np.cov(flood(*outer), errors, **weighted)
    t = stats.t.ppf([0.05, 0.95], yy / (2 * (ss - ys**2 / yy)))
    expected = 10 ** (flood(*curve) + yy**0.5 * t / (1 - t * ys / yy))

    fit = fit_ema(tabulate(exact(BIG_SANDY)), RegionalSkew(g, mse, "imposed"))
    limits = limits_of(fit, HUNDRED_YEARS, 0.9)
    assert limits.floods == pytest.approx(10 ** flood(*curve))
    assert np.r_[limits.lower, limits.upper] == pytest.approx(expected, rel=0.005)
    assert limits.covariance[2] == pytest.approx([0, 0, mse])


@pytest.mark.parametrize("g", [-1.0, 0.0, 0.6])
def test_gauged_years_have_the_textbook_variances_of_sample_moments(g):
    variances = np.diag(asymptotic_covariance(gauged(1.0), np.array([[3, 0.1, g]]))[0])
    assert variances == pytest.approx([1, 2 + 1.5 * g**2, 6 + 9 * g**2 + 15 / 8 * g**4], rel=1e-6)


@pytest.mark.parametrize("measured", [True, False])
@pytest.mark.slow
def test_the_covariance_matches_the_scatter_of_simulated_fits(measured):
    law, rows, floor, threshold = stats.pearson3(0.3, 3, 0.3), 1500, 600.0, 4000.0
    flows = 10 ** law.rvs((rows, 2000), random_state=3)
    limits = np.r_[np.full(500, floor), np.full(1500, threshold)]
    over, historical = flows > limits, limits == threshold

    def terms(lower, upper, *counts):
        weights = np.column_stack([count.sum(axis=1) for count in counts]).astype(float)
        return Terms(*np.broadcast_arrays(lower, upper, weights), np.empty((len(counts), 0)))

    sample = Sample(
        exact_terms(flows, over & (measured | ~historical), np.empty((2000, 0))),
        terms(-np.inf, np.array([floor, threshold]), ~over & ~historical, ~over & historical),
        terms(threshold, np.inf, over & historical & (not measured)),
    )
    mean, sd, skew = expected_moments(sample).moments.T
    simulated = np.cov([mean / 0.3, sd**2 / 0.09, skew])
    period = ThresholdPeriod(1, 1500, threshold, 0 if measured else 40)
    perception = perception_of(tabulate(exact([1000] * 500), [period]).censored_below(floor))
    expected = asymptotic_covariance(perception, np.array([[3, 0.09, 0.3]]))[0]
    scale = np.sqrt(np.outer(np.diag(expected), np.diag(expected)))
    assert simulated / scale == pytest.approx(expected / scale, abs=0.12)


def test_the_inverse_quadrature_gives_back_the_covariance_about_the_origin():
    covariance = np.array([[[0.05, 0.02, -0.01], [0.02, 0.15, 0.06], [-0.01, 0.06, 0.3]]])
    nodes, weights = likely_estimates(np.array([[0, 1, 0.5]]), covariance)
    assert weighted_covariance(nodes, weights) == pytest.approx(covariance)
    m, v, g = np.moveaxis(nodes, -1, 0)
    about_origin = weighted_covariance(
        np.stack([m, v + m**2, g * v**1.5 + 3 * m * v + m**3], -1), weights
    )
    assert central_covariance(about_origin, np.array([0.5])) == pytest.approx(covariance)


@pytest.mark.slow
def test_the_limits_hold_the_true_flood_about_as_often_as_they_claim():
    assert 0.02 <= sum(misses(0.2, 50, 100, samples=250)) <= 0.10


def test_history_and_a_regional_skew_each_narrow_the_limits():
    table = tabulate(exact(BIG_SANDY))
    with_history = tabulate(
        exact(BIG_SANDY) + BIG_SANDY_HISTORY, [ThresholdPeriod(1890, 1929, 18000)]
    )
    fits = [
        fit_ema(table),
        fit_ema(with_history),
        fit_ema(table, RegionalSkew(-0.2, 0.1)),
        fit_ema(table, RegionalSkew(-0.2, 0)),
    ]
    alone, history, weighted, imposed = (
        variance_log10(limits_of(fit, HUNDRED_YEARS, 0.95))[0] for fit in fits
    )
    assert history < alone
    assert imposed < weighted < alone


def test_the_variances_of_the_mean_and_the_deviation_are_about_those_of_a_normal_sample():
    fit = fit_ema(tabulate(exact(BIG_SANDY)))
    limits = limits_of(fit, HUNDRED_YEARS, 0.95)
    assert np.diag(limits.covariance)[:2] == pytest.approx(
        [fit.sd**2 / 44, fit.sd**2 / 88], rel=0.03
    )


def test_limits_do_not_depend_on_the_other_return_periods():
    fit, aep = fit_ema(tabulate(exact(GALIEN))), np.array([1e-7, 0.995, 0.01, 0.5])
    together = limits_of(fit, aep, 0.95)
    for index in range(4):
        alone = limits_of(fit, aep[[index]], 0.95)
        assert (alone.lower[0], alone.upper[0]) == pytest.approx(
            (together.lower[index], together.upper[index])
        )


def test_a_nearly_always_dry_river_is_refused_limits():
    fit = fit_ema(tabulate(exact([0] * 90 + GALIEN[:4])))
    with pytest.raises(AnalysisError, match="Too few floods are measured"):
        limits_of(fit, HUNDRED_YEARS, 0.95)
