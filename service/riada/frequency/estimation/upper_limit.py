"""Fits of a bounded family, with its upper limit given or taken from the sample (Botero, 2006)."""

from collections.abc import Callable
from typing import Literal, TypeAlias, cast

import numpy as np

from riada.frequency.arrays import Array, aep_of_variate, gumbel_variate, quietly
from riada.frequency.distributions.bounded import Bounded
from riada.frequency.distributions.dry_years import wet_part, with_dry_share
from riada.frequency.distributions.family import coordinates
from riada.frequency.estimation.maximum_likelihood import Maxima, climb, maximum_likelihood
from riada.frequency.estimation.newton import Ascent
from riada.frequency.model import Model
from riada.frequency.quadrature import whole_curve_nodes
from riada.frequency.sample import Sample

#: A limit, one for each row, or the way to estimate it.
LimitRule: TypeAlias = float | Array | Literal["max_observed", "ml", "generic_equation"]

# Limits are searched as g = largest flood (1 + gap), on a grid in ln gap that is then refined.
NEAREST_GAP = 1e-5
FARTHEST_GAP = 1e4
_GRID = np.linspace(np.log(NEAREST_GAP), np.log(FARTHEST_GAP), 20)
_FLAT = 1e-5
_EXPECTATION = whole_curve_nodes(np.empty((1, 0)))


def francou_rodier(area_km2: float, k: float) -> float:
    """The envelope of the world's floods, in m³/s."""
    return float(1e6 * (area_km2 / 1e8) ** (1 - 0.1 * k))


def highest_flood(sample: Sample) -> Array:
    """The largest flood, with an interval taken at its top."""
    between = sample.between
    tops = np.where((between.weights > 0) & np.isfinite(between.upper), between.upper, 0.0)
    return np.asarray(np.maximum(sample.largest_flood, tops.max(axis=1, initial=0.0)))


def just_above_highest_flood(sample: Sample) -> Array:
    return highest_flood(sample) * (1 + NEAREST_GAP)


@quietly
def fit_bounded(model: Model, sample: Sample, rule: LimitRule) -> Maxima:
    if not isinstance(rule, str):
        limits = np.broadcast_to(rule, sample.rows)
    elif rule == "max_observed":
        limits = just_above_highest_flood(sample)
    elif rule == "ml":
        limits = _most_likely_limit(model, sample)
    else:
        limits = _generic_equation_limit(model, sample)
    return maximum_likelihood(model, sample, _starts(model, sample, limits[:, None]))


def _starts(model: Model, sample: Sample, limits: Array) -> Array:
    wet = cast(Bounded, wet_part(model.family))
    return with_dry_share(model.family, sample, wet.starts_below(sample, limits))


def _fits_at(model: Model, sample: Sample) -> Callable[[Array], Ascent]:
    largest = sample.largest_flood[:, None]
    return lambda gaps: climb(model, sample, _starts(model, sample, largest * (1 + np.exp(gaps))))


def _most_likely_limit(model: Model, sample: Sample) -> Array:
    fit = _fits_at(model, sample)
    values = fit(_GRID[None]).values
    best, width = _GRID[values.argmax(axis=1)], _GRID[1] - _GRID[0]
    for _ in range(4):
        trials = np.clip(best[:, None] + width * np.linspace(-0.75, 0.75, 7), _GRID[0], _GRID[-1])
        best = np.take_along_axis(trials, fit(trials).values.argmax(axis=1)[:, None], 1)[:, 0]
        width /= 4
    best = np.where(values[:, -1] > values.max(axis=1) - _FLAT, _GRID[-1], best)
    return np.asarray(sample.largest_flood * (1 + np.exp(best)))


def _generic_equation_limit(model: Model, sample: Sample) -> Array:
    """g = x_max + ∫ F^n dx (Kijko, 2004) says that the expected maximum of n years is x_max."""
    fit = _fits_at(model, sample)
    aep, weights = _EXPECTATION
    aep_of_maximum = aep_of_variate(gumbel_variate(aep) + np.log(sample.total_years)[:, None])

    def surplus(gaps: Array) -> Array:
        flows = model.family.quantile(aep_of_maximum[:, None], coordinates(fit(gaps).points))
        return np.asarray(np.log(flows @ weights[0] / sample.largest_flood[:, None]))

    on_grid = surplus(_GRID[None])
    crossed = on_grid > 0
    above = np.maximum(crossed.argmax(axis=1), 1)
    rows = np.arange(sample.rows)
    low, high = _GRID[above - 1], _GRID[above]
    at_low, at_high = on_grid[rows, above - 1], on_grid[rows, above]
    for _ in range(6):  # False position; the surplus is nearly straight within one step.
        root = np.clip(low - at_low * (high - low) / (at_high - at_low), low, high)
        value = surplus(root[:, None])[:, 0]
        low, at_low = np.where(value > 0, low, root), np.where(value > 0, at_low, value)
        high, at_high = np.where(value > 0, root, high), np.where(value > 0, value, at_high)
    gap = np.where(crossed.any(axis=1), root, _GRID[-1])
    return np.asarray(sample.largest_flood * (1 + np.exp(gap)))
