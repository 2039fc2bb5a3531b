"""What a distribution supplies. The rest of the engine needs nothing else from it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TypeAlias

import numpy as np

from riada.frequency.arrays import Array, log1mexp, quietly
from riada.frequency.derivatives import CURVATURE_STEP, Jet, jet_from_stencil, stencil
from riada.frequency.quadrature import whole_curve_nodes
from riada.frequency.sample import Sample

# One array a coordinate, each broadcastable against the flows. Coordinates are the parameters in
# the form that suits the optimizer, such as the logarithm of a scale.
Coordinates: TypeAlias = list[Array]

# A scale this far below the sample's own has collapsed onto tied values.
SMALLEST_RELATIVE_SCALE = 1e-5


def coordinates(points: Array) -> Coordinates:
    return [points[..., index, None] for index in range(points.shape[-1])]


def points_from(*columns: Array | float) -> Array:
    points = np.empty((*np.broadcast(*columns).shape, len(columns)))
    for index, column in enumerate(columns):
        points[..., index] = column
    return points


def cdf_jet(family: "Family", x: Array, p: Coordinates) -> Array:
    """The stacked jet of ln F, which is flat outside the support."""
    jet = np.array(family.log_cdf_jet(x, p))
    jet[0] = np.where(x == np.inf, 0.0, jet[0])
    jet[1:] = np.where((jet[0] < 0) & (jet[0] > -np.inf), jet[1:], 0.0)
    return jet


class Family(ABC):
    name: str
    title: str
    formula: str
    parameter_names: tuple[str, ...]
    methods: tuple[str, ...] = ("ml",)
    #: Lives on the positive axis, so dry years need a probability of their own.
    positive = False
    #: Trailing coordinates that Newton's method leaves alone, such as an upper limit.
    held = 0
    #: The simpler family to answer with when no maximum is admissible; see `embed`.
    nested: "Family | None" = None
    #: How the parameters read that vanish in `nested`, and any valid values for them.
    absent_parameters: Mapping[str, float | None] = {}
    stand_in_parameters: Mapping[str, float] = {}
    takes_covariates = False
    #: Coordinates that reach their bound only when the fit collapses onto tied values.
    scale_coordinates: tuple[int, ...] = ()
    #: Coordinates whose upper bound is itself a sound member of a two-component family.
    closed_coordinates: tuple[int, ...] = ()
    #: Coordinates that the likelihood always presses against an observation; see `softened`.
    edge_coordinates: tuple[int, ...] = ()

    @cached_property
    def size(self) -> int:
        return len(self.parameter_names)

    @property
    def coordinate_names(self) -> tuple[str, ...]:
        """The parameter that each coordinate mainly sets."""
        return self.parameter_names

    @cached_property
    def free(self) -> int:
        return self.size - self.held

    @abstractmethod
    def log_pdf(self, x: Array, p: Coordinates) -> Array: ...

    @abstractmethod
    def log_cdf(self, x: Array, p: Coordinates) -> Array:
        """ln F, with its relative accuracy kept as F nears 1."""

    @abstractmethod
    def quantile(self, aep: Array, p: Coordinates) -> Array:
        """The flow with this annual exceedance probability."""

    def parameters(self, p: Coordinates) -> list[Array]:
        """The published parameters, in the order of `parameter_names`."""
        return p

    def locate(self, parameters: list[Array]) -> Coordinates:
        """The inverse of `parameters`; not finite where they are out of range."""
        return parameters

    def starts(self, sample: Sample) -> Array:
        """Starting points (rows, starts, size), for a family that is searched from its own."""
        raise NotImplementedError

    def more_starts(self, sample: Sample) -> Array | None:
        """A wider search, for short samples and those that `starts` did not settle."""
        return None

    def axis_values(self, sample: Sample) -> Array:
        """The sorted exact values on the axis where the family's moments are taken."""
        return sample.sorted_values()

    def from_lmoments(self, lmoments: Array) -> Array:
        """Points from (l1, l2, t3, t4, t5) on the first axis; NaN where none has them."""
        raise NotImplementedError

    def from_moments(self, moments: Array) -> Array:
        """Points from (mean, deviation, skew) on the first axis; NaN where none has them."""
        raise NotImplementedError

    def rescaled(self, points: Array, scalings: Array) -> Array:
        """The points of location + scale X, for `scalings` that hold location and ln scale."""
        raise NotImplementedError

    def softened(self, softness: float) -> "Family":
        """The family with a density that fades at its edge, the less so the smaller `softness`."""
        return self

    def bounds(self, sample: Sample) -> tuple[Array, Array]:
        """The box (rows, size) in which the likelihood is searched."""
        limit = np.full((sample.rows, self.size), np.inf)
        return -limit, limit

    def scales(self, p: Coordinates) -> list[Array | float]:
        """A change in each coordinate that alters the curve appreciably."""
        return [1.0] * self.size

    def log_sf(self, x: Array, p: Coordinates) -> Array:
        return log1mexp(self.log_cdf(x, p))

    def log_pdf_jet(self, x: Array, p: Coordinates) -> Jet:
        """Derivatives in the free coordinates, by differences unless a family has formulas."""
        return self._differences(self.log_pdf, x, p)

    def log_cdf_jet(self, x: Array, p: Coordinates) -> Jet:
        return self._differences(self.log_cdf, x, p)

    def _differences(
        self, function: Callable[[Array, Coordinates], Array], x: Array, p: Coordinates
    ) -> Jet:
        offsets = stencil(self.free).reshape(-1, self.free, *[1] * max(x.ndim, p[0].ndim))
        steps = [CURVATURE_STEP * np.asarray(scale) for scale in self.scales(p)[: self.free]]
        moved = [p[i] + offsets[:, i] * steps[i] for i in range(self.free)]
        return jet_from_stencil(function(x, moved + p[self.free :]), steps)

    def admissible(self, sample: Sample, p: Coordinates) -> Array:
        """Whether a local maximum (rows) describes the sample rather than a few of its values."""
        return np.ones(sample.rows, dtype=bool)

    def unlimited(self, p: Coordinates) -> Array:
        """Whether a search ended with extraordinary floods of no finite size."""
        return np.zeros(p[0].shape, dtype=bool)

    def faint_second_components(self, years: Array) -> Array:
        """Shapes (rows, n, shapes) of second components that records this long can miss."""
        raise NotImplementedError

    def embed(self, nested_points: Array) -> Array:
        """Points of `nested` as points of this family; the leading coordinates are shared."""
        raise NotImplementedError

    def regular(self, p: Coordinates) -> Array:
        """Whether the Fisher information is finite (rows, 1)."""
        return np.ones(p[0].shape, dtype=bool)

    def bends(self, p: Coordinates) -> Array:
        """Flows (rows, n) around which the curve turns sharply, as a guide to quadrature."""
        return np.empty((len(p[0]), 0))

    def derived(self, p: Coordinates) -> dict[str, float]:
        """Other conventions and moments, for one point."""
        return {}

    @quietly
    def each_derived(self, p: Coordinates) -> list[dict[str, float]]:
        """`derived` for each row."""

        def of(row: int) -> dict[str, float]:
            try:
                return self.derived([own[row, None] for own in p])
            except (OverflowError, ZeroDivisionError):  # Given parameters can be absurd.
                return {}

        return [*map(of, range(len(p[0])))]

    def bend_variates(self, p: Coordinates) -> Array:
        flows = self.bends(p)
        return -np.log(-self.log_cdf(flows, p)) if flows.size else flows

    def moments(self, p: Coordinates) -> dict[str, float]:
        """Mean, variance and skew by quadrature, for one point of a family with light tails."""
        aep, weights = whole_curve_nodes(self.bend_variates(p))
        flows = self.quantile(aep, p)
        mean = np.sum(weights * flows)
        variance = np.sum(weights * (flows - mean) ** 2)
        skew = np.sum(weights * ((flows - mean) / np.sqrt(variance)) ** 3)
        return {"mean": float(mean), "variance": float(variance), "skew": float(skew)}
