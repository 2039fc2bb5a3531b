"""Maximum likelihood for a batch of samples: many starts, then a choice among their ends."""

from dataclasses import dataclass, replace

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions.family import coordinates
from riada.frequency.estimation.likelihood import Likelihood
from riada.frequency.estimation.newton import MOST_ITERATIONS, Ascent, maximize
from riada.frequency.model import Model
from riada.frequency.sample import Sample

#: Other maxima this close to the best in log-likelihood are reported.
RIVAL_RANGE = 3.0
# With fewer exact floods than this, even a simple family may have a second maximum.
_SHORT_SAMPLE = 15
_SAME_VALUE = 1e-6
_SAME_POINT = 1e-2


@dataclass(frozen=True)
class Maxima:
    """Every search's end (rows, starts, ...) and the one chosen for each row.

    `interior` marks the true local maxima. A `reduced` row is answered by the nested family.
    """

    ends: Ascent
    interior: Array
    chosen: Array
    found: Array
    reduced: Array

    def of_best(self, per_start: Array) -> Array:
        return np.asarray(per_start[np.arange(len(self.chosen)), self.chosen])

    @property
    def points(self) -> Array:
        """NaN where nothing was found."""
        return np.where(self.found[:, None], self.of_best(self.ends.points), np.nan)

    @property
    def values(self) -> Array:
        return np.where(self.found, self.of_best(self.ends.values), np.nan)

    def take(self, rows: Array) -> "Maxima":
        ends = self.ends.map(lambda array: array[rows])
        return Maxima(
            ends, self.interior[rows], self.chosen[rows], self.found[rows], self.reduced[rows]
        )

    def varying(self, model: Model) -> Array:
        """The coordinates (rows, size) that have a sampling variance; the rest count as known."""
        pressed = self.of_best(self.ends.at_bound) | model.on_edge
        return np.asarray(model.estimated(self.reduced) & ~pressed)

    def runs_away(self, row: int, model: Model) -> bool:
        """Whether a search rose above the chosen maximum on its way to an unlimited component."""
        if model.family.nested is None:
            return False
        values = self.ends.values[row]
        unlimited = model.family.unlimited(coordinates(self.ends.points[row]))[:, 0]
        return bool((unlimited & (values > values[self.chosen[row]] + _SAME_VALUE)).any())

    def rivals(self, row: int, model: Model) -> list[int]:
        """The starts that ended at other maxima within `RIVAL_RANGE`, best first."""
        values, points = self.ends.values[row], self.ends.points[row]
        kept = [int(self.chosen[row])]
        near = self.interior[row] & (values > values[kept[0]] - RIVAL_RANGE)
        scales = model.scales(points[kept[0]])
        for start in np.flatnonzero(near)[np.argsort(-values[near], kind="stable")]:
            if (np.abs(points[kept] - points[start]) / scales).max(axis=1).min() > _SAME_POINT:
                kept.append(int(start))
        return kept[1:]


def climb(
    model: Model,
    sample: Sample,
    starts: Array,
    *,
    stop_at: Array | bool = False,
    max_iterations: int = MOST_ITERATIONS,
) -> Ascent:
    """Newton's method from starts (rows, starts, size); the result keeps those leading axes."""
    rows, count, size = starts.shape
    owners = np.arange(rows).repeat(count)
    flat = starts.reshape(-1, size)
    lower, upper = (side.repeat(count, axis=0) for side in model.bounds(sample))
    lower, upper = (np.where(model.searched, side, flat) for side in (lower, upper))
    likelihood = Likelihood(model, sample, owners)
    ends = maximize(
        likelihood,
        flat,
        (lower, upper),
        model.scales,
        stop_at=stop_at,
        max_iterations=max_iterations,
    )
    return ends.map(lambda array: array.reshape(rows, count, *array.shape[1:]))


@quietly
def maximum_likelihood(model: Model, sample: Sample, starts: Array | None = None) -> Maxima:
    """Search from the family's own starts, or from `starts` (rows, starts, size) alone."""
    family = model.family
    if starts is not None:
        return choose(model, sample, climb(model, sample, starts))
    own_starts = model.extended(family.starts(sample))
    ends = climb(model, sample, own_starts, stop_at=_open(model) if family.nested else False)
    if family.nested is not None:
        simple = maximum_likelihood(Model(family.nested), sample)
        best = replace(simple.ends.map(simple.of_best), values=simple.values)
        return or_nested(model, choose(model, sample, ends), best)
    maxima = choose(model, sample, ends)
    settled = maxima.interior.any(axis=1)
    if family.free > 2:
        settled &= sample.exact_count >= _SHORT_SAMPLE
    if not settled.all():
        rows = np.flatnonzero(~settled)
        unsettled = sample.take(rows)
        if (more := family.more_starts(unsettled)) is not None:
            ends = _append(ends, climb(model, unsettled, model.extended(more)), rows)
            return choose(model, sample, ends)
    return maxima


def choose(model: Model, sample: Sample, ends: Ascent) -> Maxima:
    """The best interior maximum; failing that, the best with the fewest coordinates at a bound."""
    interior = _interior(model, sample, ends)
    usable = interior
    if model.family.nested is None:
        # A collapsed scale is a spike on tied values, not a fit.
        collapsed = ends.at_bound[..., list(model.family.scale_coordinates)].any(axis=-1)
        sound = ends.converged & ends.definite & ~collapsed
        pressed = np.where(sound, ends.at_bound.sum(axis=-1), np.inf)
        usable = sound & (pressed == pressed.min(axis=1, keepdims=True))
    chosen = np.where(usable, ends.values, -np.inf).argmax(axis=1)
    found = np.asarray(usable.any(axis=1))
    return Maxima(ends, interior, chosen, found, np.zeros(sample.rows, dtype=bool))


def or_nested(model: Model, own: Maxima, simple: Ascent) -> Maxima:
    """Add the nested family's fit (rows, ...) as a last end, and choose it unless it is beaten."""
    reduced = np.isfinite(simple.values) & ~(own.values > simple.values + _SAME_VALUE)
    rows = np.arange(len(reduced))
    unpressed = np.zeros((len(rows), model.size), dtype=bool)
    embedded = replace(simple, points=model.family.embed(simple.points), at_bound=unpressed)
    return Maxima(
        _append(own.ends, embedded.map(lambda array: array[:, None]), rows),
        np.hstack([own.interior, reduced[:, None]]),
        np.where(reduced, own.interior.shape[1], own.chosen),
        own.found | reduced,
        reduced,
    )


def _open(model: Model) -> Array:
    """The coordinates whose bounds only keep the search from running off."""
    return np.array([index not in model.family.closed_coordinates for index in range(model.size)])


def _interior(model: Model, sample: Sample, ends: Ascent) -> Array:
    interior = ends.converged & ends.definite & ~(ends.at_bound & _open(model)).any(axis=-1)
    if model.family.nested is not None:
        interior &= ~(ends.at_bound & (ends.points < 0)).any(axis=-1)
        by_start = coordinates(ends.points.swapaxes(0, 1))
        interior &= model.family.admissible(sample, by_start).T
    return np.asarray(interior)


def _append(ends: Ascent, more: Ascent, rows: Array) -> Ascent:
    """Add further starts, which were tried for `rows` only."""

    def join(old: Array, new: Array) -> Array:
        wide = np.full((len(old), *new.shape[1:]), np.nan if old.dtype == float else 0, old.dtype)
        wide[rows] = new
        return np.concatenate([old, wide], axis=1)

    return ends.map(join, more)
