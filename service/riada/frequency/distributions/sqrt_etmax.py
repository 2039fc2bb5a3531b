"""SQRT-ETmax (Etoh, Murota and Nakanishi, 1987). The coordinates are ln k and ln alpha."""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, gumbel_variate
from riada.frequency.distributions.family import Coordinates, Family, points_from
from riada.frequency.lmoments import sample_lmoments
from riada.frequency.sample import Sample


class SqrtEtmax(Family):
    name = "sqrt_etmax"
    title = "SQRT-ETmax"
    formula = "F(x) = exp(-k (1 + √(alpha x)) exp(-√(alpha x)))"
    parameter_names = ("k", "alpha")
    positive = True

    def log_cdf(self, x: Array, p: Coordinates) -> Array:
        s = np.sqrt(np.exp(p[1]) * x)
        return np.asarray(-(1 + s) * np.exp(p[0] - s))

    def log_pdf(self, x: Array, p: Coordinates) -> Array:
        """f = F k alpha e^(-s) / 2."""
        return np.asarray(self.log_cdf(x, p) + p[0] + p[1] - np.log(2) - np.sqrt(np.exp(p[1]) * x))

    def quantile(self, aep: Array, p: Coordinates) -> Array:
        """Solves s - ln(1 + s) = ln k + y; Newton's method falls to the root from above."""
        target = p[0] + gumbel_variate(aep)
        level = np.maximum(target, 1e-12)
        s = level + np.sqrt(2 * level)
        for _ in range(6):
            s = s - (s - np.log1p(s) - level) * (1 + s) / s
        return np.where(target > 0, s * s * np.exp(-p[1]), 0.0)

    def parameters(self, p: Coordinates) -> list[Array]:
        return [np.exp(coordinate) for coordinate in p]

    def locate(self, parameters: list[Array]) -> Coordinates:
        return [np.log(parameter) for parameter in parameters]

    def scales(self, p: Coordinates) -> list[Array | float]:
        # Many small floods move with both at once: s is near ln k.
        return [np.maximum(np.abs(p[0]), 1.0) ** 0.5, np.maximum(np.abs(p[0]), 1.0) ** -0.5]

    def starts(self, sample: Sample) -> Array:
        return self.more_starts(sample)[:, :1]

    def more_starts(self, sample: Sample) -> Array:
        """√x is nearly Gumbel; k is then the best one for that alpha."""
        l_scale = sample_lmoments(np.sqrt(sample.sorted_values()), 2)[1, :, None]
        root_alpha = np.log(2) / l_scale * np.array([1.0, 0.1])
        s = root_alpha[..., None] * np.sqrt(sample.values)[:, None]
        share = (sample.exact.weights / sample.exact_count[:, None])[:, None]
        return points_from(
            -special.logsumexp(-s, axis=-1, b=share * (1 + s)), 2 * np.log(root_alpha)
        )
