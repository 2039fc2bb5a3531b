"""Whether sites belong together, by their L-moments (Hosking and Wallis, 1997, chapters 3 to 5)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, centred_ranks, quietly
from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.family import coordinates
from riada.frequency.estimation.moments import gauged_flows
from riada.frequency.lmoments import sample_lmoments
from riada.frequency.quadrature import whole_curve_nodes
from riada.frequency.record import YearTable
from riada.frequency.regional.kappa import fit_kappa
from riada.frequency.sample import Sample

CANDIDATES = ("glo", "gev", "ln3", "p3", "gpa")
FEWEST_SITES_FOR_DISCORDANCY = 5
FEWEST_COMMON_YEARS = 10


class Heterogeneity(NamedTuple):
    """`dispersion` is V1 to V3, `h` is H1 to H3, and `z` has one value a candidate family."""

    dispersion: Array
    h: Array
    z: dict[str, float]


def site_lmoments(gauged: Sample) -> tuple[Array, Array]:
    """Each row's years, and its (mean, t, t3, t4, t5) on the first axis."""
    ordered = np.sort(gauged_flows(gauged)[0], axis=1)
    moments = sample_lmoments(ordered, 5)
    moments[1] /= moments[0]
    return (~np.isnan(ordered)).sum(axis=1), moments


def regional_average(years: Array, ratios: Array) -> Array:
    """Over the sites, on the last axis, weighted by record length."""
    return np.asarray(ratios @ years / years.sum())


def discordancy(ratios: Array) -> Array:
    """D of each site from its (t, t3, t4), on the first axis. NaN where sites are too few."""
    sites = ratios.shape[1]
    centred = ratios - ratios.mean(axis=1, keepdims=True)
    if sites < FEWEST_SITES_FOR_DISCORDANCY or np.linalg.matrix_rank(centred, tol=1e-9) < 3:
        return np.full(sites, np.nan)
    return np.asarray(
        sites / 3 * (centred * np.linalg.solve(centred @ centred.T, centred)).sum(axis=0)
    )


def critical_discordancy(sites: int) -> float:
    """Their table 3.1: a 10% test for the region as a whole, and 3 from 15 sites on."""
    if sites < FEWEST_SITES_FOR_DISCORDANCY:
        return np.nan
    f = special.fdtri(3, sites - 4, 1 - 0.1 / sites)
    return min(float((sites - 1) * f / (sites - 4 + 3 * f)), 3.0)


def _dispersion(years: Array, ratios: Array) -> Array:
    t, t3, t4 = ratios - regional_average(years, ratios)[..., None]
    first = np.sqrt(regional_average(years, t * t))
    return np.array([first, *(regional_average(years, np.hypot(t3, other)) for other in (t, t4))])


@quietly
def heterogeneity(
    years: Array, ratios: Array, simulations: int, rng: np.random.Generator
) -> Heterogeneity:
    """Set the sites' (t, t3, t4) against homogeneous regions drawn from a kappa distribution."""
    l_cv, t3, t4 = regional_average(years, ratios)
    kappa = fit_kappa(l_cv, t3, t4)
    simulated = np.empty((3, simulations, len(years)))
    for site, length in enumerate(years):
        moments = sample_lmoments(kappa.quantile(np.sort(rng.random((simulations, length)))), 4)
        simulated[:, :, site] = moments[1] / moments[0], moments[2], moments[3]
    observed, expected = _dispersion(years, ratios), _dispersion(years, simulated)
    kurtosis = regional_average(years, simulated[2])
    bias = kurtosis.mean() - t4
    z = {name: (l_kurtosis(name, t3) - t4 + bias) / kurtosis.std(ddof=1) for name in CANDIDATES}
    return Heterogeneity(
        observed, (observed - expected.mean(axis=1)) / expected.std(axis=1, ddof=1), z
    )


def l_kurtosis(name: str, t3: float) -> float:
    family = FAMILIES[name]
    point = family.from_lmoments(np.array([[0.0], [1.0], [t3]]))
    aep, weights = whole_curve_nodes(np.empty((1, 0)))
    # l4 = l2 less the integral of x (P1 - P3), whose weight dies out in a heavy tail.
    kernel = special.eval_sh_legendre(1, 1 - aep) - special.eval_sh_legendre(3, 1 - aep)
    return float(1 - np.sum(weights * kernel * family.quantile(aep, coordinates(point))))


@quietly
def mean_cross_correlation(tables: Sequence[YearTable]) -> tuple[float, int]:
    """The mean correlation of normal scores over pairs of sites with enough common years."""
    series = []
    for table in tables:
        measured = (table.exact | (table.upper == 0)) & ~table.historical & ~np.isnan(table.year)
        ranks = centred_ranks(table.upper[measured])
        series.append((table.year[measured], special.ndtri((1 + ranks / len(ranks)) / 2)))
    calendar, counts = np.unique(np.concatenate([years for years, _ in series]), return_counts=True)
    calendar = calendar[counts > 1]
    scores, present = np.zeros((2, len(tables), len(calendar)))
    for site, (years, values) in enumerate(series):
        shared = np.isin(years, calendar)
        columns = np.searchsorted(calendar, years[shared])
        scores[site, columns], present[site, columns] = values[shared], 1
    common, sums = present @ present.T, scores @ present.T
    spread = scores**2 @ present.T - sums**2 / common
    correlation = (scores @ scores.T - sums * sums.T / common) / np.sqrt(spread * spread.T)
    pairs = correlation[np.triu(common >= FEWEST_COMMON_YEARS, 1) & np.isfinite(correlation)]
    return (float(pairs.mean()) if pairs.size else np.nan), pairs.size
