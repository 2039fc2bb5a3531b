"""The curves that a region expects where there is no gauge."""

from functools import cache

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, quietly
from riada.frequency.bayes.curves import Curves
from riada.frequency.distributions.family import Family, coordinates
from riada.frequency.hierarchy.population import Population
from riada.frequency.model import Model
from riada.frequency.sampling.proposal import even_cube

PLACE_DRAWS = 4096


@cache
def place_uniforms() -> Array:
    """(draws, n). The first column is for the median flood, and the rest for `curves_of_place`."""
    return even_cube((0,), 8, PLACE_DRAWS)


@quietly
def curves_of_place(
    family: Family, population: Population, regressors: Array, log_medians: Array
) -> Curves:
    """`regressors` has a row for each of the draws of ln of the median of its floods above 0."""
    _, pick, *rest = place_uniforms().T
    traits = population.draw(regressors, pick, special.ndtri(np.column_stack(rest)))
    unit = coordinates(population.form.points(traits, np.zeros(len(traits))))
    wet = 1.0 if family.positive else -np.expm1(family.log_cdf(np.zeros(1), unit))
    log_sizes = log_medians - np.log(family.quantile(np.array(wet / 2), unit)[:, 0])
    kept = np.isfinite(log_sizes)
    points = population.form.points(traits[kept], log_sizes[kept])
    return Curves(Model(family), points, np.full(len(points), 1 / len(points)))
