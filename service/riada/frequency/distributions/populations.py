"""Floods of several causes, which compete for each year's maximum (Waylen and Woo, 1982).

F = Π Fj. A maximum of cause j has the density fj Π Fk over the other causes k, and one whose cause
is not known has the sum of those.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, aep_of_variate, gumbel_variate
from riada.frequency.derivatives import Jet, hessian_index, pairs
from riada.frequency.distributions.family import Coordinates, Family, cdf_jet
from riada.frequency.record import UNLABELLED
from riada.frequency.sample import Sample, exact_terms

_BEND_VARIATES = np.array([-1.0, 0.5, 2, 4, 6.5, 10, 15])
_MOST_STEPS = 100
# The shares of the largest and of the smallest unlabelled floods that one population starts with.
_SPLITS = ((0.01, 0.0), (0.15, 0.0), (0.4, 0.0), (0.05, 0.5), (0.01, 0.7))


@dataclass(unsafe_hash=True)
class Populations(Family):
    """The coordinates of `part`, once for each of `labels`.

    One further coordinate, which `Model.local` adds, makes `log_cdf` and `quantile` those of the
    population that it numbers, alone.
    """

    part: Family
    labels: tuple[str, ...]

    def __post_init__(self) -> None:
        part = self.part
        self.name, self.title, self.formula = part.name, part.title, part.formula
        self.positive = part.positive
        self.parameter_names = self._each(part.parameter_names)
        self.scale_coordinates = tuple(
            own.start + index for own in self.slices for index in part.scale_coordinates
        )

    def _each(self, names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(f"{label}.{name}" for label in self.labels for name in names)

    @property
    def coordinate_names(self) -> tuple[str, ...]:
        return self._each(self.part.coordinate_names)

    @property
    def slices(self) -> list[slice]:
        """Each population's coordinates."""
        size = self.part.size
        return [slice(start, start + size) for start in range(0, size * len(self.labels), size)]

    def _log_cdfs(self, x: Array, p: Coordinates) -> list[Array]:
        return [self.part.log_cdf(x, p[own]) for own in self.slices]

    def _alone(self, each: list[Array], combined: Array, p: Coordinates) -> Array:
        for index, own in enumerate(each if len(p) > self.size else ()):
            combined = np.where(p[self.size] == index, own, combined)
        return combined

    def log_cdf(self, x: Array, p: Coordinates) -> Array:
        each = self._log_cdfs(x, p)
        return self._alone(each, np.sum(each, axis=0), p)

    def _log_pdfs_by_cause(self, x: Array, p: Coordinates) -> Array:
        """ln(fj Π Fk), with j on the first axis."""
        below = self._log_cdfs(x, p)
        densities = (self.part.log_pdf(x, p[own]) for own in self.slices)
        return np.array([own + sum(below[:j] + below[j + 1 :]) for j, own in enumerate(densities)])

    def cause_shares(self, x: Array, p: Coordinates) -> Array:
        """The chance that a flood of this size has each cause, on the first axis."""
        return np.asarray(np.nan_to_num(special.softmax(self._log_pdfs_by_cause(x, p), axis=0)))

    def log_pdf(self, x: Array, p: Coordinates, causes: Array | int = UNLABELLED) -> Array:
        possible = _possible(self._log_pdfs_by_cause(x, p), causes)
        if np.all(causes != UNLABELLED):
            return np.asarray(possible.max(axis=0))
        return np.asarray(np.logaddexp.reduce(possible, axis=0))

    def _joined(self, jets: list[Array]) -> Array:
        """The jet of a sum of terms, each in one population's coordinates."""
        joined = np.zeros((1 + self.size + len(pairs(self.size)[0]), *jets[0].shape[1:]))
        for index, jet in enumerate(jets):
            joined[_places(self.part.size, len(jets), index)] += jet
        return joined

    def log_cdf_jet(self, x: Array, p: Coordinates) -> Jet:
        return list(self._joined([cdf_jet(self.part, x, p[own]) for own in self.slices]))

    def log_pdf_jet(self, x: Array, p: Coordinates, causes: Array | int = UNLABELLED) -> Jet:
        """With the causes' shares wj: the slope is Σ wj gj, the bend Σ wj (Hj + gj gj') - gg'."""
        below = [cdf_jet(self.part, x, p[own]) for own in self.slices]
        by_cause = []
        for index, own in enumerate(self.slices):
            density = np.array(self.part.log_pdf_jet(x, p[own]))
            # Outside a population's support its derivatives are not numbers.
            density[0] = np.where(np.isfinite(density).all(axis=0), density[0], -np.inf)
            by_cause.append(self._joined([*below[:index], density, *below[index + 1 :]]))
        values = _possible(np.array([jet[0] for jet in by_cause]), causes)
        value = np.logaddexp.reduce(values, axis=0)
        shares = np.exp(values - value)
        by_cause = [np.where(w > 0, jet, 0.0) for w, jet in zip(shares, by_cause, strict=True)]
        mean = np.sum([w * jet for w, jet in zip(shares, by_cause, strict=True)], axis=0)
        if np.any(causes == UNLABELLED):
            (rows, columns), slopes = pairs(self.size), slice(1, 1 + self.size)
            for share, jet in zip(shares, by_cause, strict=True):
                apart = jet[slopes] - mean[slopes]
                mean[slopes.stop :] += share * apart[rows] * apart[columns]
        return [value, *mean[1:]]

    def quantile(self, aep: Array, p: Coordinates) -> Array:
        """No population passes it at more than the whole rate -ln F, nor all at under a share."""
        variate = gumbel_variate(aep)
        shared = aep_of_variate(variate + np.log(len(self.labels)))
        each = [self.part.quantile(aep, p[own]) for own in self.slices]
        low = np.max(each, axis=0)
        high = np.max([self.part.quantile(shared, p[own]) for own in self.slices], axis=0)
        return self._alone(each, self._root(variate, low, high, p), p)

    def _root(self, variate: Array, low: Array, high: Array, p: Coordinates) -> Array:
        """Newton's method on the Gumbel variate, with bisection where a step leaves the bracket."""
        x, close = low, 1e-10 * (high - low) + 1e-15 * np.abs(high)
        for _ in range(_MOST_STEPS):
            below = self._log_cdfs(x, p)
            rate = -np.sum(below, axis=0)
            slope = sum(
                np.exp(self.part.log_pdf(x, p[own]) - log_cdf)
                for own, log_cdf in zip(self.slices, below, strict=True)
            )
            short = variate + np.log(rate)
            low, high = np.where(short > 0, x, low), np.where(short > 0, high, x)
            ahead = x + short * rate / slope
            inside = (ahead >= low - close) & (ahead <= high + close)
            x, last = np.where(inside, ahead, (low + high) / 2), x
            if not (np.abs(x - last) > close).any():
                break
        return x

    def parameters(self, p: Coordinates) -> list[Array]:
        return [value for own in self.slices for value in self.part.parameters(p[own])]

    def locate(self, parameters: list[Array]) -> Coordinates:
        return [value for own in self.slices for value in self.part.locate(parameters[own])]

    def _starts_from(self, sample: Sample, floods: Array) -> Array:
        """As if these floods were all, above an end that lies under the rest."""
        lowest = sample.lowest_flow[:, None]
        below = sample.below._replace(lower=lowest, upper=lowest, weights=np.ones(lowest.shape))
        exact = exact_terms(sample.values, floods, sample.exact.covariates)
        return self.part.starts(replace(sample, exact=exact, below=below))

    def _shares(self, sample: Sample) -> Iterator[list[Array]]:
        """Ways to share out the floods. Each gives the unlabelled ones to all, or splits them.

        The likelihood may have a maximum for each population that could own the largest.
        """
        present = sample.exact.weights > 0
        causes = UNLABELLED if sample.populations is None else sample.populations
        labelled = [present & (causes == index) for index in range(len(self.labels))]
        unknown = present & (causes == UNLABELLED)
        yield [own | unknown for own in labelled]
        if not unknown.any():
            return
        rank = np.where(unknown, -sample.values, np.inf).argsort(axis=1).argsort(axis=1)
        count = unknown.sum(axis=1, keepdims=True)
        for large, small in _SPLITS:
            taken = unknown & ((rank < np.ceil(large * count)) | (rank >= (1 - small) * count))
            for taker in labelled:
                yield [own | (taken if own is taker else unknown & ~taken) for own in labelled]

    def starts(self, sample: Sample) -> Array:
        """Each population from its share of the floods, and then all alike."""
        apart = [
            np.concatenate([self._starts_from(sample, own) for own in share], axis=-1)
            for share in self._shares(sample)
        ]
        return np.concatenate([*apart, np.tile(self.part.starts(sample), len(self.labels))], axis=1)

    def more_starts(self, sample: Sample) -> Array | None:
        more = self.part.more_starts(sample)
        return None if more is None else np.tile(more, len(self.labels))

    def bounds(self, sample: Sample) -> tuple[Array, Array]:
        lower, upper = self.part.bounds(sample)
        return np.tile(lower, len(self.labels)), np.tile(upper, len(self.labels))

    def scales(self, p: Coordinates) -> list[Array | float]:
        return [scale for own in self.slices for scale in self.part.scales(p[own])]

    def regular(self, p: Coordinates) -> Array:
        return np.asarray(np.all([self.part.regular(p[own]) for own in self.slices], axis=0))

    def bends(self, p: Coordinates) -> Array:
        aep = aep_of_variate(_BEND_VARIATES)
        return np.hstack([self.part.quantile(aep, p[own]) for own in self.slices])


def _possible(by_cause: Array, causes: Array | int) -> Array:
    """Minus infinity for the causes that a flood is known not to have."""
    each = np.arange(len(by_cause)).reshape(-1, *[1] * (by_cause.ndim - 1))
    return np.where((causes == each) | (causes == UNLABELLED), by_cause, -np.inf)


@cache
def _places(size: int, count: int, index: int) -> Array:
    """Where the entries of one population's jet stand in the jet of them all."""
    first, (rows, columns) = index * size, pairs(size)
    bends = hessian_index(size * count)[first + rows, first + columns]
    return np.asarray(np.r_[0, 1 + first + np.arange(size), bends])
