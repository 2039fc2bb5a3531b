"""Elíasson's (1994) transformed Gumbel.

With w = x / g its Gumbel variate is y = A + B w + C w / (1 - w). The likelihood is concave in
these coordinates: B = g / alpha, C = -k / B and A = b + C. At C = 0 it is a Gumbel cut off at g.
"""

import numpy as np

from riada.frequency.arrays import Array, gumbel_variate
from riada.frequency.derivatives import Jet, pairs
from riada.frequency.distributions.bounded import Bounded
from riada.frequency.distributions.family import Coordinates, points_from
from riada.frequency.distributions.gumbel import GUMBEL
from riada.frequency.sample import Sample


class Tdf(Bounded):
    name = "tdf"
    title = "Transformed Gumbel with upper limit"
    formula = "F(x) = exp(-exp(-x / alpha + alpha k / (upper_limit - x) - b)), k <= 0"
    parameter_names = ("b", "alpha", "k", "upper_limit")

    def log_cdf(self, x: Array, p: Coordinates) -> Array:
        return self.log_cdf_jet(x, p)[0]

    def log_pdf(self, x: Array, p: Coordinates) -> Array:
        return self.log_pdf_jet(x, p)[0]

    def _variate(self, x: Array, p: Coordinates) -> tuple[Array, list[Array]]:
        """y, and its slopes in A, B and C."""
        w, odds = x / p[3], x / (p[3] - x)
        y = np.where(x < p[3], p[0] + p[1] * w + p[2] * odds, np.inf)
        return y, list(np.broadcast_arrays(np.ones(y.shape), w, odds))

    def log_cdf_jet(self, x: Array, p: Coordinates) -> Jet:
        y, slopes = self._variate(x, p)
        tail = np.exp(-y)
        bends = [-tail * slopes[i] * slopes[j] for i, j in zip(*pairs(3), strict=True)]
        return [-tail, *(tail * slope for slope in slopes), *bends]

    def log_pdf_jet(self, x: Array, p: Coordinates) -> Jet:
        """ln f = ln F - y + ln dy/dx."""
        y, slopes = self._variate(x, p)
        steepening = (p[3] / (p[3] - x)) ** 2
        rate = p[1] + p[2] * steepening
        shares = [np.zeros(1), 1 / rate, steepening / rate]
        rest = [
            np.where(x < p[3], np.log(rate / p[3]) - y, -np.inf),
            *(share - slope for share, slope in zip(shares, slopes, strict=True)),
            *(-shares[i] * shares[j] for i, j in zip(*pairs(3), strict=True)),
        ]
        return [a + b for a, b in zip(self.log_cdf_jet(x, p), rest, strict=True)]

    def quantile(self, aep: Array, p: Coordinates) -> Array:
        """The smaller root of B w² - (B + C + Y) w + Y, with Y = y - A."""
        height = gumbel_variate(aep) - p[0]
        total = p[1] + p[2] + height
        root = np.sqrt(np.maximum((total - 2 * p[1]) ** 2 + 4 * p[1] * p[2], 0.0))
        w = np.where(total > 0, 2 * height / (total + root), (total - root) / (2 * p[1]))
        return np.asarray(np.minimum(w, 1.0) * p[3])

    def parameters(self, p: Coordinates) -> list[Array]:
        return [p[0] - p[2], p[3] / p[1], 0.0 - p[1] * p[2], p[3]]

    def locate(self, parameters: list[Array]) -> Coordinates:
        b, alpha, k, limit = parameters
        rate = np.where((alpha > 0) & (k <= 0), limit / alpha, np.nan)
        return [b - k / rate, rate, -k / rate, limit]

    def scales(self, p: Coordinates) -> list[Array | float]:
        return [1.0, p[1] + p[2], p[1] + p[2], p[3]]

    def bounds(self, sample: Sample) -> tuple[Array, Array]:
        lower, upper = super().bounds(sample)
        lower[:, 1:3] = 1e-6, 0.0
        return lower, upper

    def starts_below(self, sample: Sample, limits: Array) -> Array:
        gumbel = GUMBEL.starts(sample)
        location = gumbel[..., 0]
        scale = np.maximum(np.exp(gumbel[..., 1]), (location - sample.lowest_flow[:, None]) / 5)
        return points_from(-location / scale, limits / scale, 0.0, limits)
