"""Generalized extreme value (Jenkinson, 1955), with the sign of the shape as in Coles (2001)."""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.distributions.family import Coordinates
from riada.frequency.distributions.generalized import Generalized, nonzero
from riada.frequency.distributions.kernels import GumbelKernel


class Gev(Generalized):
    name = "gev"
    title = "Generalized extreme value"
    formula = "F(x) = exp(-(1 + shape (x - location) / scale)^(-1 / shape))"
    kernel = GumbelKernel()
    takes_covariates = True
    # Below -1 the likelihood is infinite where the upper end meets the largest flood; with a very
    # large shape the same happens at the smallest.
    shape_bounds = ((-0.999, 3.0),)
    shapes_with_lmoments = (-10.0, 1.0)
    shapes_with_skew = (-5.0, 1 / 3)

    def rough_shape(self, l_skew: Array) -> Array:
        """Hosking, Wallis and Wood (1985)."""
        c = 2 / (3 + l_skew) - np.log(2) / np.log(3)
        return np.asarray(-7.8590 * c - 2.9554 * c**2)

    def log_generating(self, t: Array) -> Array:
        return np.asarray(special.gammaln(1 - t))

    def l_scale(self, shape: Array) -> Array:
        return np.asarray(special.gamma(1 - shape) * np.log(2) * special.exprel(shape * np.log(2)))

    def l_skew(self, shape: Array) -> Array:
        shape = nonzero(shape)
        return np.asarray(2 * np.expm1(shape * np.log(3)) / np.expm1(shape * np.log(2)) - 3)

    def regular(self, p: Coordinates) -> Array:
        """Smith (1985)."""
        return p[2] > -0.5
