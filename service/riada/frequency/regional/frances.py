"""The regional TCEV of Francés (1995, section 5.8): standardize each site, then pool."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.distributions.gumbel import GUMBEL
from riada.frequency.estimation.maximum_likelihood import maximum_likelihood
from riada.frequency.model import Model
from riada.frequency.record import YearTable, join_tables
from riada.frequency.regional.skew_test import skew_test
from riada.frequency.sample import design_of, sample_of
from riada.frequency.uncertainty.delta import invert_information
from riada.frequency.uncertainty.information import expected_information


@dataclass(frozen=True)
class Standardization:
    """The Gumbel of each site's ordinary floods: points (sites, 2), NaN where none fits."""

    points: Array
    covariance: Array
    outlier_counts: list[int]


def ordinary_floods(table: YearTable) -> tuple[YearTable, int]:
    """The systematic years without the floods that the skew test finds extraordinary."""
    gauged = table.systematic()
    measured = np.flatnonzero(gauged.exact | (gauged.upper == 0))
    measured = measured[np.argsort(gauged.upper[measured], kind="stable")]
    outliers = len(skew_test(gauged.upper[measured]).outliers)
    ordinary = measured[: len(measured) - outliers]
    keep = gauged.lower <= gauged.upper[ordinary[-1]] if outliers else gauged.years > 0
    keep[measured[len(ordinary) :]] = False
    return gauged.select(keep), outliers


def standardize(tables: Sequence[YearTable]) -> Standardization:
    ordinary, counts = zip(*map(ordinary_floods, tables), strict=True)
    model = Model(GUMBEL)
    points = maximum_likelihood(model, sample_of(ordinary)).points
    information = expected_information(model, points, [design_of(table) for table in ordinary])
    covariance = invert_information(information, np.ones(points.shape, dtype=bool))
    return Standardization(points, covariance, list(counts))


def pool(tables: Sequence[YearTable], site_points: Array) -> YearTable:
    """All the sites' years as y = θx - ln λ, outliers and thresholds too."""
    return join_tables(
        [
            table.rescaled(location, np.exp(log_scale))
            for table, (location, log_scale) in zip(tables, site_points, strict=True)
        ]
    )


def localize(regional: Array, site_points: Array) -> Array:
    """A TCEV of y as each site's TCEV of x (sites, 4)."""
    local = np.tile(regional, (len(site_points), 1))
    local[:, 0] = site_points[:, 0] + np.exp(site_points[:, 1]) * regional[0]
    local[:, 1] += site_points[:, 1]
    return local


def site_variances(growth: Array, growth_variance: Array, sites: Standardization) -> Array:
    """Var(x_T) = Var(y_T) / θ² plus what the site's own Gumbel adds (sites, return periods)."""
    scale = np.exp(sites.points[:, 1:])
    slopes = np.stack(np.broadcast_arrays(1.0, scale * growth), axis=-1)
    return np.asarray(scale**2 * growth_variance + np.vecdot(slopes @ sites.covariance, slopes))
