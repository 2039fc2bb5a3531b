"""A family, and how its coordinates move with covariates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions.family import Coordinates, Family, coordinates
from riada.frequency.distributions.populations import Populations
from riada.frequency.sample import Sample


class Targets(NamedTuple):
    """The quantiles wanted: exceedance probabilities (n) and covariates (n, columns).

    `Populations` take no covariates. There a column numbers the population that is meant.
    """

    aep: Array
    covariates: Array


def stationary_targets(return_periods: Sequence[float]) -> Targets:
    aep = 1 / np.array(return_periods, dtype=float)
    return Targets(aep, np.empty((len(aep), 0)))


def population_targets(aep: Array, populations: int) -> Targets:
    """All of `aep` for each population in turn."""
    which = np.arange(populations, dtype=float).repeat(len(aep))
    return Targets(np.tile(aep, populations), which[:, None])


@dataclass(frozen=True, eq=False)
class Trend:
    """Column j of the covariates, times its coefficient, is added to coordinate `moves[j]`.

    The model sees (raw - centre) @ whitening, so that `year` and `year^2` are not collinear.
    """

    names: tuple[str, ...] = ()
    moves: tuple[int, ...] = ()
    centre: Array = field(default_factory=lambda: np.empty(0))
    whitening: Array = field(default_factory=lambda: np.empty((0, 0)))

    def columns(self, raw: Array) -> Array:
        return np.asarray((raw - self.centre) @ self.whitening)


STATIONARY = Trend()


@dataclass(frozen=True)
class Model:
    """A point holds the family's coordinates, then the trend's coefficients."""

    family: Family
    trend: Trend = STATIONARY

    @property
    def size(self) -> int:
        return self.family.size + len(self.trend.moves)

    @property
    def parameter_names(self) -> tuple[str, ...]:
        return self.family.parameter_names + self.trend.names

    @cached_property
    def searched(self) -> Array:
        """Which coordinates the optimizer moves."""
        family = self.family
        moved = [True] * family.free + [False] * family.held + [True] * len(self.trend.moves)
        return np.array(moved)

    def estimated(self, reduced: Array) -> Array:
        """Which coordinates (rows, size) are estimated, in rows that may have `reduced`."""
        nested = self.family.nested
        return np.where(
            reduced[:, None], np.arange(self.size) < (nested.size if nested else 0), self.searched
        )

    @cached_property
    def on_edge(self) -> Array:
        """Which coordinates are pressed against a flood, and so have next to no variance."""
        sources = (*range(self.family.size), *self.trend.moves)
        return np.array([source in self.family.edge_coordinates for source in sources])

    def local(self, points: Array, covariates: Array) -> Coordinates:
        """The family's coordinates (..., n) in the years that have these covariates."""
        size = self.family.size
        local = coordinates(points)[:size]
        for column, moved in enumerate(self.trend.moves):
            local[moved] = local[moved] + points[..., size + column, None] * covariates[..., column]
        if covariates.shape[-1] and isinstance(self.family, Populations):
            local.append(np.zeros_like(local[0]) + covariates[..., 0])
        return local

    def loadings(self, covariates: Array) -> Array:
        """Slopes (n, free coordinates, size) of `local` with respect to the point."""
        family = self.family
        slopes = np.zeros((len(covariates), family.free, self.size))
        slopes[:, :, : family.free] = np.eye(family.free)
        for column, moved in enumerate(self.trend.moves):
            slopes[:, moved, family.size + column] = covariates[:, column]
        return slopes

    @quietly
    def quantiles(self, points: Array, targets: Targets) -> Array:
        return self.family.quantile(targets.aep, self.local(points, targets.covariates))

    @quietly
    def scales(self, points: Array) -> Array:
        """A natural step in each coordinate. Working in these units makes fits unit-free."""
        size = self.family.size
        own = self.family.scales(coordinates(points)[:size])
        scales = np.empty(points.shape)
        for index, source in enumerate((*range(size), *self.trend.moves)):
            scales[..., index : index + 1] = own[source]
        return scales

    def extended(self, points: Array, fill: float = 0.0) -> Array:
        """Points of the family as points of the model."""
        rest = np.full((*points.shape[:-1], len(self.trend.moves)), fill)
        return np.concatenate([points, rest], axis=-1)

    def bounds(self, sample: Sample) -> tuple[Array, Array]:
        lower, upper = self.family.bounds(sample)
        return self.extended(lower, -np.inf), self.extended(upper, np.inf)

    @quietly
    def parameters(self, points: Array) -> Array:
        """The published parameters (..., size); intercepts are at covariates of zero."""
        size = self.family.size
        origin = self.trend.columns(np.zeros((1, len(self.trend.moves))))
        own = self.family.parameters(self.local(points, origin))
        slopes = points[..., size:] @ self.trend.whitening.T
        return np.concatenate([*np.broadcast_arrays(*own), slopes], axis=-1)

    @quietly
    def point(self, parameters: Mapping[str, float]) -> Array:
        """The inverse of `parameters`. Values outside the family's range give NaN or infinity."""
        own = self.family.locate([np.array(parameters[n]) for n in self.family.parameter_names])
        slopes = np.array([parameters[name] for name in self.trend.names])
        point = np.array(own, dtype=float)
        for moved, shift in zip(self.trend.moves, slopes * self.trend.centre, strict=True):
            point[moved] += shift
        return np.concatenate([point, np.linalg.solve(self.trend.whitening, slopes)])
