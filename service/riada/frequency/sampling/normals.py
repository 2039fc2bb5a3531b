"""A mixture of multivariate normals, as a prior."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riada.frequency.arrays import Array, blocks
from riada.frequency.derivatives import outer
from riada.frequency.distributions.kernels import LOG_ROOT_TWO_PI

_BLOCK_VALUES = 60_000


def monomials(points: Array) -> Array:
    """Up to degree 2, so that a normal's ln density is a product with its `coefficients`."""
    padded = np.concatenate([points, np.ones((*points.shape[:-1], 1), points.dtype)], axis=-1)
    return outer(padded, padded).reshape(*points.shape[:-1], -1)


def coefficients(means: Array, precisions: Array, log_heights: Array) -> Array:
    """Of `log_heights` less half the squared distance. The leading axes broadcast."""
    size = means.shape[-1]
    pull = np.vecdot(precisions, means[..., None, :])
    form = np.empty((*pull.shape[:-1], size + 1, size + 1))
    form[..., :size, :size] = -precisions / 2
    form[..., :size, size] = form[..., size, :size] = pull / 2
    form[..., size, size] = log_heights - np.vecdot(pull, means) / 2
    return form.reshape(*pull.shape[:-1], -1)


def log_peaks(covariances: Array) -> Array:
    """ln of a normal's density at its mean."""
    return np.asarray(
        -np.linalg.slogdet(covariances)[1] / 2 - covariances.shape[-1] * LOG_ROOT_TWO_PI
    )


@dataclass(frozen=True)
class NormalMixture:
    shares: Array
    means: Array
    covariances: Array

    @cached_property
    def _coefficients(self) -> Array:
        heights = np.log(self.shares) + log_peaks(self.covariances)
        return coefficients(self.means, np.linalg.inv(self.covariances), heights)

    def moments(self) -> Array:
        """The mean and the standard deviation of each coordinate, (coordinates, 2)."""
        mean = self.shares @ self.means
        squares = np.diagonal(self.covariances, axis1=1, axis2=2) + (self.means - mean) ** 2
        return np.column_stack([mean, np.sqrt(self.shares @ squares)])

    def parts(self, points: Array) -> Array:
        """Each component's share times its density (components, points)."""
        # Far smaller terms change nothing, and are slow to compute.
        return np.asarray(np.exp(np.maximum(self._coefficients @ monomials(points).T, -700.0)))

    def log_density(self, points: Array) -> Array:
        some = blocks(len(points), _BLOCK_VALUES // len(self.shares))
        return np.concatenate([np.log(self.parts(points[rows]).sum(axis=0)) for rows in some])
