"""What the likelihood reads (`Sample`), and how such a sample comes about (`Design`)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.record import UNLABELLED, YearTable


class Terms(NamedTuple):
    """Likelihood terms of one kind, (rows, terms). Padding has weight 0.

    `covariates` is (terms, columns), the same for every row.
    """

    lower: Array
    upper: Array
    weights: Array
    covariates: Array

    def take(self, rows: Array | slice) -> "Terms":
        return Terms(self.lower[rows], self.upper[rows], self.weights[rows], self.covariates)


@dataclass(frozen=True)
class Sample:
    """A batch of records. Years with the same bounds are one weighted term.

    `exact` weights are 1, or 0 on padding, which repeats one of the row's own values. Where any
    applies, `peaks` marks the exact values that are peaks over a threshold, whose years are one
    term of `below`, and `populations` numbers each one's cause.
    """

    exact: Terms
    below: Terms
    between: Terms
    peaks: Array | None = None
    populations: Array | None = None

    @property
    def rows(self) -> int:
        return len(self.exact.weights)

    @property
    def width(self) -> int:
        return sum(terms.weights.shape[1] for terms in (self.exact, self.below, self.between))

    @property
    def values(self) -> Array:
        return self.exact.upper

    @property
    def exact_count(self) -> Array:
        return np.asarray(self.exact.weights.sum(axis=1))

    @property
    def total_years(self) -> Array:
        censored = self.below.weights.sum(axis=1) + self.between.weights.sum(axis=1)
        peaks = 0 if self.peaks is None else self.peaks.sum(axis=1)
        return np.asarray(self.exact_count - peaks + censored)

    @property
    def dry_years(self) -> Array:
        return np.asarray((self.below.weights * (self.below.upper <= 0)).sum(axis=1))

    @property
    def largest_flood(self) -> Array:
        bounded = np.where(self.between.weights > 0, self.between.lower, -np.inf)
        return np.asarray(np.hstack([self.values, bounded]).max(axis=1))

    @property
    def lowest_flow(self) -> Array:
        """The lowest flow that some year is known not to have exceeded."""
        return self._lowest_above(-np.inf)

    @property
    def lowest_wet_flow(self) -> Array:
        return self._lowest_above(0.0)

    def _lowest_above(self, floor: float) -> Array:
        kinds = (self.exact, self.below, self.between)
        flows = [np.where((t.weights > 0) & (t.upper > floor), t.upper, np.inf) for t in kinds]
        return np.asarray(np.hstack(flows).min(axis=1, initial=np.inf))

    def take(self, rows: Array | slice) -> "Sample":
        marks = (None if own is None else own[rows] for own in (self.peaks, self.populations))
        return Sample(self.exact.take(rows), self.below.take(rows), self.between.take(rows), *marks)

    def sorted_values(self) -> Array:
        """Each row's exact values in rising order, then NaN."""
        return np.sort(np.where(self.exact.weights > 0, self.values, np.nan), axis=1)


def exact_terms(values: Array, present: Array, covariates: Array) -> Terms:
    """Exact values, of which only those marked `present` count."""
    filler = np.where(present, values, -np.inf).max(axis=1, keepdims=True, initial=-np.inf)
    filled = np.where(present, values, filler)
    return Terms(filled, filled, present.astype(float), covariates)


def complete_sample(values: Array) -> Sample:
    """A sample of exact values (rows, years); NaN marks padding."""
    nothing = np.empty((len(values), 0))
    empty = Terms(nothing, nothing, nothing, np.empty((0, 0)))
    return Sample(
        exact_terms(values, ~np.isnan(values), np.empty((values.shape[1], 0))), empty, empty
    )


def sample_of(tables: Sequence[YearTable]) -> Sample:
    """One row a table. Tables with covariates come one at a time."""
    row = np.repeat(np.arange(len(tables)), [len(table.years) for table in tables])
    lower, upper, years, covariates, peak, population = (
        np.concatenate([getattr(table, name) for table in tables])
        for name in ("lower", "upper", "years", "covariates", "peak", "population")
    )
    columns, is_exact, is_below = covariates.shape[1], lower == upper, lower == -np.inf
    years = np.where(peak & is_exact, 1.0, years)

    def gather(keep: Array, merge: bool) -> Terms:
        kept = np.flatnonzero(keep)
        weights = years[kept]
        if merge and kept.size > 1 and not columns:
            key = np.stack([row[kept], lower[kept], upper[kept]])
            first = np.flatnonzero(np.r_[True, (key[:, 1:] != key[:, :-1]).any(axis=0)])
            kept, weights = kept[first], np.add.reduceat(weights, first)
        owner = row[kept]
        place = np.arange(kept.size) - np.searchsorted(owner, owner)
        width = int(place.max(initial=-1)) + 1
        cells = np.zeros((3, len(tables), width))
        cells[:, owner, place] = lower[kept], upper[kept], weights
        return Terms._make([*cells, covariates[kept] if columns else np.empty((width, 0))])

    exact = gather(is_exact, merge=False)
    present = exact.weights > 0

    def marks(column: Array, usual: int) -> Array | None:
        if (column[is_exact] == usual).all():
            return None
        cells = np.full(present.shape, usual, column.dtype)
        cells[present] = column[is_exact]
        return cells

    return Sample(
        exact_terms(exact.upper, present, exact.covariates),
        gather(is_below, merge=True),
        gather(~is_exact & ~is_below, merge=True),
        marks(peak, False),
        marks(population, UNLABELLED),
    )


class PeakDesign(NamedTuple):
    """In so many `years`, every flood over `threshold` was measured."""

    years: float
    threshold: float
    labelled_share: float = 0.0


@dataclass(frozen=True)
class Design:
    """How a record was observed, whatever the floods turned out to be.

    Each block is a number of `years` seen through the same `threshold`, `exact_share` and `ceiling`
    (see `YearTable`); gauged years have a threshold of minus infinity. `largest` lists periods as
    (years, floods known). `labelled` is the chance that a measured flood's cause is known.
    """

    years: Array
    threshold: Array
    exact_share: Array
    ceiling: Array
    covariates: Array
    labelled: Array
    largest: tuple[tuple[int, int], ...] = ()
    peaks: PeakDesign | None = None

    def as_annual_maxima(self) -> "Design":
        """With gauged years in place of the peaks."""
        if self.peaks is None:
            return self
        return Design(
            np.r_[self.years, self.peaks.years],
            np.r_[self.threshold, -np.inf],
            np.r_[self.exact_share, 1.0],
            np.r_[self.ceiling, np.inf],
            np.empty((len(self.years) + 1, 0)),
            np.r_[self.labelled, self.peaks.labelled_share],
            self.largest,
        )


def design_of(table: YearTable) -> Design:
    keep = ~table.ranked & ~table.peak
    keys = np.column_stack([table.threshold, table.exact_share, table.ceiling, table.covariates])
    blocks: dict[tuple[float, ...], float] = {}
    for key, years in zip(map(tuple, keys[keep].tolist()), table.years[keep].tolist(), strict=True):
        blocks[key] = blocks.get(key, 0.0) + years
    cells = np.array(list(blocks)).reshape(-1, keys.shape[1])
    years = np.array(list(blocks.values()))
    peaks, labelled = None, np.zeros(len(years))
    if table.peak.any():
        seen = table.years[table.peak].sum(), table.threshold[table.peak][0]
        peaks = PeakDesign(*seen, _labelled_share(table, table.peak))
    if table.population_names:
        labelled[:] = [_labelled_share(table, keep & (keys == key).all(axis=1)) for key in cells]
    threshold, share, ceiling = cells[:, :3].T
    return Design(years, threshold, share, ceiling, cells[:, 3:], labelled, table.largest, peaks)


def _labelled_share(table: YearTable, rows: Array) -> float:
    labelled = table.population[rows & table.exact] != UNLABELLED
    return float(labelled.mean()) if labelled.size else 0.0


def planned_design(
    blocks: Sequence[tuple[float, float, float]], largest: Sequence[tuple[int, int]] = ()
) -> Design:
    """A design from (years, threshold, exact share) blocks."""
    years, threshold, share = np.array(blocks, dtype=float).reshape(-1, 3).T
    ceiling, covariates = np.full(len(years), np.inf), np.empty((len(years), 0))
    return Design(years, threshold, share, ceiling, covariates, 0 * years, tuple(largest))
