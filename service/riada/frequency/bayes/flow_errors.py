"""The likelihood of floods that were measured with an independent lognormal error.

It is the family's density of ln x convolved with the error's. The sum runs over cells of true flow,
each with its exact probability, so it holds at the end of a support and for a narrow component.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from riada.frequency.arrays import Array
from riada.frequency.distributions.kernels import NormalKernel

# In standard deviations of the error.
_WIDEST_CELL = 0.75
_REACH = 6.0


def log_sd(error: Array) -> Array:
    """The standard deviation of ln of a lognormal with this coefficient of variation."""
    return np.asarray(np.sqrt(np.log1p(np.square(error))))


@dataclass(frozen=True)
class Cells:
    """Cell j lies between edges j and j + 1. `kernel` (floods, cells) has the error's densities.

    `floods` gives, for each edge, one of the floods of its group.
    """

    edges: Array
    floods: Array
    kernel: "scipy.sparse.csr_array"

    def log_likelihood(self, log_cdf: Array, weights: Array) -> Array:
        """From ln F at the edges (draws, edges), with a weight for each flood."""
        low, high = log_cdf[:, :-1], log_cdf[:, 1:]
        mass = np.where(high > low, np.exp(high) * -np.expm1(low - high), 0.0)
        return np.asarray(weights @ np.log(self.kernel @ mass.T))


def cells_of(values: Array, errors: Array, groups: Array) -> Cells:
    """Floods of one group share their edges, so many floods cost little more than a few."""
    sd = log_sd(errors)
    level = np.floor(np.log2(_WIDEST_CELL * sd))
    width, place = 2.0**level, np.log(values / values.min())
    first = np.floor((place - _REACH * sd) / width)
    counts = (np.ceil((place + _REACH * sd) / width) - first).astype(int) + 1
    flood = np.repeat(np.arange(len(values)), counts)
    step = first[flood] + np.arange(len(flood)) - np.repeat(counts.cumsum() - counts, counts)
    keys = np.column_stack([groups[flood], level[flood], step])
    _, kept, edge = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    opens_cell = np.r_[flood[1:] == flood[:-1], False]
    # A cell's own width blurs too (Sheppard's correction).
    blur = np.sqrt(sd**2 - width**2 / 12)[flood]
    distance = ((step + 0.5) * width[flood] - place[flood]) / blur
    density = np.exp(NormalKernel().log_pdf(distance)[0]) / (blur * values[flood])
    kernel = scipy.sparse.csr_array(
        (density[opens_cell], (flood[opens_cell], edge.ravel()[opens_cell])),
        shape=(len(values), len(kept) - 1),
    )
    return Cells(values.min() * np.exp(step * width[flood])[kept], flood[kept], kernel)
