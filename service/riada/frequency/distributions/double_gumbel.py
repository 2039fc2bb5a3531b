"""Double Gumbel (González Villarreal, 1970): every year has an ordinary flood, some a second."""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.distributions.family import Coordinates, points_from
from riada.frequency.distributions.gumbel_pair import GumbelPair, log_mixture, second_variate
from riada.frequency.distributions.tcev import TCEV
from riada.frequency.sample import Sample


class DoubleGumbel(GumbelPair):
    name = "double_gumbel"
    title = "Double Gumbel"
    formula = "F(x) = F1(x) (p + (1 - p) F2(x)), with F1 and F2 Gumbel"
    # As p falls to 0 it becomes the TCEV, which is often the best fit.
    shape_bounds = ((-12.0, 7.0), *GumbelPair.shape_bounds[1:])
    closed_coordinates = (2,)

    def starts(self, sample: Sample) -> Array:
        location, log_scale, log_lambda, log_theta = np.moveaxis(
            TCEV.starts(sample)[:, 1::2], -1, 0
        )
        like_tcev = points_from(
            location, log_scale, 7.0, log_lambda / np.exp(log_theta), -log_theta
        )
        return np.concatenate([super().starts(sample), like_tcev], axis=1)

    def standard_log_cdf(self, z: Array, shapes: Coordinates) -> Array:
        second = -np.exp(-second_variate(z, shapes))
        return np.asarray(log_mixture(np.zeros(1), second, shapes[0]) - np.exp(-z))

    def log_density_parts(self, z: Array, shapes: Coordinates) -> tuple[Array, Array]:
        y = second_variate(z, shapes)
        second = special.log_expit(shapes[0]) - shapes[2] - y - np.exp(-y)
        return self.standard_log_cdf(z, shapes) - z, second - np.exp(-z)
