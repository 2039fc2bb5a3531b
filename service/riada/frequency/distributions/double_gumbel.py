"""Double Gumbel (González Villarreal, 1970): every year has an ordinary flood, some a second."""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.distributions.family import Coordinates
from riada.frequency.distributions.gumbel_pair import GumbelPair, log_mixture, second_variate


class DoubleGumbel(GumbelPair):
    name = "double_gumbel"
    title = "Double Gumbel"
    formula = "F(x) = F1(x) (p + (1 - p) F2(x)), with F1 and F2 Gumbel"

    def standard_log_cdf(self, z: Array, shapes: Coordinates) -> Array:
        second = -np.exp(-second_variate(z, shapes))
        return np.asarray(log_mixture(np.zeros(1), second, shapes[0]) - np.exp(-z))

    def log_density_parts(self, z: Array, shapes: Coordinates) -> tuple[Array, Array]:
        y = second_variate(z, shapes)
        second = special.log_expit(shapes[0]) - shapes[2] - y - np.exp(-y)
        return self.standard_log_cdf(z, shapes) - z, second - np.exp(-z)
