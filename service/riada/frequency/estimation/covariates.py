"""Fits in which the location, and the logarithm of the scale, are linear in covariates."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import linalg

from riada.frequency.arrays import Array, quietly
from riada.frequency.estimation.maximum_likelihood import Maxima, maximum_likelihood
from riada.frequency.model import Model, Trend
from riada.frequency.sample import Sample

#: An abrupt edge that moves with covariates is no box, so it is approached through softer ones.
SOFTNESS = (0.3, 0.03, 3e-3, 3e-4, 3e-5)


class Regression(NamedTuple):
    """The intercept comes first."""

    coefficients: Array
    covariance: Array
    r_squared: Array
    degrees_of_freedom: Array


@quietly
def regress(values: Array, columns: Array) -> Regression:
    """Least squares of each row of values, padded with NaN, on the columns (terms, n)."""
    present = ~np.isnan(values)
    design = np.hstack([np.ones((len(columns), 1)), columns]) * present[..., None]
    known = np.nan_to_num(values)
    inverse = np.linalg.pinv(design.mT @ design, hermitian=True)
    coefficients = np.vecdot(inverse, np.vecdot(design.mT, known[:, None])[:, None])
    residual = ((known - np.vecdot(design, coefficients[:, None])) ** 2).sum(axis=1)
    freedom = present.sum(axis=1) - design.shape[-1]
    total = np.nanvar(values, axis=1) * present.sum(axis=1)
    return Regression(
        coefficients, inverse * (residual / freedom)[:, None, None], 1 - residual / total, freedom
    )


def whitened_trend(names: Sequence[str], moves: Sequence[int], raw: Array) -> Trend | None:
    """None if the columns (years, n) of one parameter are constant or collinear."""
    centre = raw.mean(axis=0)
    blocks = []
    for moved in dict.fromkeys(moves):
        own = np.array(moves) == moved
        spread = raw[:, own].std(axis=0)
        if not (spread > 1e-12 * np.abs(centre[own])).all():
            return None
        triangle = np.linalg.qr((raw - centre)[:, own] / spread / np.sqrt(len(raw)), mode="r")
        if np.abs(np.diag(triangle)).min() < 1e-8:
            return None
        blocks.append(np.linalg.inv(triangle) / spread[:, None])
    return Trend(tuple(names), tuple(moves), centre, linalg.block_diag(*blocks))


@quietly
def fit_with_trend(model: Model, sample: Sample) -> tuple[Maxima, Maxima]:
    """The fit with covariates, and the stationary one that it must improve on."""
    family = model.family
    stationary = maximum_likelihood(Model(family), sample)
    own = [family.starts(sample), family.more_starts(sample)]
    starts = [stationary.points[:, None], *(start for start in own if start is not None)]
    points = model.extended(np.concatenate(starts, axis=1))
    if not family.edge_coordinates:
        return maximum_likelihood(model, sample, points), stationary
    for softness in SOFTNESS:
        maxima = maximum_likelihood(
            replace(model, family=family.softened(softness)), sample, points
        )
        points = maxima.points[:, None]
    return maxima, stationary
