import numpy as np
import pytest
from scipy import optimize

from riada.frequency.derivatives import stencil, taylor_from_stencil


def test_a_stencil_gives_the_slopes_and_curvatures_of_the_rosenbrock_function():
    points = np.random.default_rng(0).uniform(-2, 2, (4, 3))
    steps = np.tile([1e-4, 2e-4, 3e-4], (4, 1))
    values = np.apply_along_axis(optimize.rosen, -1, points + stencil(3)[:, None] * steps)
    exact = (optimize.rosen, optimize.rosen_der, optimize.rosen_hess)
    for found, part in zip(taylor_from_stencil(values, steps), exact, strict=True):
        assert found == pytest.approx(np.array([part(point) for point in points]), abs=1e-3)
