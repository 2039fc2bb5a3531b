"""New records from a model, observed as a given one was."""

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions.family import coordinates
from riada.frequency.distributions.populations import Populations
from riada.frequency.model import Model
from riada.frequency.quadrature import MOST_PEAKS_A_YEAR
from riada.frequency.record import UNLABELLED
from riada.frequency.sample import Design, Sample, Terms, exact_terms


class _Columns:
    """Collects one kind of term, block by block."""

    def __init__(self, rows: int, covariates: int) -> None:
        nothing = np.empty((rows, 0))
        self.parts = [Terms(nothing, nothing, nothing, np.empty((0, covariates)))]

    def add(self, lower: Array | float, upper: Array | float, weights: Array, at: Array) -> None:
        if weights.any():
            low, high = np.broadcast_to(lower, weights.shape), np.broadcast_to(upper, weights.shape)
            self.parts.append(Terms(low, high, weights, np.tile(at, (weights.shape[1], 1))))

    def joined(self) -> Terms:
        lower, upper, weights, covariates = zip(*self.parts, strict=True)
        return Terms(np.hstack(lower), np.hstack(upper), np.hstack(weights), np.vstack(covariates))


@quietly
def redraw(
    model: Model, point: Array, design: Design, rows: int, rng: np.random.Generator
) -> Sample:
    """Only what would have been seen is drawn, so a long quiet period costs nothing."""
    family = model.family
    exact, below, between = (_Columns(rows, design.covariates.shape[1]) for _ in range(3))
    blocks = (design.years, design.threshold, design.exact_share, design.ceiling, design.covariates)
    labelled: list[float] = []  # For each column of exact values, the chance of a label.

    def measure(flows: Array, present: Array, at: Array, labelled_share: float) -> None:
        exact.add(flows, flows, present, at)
        labelled.extend([labelled_share] * (flows.shape[1] if present.any() else 0))

    for length, threshold, share, ceiling, at, known in zip(*blocks, design.labelled, strict=True):
        years, p = int(length), model.local(point, at)
        chance, beyond = (
            np.exp(family.log_sf(np.array([flow]), p)).item()
            if np.isfinite(flow)
            else float(flow < 0)
            for flow in (threshold, ceiling)
        )
        above = rng.binomial(years, chance, (rows, 1))
        measured = rng.binomial(above, share)
        highest = rng.binomial(above - measured, beyond / chance if chance else 0.0)
        flows = family.quantile(chance * (1 - rng.random((rows, int(measured.max())))), p)
        measure(flows, np.arange(flows.shape[1]) < measured, at, known)
        below.add(-np.inf, threshold, years - above, at)
        between.add(threshold, ceiling, above - measured - highest, at)
        between.add(ceiling, np.inf, highest, at)
    for years, floods in design.largest:
        last = rng.beta(floods, years - floods + 1, (rows, 1))
        aep = last * np.hstack([np.ones((rows, 1)), 1 - rng.random((rows, floods - 1))])
        flows = family.quantile(aep, coordinates(point))
        measure(flows, np.ones(flows.shape), np.empty(0), 0.0)
        below.add(-np.inf, flows[:, :1], np.full((rows, 1), years - floods), np.empty(0))
    annual = len(labelled)
    if design.peaks:
        length, threshold, known = design.peaks
        p = coordinates(point)
        rate = min(-family.log_cdf(np.array([threshold]), p).item(), MOST_PEAKS_A_YEAR)
        count = rng.poisson(length * rate, (rows, 1))
        flows = family.quantile(-np.expm1(-rate * (1 - rng.random((rows, count.max())))), p)
        measure(flows, np.arange(flows.shape[1]) < count, np.empty(0), known)
        below.add(-np.inf, threshold, np.full((rows, 1), length), np.empty(0))
    drawn = exact.joined()
    if not drawn.weights.size:  # Keeps the arrays well formed; no such sample can be fitted.
        blank = np.zeros((rows, 1))
        drawn = Terms(blank, blank, blank, np.zeros((1, design.covariates.shape[1])))
    present, peaks, causes = drawn.weights > 0, None, None
    if design.peaks:
        peaks = present & (np.arange(present.shape[1]) >= annual)
    if isinstance(family, Populations) and labelled:
        shares = family.cause_shares(drawn.upper, coordinates(point))
        causes = (rng.random(present.shape) > shares.cumsum(axis=0)[:-1]).sum(axis=0)
        # Padding repeats a flood, which only its own cause may be able to give.
        causes[(rng.random(present.shape) >= labelled) | ~present] = UNLABELLED
    measured_terms = exact_terms(drawn.upper, present, drawn.covariates)
    return Sample(measured_terms, below.joined(), between.joined(), peaks, causes)
