"""What is believed before the record is seen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.bayes.chart import Chart
from riada.frequency.bayes.forms import LOGIT, Shape
from riada.frequency.derivatives import jacobian
from riada.frequency.distributions.kernels import LOG_ROOT_TWO_PI
from riada.frequency.model import Model, Targets


class Normal(NamedTuple):
    mean: float
    sd: float

    def log_density(self, value: Array) -> Array:
        return np.asarray(
            -0.5 * ((value - self.mean) / self.sd) ** 2 - np.log(self.sd) - LOG_ROOT_TWO_PI
        )


@dataclass(frozen=True)
class Prior:
    """`parameters` are on published parameters, in place of the base prior of their coordinates.

    `floods` multiply the posterior, one for each of `flood_targets`. `widening` multiplies the
    standard deviations of the default prior.
    """

    flat: bool = False
    parameters: Mapping[str, Normal] = field(default_factory=dict)
    floods: Sequence[Normal] = ()
    flood_targets: Targets | None = None
    widening: float = 1.0

    def replaced(self, model: Model) -> list[int]:
        """The index of the coordinate of each of `parameters`."""
        names = model.family.coordinate_names + model.trend.names
        return [names.index(name) for name in self.parameters]

    def log_density(self, chart: Chart, variables: Array, points: Array) -> Array:
        """In the chart's variables. It is normalized in all but the locations and scales."""
        model, replaced = chart.model, self.replaced(chart.model)
        total = np.zeros(len(points))
        if chart.first and 0 not in replaced:  # The chance of a dry year is uniform.
            total += LOGIT.log_slope(variables[:, 0])
        for index, shape in chart.shapes.items():
            if index not in replaced:
                total += self._of_shape(shape, variables[:, index])
        if replaced:
            total += self._of_parameters(chart, variables, points, replaced)
        if self.flood_targets is not None:
            floods = np.maximum(model.quantiles(points, self.flood_targets), 0.0)
            total += sum(map(Normal.log_density, self.floods, floods.T))
        return total

    def _of_shape(self, shape: Shape, variable: Array) -> Array:
        if self.flat:
            return np.asarray(shape.link.log_slope(variable) - np.log(np.ptp(shape.bounds)))
        normal = Normal(shape.mean, shape.sd * self.widening)
        below, up_to = special.ndtr((np.array(shape.range) - normal.mean) / normal.sd)
        return np.asarray(normal.log_density(variable) - np.log(up_to - below))

    def _of_parameters(
        self, chart: Chart, variables: Array, points: Array, replaced: list[int]
    ) -> Array:
        model = chart.model
        columns = [model.parameter_names.index(name) for name in self.parameters]
        steps = np.ones(variables.shape)
        trends = [model.family.size + j for j, moved in enumerate(model.trend.moves) if moved == 0]
        steps[:, [chart.first, *trends]] = np.exp(variables[:, chart.first + 1, None])
        slopes = jacobian(
            lambda v: model.parameters(chart.points(v))[..., columns], variables, steps
        )
        values = model.parameters(points)[:, columns]
        density = sum(map(Normal.log_density, self.parameters.values(), values.T))
        return np.asarray(density + np.linalg.slogdet(slopes[:, :, replaced])[1])
