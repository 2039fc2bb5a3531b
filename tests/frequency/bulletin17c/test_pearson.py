import numpy as np
import pytest
from scipy import integrate, stats

from riada.frequency.bulletin17c.pearson import conditional_moments, partial_moments
from riada.frequency.distributions.p3 import frequency_factor
from tests.support.pearson import pearson_density

SKEWS = [-1.41, -0.4, -0.0101, -0.0099, 0.0, 0.002, 0.0099, 0.0101, 0.3, 1.9]


@pytest.mark.parametrize("skew", [*SKEWS, 4.0])
def test_frequency_factors_match_scipy(skew):
    aep = np.array([0.999, 0.5, 0.01, 1e-4])
    assert frequency_factor(aep, skew) == pytest.approx(stats.pearson3.isf(aep, skew), abs=1e-7)


@pytest.mark.parametrize("skew", [-0.0101, -0.0099, -0.004, 0.0, 0.0009, 0.004, 0.0099, 0.0101])
@pytest.mark.parametrize("aep", [0.99, 0.01, 1e-4, 1e-7])
def test_frequency_factors_keep_eleven_digits_near_zero_skew(skew, aep):
    factor = frequency_factor(np.array(aep), skew).item()
    tail, _ = integrate.fixed_quad(np.vectorize(pearson_density), factor, 12, (skew,), n=60)
    assert abs(tail - aep) / pearson_density(factor, skew) < 1e-11


@pytest.mark.parametrize("skew", SKEWS)
@pytest.mark.parametrize(
    ("lower", "upper"), [(-np.inf, -0.5), (-0.8, 0.7), (1.2, np.inf), (-np.inf, np.inf)]
)
def test_partial_moments_match_quadrature(skew, lower, upper):
    law = stats.pearson3(skew)
    ends = np.clip([lower, upper], law.ppf(1e-16), -stats.pearson3.ppf(1e-16, -skew))
    expected, _ = integrate.quad_vec(
        lambda z: z ** np.arange(7) * pearson_density(z, skew), *ends, epsrel=1e-9
    )
    found = partial_moments(np.array(lower), np.array(upper), np.array(skew), 6)
    assert found == pytest.approx(expected, rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("skew", [0.0, 0.005, 0.5])
def test_the_mean_far_out_in_the_tail_keeps_its_digits(skew):
    z = np.linspace(9, 30, 2001)
    density = np.vectorize(pearson_density)(z, skew)
    found = conditional_moments(np.array(9.0), np.array(np.inf), np.array(skew))
    mean = integrate.simpson(z * density) / integrate.simpson(density)
    assert found[0] == pytest.approx(mean, rel=1e-6)


def test_a_range_off_the_support_stands_for_its_nearer_end():
    found = conditional_moments(
        np.array([-np.inf, 3.0]), np.array([-3.0, 4.0]), np.array([1.0, -1.0])
    )
    assert found.T.tolist() == [[-3, 9, -27], [3, 9, 27]]
