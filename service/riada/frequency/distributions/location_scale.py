"""Families of the form F(x) = G((t(x) - location) / scale), on a flow axis t."""

from abc import abstractmethod

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.derivatives import Jet
from riada.frequency.distributions.family import (
    SMALLEST_RELATIVE_SCALE,
    Coordinates,
    Family,
    points_from,
)
from riada.frequency.distributions.kernels import Kernel
from riada.frequency.lmoments import sample_lmoments
from riada.frequency.sample import Sample


class LocationScale(Family):
    """Coordinates: location, ln scale, then the shapes."""

    scale_coordinates: tuple[int, ...] = (1,)
    shape_bounds: tuple[tuple[float, float], ...] = ()

    @abstractmethod
    def standard_log_pdf(self, z: Array, shapes: Coordinates) -> Array: ...

    @abstractmethod
    def standard_log_cdf(self, z: Array, shapes: Coordinates) -> Array: ...

    @abstractmethod
    def standard_quantile(self, aep: Array, shapes: Coordinates) -> Array: ...

    def standard_jet(self, z: Array, shapes: Coordinates, density: bool) -> Jet | None:
        """ln g or ln G with derivatives in (z, shapes); None leaves them to finite differences."""
        return None

    def to_axis(self, x: Array, p: Coordinates) -> Array:
        """t(x). Only held coordinates may enter."""
        return x

    def from_axis(self, t: Array, p: Coordinates) -> Array:
        return t

    def log_axis_slope(self, x: Array, p: Coordinates) -> Array | float:
        """ln dt/dx."""
        return 0.0

    def standardize(self, x: Array, p: Coordinates) -> Array:
        return np.asarray((self.to_axis(x, p) - p[0]) * np.exp(-p[1]))

    def log_pdf(self, x: Array, p: Coordinates) -> Array:
        standard = self.standard_log_pdf(self.standardize(x, p), p[2 : self.free])
        density = standard + (self.log_axis_slope(x, p) - p[1])
        return np.where(np.isnan(density), -np.inf, density)

    def log_cdf(self, x: Array, p: Coordinates) -> Array:
        return self.standard_log_cdf(self.standardize(x, p), p[2 : self.free])

    def quantile(self, aep: Array, p: Coordinates) -> Array:
        return self.from_axis(
            p[0] + np.exp(p[1]) * self.standard_quantile(aep, p[2 : self.free]), p
        )

    def log_pdf_jet(self, x: Array, p: Coordinates) -> Jet:
        jet = self._chain(x, p, density=True)
        if jet is None:
            return super().log_pdf_jet(x, p)
        jet[0] = jet[0] + (self.log_axis_slope(x, p) - p[1])
        jet[2] = jet[2] - 1.0
        return jet

    def log_cdf_jet(self, x: Array, p: Coordinates) -> Jet:
        return self._chain(x, p, density=False) or super().log_cdf_jet(x, p)

    def _chain(self, x: Array, p: Coordinates, density: bool) -> Jet | None:
        """From derivatives in z to derivatives in the location and ln scale."""
        per_scale = np.exp(-p[1])
        z = (self.to_axis(x, p) - p[0]) * per_scale
        per_location, per_log_scale = -per_scale, -z
        jet = self.standard_jet(z, p[2 : self.free], density)
        if jet is None:
            return None
        shapes = self.free - 2
        slope, bend = jet[1], jet[2 + shapes]
        mixed = jet[3 + shapes : 3 + 2 * shapes]
        twist = per_log_scale * bend - slope
        return [
            jet[0],
            slope * per_location,
            slope * per_log_scale,
            *jet[2 : 2 + shapes],
            bend * per_location**2,
            twist * per_location,
            *[entry * per_location for entry in mixed],
            twist * per_log_scale,
            *[entry * per_log_scale for entry in mixed],
            *jet[3 + 2 * shapes :],
        ]

    def parameters(self, p: Coordinates) -> list[Array]:
        return [p[0], np.exp(p[1]), *p[2:]]

    def locate(self, parameters: list[Array]) -> Coordinates:
        return [parameters[0], np.log(parameters[1]), *parameters[2:]]

    def scales(self, p: Coordinates) -> list[Array | float]:
        return [np.exp(p[1]), *[1.0] * (self.size - 1)]

    def rescaled(self, points: Array, scalings: Array) -> Array:
        location, log_scale, *shapes = np.moveaxis(points, -1, 0)
        shift, stretch = np.moveaxis(scalings, -1, 0)
        return points_from(shift + np.exp(stretch) * location, log_scale + stretch, *shapes)

    def axis_values(self, sample: Sample) -> Array:
        return self.to_axis(sample.sorted_values(), [])

    def bounds(self, sample: Sample) -> tuple[Array, Array]:
        lower, upper = super().bounds(sample)
        values = self.to_axis(sample.values, [])
        spread = values.max(axis=1) - values.min(axis=1)
        lower[:, 1] = np.log(SMALLEST_RELATIVE_SCALE * spread)
        for index, limits in enumerate(self.shape_bounds, start=2):
            lower[:, index], upper[:, index] = limits
        return lower, upper


class KernelFamily(LocationScale):
    """A kernel, shifted and scaled."""

    kernel: Kernel
    methods: tuple[str, ...] = ("ml", "lmoments", "moments")

    def standard_log_pdf(self, z: Array, shapes: Coordinates) -> Array:
        return self.kernel.log_pdf(z)[0]

    def standard_log_cdf(self, z: Array, shapes: Coordinates) -> Array:
        return self.kernel.log_cdf(z)[0]

    def standard_quantile(self, aep: Array, shapes: Coordinates) -> Array:
        return self.kernel.quantile(aep)

    def standard_jet(self, z: Array, shapes: Coordinates, density: bool) -> Jet:
        return self.kernel.log_pdf(z) if density else self.kernel.log_cdf(z)

    def from_lmoments(self, lmoments: Array) -> Array:
        scale = lmoments[1] / self.kernel.lmoments[1]
        return points_from(lmoments[0] - scale * self.kernel.lmoments[0], np.log(scale))

    def from_moments(self, moments: Array) -> Array:
        scale = moments[1] / self.kernel.moments[1]
        return points_from(moments[0] - scale * self.kernel.moments[0], np.log(scale))

    def starts(self, sample: Sample) -> Array:
        return self.from_lmoments(sample_lmoments(self.axis_values(sample), 2))[:, None]

    def more_starts(self, sample: Sample) -> Array:
        """A far bound makes a narrow start too steep to climb from, so widen it."""
        start = self.starts(sample)
        start[..., 1] += 3
        return start


class LogAxis(LocationScale):
    """t = ln x."""

    positive = True

    def to_axis(self, x: Array, p: Coordinates) -> Array:
        return np.asarray(np.log(np.maximum(x, 0.0)))

    def from_axis(self, t: Array, p: Coordinates) -> Array:
        return np.asarray(np.exp(t))

    def log_axis_slope(self, x: Array, p: Coordinates) -> Array:
        return np.asarray(-np.log(x))
