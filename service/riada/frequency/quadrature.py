"""Expectations over a family, by Gauss-Legendre panels on the Gumbel variate of its CDF.

On that axis every family has the same density, whatever its tails.
"""

import numpy as np

from riada.frequency.arrays import Array, aep_of_variate

LOWEST_VARIATE = -3.4  # F = 1e-13
#: A threshold that is passed more often lies where 1 - F rounds to 1.
MOST_PEAKS_A_YEAR = 25.0
_EDGES = np.array([0, 0.6, 1.2, 1.8, 2.5, 3.2, 4, 5, 6.5, 8.5, 11.5, 15.5, 21.5, 30, 43])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


def probability_nodes(start: Array, bends: Array) -> tuple[Array, Array]:
    """Exceedance probabilities and their weights (rows, nodes) above the variate `start` (rows, 1).

    `bends` (rows, n) are variates near which the integrand changes fast.
    """
    start = np.clip(start, LOWEST_VARIATE, 600.0)
    edges = start + _EDGES
    edges = np.sort(np.hstack([edges, np.clip(bends, start, edges[:, -1:])]), axis=1)
    half = np.diff(edges, axis=1)[..., None] / 2
    variate = (edges[:, :-1, None] + half * (1 + _NODES)).reshape(len(start), -1)
    weights = (half * _WEIGHTS).reshape(len(start), -1) * np.exp(-variate - np.exp(-variate))
    return aep_of_variate(variate), weights


def whole_curve_nodes(bends: Array) -> tuple[Array, Array]:
    return probability_nodes(np.full((len(bends), 1), -np.inf), bends)
