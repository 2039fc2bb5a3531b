import numpy as np
import pytest
from scipy import stats

from riada.frequency.record import Flood, ThresholdPeriod, tabulate
from riada.frequency.sample import design_of, planned_design
from riada.frequency.uncertainty.information import expected_information
from tests.support.families import case

MODEL, POINT, _ = case("gumbel")
UNITS = np.outer([30, 1], [30, 1])


def information(design):
    return expected_information(MODEL, POINT[None], [design])[0] * UNITS


def numerical_scores(log_probability):
    steps = [(30e-6, 0), (0, 1e-6)]
    up, down = (
        np.array(
            [log_probability(stats.gumbel_r(100 + s * a, 30 * np.exp(s * b))) for a, b in steps]
        )
        for s in (1, -1)
    )
    return (up - down) / 2e-6


def test_a_gauged_gumbel_year_has_the_textbook_information():
    cross = np.euler_gamma - 1
    expected = np.array([[1, cross], [cross, np.pi**2 / 6 + cross**2]])
    assert information(planned_design([(1, -np.inf, 1)])) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("years", "floods"), [(200, 1), (200, 5), (12, 12)])
def test_largest_floods_carry_the_variance_of_their_joint_score(years, floods):
    draws = stats.gumbel_r(100, 30).rvs((40_000, years), random_state=1)
    top = np.sort(draws)[:, -floods:]
    scores = numerical_scores(
        lambda law: law.logpdf(top).sum(axis=1) + (years - floods) * law.logcdf(top[:, 0])
    )
    found = information(planned_design([], [(years, floods)]))
    assert found == pytest.approx(np.cov(scores), rel=0.05)


def test_a_lone_interval_has_the_information_of_its_three_classes():
    limits = np.array([-np.inf, 90, 150, np.inf])
    scores = numerical_scores(lambda law: np.log(np.diff(law.cdf(limits))))
    expected = (scores * np.diff(stats.gumbel_r(100, 30).cdf(limits))) @ scores.T
    assert information(design_of(tabulate([Flood(90, 150)]))) == pytest.approx(expected, rel=1e-6)


def test_a_mixed_period_lies_between_binomial_and_censored_by_its_share_of_exact_floods():
    table = tabulate([Flood(250, 250, 5), Flood(200, np.inf, 9)], [ThresholdPeriod(1, 100, 200, 2)])
    binomial, censored = (information(planned_design([(100, 200, share)])) for share in (0, 1))
    assert information(design_of(table)) == pytest.approx(0.75 * binomial + 0.25 * censored)
