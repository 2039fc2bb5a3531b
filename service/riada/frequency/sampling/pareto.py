"""Pareto-smoothed importance weights (Vehtari, Simpson, Gelman, Yao and Gabry, 2024)."""

import numpy as np

from riada.frequency.arrays import Array, quietly


@quietly
def pareto_smoothed(weights: Array) -> tuple[Array, float]:
    """The largest weights replaced by their expected order statistics, and the shape k.

    k is infinite where too few draws have any weight to tell.
    """
    # It loads scipy.stats, which most fits do without.
    from arviz_stats.base.array import array_stats

    try:
        # It takes log-likelihoods to leave out, which are minus the log weights.
        logs, shape = array_stats.psislw(-np.log(weights))  # type: ignore[no-untyped-call]
    except ValueError:  # The largest weights are all equal.
        return weights, np.inf
    smooth = np.exp(logs)
    return (smooth, float(shape)) if np.isfinite(smooth.sum() + shape) else (weights, np.inf)
