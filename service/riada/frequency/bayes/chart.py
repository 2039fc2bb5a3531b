"""Free coordinates for the sampler, in which a posterior is nearly normal and has no edges.

With z the standard variate of the median flood and k the form's bend times the shape, the location
is replaced by y = ln(1 + k z) / k, and the scale by the local scale there, scale × (1 + k z). Both
are free of the unit, and nearly independent of the shape. The local scale is kept above the value
at which the end of the support would meet a flood, so every draw covers the record.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, gumbel_variate
from riada.frequency.bayes.evidence import Evidence
from riada.frequency.bayes.flow_errors import log_sd
from riada.frequency.bayes.forms import HEADROOM, Shape, form_of
from riada.frequency.bayes.ranges import into_range, out_of_range
from riada.frequency.distributions.dry_years import wet_part
from riada.frequency.distributions.family import SMALLEST_RELATIVE_SCALE, Coordinates, coordinates
from riada.frequency.distributions.generalized import bent, nonzero
from riada.frequency.model import Model
from riada.frequency.sampling.proposal import Proposal

# Below this share of the flows' errors, the record cannot tell one scale from another.
_UNSEEN_SCALE = 0.1
# Over √floods: about twice the posterior's standard deviation in ln scale.
_SOFTNESS = 1.3
_FEWEST_TO_GUESS = 4


class Placed(NamedTuple):
    """`variables` are ordered as the model's point: those that priors are stated in.

    `log_slope` is ln of their Jacobian, and of the prior density of the `unknowns`. `scale_room` is
    ln of the scale over the smallest that is allowed.
    """

    variables: Array
    unknowns: Array
    log_slope: Array
    scale_room: Array


class Chart:
    """A free point is ordered as the model's, less a `fixed_limit`, and ends with the unknowns."""

    def __init__(self, model: Model, evidence: Evidence, fixed_limit: float | None = None) -> None:
        self.model, self.evidence, self.fixed_limit = model, evidence, fixed_limit
        wet, sample = wet_part(model.family), evidence.sample
        self.form = form_of(wet)
        #: The index of the location: 1 after the logit of the chance of a dry year.
        self.first = model.family.size - wet.size
        shapes = self.form.shapes + (HEADROOM,) * bool(wet.held and fixed_limit is None)
        #: Each shape that is drawn, by its index.
        self.shapes: dict[int, Shape] = dict(enumerate(shapes, start=self.first + 2))
        self._own = self.first + 2 + len(shapes)
        self.size = self._own + len(model.trend.moves) + len(evidence.unknowns)
        # A trend or an error moves each flood by its own amount, so none of them marks the end.
        pinned = evidence.certain and not model.trend.moves
        self._bend = self.form.bend * pinned
        self._softness = _SOFTNESS / np.sqrt(sample.exact_count[0])
        self._on_edge = bool(wet.edge_coordinates) and pinned
        between = sample.between.upper[sample.between.weights > 0]
        lowest = np.r_[sample.values[0], between].min() if self.first else sample.lowest_flow[0]
        self._largest = float(sample.largest_flood[0])
        self._anchors = np.array([lowest, np.median(sample.values[0]), self._largest])
        # Against the lower half of the floods, so that one huge flood cannot make it large.
        distinct = np.unique(sample.values)
        half = (np.median(distinct) - distinct[0]) / (self._largest - distinct[0])
        self._smallest_scale = SMALLEST_RELATIVE_SCALE * half
        table = evidence.table
        #: Whether errors alone might explain how the measured floods differ.
        self.all_blurred = bool(evidence.blurred[table.exact].all())
        self._least_error = float(log_sd(table.error[table.exact].min()))

    def _form_coordinates(self, variables: Array) -> Coordinates:
        p = coordinates(variables[..., self.first : self.model.family.size])
        for index, shape in enumerate(self.form.shapes, start=2):
            p[index] = shape.link.coordinate(p[index])
        if self.fixed_limit is not None:
            p[-1] = np.full(p[-1].shape, self.fixed_limit)
        elif self.model.family.held:
            p[-1] = self._largest * (1 + np.exp(p[-1]))
        return p

    def points(self, variables: Array) -> Array:
        own = self.form.to_family(self._form_coordinates(variables))
        size = self.model.family.size
        return np.concatenate([variables[..., : self.first], *own, variables[..., size:]], axis=-1)

    def place(self, u: Array) -> Placed:
        model, first = self.model, self.first
        slopes = slice(self._own, self._own + len(model.trend.moves))
        unknowns, log_slope = self.evidence.place(u[:, slopes.stop :])
        variables = np.zeros((len(u), model.size))
        variables[:, :first] = u[:, :first]
        for index, shape in self.shapes.items():
            variables[:, index], own_slope = into_range(u[:, index], *shape.range)
            log_slope += own_slope
        p = self._form_coordinates(variables)
        anchors = self._anchors
        if self.evidence.unknowns and not model.family.held:
            anchors = anchors * self.evidence.typical_multiplier(unknowns)
        low, middle, high = self.form.axis(anchors, p).T
        k, log_local = np.zeros(1), u[:, first + 1]
        if self._bend:
            k = self._bend * p[2][:, 0]
            # At this local scale the end of the support would meet the smallest or largest flood.
            least = np.log(np.maximum(k * (middle - low), k * (middle - high)) / (high - low))
            soft, own_slope = into_range(log_local / self._softness, least / self._softness, np.inf)
            log_local, log_slope = soft * self._softness, log_slope + own_slope
        y, log_local = u[:, first], log_local + np.log(high - low)
        log_slope += log_local
        if self._on_edge:
            log_slope += y
            y = np.exp(y) - bent((low - middle) / np.exp(log_local), nonzero(k))
        log_scale = log_local - k * y
        scale = np.exp(log_scale)
        variables[:, first] = middle - scale * (y * special.exprel(k * y) if self._bend else y)
        if self.form.body:
            lead, slope = self.form.body(middle / scale, p)
            scale, log_scale = scale / slope, log_scale - np.log(slope)
            variables[:, first] -= scale * lead
        variables[:, first + 1] = log_scale
        for column, moved in enumerate(model.trend.moves):
            unit = scale if moved == 0 else 1.0
            variables[:, model.family.size + column] = u[:, slopes][:, column] * unit
            log_slope += np.log(unit)
        smallest = self._smallest_scale * (high - low)
        if self.all_blurred:
            error = self._least_error * self._axis_slope(anchors[..., 1:2], p)
            smallest = np.maximum(smallest, _UNSEEN_SCALE * error)
        return Placed(variables, unknowns, log_slope, log_scale - np.log(smallest))

    def _axis_slope(self, flow: Array, p: Coordinates) -> Array:
        """dt / d ln x."""
        step = 1e-6
        below, at = self.form.axis(flow * np.array([1 - step, 1.0]), p).T
        return np.asarray((at - below) / step)

    def guess(self, shapes: Array) -> Proposal | None:
        """Roughly where the posterior lies, from the gauged floods' ranks, if they can tell.

        `shapes` has the prior's mean and standard deviation of each.
        """
        table, family = self.evidence.table, self.model.family
        gauged = ~table.historical
        exact = np.flatnonzero(table.exact & gauged)
        simple = self.size == family.size and not (self.first or family.held or self._on_edge)
        if not simple or table.peak.any() or len(exact) < _FEWEST_TO_GUESS:
            return None
        flows, years = table.lower[exact], table.years[gauged].sum()
        low, middle, high = self._anchors
        marks = np.array([flows[len(flows) // 6], middle, flows[-1 - len(flows) // 6]])
        above = (table.lower[gauged] > marks[:, None]) @ table.years[gauged]
        aep = (above + 0.5) / (years + 0.5)
        y = gumbel_variate(aep) if self.form.power else -special.ndtri(aep)
        t = self.form.axis(np.array([marks[0], marks[2], low, high]), [])
        centre, spread = np.zeros(self.size), np.zeros(self.size)
        centre[:2] = y[1], np.log((t[1] - t[0]) / (y[2] - y[0]) / (t[3] - t[2]))
        spread[:2] = 1.2 / np.sqrt(len(exact))
        for (index, shape), (mean, sd) in zip(self.shapes.items(), shapes, strict=True):
            centre[index], spread[index] = out_of_range(mean, *shape.range), sd
        if not np.isfinite(centre).all():
            return None
        return Proposal(np.ones(1), centre[None], np.diag(spread)[None])

    def starts(self) -> Array:
        """Free points to climb from."""
        family, first = self.model.family, self.first
        low, middle, high = self._anchors
        if family.nested is not None:
            own = family.starts(self.evidence.sample)[0]
            starts = np.zeros((len(own), self.size))
            lead, slope = self.form.body(middle, coordinates(own)) if self.form.body else (0, 1)
            starts[:, 0] = ((middle - own[:, 0]) * np.exp(-own[:, 1]) - lead) / slope
            starts[:, 1] = own[:, 1] + np.log(slope / (high - low))
            wanted = [shape.link.variable(own[:, index]) for index, shape in self.shapes.items()]
        else:
            offsets = np.array([0.0, -1.5, 1.5] if self.shapes else [0.0])
            starts = np.zeros((len(offsets), self.size))
            starts[:, first + 1] = -np.log(4.0)
            if self._on_edge:
                starts[:, first] = -np.log(self.evidence.table.total_years)
            elif family.edge_coordinates:
                starts[:, first] = 0.3 + 4 * (middle - low) / (high - low)
            wanted = [shape.mean + offsets * shape.sd for shape in self.shapes.values()]
        for (index, shape), value in zip(self.shapes.items(), wanted, strict=True):
            lower, upper = shape.range
            inside = np.clip(np.nan_to_num(value, nan=shape.mean), lower + 0.1, upper - 0.1)
            starts[:, index] = out_of_range(inside, lower, upper)
        return starts
