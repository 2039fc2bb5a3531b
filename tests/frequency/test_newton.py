import numpy as np
import pytest
from scipy import optimize

from riada.frequency.derivatives import Taylor
from riada.frequency.estimation.newton import maximize

OPEN = (np.array(-np.inf), np.array(np.inf))


def valley(points, _):
    parts = (optimize.rosen, optimize.rosen_der, optimize.rosen_hess)
    return Taylor(*(-np.array([part(point) for point in points]) for part in parts))


def test_every_start_follows_the_rosenbrock_valley_to_its_end():
    starts = np.random.default_rng(0).uniform(-3, 3, (50, 2))
    ends = maximize(valley, starts, OPEN, np.ones_like)
    assert ends.converged.all()
    assert ends.definite.all()
    assert ends.points == pytest.approx(1, abs=1e-4)


def test_a_bound_that_stops_the_climb_is_reported_and_a_pinned_coordinate_is_not():
    lower, upper = np.array([[-9, -9], [0.5, -9]]), np.array([[0.5, 9], [0.5, 9]])
    ends = maximize(valley, np.zeros((2, 2)), (lower, upper), np.ones_like)
    assert ends.points == pytest.approx(np.array([[0.5, 0.25]] * 2))
    assert ends.at_bound.tolist() == [[True, False], [False, False]]


def test_a_saddle_and_an_impossible_start_are_not_maxima():
    def saddle(points, _):
        x, y = points.T
        hessian = np.broadcast_to(np.diag([2.0, -2.0]), (len(points), 2, 2))
        return Taylor(np.where(x < 5, x * x - y * y, np.nan), points * [2, -2], hessian)

    ends = maximize(saddle, np.array([[0.0, 0.0], [9.0, 0.0]]), OPEN, np.ones_like)
    assert not (ends.converged & ends.definite).any()


@pytest.mark.parametrize("rules", [{}, {"stop_at": np.array([True, False])}, {"max_iterations": 3}])
def test_a_climb_ends_alike_alone_and_among_many(rules):
    def holed_valley(points, problems):
        whole = valley(points, problems)
        return whole._replace(value=np.where(points[:, 1] < -2, np.nan, whole.value))

    rng = np.random.default_rng(1)
    starts = rng.uniform(-3, 3, (40, 2))
    lower = rng.choice([-np.inf, -1.0, 0.5], (40, 2))
    upper = rng.choice([np.inf, 2.0, 0.5], (40, 2))

    def ends(rows):
        box = lower[rows], upper[rows]
        return maximize(holed_valley, starts[rows], box, lambda p: 1 + p * p, **rules)

    many = ends(slice(None))
    assert many.at_bound.any()
    assert np.isinf(many.values).any()
    for rows in [slice(row, row + count) for row in range(38) for count in (1, 3)]:
        for name, own in vars(ends(rows)).items():
            assert own.dtype == getattr(many, name).dtype
            assert own == pytest.approx(getattr(many, name)[rows], rel=1e-6, abs=1e-9), name
