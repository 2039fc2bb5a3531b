"""Wakeby (Houghton, 1978; Hosking and Wallis, 1997, A.11), defined by its quantile function."""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, log1mexp
from riada.frequency.distributions.family import Coordinates, Family, points_from
from riada.frequency.roots import bisect

_FARTHEST = 700.0  # -ln(1 - F) at the smallest probability that a float can hold.


def _flow(t: Array, p: Coordinates) -> Array:
    """The quantile at t = -ln(1 - F)."""
    xi, alpha, beta, gamma, delta = p
    return np.asarray(
        xi + t * (alpha * special.exprel(-beta * t) + gamma * special.exprel(delta * t))
    )


class Wakeby(Family):
    name = "wakeby"
    title = "Wakeby"
    formula = "x(F) = xi + alpha (1 - (1 - F)^beta) / beta - gamma (1 - (1 - F)^-delta) / delta"
    parameter_names = ("xi", "alpha", "beta", "gamma", "delta")
    methods = ("lmoments",)

    def quantile(self, aep: Array, p: Coordinates) -> Array:
        return _flow(-np.log(aep), p)

    def _hazard(self, x: Array, p: Coordinates) -> Array:
        """-ln(1 - F): 0 below the lower end, infinite past the upper."""
        t = bisect(lambda t: _flow(t, p) - x, np.zeros(1), np.full(1, _FARTHEST), steps=70)
        return np.where(x <= p[0], 0.0, np.where(t > _FARTHEST - 1, np.inf, t))

    def log_cdf(self, x: Array, p: Coordinates) -> Array:
        return log1mexp(-self._hazard(x, p))

    def log_pdf(self, x: Array, p: Coordinates) -> Array:
        t = self._hazard(x, p)
        density = -t - np.log(p[1] * np.exp(-p[2] * t) + p[3] * np.exp(p[4] * t))
        return np.where((x < p[0]) | np.isinf(t), -np.inf, density)

    def locate(self, parameters: list[Array]) -> Coordinates:
        xi, alpha, beta, gamma, delta = parameters
        rising = (gamma >= 0) & (alpha + gamma >= 0) & ((beta + delta > 0) | (alpha * gamma == 0))
        return [np.where(rising & ((alpha > 0) | (gamma > 0)), xi, np.nan), *parameters[1:]]

    def scales(self, p: Coordinates) -> list[Array | float]:
        flow = np.abs(p[1]) + p[3]
        return [flow, flow, 1.0, flow, 1.0]

    def rescaled(self, points: Array, scalings: Array) -> Array:
        xi, alpha, beta, gamma, delta = np.moveaxis(points, -1, 0)
        shift, factor = scalings[..., 0], np.exp(scalings[..., 1])
        return points_from(shift + factor * xi, factor * alpha, beta, factor * gamma, delta)

    def regular(self, p: Coordinates) -> Array:
        return np.zeros(p[0].shape, dtype=bool)

    def from_lmoments(self, lmoments: Array) -> Array:
        """Hosking's solution; where it is no distribution, his fallback, the generalized Pareto."""
        mean, l2, t3, t4, t5 = lmoments
        n1, n2, n3 = 3 - 25 * t3 + 32 * t4, -3 + 5 * t3 + 8 * t4, 3 + 5 * t3 + 2 * t4
        c1 = 7 - 85 * t3 + 203 * t4 - 125 * t5
        c2, c3 = -7 + 25 * t3 + 7 * t4 - 25 * t5, 7 + 5 * t3 - 7 * t4 - 5 * t5
        a, b, c = n2 * c3 - n3 * c2, n1 * c3 - n3 * c1, n1 * c2 - n2 * c1
        middle, half_gap = -b / (2 * a), np.sqrt(b * b - 4 * a * c) / np.abs(2 * a)
        beta, delta = middle + half_gap, half_gap - middle
        share = l2 / (4 * (beta + delta))
        alpha = share * (1 + beta) * (2 + beta) * (3 + beta) * (1 + delta - (3 - delta) * t3)
        gamma = -share * (1 - delta) * (2 - delta) * (3 - delta) * (1 - beta - (3 + beta) * t3)
        full = points_from(
            mean - alpha / (1 + beta) - gamma / (1 - delta), alpha, beta, gamma, delta
        )
        shape = (3 * t3 - 1) / (1 + t3)
        scale = (1 - shape) * (2 - shape) * l2
        xi = mean - (2 - shape) * l2
        pareto = np.where(
            (shape > 0)[..., None],
            points_from(xi, 0.0, 0.0, scale, shape),
            points_from(xi, scale, -shape, 0.0, 0.0),
        )
        return np.where(
            ((delta < 1) & (gamma >= 0) & (alpha + gamma >= 0))[..., None], full, pareto
        )

    def fell_back(self, point: Array) -> bool:
        return bool(point[1] * point[3] == 0)


WAKEBY = Wakeby()
