"""Families with an upper limit g (Botero, 2006). It is their last coordinate, and is held."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.distributions.family import Coordinates, Family, points_from
from riada.frequency.distributions.location_scale import KernelFamily
from riada.frequency.lmoments import sample_lmoments
from riada.frequency.sample import Sample


class Bounded(Family):
    held = 1
    methods: tuple[str, ...] = ("ml",)

    @abstractmethod
    def starts_below(self, sample: Sample, limits: Array) -> Array:
        """One start (rows, limits, size) for each upper limit (rows, limits)."""


@dataclass(unsafe_hash=True)
class LogitAxis(Bounded, KernelFamily):
    """A kernel in t = ln((x - a) / (g - x)), with a the lower limit."""

    lower_limit: float = 0.0
    positive = True

    def to_axis(self, x: Array, p: Coordinates) -> Array:
        """Infinite at either limit, and beyond it."""
        share = (x - self.lower_limit) / (p[-1] - self.lower_limit)
        return np.asarray(special.logit(np.clip(share, 0.0, 1.0)))

    def from_axis(self, t: Array, p: Coordinates) -> Array:
        return np.asarray(self.lower_limit + (p[-1] - self.lower_limit) * special.expit(t))

    def log_axis_slope(self, x: Array, p: Coordinates) -> Array:
        return np.asarray(np.log(1 / (x - self.lower_limit) + 1 / (p[-1] - x)))

    def scales(self, p: Coordinates) -> list[Array | float]:
        return [np.exp(p[1]), 1.0, p[-1]]

    def bounds(self, sample: Sample) -> tuple[Array, Array]:
        lower, upper = Family.bounds(self, sample)
        lower[:, 1] = -20.0
        return lower, upper

    def starts_below(self, sample: Sample, limits: Array) -> Array:
        values = self.to_axis(sample.sorted_values()[:, None], [limits[..., None]])
        mean, l_scale = sample_lmoments(values, 2)
        # A bound far below the exact floods would make a narrow start too steep to climb from.
        lowest = self.to_axis(sample.lowest_wet_flow[:, None], [limits])
        start = self.from_lmoments(np.array([mean, np.maximum(l_scale, (mean - lowest) / 10)]))
        return points_from(start[..., 0], start[..., 1], limits)

    def derived(self, p: Coordinates) -> dict[str, float]:
        return {"lower_limit": self.lower_limit}
