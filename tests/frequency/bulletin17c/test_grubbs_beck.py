import numpy as np
import pytest
from scipy import stats

from riada.frequency.bulletin17c.grubbs_beck import (
    gauged_peaks,
    low_outlier_count,
    low_outlier_threshold,
    multiple_grubbs_beck,
    order_p_values,
    rank_statistics,
)
from riada.frequency.record import Flood, ThresholdPeriod, tabulate


def regular(size):
    return np.exp(6 + 0.5 * stats.norm.ppf((np.arange(size) + 0.5) / size))


def dated(flows, start):
    return [Flood(flow, flow, start + index) for index, flow in enumerate(flows)]


def test_p_values_match_simulated_normal_samples():
    samples = np.sort(np.random.default_rng(1).normal(size=(40_000, 40)), axis=1)
    statistics = np.array(
        [
            (samples[:, r - 1] - samples[:, r:].mean(1)) / samples[:, r:].std(1, ddof=1)
            for r in range(1, 21)
        ]
    )
    assert rank_statistics(samples[0]) == pytest.approx(statistics[:, 0])
    assert order_p_values(np.quantile(statistics, 0.1, axis=1), 40) == pytest.approx(0.1, abs=0.01)
    assert order_p_values(np.quantile(statistics, 0.005, axis=1), 40) == pytest.approx(
        0.005, abs=0.002
    )


def test_the_smallest_flow_meets_the_critical_value_of_bulletin_17b():
    # Appendix 4 gives K = 2.768 at 10% for 50 years, with the mean and sd of all the flows.
    n, k = 50, 2.768
    statistic = -k * n / (n - 1) / np.sqrt((n - 1 - n * k**2 / (n - 1)) / (n - 2))
    assert order_p_values(np.array([statistic]), n) == pytest.approx(0.1, abs=0.006)


@pytest.mark.parametrize("size", [6, 11, 100, 10_000])
def test_a_lognormal_record_has_no_low_outliers(size):
    result = multiple_grubbs_beck(regular(size))
    assert (result.threshold, result.count, len(result.p_values)) == (None, 0, size // 2)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_low_flows_that_mask_each_other_are_all_found(unit):
    flows = np.r_[np.geomspace(200, 900, 40), 20, 21, 22, 23, 24, 25, 0, 0] * unit
    result = multiple_grubbs_beck(flows)
    assert (result.threshold, result.count) == (flows[0], 8)


@pytest.mark.parametrize(("zeros", "wet"), [(1, 30), (10, 30), (30, 30), (50, 8), (2, 3)])
def test_zeros_are_always_low_outliers(zeros, wet):
    result = multiple_grubbs_beck(np.r_[np.geomspace(200, 900, wet), np.zeros(zeros)])
    assert (result.threshold, result.count) == (200, zeros)


def test_a_mostly_dry_record_gets_the_single_test():
    assert multiple_grubbs_beck(np.r_[regular(20), 1, np.zeros(30)]).count == 31


@pytest.mark.parametrize("flows", [[], [0, 0, 0], [5] * 20, [1, 900, 1000]])
def test_what_cannot_be_tested_has_no_threshold(flows):
    assert multiple_grubbs_beck(np.array(flows)).threshold is None


def test_historical_floods_are_not_tested():
    table = tabulate(
        [*dated([1, *regular(30)], 1950), Flood(9000, 9000, 1949)],
        [ThresholdPeriod(1800, 1949, 5000)],
    )
    assert gauged_peaks(table).tolist() == [1, *regular(30)]
    assert low_outlier_threshold(table) == regular(30)[0]
    assert low_outlier_count(table, regular(30)[0]) == 1


def test_gauged_years_inside_a_historical_period_are_tested():
    table = tabulate(
        [*dated(regular(30), 1950), Flood(9000, 9000, 1870)], [ThresholdPeriod(1800, 1979, 1000)]
    )
    assert sorted(gauged_peaks(table)) == regular(30).tolist()


def test_a_crest_stage_gauge_is_tested_with_its_quiet_years_at_the_base():
    floods = [flood for flood in dated(regular(20), 1950) if flood.year % 4]
    table = tabulate(floods, [ThresholdPeriod(1950, 1969, 100)])
    assert sorted(gauged_peaks(table)) == [100] * 5 + [flood.upper for flood in floods]
