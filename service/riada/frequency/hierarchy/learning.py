"""From each site's own posterior to what the region knows."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, quietly
from riada.frequency.bayes.forms import Form
from riada.frequency.bayes.posterior import Posterior
from riada.frequency.bayes.prior import Prior
from riada.frequency.hierarchy.gibbs import SiteDraws, learn
from riada.frequency.hierarchy.population import Population

#: Sites are first drawn under this, so that their draws reach wherever the region may lie.
FIRST_PRIOR = Prior(widening=1.5, second_component=True)
_HIGHEST_CORRELATION = 0.95
# No one site rules a family out, and many are seldom all of one family.
_LEAST_VOTE, _MOST_SITES_HEEDED = 0.1, 100


@quietly
def site_draws(posterior: Posterior, count: int) -> SiteDraws:
    """Of a posterior under `FIRST_PRIOR`. Equal ones lie together until they are `shuffled`."""
    chart, total = posterior.chart, posterior.weights.cumsum()
    rows = np.searchsorted(total, (np.arange(count) + 0.5) / count * total[-1])
    variables = posterior.variables[rows]
    traits, log_slope = chart.form.traits(variables[:, chart.first :])
    log_weights = log_slope - FIRST_PRIOR.of_shapes(chart, variables)
    return SiteDraws(traits, log_weights)


class Lesson(NamedTuple):
    """`weights` (sites, draws) are those of `Population.without`."""

    population: Population
    weights: Array


@quietly
def lesson_of(
    form: Form,
    sites: Sequence[SiteDraws],
    regressors: Array,
    kinds: Array,
    correlation: float,
    rng: np.random.Generator,
) -> Lesson:
    """`correlation` is the mean one between the sites' floods."""
    bank = SiteDraws(*map(np.array, zip(*sites, strict=True)))
    population = learn(form, bank, np.nan_to_num(regressors), kinds, rng)
    # That of a typical site. The harmonic mean is not swayed by the shortest records.
    apart = bank.traits - bank.traits.mean(axis=1, keepdims=True)
    errors = np.linalg.inv(np.linalg.pinv(apart.mT @ apart / apart.shape[1]).mean(axis=0))
    # The sites' errors correlate about as the square of their floods' correlation (Stedinger,
    # 1983). That share does not average out, and a prior this wide leaves a site with just that.
    common = np.clip(correlation, 0.0, _HIGHEST_CORRELATION) ** 2 * (1 - 1 / len(sites))
    wider = replace(population, covariances=population.covariances + common / (1 - common) * errors)
    without = [population.without(row, *own) for row, own in zip(regressors, sites, strict=True)]
    return Lesson(wider, np.array(without))


def family_shares(plausible: Array) -> tuple[Array, Array]:
    """A family loses weight at every site for the large floods that surprise it at the others.

    `plausible` is (sites, families), by the rule of a site alone. Also, for each site, the shares
    that the others give.
    """
    worth = min(_MOST_SITES_HEEDED / len(plausible), 1.0)
    votes = np.log(np.maximum(plausible / plausible.max(axis=1, keepdims=True), _LEAST_VOTE))
    whole = votes.sum(axis=0)
    return special.softmax(worth * whole), special.softmax(worth * (whole - votes), axis=1)
