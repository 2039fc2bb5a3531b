"""Profile-likelihood limits of quantiles.

A limit is the extreme of the quantile over all points whose log-likelihood is within a cut-off of
the best. It is found by an interior-point method: maximize ±h + τ ln(ℓ - floor) as τ falls, with h
a monotone function of the quantile. That needs no reparameterization, so it serves every model,
and every step stays inside the region. Starting from each rival maximum covers regions that come
in several parts. A flood of several populations has a local extreme in each one's tail, so its
upper limit is also searched for from each one's own.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, quietly
from riada.frequency.derivatives import Taylor, outer, stencil, taylor_from_stencil
from riada.frequency.distributions.family import coordinates
from riada.frequency.distributions.populations import Populations
from riada.frequency.estimation.likelihood import Likelihood
from riada.frequency.estimation.maximum_likelihood import Maxima
from riada.frequency.estimation.newton import Ascent, maximize
from riada.frequency.model import Model, Targets
from riada.frequency.sample import Sample

_BARRIER_WEIGHTS = (0.2, 0.03, 0.003)
_QUANTILE_STEP = 1e-4
# Most searches take under twenty, but one along a flat ridge of the likelihood crawls.
_MOST_ITERATIONS = 3000
# A search that ends on the edge of the box, this many spreads above the estimate, has no limit.
_RUNAWAY_SPREADS = 100.0

#: The log-likelihood at points, each for the given row of the sample.
Surface = Callable[[Array, Array], Taylor]


class Limits(NamedTuple):
    """(rows, targets). Infinite where no limit exists; NaN where the search did not settle."""

    lower: Array
    upper: Array


def chi_squared_cutoff(level: float) -> float:
    return float(special.ndtri((1 + level) / 2) ** 2 / 2)


@dataclass(frozen=True)
class Searches:
    """One search a row: of which sample, for which quantile, and within which box.

    Its height is h = asinh((x - centre) / spread), which is like ln x for a far limit.
    """

    model: Model
    sample: Sample
    surface: Surface
    rows: Array
    aep: Array
    covariates: Array
    centre: Array
    spread: Array
    #: The same searches for each population alone, where these are for their combined floods.
    tails: tuple["Searches", ...] = ()

    def height(self, points: Array, index: Array) -> Array:
        p = self.model.local(points, self.covariates.take(index, axis=0)[:, None])
        flows = self.model.family.quantile(self.aep[index][:, None], p)[..., 0]
        return np.asarray(np.arcsinh((flows - self.centre[index]) / self.spread[index]))

    def climb(
        self, index: Array, sign: Array, points: Array, floors: Array, weight: float
    ) -> Ascent:
        """Maximize `sign` h + `weight` ln(ℓ - floor), from a point for each of these searches."""
        model, rows = self.model, self.rows[index]
        offsets = stencil(model.size)[:, None] * model.searched

        def objective(points: Array, live: Array) -> Taylor:
            value, gradient, hessian = self.surface(points, rows[live])
            if model.family.nested is not None:  # A component may have collapsed.
                sample = self.sample if self.sample.rows == 1 else self.sample.take(rows[live])
                sound = model.family.admissible(sample, coordinates(points))
                value = np.where(sound, value, -np.inf)
            steps = _QUANTILE_STEP * model.scales(points)
            height = taylor_from_stencil(self.height(points + offsets * steps, index[live]), steps)
            slack, side = value - floors[live], sign[live]
            per_slack, sides = 1 / slack[:, None], side[:, None]
            pull = gradient * per_slack
            return Taylor(
                side * height.value + weight * np.log(slack),
                sides * height.gradient + weight * pull,
                sides[..., None] * height.hessian
                + weight * (hessian * per_slack[..., None] - outer(pull, pull)),
            )

        box = (np.where(model.searched, b[rows], points) for b in model.bounds(self.sample))
        return maximize(
            objective, points, (next(box), next(box)), model.scales,
            tolerance=weight / 200, max_iterations=_MOST_ITERATIONS,
        )  # fmt: skip


@quietly
def searches_for(
    model: Model, sample: Sample, best: Array, targets: Targets, surface: Surface | None = None
) -> Searches:
    """One search for each row and target, in that order, centred on the `best` points."""
    rows, wanted = np.divmod(np.arange(sample.rows * len(targets.aep)), len(targets.aep))
    centre = model.quantiles(best, targets)
    common = model.quantiles(best, Targets(np.full(len(targets.aep), 0.7), targets.covariates))
    rarer = model.quantiles(best, Targets(np.minimum(targets.aep, 0.1), targets.covariates))
    spread = (rarer - common) / np.sqrt(np.minimum(sample.exact_count, 400))[:, None]
    surface, tails = surface or Likelihood(model, sample), []
    if isinstance(model.family, Populations) and not targets.covariates.size:
        for index in range(len(model.family.labels)):
            alone = Targets(targets.aep, np.full((len(targets.aep), 1), float(index)))
            tails.append(searches_for(model, sample, best, alone, surface))
    return Searches(
        model, sample, surface, rows, targets.aep[wanted], targets.covariates[wanted],
        centre.ravel(), 1.5 * spread.ravel(), tuple(tails),
    )  # fmt: skip


@quietly
def seeds_of(model: Model, sample: Sample, maxima: Maxima) -> Array:
    """Points (rows, n, size) to search from, NaN where there are fewer: the best, then the rest."""
    ends, family = maxima.ends, model.family
    values = np.hstack([maxima.values[:, None], np.where(ends.converged, ends.values, np.nan)])
    seeds = np.concatenate([maxima.points[:, None], ends.points], axis=1)
    repeated = np.tril(np.abs(values[:, :, None] - values[:, None, :]) < 1e-4, -1).any(axis=2)
    seeds[repeated | np.isnan(values)] = np.nan
    if family.nested is None:
        return seeds
    # The last end is the nested fit. Near it lie second components too rare to have been seen.
    shapes = family.faint_second_components(sample.total_years)
    simple = np.broadcast_to(ends.points[:, -1:, :2], (*shapes.shape[:2], 2))
    return np.concatenate([seeds, np.concatenate([simple, shapes], axis=-1)], axis=1)


@quietly
def profile_limits(searches: Searches, seeds: Array, floors: Array) -> Limits:
    """`floors` (rows, targets) are the lowest log-likelihoods inside the region."""
    model, count = searches.model, len(searches.rows)
    lower, upper = model.bounds(searches.sample)
    seeds = np.where(model.searched, np.clip(seeds, lower[:, None], upper[:, None]), seeds)
    owners, places = np.nonzero(np.isfinite(seeds).all(axis=-1))
    values = np.full(seeds.shape[:2], -np.inf)
    values[owners, places] = searches.surface(seeds[owners, places], owners).value
    inside = values[searches.rows] > floors.reshape(-1, 1) + 0.02
    goal, seed = np.nonzero(np.vstack([inside, inside]))  # Lower limits, then upper limits.
    points = seeds[searches.rows[goal % count], seed]
    # They join late, since a heavy barrier would draw them back out of their tail.
    upward = goal[goal >= count], points[goal >= count]
    paths = [
        _follow(searches, goal, points, floors, _BARRIER_WEIGHTS[:1]),
        *(_follow(tail, *upward, floors, _BARRIER_WEIGHTS[:2]) for tail in searches.tails),
    ]
    goal = np.concatenate([goals for goals, _, _ in paths])
    points = np.concatenate([ends.points for _, ends, _ in paths])
    goal, ends, reach = _follow(searches, goal, points, floors, _BARRIER_WEIGHTS[1:])
    # The barrier stops short of the edge by its weight (the duality gap).
    reach = np.where(ends.iterations < _MOST_ITERATIONS, reach + _BARRIER_WEIGHTS[-1], np.nan)
    runaway = ends.at_bound.any(axis=1) | model.family.unlimited(coordinates(ends.points))[:, 0]
    reach[runaway & (reach > np.arcsinh(_RUNAWAY_SPREADS))] = np.inf
    farthest = np.full(2 * count, np.nan)
    np.fmax.at(farthest, goal, reach)
    flows = searches.centre + np.array([[-1], [1]]) * searches.spread * np.sinh(
        farthest.reshape(2, -1)
    )
    if model.family.held:
        flows = np.minimum(flows, seeds[searches.rows, 0, -1])
    return Limits(*flows.reshape(2, *floors.shape))


def _follow(
    searches: Searches, goal: Array, points: Array, floors: Array, weights: Sequence[float]
) -> tuple[Array, Ascent, Array]:
    """The goals, ends and reaches of the paths that are still in the lead.

    A goal numbers a search's lower limit, or after all those, its upper limit.
    """
    count = len(searches.rows)
    for weight in weights:
        index, sign = goal % count, np.where(goal < count, -1.0, 1.0)
        ends = searches.climb(index, sign, points, floors.ravel()[index], weight)
        heights = searches.height(ends.points, index)
        reach = np.where(np.isfinite(ends.values), sign * heights, -np.inf)
        keep = _leaders(goal, reach, weight)
        goal, points, reach = goal[keep], ends.points[keep], reach[keep]
    return goal, ends.map(lambda array: array[keep]), reach


def _leaders(goal: Array, reach: Array, weight: float) -> Array:
    """The searches that may still give their goal's limit, each path once."""
    order = np.lexsort((-reach, goal))
    goal, reach = goal[order], reach[order]
    first = np.searchsorted(goal, goal)
    twin = (first < np.arange(len(goal))) & (np.roll(reach, 1) - reach < weight / 50)
    return np.asarray(order[(reach > reach[first] - 3 * weight) & ~twin])
