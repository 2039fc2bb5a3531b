"""Whether peaks' excesses over a threshold follow a fitted curve."""

from dataclasses import replace

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions.family import coordinates
from riada.frequency.estimation.maximum_likelihood import climb
from riada.frequency.model import Model
from riada.frequency.sample import PeakDesign, Sample, planned_design
from riada.frequency.uncertainty.redraw import redraw

REPLICATES = 199
# The statistic's distribution hardly changes with more.
MOST_REDRAWN_PEAKS = 150
# From the true curve. A search that needs more is creeping towards a bound, and barely moves.
_MOST_STEPS = 15


def anderson_darling(beyond: Array, count: Array) -> Array:
    """A² of each row, from the chance of a peak passing each of its `count` peaks, lowest first."""
    count = count[:, None]
    # A rounded peak may lie on the threshold itself.
    beyond = np.clip(beyond, 0.01 / count, 1 - 0.1 / count)
    odd = 2 * np.arange(beyond.shape[1]) + 1
    terms = odd * np.log1p(-beyond) + (2 * count - odd) * np.log(beyond)
    return np.asarray(-count[:, 0] - np.where(odd < 2 * count, terms, 0).sum(axis=1) / count[:, 0])


def _statistics(model: Model, points: Array, sample: Sample, threshold: float) -> Array:
    """A peak passes x with the chance ln F(x) / ln F(u)."""
    log_cdf, p = model.family.log_cdf, coordinates(points)
    beyond = log_cdf(sample.sorted_values(), p) / log_cdf(np.array([threshold]), p)
    return anderson_darling(beyond, sample.exact_count)


@quietly
def fit_p_value(
    model: Model, point: Array, sample: Sample, seen: PeakDesign, rng: np.random.Generator
) -> float:
    """By the parametric bootstrap, which allows for the estimated parameters."""
    observed = _statistics(model, point[None], sample, seen.threshold)[0]
    shorter = seen._replace(years=seen.years * min(MOST_REDRAWN_PEAKS / sample.exact_count[0], 1))
    redrawn = redraw(model, point, replace(planned_design([]), peaks=shorter), REPLICATES, rng)
    redrawn = redrawn.take(np.flatnonzero(redrawn.exact_count > model.size))
    starts = np.tile(point, (redrawn.rows, 1, 1))
    points = climb(model, redrawn, starts, max_iterations=_MOST_STEPS).points[:, 0]
    statistics = _statistics(model, points, redrawn, seen.threshold)
    return float((1 + (statistics >= observed).sum()) / (1 + np.isfinite(statistics).sum()))
