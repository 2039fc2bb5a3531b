"""Pearson type III, by its mean, standard deviation and skew γ (Hosking and Wallis, 1997, A.9).

With α = 4 / γ² and u = γz / 2, α (1 + u) has a gamma law of shape α. At γ = 0 it is the normal.
"""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.derivatives import Jet
from riada.frequency.distributions.family import Coordinates, points_from
from riada.frequency.distributions.incomplete_gamma import LARGE_SHAPE, log_tail, stirling_error
from riada.frequency.distributions.kernels import LOG_ROOT_TWO_PI
from riada.frequency.distributions.location_scale import LocationScale
from riada.frequency.lmoments import sample_moments
from riada.frequency.roots import solve_rising
from riada.frequency.sample import Sample

#: Below it SciPy's incomplete gamma function loses digits in the tails, and series take over.
SMALL_SKEW = 0.01
# The same, for the shorter series of the CDF and the L-skew.
_NEARLY_NORMAL = 4e-3
_H_SERIES = np.array([(-1) ** (n + 1) / (n + 2) for n in range(8, -1, -1)])
_H_SERIES_JET: Jet = [_H_SERIES, np.polyder(_H_SERIES), np.polyder(_H_SERIES, 2)]


def frequency_factor(aep: Array, skew: Array | float) -> Array:
    """K, the standardized flood that is exceeded with probability `aep`.

    Near zero skew, by the Cornish-Fisher expansion about the normal deviate z.
    """
    aep, g = np.broadcast_arrays(aep, skew)
    z = -special.ndtri(aep)
    square = z * z
    first, second = (square - 1) / 6, z * (square - 7) / 144
    third = (16 - (3 * square + 7) * square) / 6480
    fourth = z * ((9 * square + 256) * square - 433) / 622_080
    factor = np.array(z + g * (first + g * (second + g * (third + g * fourth))))
    for side, inverse in (
        (g >= SMALL_SKEW, special.gammainccinv),
        (g <= -SMALL_SKEW, special.gammaincinv),
    ):
        shape = 4 / g[side] ** 2
        factor[side] = (inverse(shape, aep[side]) - shape) * g[side] / 2
    return factor


def _h(u: Array) -> Jet:
    """h = (ln(1 + u) - u) / u², and its two derivatives."""
    h = (np.log1p(u) - u) / (u * u)
    slope = (-1 / (1 + u) - 2 * h) / u
    jet = [h, slope, (1 / (1 + u) ** 2 - 3 * slope) / u]
    small = np.abs(u) < 0.02
    for entry, series in zip(jet, _H_SERIES_JET, strict=True):
        entry[small] = np.polyval(series, u[small])
    return jet


def _stirling(skew: Array) -> Jet:
    """The Stirling error at α = 4 / γ², and its two derivatives in γ."""
    shape = 4 / skew**2
    first = special.digamma(shape) - np.log(shape) + 0.5 / shape
    second = special.zeta(2, shape) - 1 / shape - 0.5 / shape**2
    large = shape > LARGE_SHAPE
    return [
        stirling_error(shape),
        np.where(large, skew / 24 - skew**5 / 3840, -2 * first * shape / skew),
        np.where(large, 1 / 24 - skew**4 / 768, (second * shape + 1.5 * first) * shape**2),
    ]


class P3(LocationScale):
    name = "p3"
    title = "Pearson type III"
    formula = "F(x) = P(4 / skew², 4 / skew² + 2 (x - mean) / (sd skew)); 1 - P for a negative skew"
    parameter_names: tuple[str, ...] = ("mean", "sd", "skew")
    methods: tuple[str, ...] = ("ml", "lmoments", "moments")
    # Past ±2 the density is infinite at the end point.
    shape_bounds = ((-1.998, 1.998),)

    def standard_log_pdf(self, z: Array, shapes: Coordinates) -> Array:
        skew = shapes[0]
        u = skew * z / 2
        return np.asarray(
            z * z * _h(u)[0] - np.log1p(u) - stirling_error(4 / skew**2) - LOG_ROOT_TWO_PI
        )

    def standard_jet(self, z: Array, shapes: Coordinates, density: bool) -> Jet | None:
        if not density:
            return None
        skew = shapes[0]
        u, square = skew * z / 2, z * z
        h, error, per_end = _h(u), _stirling(skew), 1 / (1 + u)
        return [
            square * h[0] - np.log1p(u) - error[0] - LOG_ROOT_TWO_PI,
            -(z + skew / 2) * per_end,
            z / 2 * (square * h[1] - per_end) - error[1],
            (skew**2 / 4 - 1) * per_end**2,
            (square - 1) / 2 * per_end**2,
            square / 4 * (square * h[2] + per_end**2) - error[2],
        ]

    def standard_log_cdf(self, z: Array, shapes: Coordinates) -> Array:
        skew = shapes[0]
        nearly_normal = np.abs(skew) < _NEARLY_NORMAL
        shape = 4 / np.where(nearly_normal, 1.0, skew) ** 2
        exact = log_tail(shape, shape * (1 + skew * z / 2), lower=skew > 0)
        w = z - skew * (z * z - 1) / 6 + skew**2 * z * (7 * z * z - 1) / 144
        return np.where(
            nearly_normal | np.isinf(z), special.log_ndtr(np.where(np.isinf(z), z, w)), exact
        )

    def standard_quantile(self, aep: Array, shapes: Coordinates) -> Array:
        return frequency_factor(aep, shapes[0])

    def starts(self, sample: Sample) -> Array:
        return self.more_starts(sample)[:, :1]

    def more_starts(self, sample: Sample) -> Array:
        mean, deviation, skew = sample_moments(self.axis_values(sample))[..., None]
        skew = np.hstack(np.broadcast_arrays(np.clip(skew, -1, 1), 1.6, -1.6, 0.0))
        floor = sample.lowest_wet_flow if self.positive else sample.lowest_flow
        lowest, highest = (self.to_axis(x[:, None], []) for x in (floor, sample.largest_flood))
        covering = 0.6 * skew * (mean - np.where(skew > 0, lowest, highest))
        return points_from(mean, np.log(np.maximum(deviation * [1, 1, 1, 5], covering)), skew)

    def from_moments(self, moments: Array) -> Array:
        return points_from(moments[0], np.log(moments[1]), moments[2])

    def from_lmoments(self, lmoments: Array) -> Array:
        """t3 = 6 I(1/3; α, 2α) - 3 and l2 = sd Γ(α + 1/2) / (√(πα) Γ(α))."""

        def l_skew(skew: Array) -> Array:
            shape = 4 / np.maximum(np.abs(skew), _NEARLY_NORMAL) ** 2
            exact = np.sign(skew) * (6 * special.betainc(shape, 2 * shape, 1 / 3) - 3)
            slight = np.asarray(np.abs(skew) < _NEARLY_NORMAL)
            return np.asarray(np.where(slight, skew / np.sqrt(12 * np.pi), exact))

        skew = solve_rising(l_skew, lmoments[2], (-100.0, 100.0))
        shape = 4 / np.maximum(skew**2, 1e-14)
        deviation = lmoments[1] * np.sqrt(np.pi * shape) / special.poch(shape, 0.5)
        return points_from(lmoments[0], np.log(deviation), skew)

    def regular(self, p: Coordinates) -> Array:
        """α > 2."""
        return np.asarray(np.abs(p[2]) < np.sqrt(2))

    def derived(self, p: Coordinates) -> dict[str, float]:
        """The gamma form."""
        mean, deviation, skew = (value.item() for value in self.parameters(p))
        if skew == 0:
            return {}
        end = self.from_axis(np.array(mean - 2 * deviation / skew), p).item()
        side = "lower_end" if skew > 0 else "upper_end"
        return {"gamma_shape": 4 / skew / skew, "gamma_scale": deviation * skew / 2, side: end}
