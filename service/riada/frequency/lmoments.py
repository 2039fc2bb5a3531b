"""Sample L-moments and product moments, for rows of sorted values padded with NaN."""

import numpy as np

from riada.frequency.arrays import Array, quietly

# Shifted Legendre polynomials: L-moments from probability-weighted moments (Hosking, 1990).
_LEGENDRE = np.array(
    [
        [1, 0, 0, 0, 0],
        [-1, 2, 0, 0, 0],
        [1, -6, 6, 0, 0],
        [-1, 12, -30, 20, 0],
        [1, -20, 90, -140, 70],
    ],
    dtype=float,
)


@quietly
def sample_lmoments(ordered: Array, orders: int = 4) -> Array:
    """Unbiased (l1, l2, t3, t4, t5), as many as `orders`, on the first axis."""
    origin = ordered[..., :1]  # Keeps the digits of data that lie far from zero.
    present = ~np.isnan(ordered)
    count = present.sum(axis=-1, keepdims=True)
    terms = np.where(present, ordered - origin, 0.0) / count
    rank = np.arange(ordered.shape[-1], dtype=float)
    weighted = [terms.sum(axis=-1)]
    for order in range(1, orders):
        terms = terms * (rank - (order - 1)) / (count - order)
        weighted.append(terms.sum(axis=-1))
    moments: Array = _LEGENDRE[:orders, :orders] @ np.array(weighted).reshape(orders, -1)
    moments = moments.reshape(orders, *ordered.shape[:-1])
    moments[0] += origin[..., 0]
    moments[2:] /= moments[1]
    return moments


@quietly
def sample_moments(values: Array) -> Array:
    """Mean, standard deviation and skew on the first axis, with the usual bias factors."""
    count = (~np.isnan(values)).sum(axis=-1)
    mean = np.nansum(values, axis=-1) / count
    deviations = values - mean[..., None]
    deviation = np.sqrt(np.nansum(deviations**2, axis=-1) / (count - 1))
    cubes = np.nansum((deviations / deviation[..., None]) ** 3, axis=-1)
    return np.array([mean, deviation, cubes * count / ((count - 1) * (count - 2))])
