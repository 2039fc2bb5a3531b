"""The charts of several populations, side by side."""

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.bayes.chart import Chart, Placed
from riada.frequency.bayes.evidence import Evidence
from riada.frequency.distributions.populations import Populations
from riada.frequency.model import Model


class JointChart(Chart):
    """Each population's chart is anchored on its own floods. The evidence must be certain."""

    def __init__(self, family: Populations, evidence: Evidence) -> None:
        super().__init__(Model(family.part), evidence)
        self._parts = [
            (own, Chart(self.model, Evidence(evidence.table.of_population(index))))
            for index, own in enumerate(family.slices)
        ]
        self.model, self.size = Model(family), family.size
        self.shapes = {
            own.start + index: shape
            for own, chart in self._parts
            for index, shape in chart.shapes.items()
        }

    def points(self, variables: Array) -> Array:
        each = [chart.points(variables[..., own]) for own, chart in self._parts]
        return np.concatenate(each, axis=-1)

    def place(self, u: Array) -> Placed:
        each = [chart.place(u[:, own]) for own, chart in self._parts]
        variables, unknowns, log_slopes, scale_rooms = zip(*each, strict=True)
        return Placed(
            np.hstack(variables), unknowns[0], np.sum(log_slopes, 0), np.min(scale_rooms, 0)
        )

    def guess(self, shapes: Array) -> None:
        """The ranks of all the floods say little of one population."""

    def starts(self) -> Array:
        return np.hstack([chart.starts() for _, chart in self._parts])
