"""Two-parameter gamma. The coordinates are ln mean and ln shape, which are orthogonal."""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.distributions.family import Coordinates, Family, points_from
from riada.frequency.distributions.incomplete_gamma import log_tail, stirling_error
from riada.frequency.distributions.kernels import LOG_ROOT_TWO_PI
from riada.frequency.lmoments import sample_moments
from riada.frequency.roots import solve_rising
from riada.frequency.sample import Sample


class Gamma(Family):
    name = "gamma"
    title = "Gamma"
    formula = "F(x) = P(shape, x / scale), the regularized incomplete gamma function"
    parameter_names = ("scale", "shape")
    methods = ("ml", "lmoments", "moments")
    positive = True

    def log_pdf(self, x: Array, p: Coordinates) -> Array:
        shape, log_ratio = np.exp(p[1]), np.log(x) - p[0]
        constant = p[1] / 2 - LOG_ROOT_TWO_PI - stirling_error(shape)
        return np.asarray(shape * (log_ratio - np.expm1(log_ratio)) - np.log(x) + constant)

    def log_cdf(self, x: Array, p: Coordinates) -> Array:
        return log_tail(np.exp(p[1]), x * np.exp(p[1] - p[0]), lower=True)

    def quantile(self, aep: Array, p: Coordinates) -> Array:
        return np.asarray(special.gammainccinv(np.exp(p[1]), aep) * np.exp(p[0] - p[1]))

    def parameters(self, p: Coordinates) -> list[Array]:
        return [np.exp(p[0] - p[1]), np.exp(p[1])]

    def locate(self, parameters: list[Array]) -> Coordinates:
        return [np.log(parameters[0]) + np.log(parameters[1]), np.log(parameters[1])]

    def scales(self, p: Coordinates) -> list[Array | float]:
        return [np.exp(-p[1] / 2), 1.0]

    def starts(self, sample: Sample) -> Array:
        return self.from_moments(sample_moments(sample.sorted_values()))[:, None]

    def more_starts(self, sample: Sample) -> Array:
        return points_from(np.log(sample.largest_flood), -1.0)[:, None]

    def from_moments(self, moments: Array) -> Array:
        return points_from(np.log(moments[0]), 2 * np.log(moments[0] / moments[1]))

    def from_lmoments(self, lmoments: Array) -> Array:
        """l1 / l2 = √π α Γ(α) / Γ(α + 1/2)."""
        log_shape = solve_rising(
            lambda s: np.sqrt(np.pi) * np.exp(s) / special.poch(np.exp(s), 0.5),
            lmoments[0] / lmoments[1],
            (-15.0, 30.0),
        )
        return points_from(np.log(lmoments[0]), log_shape)

    def derived(self, p: Coordinates) -> dict[str, float]:
        scale, shape = (value.item() for value in self.parameters(p))
        return {"mean": scale * shape, "variance": scale**2 * shape, "skew": 2 / shape**0.5}
