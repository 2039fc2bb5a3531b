"""Two-component extreme value (Rossi, Fiorentino and Versace, 1984; Francés, 1995, chapter 5).

With z = θ1 x - ln λ1, θ = θ2 / θ1 and λ = λ2 λ1^(-θ):  ln F = -e^(-z) - λ e^(-θz).
The shape coordinates are ln λ and ln θ, which a region shares.
"""

import numpy as np

from riada.frequency.arrays import Array, gumbel_variate
from riada.frequency.derivatives import Jet
from riada.frequency.distributions.family import Coordinates, points_from
from riada.frequency.distributions.two_components import (
    FEWEST_FLOODS,
    TwoComponents,
    split_sample,
)
from riada.frequency.quadrature import whole_curve_nodes
from riada.frequency.sample import Sample


class Tcev(TwoComponents):
    name = "tcev"
    title = "Two-component extreme value"
    formula = "F(x) = exp(-lambda1 exp(-theta1 x) - lambda2 exp(-theta2 x)), theta1 > theta2"
    parameter_names = ("lambda1", "theta1", "lambda2", "theta2")
    shape_bounds = ((-16.0, 4.0), (-12.0, -0.05))
    vanished = (-200.0, -0.1)
    absent_parameters = {"lambda2": 0.0, "theta2": None}
    stand_in_parameters = {"lambda2": 1e-9, "theta2": 1e-30}

    def standard_log_cdf(self, z: Array, shapes: Coordinates) -> Array:
        log_lambda, log_theta = shapes
        return np.asarray(-np.exp(-z) - np.exp(log_lambda - np.exp(log_theta) * z))

    def standard_log_pdf(self, z: Array, shapes: Coordinates) -> Array:
        """f = F ψ, with ψ = e^(-z) + λθ e^(-θz)."""
        log_lambda, log_theta = shapes
        log_psi = np.logaddexp(-z, log_lambda + log_theta - np.exp(log_theta) * z)
        return np.asarray(log_psi + self.standard_log_cdf(z, shapes))

    def standard_quantile(self, aep: Array, shapes: Coordinates) -> Array:
        """ln(-ln F) is convex in z, so Newton's method rises to the root from either component."""
        log_lambda, theta = shapes[0], np.exp(shapes[1])
        y = gumbel_variate(aep)
        lead = y + log_lambda
        z = np.maximum(y, lead / theta)
        for _ in range(60):
            first, second = np.exp(y - z), np.exp(lead - theta * z)
            total, slope = first + second, first + theta * second
            step = np.log(total) * total / slope
            z = z + step
            # What is left is about half its square.
            if not (np.abs(step) > 1e-6 * (1 + np.abs(z))).any():
                break
        return np.asarray(z)

    def standard_jet(self, z: Array, shapes: Coordinates, density: bool) -> Jet:
        log_lambda, log_theta = shapes
        theta = np.exp(log_theta)
        u = theta * z
        log_second = log_lambda - u
        first, second = np.exp(-z), np.exp(log_second)
        rate = theta * second
        psi = first + rate
        tilt = 1 - u
        second_u = second * u
        if not density:
            return [
                -first - second, psi, -second, second_u,
                -first - theta * rate, rate, rate * tilt, -second, second_u, second_u * tilt,
            ]  # fmt: skip
        # ln ψ mixes the components' log rates; `gap` is the second's less the first's.
        gap = log_second + log_theta + z
        small = np.exp(-np.abs(gap))
        major = 1 / (1 + small)
        share = np.where(gap > 0, major, small * major)
        spread = small * major * major
        apart = 1 - theta
        spread_tilt = spread * tilt
        theta_share = theta * share
        share_u = share * u
        return [
            np.maximum(gap, 0) - z + np.log1p(small) - first - second,
            psi - 1 + share - theta_share,
            share - second,
            second_u + share - share_u,
            spread * apart**2 - first - theta * rate,
            rate + spread * apart,
            rate * tilt + spread_tilt * apart - theta_share,
            spread - second,
            second_u + spread_tilt,
            (second_u + spread_tilt) * tilt - share_u,
        ]

    def parameters(self, p: Coordinates) -> list[Array]:
        theta1 = np.exp(-p[1])
        theta2 = theta1 * np.exp(p[3])
        return [np.exp(theta1 * p[0]), theta1, np.exp(p[2] + theta2 * p[0]), theta2]

    def locate(self, parameters: list[Array]) -> Coordinates:
        lambda1, theta1, lambda2, theta2 = parameters
        location = np.log(lambda1) / theta1
        log_theta = np.where(theta2 < theta1, np.log(theta2 / theta1), np.nan)
        return [location, -np.log(theta1), np.log(lambda2) - theta2 * location, log_theta]

    def starts(self, sample: Sample) -> Array:
        location, scale, cut, upper_share, mean_excess = split_sample(sample)
        second_scale = np.maximum(mean_excess, 2 * scale)
        log_lambda = np.log(-np.log1p(-upper_share)) + np.minimum(
            (cut - location) / second_scale, 1
        )
        splits = points_from(location, np.log(scale), log_lambda, np.log(scale / second_scale))
        if sample.peaks is not None:
            # The excesses of peaks are a mixture of two exponentials.
            lowest, rate = sample.lowest_flow, sample.exact_count / sample.total_years
            first = location + np.euler_gamma * scale - lowest[:, None] + 1e-3 * scale
            second = np.maximum(mean_excess, 2 * first)
            centre = lowest[:, None] + first * np.log(rate[:, None] * (1 - upper_share))
            log_rate = np.log(rate[:, None] * upper_share) + np.minimum((cut - centre) / second, 1)
            of_peaks = points_from(centre, np.log(first), log_rate, np.log(first / second))
            splits = np.concatenate([splits, of_peaks], axis=1)
        if not sample.between.weights.any():
            return splits
        # Floods known only by a bound may be the whole second component.
        far = splits[:, :1].copy()
        reach = np.maximum(sample.largest_flood[:, None] - location[:, :1], 2 * scale[:, :1])
        far[..., 2], far[..., 3] = -2.5, np.log(scale[:, :1] / reach)
        return np.concatenate([splits, far], axis=1)

    def unlimited(self, p: Coordinates) -> Array:
        return p[3] < self.shape_bounds[1][0] + 1

    def faint_second_components(self, years: Array) -> Array:
        floods = np.array([0.3, 0.3, 0.3, 1.2, 1.2, 1.2, 0.06, 0.002])  # Expected in the record.
        log_theta = np.array([-1.0, -2.5, -6.0, -1.0, -2.5, -6.0, -7.0, -9.0])
        return points_from(np.log(floods / years[:, None]), log_theta)

    def ordinary_share(self, x: Array, p: Coordinates) -> Array:
        """The chance that a flood of this size belongs to component 1."""
        z = self.standardize(x, p)
        return np.asarray(1 / (1 + np.exp(p[2] + p[3] + (1 - np.exp(p[3])) * z)))

    def admissible(self, sample: Sample, p: Coordinates) -> Array:
        # The likelihood grows without bound as component 1 collapses onto the smallest flood.
        explained = np.vecdot(self.ordinary_share(sample.values, p), sample.exact.weights)
        return np.asarray(explained >= FEWEST_FLOODS)

    def derived(self, p: Coordinates) -> dict[str, float]:
        aep, weights = whole_curve_nodes(self.bend_variates(p))
        extraordinary = np.sum(weights * (1 - self.ordinary_share(self.quantile(aep, p), p)))
        location, scale = p[0].item(), np.exp(p[1]).item()
        derived = {"location1": location, "scale1": scale, **self.moments(p)}
        if p[2].item() == self.vanished[0]:
            return derived | {"lambda": 0.0, "extraordinary_probability": 0.0}
        second_scale = scale / np.exp(p[3]).item()
        return derived | {
            "location2": location + second_scale * p[2].item(),
            "scale2": second_scale,
            "lambda": np.exp(p[2]).item(),
            "theta": np.exp(p[3]).item(),
            "extraordinary_probability": float(extraordinary),
        }


TCEV = Tcev()
