"""Posteriors by brute force on a grid, with none of the product's code."""

import numpy as np
import pytest
from scipy import optimize, special


def axes(*ranges):
    """The centres of the cells of each (low, high, count), ready to broadcast."""
    centres = [low + (high - low) * (np.arange(n) + 0.5) / n for low, high, n in ranges]
    return np.meshgrid(*centres, indexing="ij", sparse=True)


def cell_volume(*ranges):
    return np.prod([(high - low) / n for low, high, n in ranges])


def percentiles(values, weights, levels=(0.5, 0.025, 0.975)):
    values, weights = (part.ravel() for part in np.broadcast_arrays(values, weights))
    distinct, group = np.unique(values, return_inverse=True)
    mass = np.bincount(group, weights) / weights.sum()
    return np.interp(levels, mass.cumsum() - mass / 2, distinct)


class Grid:
    """`cdf` takes a flow and the `parameters`. Cells with next to no mass are dropped."""

    def __init__(self, log_density, cdf, *parameters):
        log_density = np.nan_to_num(log_density, nan=-np.inf, neginf=-np.inf)
        self.log_sum = special.logsumexp(log_density)
        self.all_weights = np.exp(log_density - self.log_sum)
        kept = self.all_weights > 1e-5 / log_density.size
        self.weights = self.all_weights[kept]
        self.parameters = [np.broadcast_to(p, kept.shape)[kept] for p in parameters]
        self.cdf = lambda x: cdf(x, *self.parameters)

    def floods(self, return_period):
        low, high = np.full(len(self.weights), -8.0), np.full(len(self.weights), 25.0)
        for _ in range(24):
            middle = (low + high) / 2
            above = self.cdf(np.exp(middle)) > 1 - 1 / return_period
            low, high = np.where(above, low, middle), np.where(above, middle, high)
        return np.exp(low)


def summary(grids, return_period, shares=(1.0,)):
    """The predictive flood, the median and the 95% limits, of one grid or a mixture."""
    grids = grids if isinstance(grids, list) else [grids]
    weights = np.concatenate([g.weights * share for g, share in zip(grids, shares, strict=True)])

    def surplus(x):
        return weights @ (1 - np.concatenate([g.cdf(x) for g in grids])) - 1 / return_period

    floods = np.concatenate([g.floods(return_period) for g in grids])
    return [optimize.brentq(surplus, floods.min(), floods.max()), *percentiles(floods, weights)]


def assert_agrees(row, expected):
    """Within what two seeds may differ by: 1% in the flood, and 3% in its limits."""
    assert [row.value, row.median] == pytest.approx(expected[:2], rel=0.01)
    assert [row.lower, row.upper] == pytest.approx(expected[2:], rel=0.03)


def gumbel_cdf(x, location, scale):
    return np.exp(-np.exp(-(x - location) / scale))


def gumbel_log_pdf(x, location, scale):
    z = (x - location) / scale
    return -z - np.exp(-z) - np.log(scale)
