"""The posterior of one family, as weighted draws."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

import numpy as np
from scipy import special

from riada.core.errors import AnalysisError
from riada.frequency.arrays import Array, blocks, quietly
from riada.frequency.bayes.belief import Belief
from riada.frequency.bayes.chart import Chart
from riada.frequency.bayes.curves import Curves
from riada.frequency.bayes.forms import NO_SECOND_COMPONENT
from riada.frequency.bayes.prior import Prior
from riada.frequency.bayes.ranges import out_of_range
from riada.frequency.model import Model, Targets
from riada.frequency.sampling.draws import Draws
from riada.frequency.sampling.importance import Effort, ImportanceSampler
from riada.frequency.sampling.modes import proposal_at_modes
from riada.frequency.sampling.proposal import Proposal
from riada.frequency.sampling.weighted import thinned

_MOST_TERMS = 100_000_000
# Tempering evaluates the likelihood about a million times.
_MOST_TERMS_TO_TEMPER = 600
# Draws are evaluated in blocks of about this many terms, so that temporaries stay in the CPU cache.
_BLOCK_TERMS = 32_000

#: A family's weight in an average, which sets how many draws it needs. `ALONE` gets many more.
Care: TypeAlias = float | None
ALONE = None
#: For draws that are not reported.
ROUGH = 0.0

# For one component, and for two. A second component that the record hardly shows holds few draws,
# yet sets the rare floods.
_EFFORTS_ALONE = Effort(4096, 65_536), Effort(16_384, 65_536, fewest_rounds=3)
# By the number of coordinates, for a fifth of an average.
_DRAWS_AT_FIRST = {2: 512, 3: 1024, 4: 2048}
_DRAWS_FOR_ONE_KEPT = {2: 2, 3: 2, 4: 4}
# The flood whose limits decide how many draws are enough. It is fixed, so that an answer does not
# depend on what else is asked.
_JUDGED_RETURN_PERIODS = 100, 1000


@dataclass(frozen=True)
class Posterior(Curves):
    """`log_evidence` includes the model's prior probability.

    `near_smallest_scale` is the share of it that lies against the lower bound of the scale.
    """

    chart: Chart
    sampled: Draws
    variables: Array
    unknowns: Array
    log_evidence: float
    near_smallest_scale: float


@quietly
def posteriors_of(chart: Chart, prior: Prior, seed: int, care: Care = ALONE) -> list[Posterior]:
    """The family's own, then that of its first component alone if the prior allows for it."""
    own = _posterior(chart, prior, seed, care)
    nested = chart.model.family.nested
    if nested is None or not prior.allows_one_component:
        return [own]
    simple = _posterior(Chart(Model(nested), chart.evidence), prior, seed, care)
    return [
        replace(part, log_evidence=part.log_evidence + np.log(chance))
        for part, chance in ((own, 1 - NO_SECOND_COMPONENT), (simple, NO_SECOND_COMPONENT))
    ]


def belief_of(parts: Sequence[Posterior]) -> Belief:
    """Of one family: with and without its second component, weighed by their evidence."""
    return Belief(parts, special.softmax([part.log_evidence for part in parts]))


def _log_density(chart: Chart, prior: Prior, u: Array) -> Array:
    """The posterior's at free points, up to a constant."""
    variables, unknowns, total, scale_room = chart.place(u)
    points = chart.points(variables)
    total += prior.log_density(chart, variables, points)
    for rows in blocks(len(u), _BLOCK_TERMS // chart.evidence.width):
        total[rows] += chart.evidence.log_likelihood(chart.model, points[rows], unknowns[rows])
    return np.where(np.isfinite(total) & (scale_room > 0), total, -np.inf)


def _draws(chart: Chart, prior: Prior, seed: int, care: Care) -> Draws:
    model, two = chart.model, chart.model.family.nested is not None
    aep = np.array([1 / _JUDGED_RETURN_PERIODS[two]])
    target = Targets(aep, np.zeros((1, len(model.trend.moves))))

    def flood(u: Array) -> Array:
        points = chart.points(chart.place(u.reshape(-1, chart.size)).variables)
        return model.quantiles(points, target).reshape(*u.shape[:-1], 1)

    density = partial(_log_density, chart, prior)
    effort = _affordable(_effort(chart, care), chart.evidence.width)
    if care is not ALONE and (guess := chart.guess(prior.likely_shapes(chart))):
        sampler = ImportanceSampler(density, guess.widened(1.5), seed, flood, effort)
        moved = sampler.moved(guess, 2 ** (5 + chart.size))
        if moved and (draws := sampler.run(moved)[0]).sound:
            return draws
        # Such a posterior is plain enough to draw without tempering, unless it has collapsed.
        effort = effort._replace(may_temper=False)
    starts = chart.starts()
    if (first := proposal_at_modes(density, starts if care is ALONE else starts[::3])) is None:
        raise no_posterior(model)
    guard = first.widened(1.5)
    if two:
        guard = first.mixed(_across_the_prior(chart, first), 0.7)
        first = first.mixed(guard, 0.5)
    return ImportanceSampler(density, guard, seed, flood, effort).best_draws(first)


def _effort(chart: Chart, care: Care) -> Effort:
    if care is None:
        return _EFFORTS_ALONE[chart.model.family.nested is not None]
    fewest = int(_DRAWS_AT_FIRST[min(chart.size, 4)] * 2 ** round(np.log2(max(5 * care, 0.5))))
    return Effort(
        fewest,
        # A family that would need more is so vague that it gets little weight.
        most_draws=min(4 * fewest, 16_384) if chart.size <= 4 else 16_384,
        tries=3,
        may_temper=care > ROUGH,
        components=4 if chart.size <= 5 else 10,
        precise=care > ROUGH,
        share=care,
        stretch=1.25,
    )


def _affordable(effort: Effort, terms: int) -> Effort:
    most = min(effort.most_draws, max(2 ** int(np.log2(_MOST_TERMS / terms)), 4096))
    return effort._replace(
        fewest_draws=min(effort.fewest_draws, most),
        most_draws=most,
        may_temper=effort.may_temper and terms <= _MOST_TERMS_TO_TEMPER,
    )


def _posterior(chart: Chart, prior: Prior, seed: int, care: Care) -> Posterior:
    draws = _draws(chart, prior, seed, care)
    if not draws.effective > 0:
        raise no_posterior(chart.model)
    kept = np.flatnonzero(draws.weights > 1e-12)
    weights = draws.weights[kept]
    if care and draws.yardsticks is not None:
        # Sampling needs many draws for each that counts, and reading floods from them does not.
        most = len(draws.weights) // _DRAWS_FOR_ONE_KEPT[min(chart.size, 4)]
        if len(kept) > most:
            rows, weights = thinned(draws.yardsticks[kept], weights, most)
            kept = kept[rows]
    placed = chart.place(draws.points[kept])
    return Posterior(
        chart.model,
        chart.points(placed.variables),
        weights,
        chart,
        draws,
        placed.variables,
        placed.unknowns,
        draws.log_mass,
        float(weights @ (placed.scale_room < 1)),
    )


def _across_the_prior(chart: Chart, modes: Proposal) -> Proposal:
    """Shapes as the default prior has them, for second components that the record hardly shows."""
    centres, roots = modes.centres.copy(), 1.5 * modes.roots
    for index, shape in chart.shapes.items():
        centres[:, index] = out_of_range(np.array(shape.mean), *shape.range)
        roots[:, index, :] = roots[:, :, index] = 0.0
        roots[:, index, index] = 1.3 * shape.sd
    return Proposal(modes.shares, centres, roots)


def no_posterior(model: Model) -> AnalysisError:
    message = (
        f"The posterior of the {model.family.name} could not be drawn. That happens when a narrow "
        "prior, bounds or thresholds contradict the exact flows, and when many flows are equal. "
        "Check those, widen the prior, or choose a family with fewer parameters."
    )
    return AnalysisError("sampler_failed", message, "distribution")
