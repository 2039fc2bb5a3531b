"""The posterior of one family, as weighted draws."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.bayes.chart import Chart
from riada.frequency.bayes.forms import NO_SECOND_COMPONENT
from riada.frequency.bayes.prior import Prior
from riada.frequency.bayes.ranges import out_of_range
from riada.frequency.errors import AnalysisError
from riada.frequency.model import Model, Targets
from riada.frequency.sampling.draws import Draws
from riada.frequency.sampling.importance import ImportanceSampler
from riada.frequency.sampling.modes import proposal_at_modes
from riada.frequency.sampling.proposal import Proposal
from riada.frequency.sampling.sampler import best_draws

_MOST_DRAWS = 65_536
_MOST_TERMS = 100_000_000
# Tempering evaluates the likelihood about a million times.
_MOST_TERMS_TO_TEMPER = 600
# Draws are evaluated in blocks of about this many terms, so that temporaries stay in the CPU cache.
_BLOCK_TERMS = 16_000


class _Effort(NamedTuple):
    """The least that is spent, and the flood whose limits decide whether that is enough.

    It is a fixed flood, so that an answer does not depend on what else is asked.
    """

    rounds: int
    draws: int
    return_period: float


_ONE_COMPONENT = _Effort(1, 4096, 100)
# A second component that the record hardly shows holds few draws, yet sets the rare floods.
_TWO_COMPONENTS = _Effort(3, 16_384, 1000)


@dataclass(frozen=True)
class Posterior:
    """Draws of one model. `log_evidence` includes the model's prior probability.

    `near_smallest_scale` is the share of it that lies against the lower bound of the scale.
    """

    chart: Chart
    sampled: Draws
    weights: Array
    points: Array
    variables: Array
    unknowns: Array
    log_evidence: float
    near_smallest_scale: float

    @property
    def model(self) -> Model:
        return self.chart.model


@quietly
def posteriors_of(chart: Chart, prior: Prior, seed: int) -> list[Posterior]:
    """The family's own, then that of its first component alone if the prior allows for it."""
    own = _posterior(chart, prior, seed)
    nested = chart.model.family.nested
    if nested is None or not may_lack_second_component(chart.model, prior):
        return [own]
    simple = _posterior(Chart(Model(nested), chart.evidence), prior, seed)
    return [
        replace(part, log_evidence=part.log_evidence + np.log(chance))
        for part, chance in ((own, 1 - NO_SECOND_COMPONENT), (simple, NO_SECOND_COMPONENT))
    ]


def may_lack_second_component(model: Model, prior: Prior) -> bool:
    """A prior on a parameter is a statement about the two-component curve."""
    return model.family.nested is not None and not prior.flat and not prior.parameters


def log_density(chart: Chart, prior: Prior, u: Array) -> Array:
    """Of the posterior at free points, up to a constant."""
    evidence = chart.evidence
    variables, unknowns, total, scale_room = chart.place(u)
    points = chart.points(variables)
    total += prior.log_density(chart, variables, points)
    step = max(_BLOCK_TERMS // evidence.width, 1)
    for start in range(0, len(u), step):
        rows = slice(start, start + step)
        total[rows] += evidence.log_likelihood(chart.model, points[rows], unknowns[rows])
    return np.where(np.isfinite(total) & (scale_room > 0), total, -np.inf)


def _draws(chart: Chart, prior: Prior, seed: int) -> Draws:
    model = chart.model
    effort = _ONE_COMPONENT if model.family.nested is None else _TWO_COMPONENTS
    target = Targets(np.array([1 / effort.return_period]), np.zeros((1, len(model.trend.moves))))

    def density(u: Array) -> Array:
        return log_density(chart, prior, u)

    def flood(u: Array) -> Array:
        points = chart.points(chart.place(u.reshape(-1, chart.size)).variables)
        return model.quantiles(points, target).reshape(*u.shape[:-1], 1)

    if (first := proposal_at_modes(density, chart.starts())) is None:
        raise no_posterior(model)
    guard = first.widened(1.5)
    if model.family.nested is not None:
        guard = first.mixed(_across_the_prior(chart, first), 0.7)
        first = first.mixed(guard, 0.5)
    affordable = 2 ** int(np.log2(_MOST_TERMS / chart.evidence.width))
    most = int(np.clip(affordable, _ONE_COMPONENT.draws, _MOST_DRAWS))
    sampler = ImportanceSampler(density, guard, seed, flood, min(effort.draws, most), most)
    return best_draws(sampler, first, effort.rounds, chart.evidence.width <= _MOST_TERMS_TO_TEMPER)


def _posterior(chart: Chart, prior: Prior, seed: int) -> Posterior:
    model, draws = chart.model, _draws(chart, prior, seed)
    if not draws.effective > 0:
        raise no_posterior(model)
    kept = draws.weights > 1e-12
    weights, placed = draws.weights[kept], chart.place(draws.points[kept])
    location_unit = chart.log_location_unit(weights[None] @ placed.variables).item()
    return Posterior(
        chart,
        draws,
        weights,
        chart.points(placed.variables),
        placed.variables,
        placed.unknowns,
        draws.log_mass - location_unit * (1 + model.trend.moves.count(0)),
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
