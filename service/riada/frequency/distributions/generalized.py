"""Hosking's generalized families: a kernel in y = ln(1 + shape z) / shape."""

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.derivatives import Jet
from riada.frequency.distributions.family import Coordinates, points_from
from riada.frequency.distributions.location_scale import KernelFamily
from riada.frequency.lmoments import sample_lmoments
from riada.frequency.sample import Sample

_SERIES_BELOW = 1e-5


def nonzero(shape: Array) -> Array:
    """The formulas divide by the shape, and reach their limits well before this."""
    return np.where(shape == 0, 1e-100, shape)


def _bend(z: Array, shape: Array) -> Array:
    return np.asarray(np.log1p(np.maximum(shape * z, -1.0)) / shape)


class Generalized(KernelFamily):
    """A positive shape is a heavy upper tail; Hosking's k is its negative."""

    parameter_names = ("location", "scale", "shape")

    def rough_shape(self, l_skew: Array) -> Array:
        """Close to the shape with this L-skewness."""
        raise NotImplementedError

    def standard_lmoments(self, shape: Array) -> tuple[Array, Array]:
        """The first two L-moments at location 0 and scale 1."""
        raise NotImplementedError

    def standard_log_pdf(self, z: Array, shapes: Coordinates) -> Array:
        shape = nonzero(shapes[0])
        y = _bend(z, shape)
        return np.where(np.isinf(y), -np.inf, self.kernel.log_pdf(y)[0] - shape * y)

    def standard_log_cdf(self, z: Array, shapes: Coordinates) -> Array:
        return self.kernel.log_cdf(_bend(z, nonzero(shapes[0])))[0]

    def standard_quantile(self, aep: Array, shapes: Coordinates) -> Array:
        shape = nonzero(shapes[0])
        return np.asarray(np.expm1(shape * self.kernel.quantile(aep)) / shape)

    def standard_jet(self, z: Array, shapes: Coordinates, density: bool) -> Jet:
        shape = nonzero(shapes[0])
        y = _bend(z, shape)
        y_z = 1 / (1 + shape * z)
        reach = z * y_z
        y_shape = (reach - y) / shape
        y_shape2 = (reach * reach + 2 * y_shape) / -shape
        if (near_zero := np.abs(shape) < _SERIES_BELOW).any():
            square = z * z
            y_shape = np.where(near_zero, square * (2 / 3 * shape * z - 0.5), y_shape)
            y_shape2 = np.where(near_zero, square * z * (2 / 3 - 1.5 * shape * z), y_shape2)
        value, slope, bend = self.kernel.log_pdf(y) if density else self.kernel.log_cdf(y)
        if density:  # ln g gains ln dy/dz = -shape y.
            value, slope = value - shape * y, slope - shape
        pull = bend * y_shape
        by_shape, cross = slope * y_shape, pull - slope * reach
        if density:
            by_shape, cross, pull = by_shape - y, cross - 1, pull - 2
        return [
            value,
            slope * y_z,
            by_shape,
            (bend - slope * shape) * y_z * y_z,
            cross * y_z,
            pull * y_shape + slope * y_shape2,
        ]

    def match(self, mean: Array, l_scale: Array, shape: Array) -> Array:
        """The point with this shape and these two L-moments."""
        standard_mean, standard_l_scale = self.standard_lmoments(shape)
        scale = l_scale / standard_l_scale
        return points_from(mean - scale * standard_mean, np.log(scale), shape)

    def _covering(self, points: Array, sample: Sample) -> Array:
        """Widen starts (rows, starts, 3) until the whole sample lies well inside their support."""
        bounds = np.where(sample.below.weights > 0, sample.below.upper, np.inf)
        lowest = np.hstack([sample.values, bounds]).min(axis=1, keepdims=True)
        location, shape = points[..., 0], points[..., 2]
        edge = np.where(shape > 0, lowest, sample.largest_flood[:, None])
        needed = np.maximum(1.25 * shape * (location - edge), 0.0)
        points[..., 1] = np.maximum(points[..., 1], np.log(needed))
        return points

    def starts(self, sample: Sample) -> Array:
        mean, l_scale, l_skew = sample_lmoments(self.axis_values(sample), 3)
        shape = np.clip(self.rough_shape(l_skew), -0.6, 0.6)
        return self._covering(self.match(mean, l_scale, shape)[:, None], sample)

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
        return derived
