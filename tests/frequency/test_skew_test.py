import numpy as np
import pytest

from riada.frequency.regional.skew_test import critical_skew, sample_skew


def test_critical_values_are_those_of_table_5_3():
    printed = [1.690, 1.833, 1.877, 1.879, 1.877, 1.869, 1.859, 1.845, 1.831]
    assert [critical_skew(years) for years in range(10, 91, 10)] == pytest.approx(printed, abs=2e-3)


@pytest.mark.parametrize("years", [35, 100, 250])
def test_about_one_gumbel_sample_in_twenty_is_too_skewed(years):
    skews = sample_skew(np.random.default_rng(5).gumbel(size=(10_000, years)))
    assert np.mean(skews > critical_skew(years)) == pytest.approx(0.05, abs=0.01)
