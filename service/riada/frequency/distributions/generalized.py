"""Hosking's generalized families: a kernel in y = ln(1 + shape z) / shape."""

from abc import abstractmethod

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.derivatives import Jet
from riada.frequency.distributions.family import Coordinates, points_from
from riada.frequency.distributions.location_scale import KernelFamily
from riada.frequency.lmoments import sample_lmoments
from riada.frequency.roots import solve_rising
from riada.frequency.sample import Sample

_SERIES_BELOW = 1e-5


def nonzero(shape: Array) -> Array:
    """The formulas divide by the shape, and reach their limits well before this."""
    return np.where(shape == 0, 1e-100, shape)


def bent(z: Array, shape: Array) -> Array:
    return np.asarray(np.log1p(np.maximum(shape * z, -1.0)) / shape)


class Generalized(KernelFamily):
    """A positive shape is a heavy upper tail; Hosking's k is its negative."""

    parameter_names = ("location", "scale", "shape")

    #: The shapes for which the L-skewness, and the skew, exist.
    shapes_with_lmoments: tuple[float, float]
    shapes_with_skew: tuple[float, float]

    @abstractmethod
    def log_generating(self, t: Array) -> Array:
        """ln E e^(ty) under the kernel, from which all moments follow."""

    @abstractmethod
    def l_scale(self, shape: Array) -> Array:
        """The second L-moment at a scale of 1."""

    @abstractmethod
    def l_skew(self, shape: Array) -> Array: ...

    @abstractmethod
    def rough_shape(self, l_skew: Array) -> Array:
        """Close enough to the inverse of `l_skew` to start from."""

    def standard_log_pdf(self, z: Array, shapes: Coordinates) -> Array:
        shape = nonzero(shapes[0])
        y = bent(z, shape)
        return np.where(np.isinf(y), -np.inf, self.kernel.log_pdf(y)[0] - shape * y)

    def standard_log_cdf(self, z: Array, shapes: Coordinates) -> Array:
        return self.kernel.log_cdf(bent(z, nonzero(shapes[0])))[0]

    def standard_quantile(self, aep: Array, shapes: Coordinates) -> Array:
        shape = nonzero(shapes[0])
        return np.asarray(np.expm1(shape * self.kernel.quantile(aep)) / shape)

    def standard_jet(self, z: Array, shapes: Coordinates, density: bool) -> Jet:
        shape = nonzero(shapes[0])
        y = bent(z, shape)
        y_z = np.reciprocal(1.0 + shape * z)
        reach = z * y_z
        y_shape = (reach - y) / shape
        y_shape2 = (reach * reach + 2.0 * y_shape) / -shape
        if (near_zero := abs(shape) < _SERIES_BELOW).any():
            square = z * z
            y_shape = np.where(near_zero, square * (2 / 3 * shape * z - 0.5), y_shape)
            y_shape2 = np.where(near_zero, square * z * (2 / 3 - 1.5 * shape * z), y_shape2)
        value, slope, bend = self.kernel.log_pdf(y) if density else self.kernel.log_cdf(y)
        if density:  # ln g gains ln dy/dz = -shape y.
            value, slope = value - shape * y, slope - shape
        pull = bend * y_shape
        by_shape, cross = slope * y_shape, pull - slope * reach
        if density:
            by_shape, cross, pull = by_shape - y, cross - 1.0, pull - 2.0
        return [
            value,
            slope * y_z,
            by_shape,
            (bend - slope * shape) * y_z * y_z,
            cross * y_z,
            pull * y_shape + slope * y_shape2,
        ]

    def _standard_mean(self, shape: Array) -> Array:
        exact = np.expm1(self.log_generating(shape)) / nonzero(shape)
        return np.where(abs(shape) < 1e-7, self.kernel.moments[0], exact)

    def _deviation_and_skew(self, shape: Array) -> tuple[Array, Array]:
        # Nearer to zero than this, rounding costs more than the shape changes.
        shape = np.copysign(np.maximum(np.abs(shape), 1e-4), shape)
        first, second, third = (self.log_generating(order * shape) for order in (1, 2, 3))
        variance = np.expm1(second - 2 * first)
        skew = np.sign(shape) * (np.expm1(third - 3 * first) - 3 * variance) / variance**1.5
        return np.exp(first) * np.sqrt(variance) / np.abs(shape), skew

    def _with_mean(self, mean: Array, scale: Array, shape: Array) -> Array:
        return points_from(mean - scale * self._standard_mean(shape), np.log(scale), shape)

    def from_lmoments(self, lmoments: Array) -> Array:
        shape = solve_rising(self.l_skew, lmoments[2], self.shapes_with_lmoments)
        return self._with_mean(lmoments[0], lmoments[1] / self.l_scale(shape), shape)

    def from_moments(self, moments: Array) -> Array:
        shape = solve_rising(
            lambda shape: self._deviation_and_skew(shape)[1], moments[2], self.shapes_with_skew
        )
        return self._with_mean(moments[0], moments[1] / self._deviation_and_skew(shape)[0], shape)

    def _covering(self, points: Array, sample: Sample) -> Array:
        """Widen starts (rows, starts, 3) until the whole sample lies well inside their support."""
        lowest = sample.lowest_flow[:, None]
        location, shape = points[..., 0], points[..., 2]
        edge = np.where(shape > 0, lowest, sample.largest_flood[:, None])
        needed = np.maximum(1.25 * shape * (location - edge), 0.0)
        points[..., 1] = np.maximum(points[..., 1], np.log(needed))
        return points

    def starts(self, sample: Sample) -> Array:
        mean, l_scale, l_skew = sample_lmoments(self.axis_values(sample), 3)
        shape = np.clip(self.rough_shape(l_skew), -0.6, 0.6)
        points = self._with_mean(mean, l_scale / self.l_scale(shape), shape)
        return self._covering(points[:, None], sample)

    def more_starts(self, sample: Sample) -> Array:
        ordered = self.axis_values(sample)
        l_scale = sample_lmoments(ordered, 2)[1, :, None]
        lower_third = np.take_along_axis(ordered, sample.exact_count.astype(int)[:, None] // 3, 1)
        shapes, widths = np.array([[-0.6, 0.0, 0.0, 1.0], [2.0, 1.5, 30.0, 0.3]])
        return self._covering(points_from(lower_third, np.log(l_scale * widths), shapes), sample)

    def derived(self, p: Coordinates) -> dict[str, float]:
        location, scale, shape = (value.item() for value in self.parameters(p))
        derived = {"hosking_k": -shape}
        if shape < 0:
            derived["upper_end"] = location - scale / shape
        if self.edge_coordinates or shape > 0:
            derived["lower_end"] = location if self.edge_coordinates else location - scale / shape
        if self.shapes_with_skew[0] < shape < self.shapes_with_skew[1]:
            deviation, skew = self._deviation_and_skew(p[2])
            derived["mean"] = location + scale * self._standard_mean(p[2]).item()
            derived["variance"] = np.square(scale * deviation).item()
            derived["skew"] = skew.item()
        return derived
