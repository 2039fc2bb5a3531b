"""The one log-likelihood, for every family and every kind of datum.

An exact value adds ln f(x), a year below a bound ln F(u), and any other ln(F(u) - F(l)), where u
may be infinite. Peaks over u in t years add t ln F(u), and each peak ln f(x) - ln F(x): they are a
Poisson process that passes x at the rate -ln F(x) a year. Combinatorial constants are left out.
"""

from dataclasses import dataclass

import numpy as np

from riada.frequency.arrays import Array, blocks, log1mexp, quietly
from riada.frequency.derivatives import Taylor, hessian_index, pairs, to_taylor
from riada.frequency.distributions.family import Coordinates, Family, cdf_jet
from riada.frequency.distributions.populations import Populations
from riada.frequency.model import Model
from riada.frequency.sample import Sample, Terms

# Rows are evaluated in blocks of about this many terms, so that temporaries stay in the CPU cache.
_BLOCK_TERMS = 12_000


def between_jet(family: Family, lower: Array, upper: Array, p: Coordinates) -> Array:
    """The stacked jet of ln(F(u) - F(l)) = ln F(u) + ln(1 - e^d), with d = ln F(l) - ln F(u)."""
    size = family.free
    top: Array | float = cdf_jet(family, upper, p) if np.isfinite(upper).any() else 0.0
    gap = cdf_jet(family, lower, p) - top
    odds = 1 / np.expm1(-gap[0])
    jet = -odds * gap
    jet[0] = log1mexp(gap[0])
    rows, columns = pairs(size)
    jet[1 + size :] += jet[1 + rows] * gap[1 + columns] * (1 + odds)
    return np.asarray(jet + top)


@dataclass(frozen=True)
class Likelihood:
    """Problem i of a batch reads row `owners[i]` of the sample; without `owners`, row i."""

    model: Model
    sample: Sample
    owners: Array | None = None

    @quietly
    def values(self, points: Array) -> Array:
        """The log-likelihood at one point for each row of the sample."""
        family, sample = self.model.family, self.sample
        exact, below, between = sample.exact, sample.below, sample.between

        def log_cdf(x: Array, terms: Terms) -> Array:
            return np.where(
                x == np.inf, 0.0, family.log_cdf(x, self.model.local(points, terms.covariates))
            )

        p = self.model.local(points, exact.covariates)
        if isinstance(family, Populations) and sample.populations is not None:
            density = family.log_pdf(exact.upper, p, sample.populations)
        else:
            density = family.log_pdf(exact.upper, p)
        if sample.peaks is not None:
            density = density - np.where(sample.peaks, family.log_cdf(exact.upper, p), 0.0)
        total = _weigh(density, exact)
        if below.weights.size:
            total = total + _weigh(log_cdf(below.upper, below), below)
        if between.weights.size:
            top = log_cdf(between.upper, between)
            total = total + _weigh(top + log1mexp(log_cdf(between.lower, between) - top), between)
        return np.where(np.isnan(total), -np.inf, total)

    def __call__(self, points: Array, problems: Array) -> Taylor:
        rows = problems if self.owners is None else self.owners[problems]
        parts = blocks(max(len(points), 1), _BLOCK_TERMS // self.sample.width)
        each = [self._evaluate(points[part], rows[part]) for part in parts]
        return Taylor(*map(np.concatenate, zip(*each, strict=True)))

    def _evaluate(self, points: Array, rows: Array) -> Taylor:
        model, family = self.model, self.model.family
        sample = self.sample if self.sample.rows == 1 else self.sample.take(rows)
        exact, below, between = sample.exact, sample.below, sample.between
        p = model.local(points, exact.covariates)
        if sample.populations is not None and isinstance(family, Populations):
            density = family.log_pdf_jet(exact.upper, p, sample.populations)
        else:
            density = family.log_pdf_jet(exact.upper, p)
        parts = [(np.array(density), exact)]
        if sample.peaks is not None:
            parts.append((-cdf_jet(family, exact.upper, p), exact._replace(weights=sample.peaks)))
        if below.weights.size:
            p = model.local(points, below.covariates)
            parts.append((cdf_jet(family, below.upper, p), below))
        if between.weights.size:
            p = model.local(points, between.covariates)
            parts.append((between_jet(family, between.lower, between.upper, p), between))
        if model.trend.moves:
            return self._through_covariates(parts)
        total = np.sum([_weigh(jet, terms) for jet, terms in parts], axis=0)
        value, gradient, hessian = to_taylor(total, family.free)
        if held := family.held:
            gradient = np.pad(gradient, ((0, 0), (0, held)))
            hessian = np.pad(hessian, ((0, 0), (0, held), (0, held)))
        return Taylor(value, gradient, hessian)

    def _through_covariates(self, parts: list[tuple[Array, Terms]]) -> Taylor:
        size = self.model.family.size
        jet = np.concatenate(
            [np.where(terms.weights > 0, part, 0.0) * terms.weights for part, terms in parts], -1
        )
        covariates = np.vstack([terms.covariates for _, terms in parts])
        columns = np.hstack([np.ones((len(covariates), size)), covariates]).T
        moved = np.r_[np.arange(size), self.model.trend.moves]
        bends = jet[hessian_index(size)[np.ix_(moved, moved)]]
        return Taylor(
            jet[0].sum(axis=-1),
            np.vecdot(jet[1 + moved], columns[:, None]).T,
            np.vecdot(bends, (columns[:, None] * columns)[:, :, None]).T,
        )


def _weigh(values: Array, terms: Terms) -> Array:
    return np.asarray(np.vecdot(np.where(terms.weights > 0, values, 0.0), terms.weights))
