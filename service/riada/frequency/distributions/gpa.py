"""Generalized Pareto (Hosking and Wallis, 1997, A.5)."""

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.distributions.family import Coordinates, Family, points_from
from riada.frequency.distributions.generalized import Generalized
from riada.frequency.distributions.kernels import ExponentialKernel
from riada.frequency.sample import Sample


class Gpa(Generalized):
    """The density starts abruptly, so the likelihood rises until the location meets a flood."""

    name = "gpa"
    title = "Generalized Pareto"
    formula = "F(x) = 1 - (1 + shape (x - location) / scale)^(-1 / shape), x >= location"
    takes_covariates = True
    shape_bounds = ((-0.999, 3.0),)
    shapes_with_lmoments = (-50.0, 1.0)
    shapes_with_skew = (-50.0, 1 / 3)
    edge_coordinates = (0,)

    def __init__(self, softness: float = 0.0) -> None:
        self.kernel: ExponentialKernel = ExponentialKernel(softness)

    def softened(self, softness: float) -> Family:
        return Gpa(softness)

    def log_generating(self, t: Array) -> Array:
        return np.asarray(-np.log1p(-t))

    def l_scale(self, shape: Array) -> Array:
        return np.asarray(1 / ((1 - shape) * (2 - shape)))

    def l_skew(self, shape: Array) -> Array:
        return np.asarray((1 + shape) / (3 - shape))

    def rough_shape(self, l_skew: Array) -> Array:
        return np.asarray((3 * l_skew - 1) / (1 + l_skew))

    def starts(self, sample: Sample) -> Array:
        return self.more_starts(sample)[:, :1]

    def more_starts(self, sample: Sample) -> Array:
        lowest = sample.lowest_flow[:, None]
        excess = np.nanmean(sample.sorted_values(), axis=1, keepdims=True) - lowest
        scale = excess * np.array([1.0, 0.3, 20.0])
        return points_from(lowest - 0.05 * excess, np.log(scale), np.array([0.0, 0.8, 0.0]))

    def bounds(self, sample: Sample) -> tuple[Array, Array]:
        lower, upper = super().bounds(sample)
        if not self.kernel.softness:
            upper[:, 0] = sample.values.min(axis=1)
        return lower, upper

    def regular(self, p: Coordinates) -> Array:
        return p[2] > -0.5
