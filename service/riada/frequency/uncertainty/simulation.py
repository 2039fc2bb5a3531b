"""Monte Carlo trials: draw records from a known river, fit them, and compare with the truth."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, quietly
from riada.frequency.distributions.family import coordinates
from riada.frequency.estimation.maximum_likelihood import Maxima, maximum_likelihood
from riada.frequency.estimation.upper_limit import LimitRule, fit_bounded
from riada.frequency.model import Model, Targets
from riada.frequency.sample import Design, Sample
from riada.frequency.uncertainty.bootstrap import bootstrap_points, percentiles
from riada.frequency.uncertainty.delta import invert_information, quantile_variances
from riada.frequency.uncertainty.information import expected_information, observed_information
from riada.frequency.uncertainty.profile import (
    Limits,
    chi_squared_cutoff,
    profile_limits,
    searches_for,
    seeds_of,
)


class Fitted(NamedTuple):
    """The rows of a sample that could be fitted."""

    sample: Sample
    maxima: Maxima
    quantiles: Array


@dataclass(frozen=True)
class Trial:
    """Fits of `model` by maximum likelihood to records observed as `design`."""

    model: Model
    design: Design
    targets: Targets

    def _maxima(self, sample: Sample, limit: LimitRule | None) -> Maxima:
        if limit is None:
            return maximum_likelihood(self.model, sample)
        return fit_bounded(self.model, sample, limit)

    @quietly
    def fit(self, sample: Sample, limit: LimitRule | None = None) -> Fitted:
        maxima = self._maxima(sample, limit)
        quantiles = self.model.quantiles(maxima.points, self.targets)
        rows = np.flatnonzero(np.isfinite(quantiles).all(axis=1))
        return Fitted(sample.take(rows), maxima.take(rows), quantiles[rows])

    @quietly
    def information_limits(self, fitted: Fitted, level: float, observed: bool) -> Limits:
        model, points = self.model, fitted.maxima.points
        information = (
            observed_information(model, points, fitted.sample)
            if observed
            else expected_information(model, points, [self.design] * len(points))
        )
        covariance = invert_information(information, fitted.maxima.varying(model))
        errors = np.sqrt(quantile_variances(model, points, covariance, self.targets))
        reach = special.ndtri((1 + level) / 2) * errors
        reach = np.where(model.family.regular(coordinates(points)), reach, np.nan)
        return Limits(fitted.quantiles - reach, fitted.quantiles + reach)

    @quietly
    def profile_limits(self, fitted: Fitted, level: float) -> Limits:
        sample, maxima, quantiles = fitted
        floors = np.broadcast_to(
            maxima.values[:, None] - chi_squared_cutoff(level), quantiles.shape
        )
        searches = searches_for(self.model, sample, maxima.points, self.targets)
        return profile_limits(searches, seeds_of(self.model, sample, maxima), floors)

    def bootstrap_limits(
        self,
        fitted: Fitted,
        level: float,
        replicates: int,
        rng: np.random.Generator,
        limit_rule: str | None = None,
    ) -> Limits:
        """An upper limit is estimated anew by `limit_rule`, or else kept."""
        lower, upper = np.full((2, *fitted.quantiles.shape), np.nan)
        for row, point in enumerate(fitted.maxima.points):
            limit = (limit_rule or point[-1]) if self.model.family.held else None
            points = bootstrap_points(
                self.model, point, self.design,
                lambda sample, limit=limit: self._maxima(sample, limit).points,  # type: ignore[misc]
                replicates, rng,
            )  # fmt: skip
            if 2 * len(points) >= replicates:
                values = self.model.quantiles(points, self.targets)
                _, lower[row], upper[row] = percentiles(values, level)
        return Limits(lower, upper)
