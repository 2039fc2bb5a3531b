"""Generalized logistic (Hosking and Wallis, 1997, A.7)."""

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.distributions.family import Coordinates
from riada.frequency.distributions.generalized import Generalized
from riada.frequency.distributions.kernels import LogisticKernel


class Glo(Generalized):
    name = "glo"
    title = "Generalized logistic"
    formula = "F(x) = 1 / (1 + (1 + shape (x - location) / scale)^(-1 / shape))"
    kernel = LogisticKernel()
    takes_covariates = True
    # Past ±1 the density is infinite at the end point.
    shape_bounds = ((-0.999, 0.999),)
    shapes_with_lmoments = (-1.0, 1.0)
    shapes_with_skew = (-1 / 3, 1 / 3)

    def log_generating(self, t: Array) -> Array:
        return np.asarray(-np.log(np.sinc(t)))

    def l_scale(self, shape: Array) -> Array:
        return np.asarray(1 / np.sinc(shape))

    def l_skew(self, shape: Array) -> Array:
        return shape

    def rough_shape(self, l_skew: Array) -> Array:
        return l_skew

    def regular(self, p: Coordinates) -> Array:
        return np.asarray(np.abs(p[2]) < 0.5)
