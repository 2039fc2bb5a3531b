"""A record whose evidence may be uncertain, as a likelihood of many draws at once.

What several years share (a rating's error, a threshold, the start of a period) is an `Unknown`,
which is drawn with the parameters. An error on one flow is integrated out.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.bayes.flow_errors import cells_of, log_sd
from riada.frequency.bayes.ranges import into_range
from riada.frequency.estimation.likelihood import Likelihood
from riada.frequency.model import Model
from riada.frequency.record import Period, ThresholdPeriod, YearTable
from riada.frequency.sample import Sample, Terms, sample_of


class RatingError(NamedTuple):
    start: int
    end: int
    error: float


class Unknown(NamedTuple):
    """It is `centre` + `unit` v, with v between `low` and `high`.

    v is standard normal, but uniform for a start. A rating's value is ln of its multiplier.
    """

    kind: Literal["multiplier", "threshold", "start"]
    of: RatingError | ThresholdPeriod
    centre: float
    unit: float
    low: float = -np.inf
    high: float = np.inf


class Evidence:
    def __init__(
        self, table: YearTable, periods: Sequence[Period] = (), ratings: Sequence[RatingError] = ()
    ) -> None:
        self.table, self.sample = table, sample_of([table])
        self._terms = _weighted(self.sample, table)
        self.blurred = table.exact & (table.error > 0)
        self.unknowns = [
            Unknown("multiplier", r, 0.0, float(log_sd(np.array(r.error)))) for r in ratings
        ]
        #: For each row, the index of its rating's unknown, or -1.
        self._rating = _rating_of_rows(table, periods, ratings)
        #: The threshold that a row's flood is known to have passed, or 0.
        self._passed = np.zeros(len(table.years))
        for period in sorted(p for p in periods if isinstance(p, ThresholdPeriod)):
            self._passed[self._noted(period)] = period.threshold
            self.unknowns += self._unknowns_of(period)
        if self.blurred.any():
            rows = np.flatnonzero(self.blurred)
            alike = [self._rating, np.where(self._passed > 0, table.period, np.inf)]
            groups = np.column_stack([*alike, table.covariates])[rows]
            self._cells = cells_of(table.lower[rows], table.error[rows], groups)
            self._edge_rows = rows[self._cells.floods]

    @property
    def certain(self) -> bool:
        return not self.unknowns and not self.blurred.any()

    @property
    def width(self) -> int:
        """How many terms one draw costs."""
        if self.certain:
            return self._terms.width
        return int((~self.blurred).sum()) + (len(self._edge_rows) if self.blurred.any() else 0)

    def _noted(self, period: ThresholdPeriod) -> Array:
        """The rows that are known because they passed the period's threshold."""
        return np.asarray(
            (self.table.period == period.start) & (self.table.lower >= period.threshold)
        )

    def _unknowns_of(self, period: ThresholdPeriod) -> list[Unknown]:
        unknowns = []
        if sd := period.threshold_sd:
            # A flood that was noted shows that the threshold was no higher.
            highest = self.table.upper[self._noted(period) & ~self.blurred].min(initial=np.inf)
            ends = (-period.threshold / sd, (highest - period.threshold) / sd)
            unknowns.append(Unknown("threshold", period, period.threshold, sd, *ends))
        if years := period.possible_earlier_years:
            unknowns.append(Unknown("start", period, period.start, -years, 0.0, 1.0))
        return unknowns

    def place(self, u: Array) -> tuple[Array, Array]:
        """The unknowns at free coordinates (draws, unknowns), and ln of their prior density."""
        values, density = np.empty(u.shape), np.zeros(len(u))
        for index, unknown in enumerate(self.unknowns):
            v, log_slope = into_range(u[:, index], unknown.low, unknown.high)
            values[:, index] = unknown.centre + unknown.unit * v
            density += log_slope if unknown.kind == "start" else log_slope - v * v / 2
        return values, density

    def typical_multiplier(self, unknowns: Array) -> Array:
        """The geometric mean of the measured floods' rating multipliers (draws, 1)."""
        rating = self._rating[self.table.exact]
        shares = np.bincount(rating[rating >= 0], minlength=len(self.unknowns)) / len(rating)
        return np.asarray(np.exp(unknowns @ shares)[:, None])

    def log_likelihood(self, model: Model, points: Array, unknowns: Array) -> Array:
        if self.certain:
            return Likelihood(model, self._terms).values(points)
        table = self.table
        lower, upper, passed = (
            np.tile(column, (len(points), 1)) for column in (table.lower, table.upper, self._passed)
        )
        stretch, total = np.ones(lower.shape), np.zeros(len(points))
        thresholds: dict[int, Array] = {}
        for index, (kind, of, *_) in enumerate(self.unknowns):
            value = unknowns[:, index, None]
            if isinstance(of, RatingError):
                stretch[:, self._rating == index] = np.exp(value)
            elif kind == "threshold":
                thresholds[of.start] = value
                noted, own = self._noted(of), table.period == of.start
                passed[:, noted] = value
                upper[:, own & np.isinf(table.lower) & (table.upper == of.threshold)] = value
                lower[:, noted] = np.maximum(table.lower[noted], value)
                lower[:, noted & (table.lower == of.threshold)] = value
            else:
                threshold = thresholds.get(of.start, np.full(value.shape, of.threshold))
                shared = self._rating[table.period == of.start]
                if shared.min() == shared.max():
                    threshold = threshold * stretch[:, table.period == of.start][:, :1]
                total += self._earlier_years(model, points, of, threshold, of.start - value[:, 0])
        lower, upper, passed = lower * stretch, upper * stretch, passed * stretch
        exact, below = table.exact & ~self.blurred, np.isinf(table.lower)
        weights = np.where(exact, table.floods, table.years)
        measured, quiet, bounded = (
            Terms(lower[:, rows], upper[:, rows], weights[None, rows], table.covariates[rows])
            for rows in (exact, below, ~table.exact & ~below)
        )
        peaks = None if self.sample.peaks is None else table.peak[None, exact]
        total += Likelihood(model, Sample(measured, quiet, bounded, peaks)).values(points)
        # The density is of the flow as recorded.
        total += np.log(stretch[:, exact]).sum(axis=1)
        if self.blurred.any():
            rows = self._edge_rows
            edges = np.maximum(self._cells.edges * stretch[:, rows], passed[:, rows])
            log_cdf = model.family.log_cdf(edges, model.local(points, table.covariates[rows]))
            total += self._cells.log_likelihood(log_cdf, table.floods[self.blurred])
        return total

    def _earlier_years(
        self, model: Model, points: Array, period: ThresholdPeriod, threshold: Array, years: Array
    ) -> Array:
        """They stayed below the threshold, and give undated floods more years to fall in."""
        table = self.table
        free = table.years[(table.period == period.start) & np.isnan(table.year)].sum() + years
        ways = special.gammaln(free + 1) - special.gammaln(free + 1 - period.undated_exceedances)
        log_cdf = model.family.log_cdf(threshold, model.local(points, np.empty((1, 0))))
        return np.asarray(ways + years * log_cdf[:, 0])


def _weighted(sample: Sample, table: YearTable) -> Sample:
    """Each exact flow weighs as much as its row does, and equal ones are one term."""
    flows, weights, covariates = sample.values[0], table.floods[table.exact], table.covariates
    if sample.peaks is None and sample.populations is None and not covariates.size:
        flows, place = np.unique(flows, return_inverse=True)
        weights, covariates = np.bincount(place, weights), np.empty((len(flows), 0))
    else:
        covariates = sample.exact.covariates
    return replace(sample, exact=Terms(flows[None], flows[None], weights[None], covariates))


def _rating_of_rows(
    table: YearTable, periods: Sequence[Period], ratings: Sequence[RatingError]
) -> Array:
    """A rating covers its dated years, and all that is known of a period that lies within it."""
    rating = np.full(len(table.years), -1)
    for index, (start, end, _) in enumerate(ratings):
        within = [period.start for period in periods if start <= period.start and period.end <= end]
        rating[((table.year >= start) & (table.year <= end)) | np.isin(table.period, within)] = (
            index
        )
    return np.where(table.peak, -1, rating)
