"""What the double and the mixed Gumbel share: two Gumbels, and the chance p of an ordinary year.

The shape coordinates are the logit of 1 - p, the second location in standard units, and
ln(scale2 / scale1).
"""

from abc import abstractmethod

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, gumbel_variate, log1mexp
from riada.frequency.distributions.family import Coordinates, points_from
from riada.frequency.distributions.two_components import (
    FEWEST_FLOODS,
    TwoComponents,
    split_sample,
)
from riada.frequency.roots import bisect
from riada.frequency.sample import Sample

_SECOND_COMPONENT_VARIATES = np.array([-2.5, -1.8, -1.0, 0.0, 1.5, 3.5, 6.0, 10.0])


def second_variate(z: Array, shapes: Coordinates) -> Array:
    return np.asarray((z - shapes[1]) * np.exp(-shapes[2]))


def log_mixture(first: Array, second: Array, logit: Array) -> Array:
    """ln(p F1 + (1 - p) F2) from ln F1 and ln F2, accurate as it nears 0."""
    above = -special.expit(-logit) * np.expm1(first) - special.expit(logit) * np.expm1(second)
    low = np.logaddexp(special.log_expit(-logit) + first, special.log_expit(logit) + second)
    return np.where(above < 0.5, np.log1p(-above), low)


class GumbelPair(TwoComponents):
    parameter_names = ("location1", "scale1", "location2", "scale2", "p")
    shape_bounds: tuple[tuple[float, float], ...] = ((-12.0, 3.0), (-1e4, 1e6), (-2.5, 12.0))
    vanished = (-200.0, 0.0, 0.0)
    absent_parameters = {"location2": None, "scale2": None, "p": 1.0}
    stand_in_parameters = {"location2": 0.0, "scale2": 1.0, "p": 0.5}

    @abstractmethod
    def log_density_parts(self, z: Array, shapes: Coordinates) -> tuple[Array, Array]:
        """ln of the ordinary and of the extraordinary floods' part of the density."""

    def standard_log_pdf(self, z: Array, shapes: Coordinates) -> Array:
        return np.asarray(np.logaddexp(*self.log_density_parts(z, shapes)))

    def standard_quantile(self, aep: Array, shapes: Coordinates) -> Array:
        def ends(chance: Array) -> tuple[Array, Array]:
            y = gumbel_variate(chance)
            return y, shapes[1] + np.exp(shapes[2]) * y

        log_aep = np.log(aep)
        return bisect(
            lambda z: log_aep - log1mexp(self.standard_log_cdf(z, shapes)),
            np.minimum(*ends(aep)),
            np.maximum(*ends(aep / 2)),
        )

    @property
    def coordinate_names(self) -> tuple[str, ...]:
        return ("location1", "scale1", "p", "location2", "scale2")

    def parameters(self, p: Coordinates) -> list[Array]:
        scale = np.exp(p[1])
        return [p[0], scale, p[0] + scale * p[3], scale * np.exp(p[4]), special.expit(-p[2])]

    def locate(self, parameters: list[Array]) -> Coordinates:
        first, scale, second, second_scale, ordinary = parameters
        shapes = [-special.logit(ordinary), (second - first) / scale, np.log(second_scale / scale)]
        return [first, np.log(scale), *shapes]

    def scales(self, p: Coordinates) -> list[Array | float]:
        return [np.exp(p[1]), 1.0, 1.0, np.exp(p[4]), 1.0]

    def starts(self, sample: Sample) -> Array:
        location, scale, cut, upper_share, mean_excess = split_sample(sample)
        second_scale = np.maximum(0.7 * mean_excess, 1.2 * scale)
        second = (cut + 0.6 * mean_excess - location) / scale
        logit = special.logit(upper_share)
        return points_from(location, np.log(scale), logit, second, np.log(second_scale / scale))

    def admissible(self, sample: Sample, p: Coordinates) -> Array:
        """Either component can collapse; a second one that is the wider has not."""
        first, second = self.log_density_parts(self.standardize(sample.values, p), p[2:])
        ordinary = np.vecdot(special.expit(first - second), sample.exact.weights)
        upper_group = (sample.exact_count - ordinary >= FEWEST_FLOODS) & (p[3][..., 0] > 0)
        return np.asarray((ordinary >= FEWEST_FLOODS) & (upper_group | (p[4][..., 0] > 0)))

    def unlimited(self, p: Coordinates) -> Array:
        return np.asarray((p[4] > self.shape_bounds[2][1] - 3) | (p[3] > 1e4))

    def faint_second_components(self, years: Array) -> Array:
        logit = np.log(np.array([0.3, 1.2]) / years[:, None]).repeat(2, axis=1)
        return points_from(logit, np.array([6.0, 300.0] * 2), np.array([1.0, 4.5] * 2))

    def bends(self, p: Coordinates) -> Array:
        second = p[0] + np.exp(p[1]) * (p[3] + np.exp(p[4]) * _SECOND_COMPONENT_VARIATES)
        return np.hstack([super().bends(p), second])

    def derived(self, p: Coordinates) -> dict[str, float]:
        return self.moments(p)
