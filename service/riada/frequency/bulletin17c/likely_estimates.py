"""The scatter of an estimated curve, as eight weighted curves (Bulletin 17C, appendix 7).

They are the two-point Gauss rules for a gamma variance and a normal mean and skew, so no variance
among them is negative. A *curve* holds a mean, a variance and a skew on its last axis.
"""

from itertools import product

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.bulletin17c.batches import each_matrix
from riada.frequency.roots import bisect

_VARIANCE_FIRST = [1, 0, 2]
_CORNERS = np.array(list(product((-1.0, 1.0), repeat=3)))


def likely_estimates(curves: Array, covariance: Array) -> tuple[Array, Array]:
    """Eight curves (rows, 8, 3) about each, and weights (rows, 8), that have this covariance."""
    order = _VARIANCE_FIRST
    root = each_matrix(np.linalg.cholesky, covariance[:, order][:, :, order])[:, order][:, :, order]
    scores, weights = _scores(root[:, 1, 1] / curves[:, 1])
    return curves[:, None] + scores @ root.mT, weights


def weighted_covariance(values: Array, weights: Array) -> Array:
    """Of values (..., nodes, columns), with weights (..., nodes)."""
    weights = weights[..., None]
    deviations = values - (weights * values).sum(axis=-2, keepdims=True)
    return np.asarray((weights * deviations).mT @ deviations)


def central_covariance(about_origin: Array, skew: Array) -> Array:
    """The covariance under which the likely estimates of the curve (0, 1, `skew`) give their first
    three moments about the origin the covariance `about_origin`: Cohn's inverse quadrature.

    With scores z, the mean is a z2 + b z1, the variance 1 + s z2, and the skew
    g + p z1 + q z2 + r z3. The first two moments fix a, b and s; the third gives the rest.
    """
    t11, t12, t22 = about_origin[:, 0, 0], about_origin[:, 0, 1], about_origin[:, 1, 1]
    # a² + b² = t11, a c = t12 and c² + 4 a² b² = t22, where c = s (1 + 2 a²).
    a2 = bisect(lambda x: x * (t22 - 4 * x * (t11 - x)) - t12**2, np.zeros_like(t11), t11)
    a, b = np.copysign(np.sqrt(a2), t12), np.sqrt(t11 - a2)
    s = np.sqrt(t22 - 4 * a2 * b**2) / (1 + 2 * a2)

    scores, weights = _scores(s)
    z1, z2 = scores[..., 0], scores[..., 1]
    mean, variance = a[:, None] * z2 + b[:, None] * z1, 1 + s[:, None] * z2
    cube = variance**1.5
    third = skew[:, None] * cube + 3 * mean * variance + mean**3
    terms = np.stack([mean, variance + mean**2, third, z1 * cube, z2 * cube], axis=-1)
    joint = weighted_covariance(terms, weights)
    unmatched = about_origin[:, :2, 2:] - joint[:, :2, 2:3]
    p, q = each_matrix(np.linalg.solve, joint[:, :2, 3:], unmatched)[..., 0].T
    mix = np.stack([np.ones_like(p), p, q], axis=-1)
    explained = (mix[:, None] @ joint[:, 2:, 2:] @ mix[:, :, None])[:, 0, 0]
    # With half the years censored r² can come out negative: the skew then has no error of its own.
    r2 = np.maximum((about_origin[:, 2, 2] - explained) / (weights * cube**2).sum(axis=1), 1e-10)

    zero = np.zeros_like(a)
    root = np.array([[b, a, zero], [zero, s, zero], [p, q, np.sqrt(r2)]]).transpose(2, 0, 1)
    return np.asarray(root @ root.mT)


def _scores(variation: Array) -> tuple[Array, Array]:
    """Scores (rows, 8, 3) and weights, for variances with this coefficient of variation."""
    lean = variation[:, None]
    scores = np.tile(_CORNERS, (len(lean), 1, 1))
    scores[:, :, 1] = lean + _CORNERS[:, 1] * np.hypot(1, lean)
    return scores, (1 - _CORNERS[:, 1] * lean / np.hypot(1, lean)) / 8
