"""Log-Pearson type III: the base-10 logarithm of the flow is Pearson type III."""

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.distributions.family import Coordinates, points_from
from riada.frequency.distributions.p3 import P3
from riada.frequency.roots import solve_rising

LN10 = float(np.log(10))


class Lp3(P3):
    name = "lp3"
    title = "Log-Pearson type III"
    formula = "log10 x is Pearson type III with mean_log10, sd_log10 and skew"
    parameter_names = ("mean_log10", "sd_log10", "skew")
    methods = ("ml", "lmoments", "moments", "real_moments", "ema")
    positive = True

    def to_axis(self, x: Array, p: Coordinates) -> Array:
        return np.asarray(np.log10(np.maximum(x, 0.0)))

    def from_axis(self, t: Array, p: Coordinates) -> Array:
        return np.asarray(10.0**t)

    def log_axis_slope(self, x: Array, p: Coordinates) -> Array:
        return np.asarray(-np.log(x * LN10))

    def from_real_moments(self, flows: Array) -> Array:
        """Match the first three moments of the flows themselves (Bobée, 1975).

        With ln x = c + β G, G a gamma of shape α:  ln E x^r = r c - α ln(1 - rβ).
        """
        mean = np.nanmean(flows, axis=1)
        second, third = (np.log(np.nanmean((flows / mean[:, None]) ** r, axis=1)) for r in (2, 3))

        def excess(order: int, beta: Array) -> Array:
            return np.asarray(order * np.log1p(-beta) - np.log1p(-order * beta))

        beta = solve_rising(lambda b: excess(3, b) / excess(2, b), third / second, (-1e4, 1 / 3))
        shape = second / excess(2, beta)
        mean_log = np.log(mean) + shape * (np.log1p(-beta) + beta)
        deviation = np.abs(beta) * np.sqrt(shape) / LN10
        return points_from(mean_log / LN10, np.log(deviation), 2 * np.sign(beta) / np.sqrt(shape))


LP3 = Lp3()
