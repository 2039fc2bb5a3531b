"""Mixed Gumbel: a year's maximum is of one kind or of the other."""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.distributions.family import Coordinates
from riada.frequency.distributions.gumbel_pair import GumbelPair, log_mixture, second_variate


class MixedGumbel(GumbelPair):
    name = "mixed_gumbel"
    title = "Mixed Gumbel"
    formula = "F(x) = p F1(x) + (1 - p) F2(x), with F1 and F2 Gumbel"

    def standard_log_cdf(self, z: Array, shapes: Coordinates) -> Array:
        return log_mixture(-np.exp(-z), -np.exp(-second_variate(z, shapes)), shapes[0])

    def log_density_parts(self, z: Array, shapes: Coordinates) -> tuple[Array, Array]:
        y = second_variate(z, shapes)
        return (
            special.log_expit(-shapes[0]) - z - np.exp(-z),
            special.log_expit(shapes[0]) - shapes[2] - y - np.exp(-y),
        )
