"""Mixtures of Student's t: drawn from evenly, and fitted to weighted draws."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.derivatives import outer
from riada.frequency.sampling.draws import effective_count
from riada.frequency.sampling.normals import coefficients, monomials

_EM_STEPS = 15


def _freedom(size: int) -> int:
    """The more coordinates, the more draws a heavy tail wastes."""
    return max(6, 2 * size - 4)


def even_cube(seed: tuple[int, ...], size: int, count: int) -> Array:
    """Scrambled Sobol points, inside the unit cube. A larger `count` begins with the same ones."""
    return np.asarray(
        scipy.stats.qmc.Sobol(size, rng=np.random.default_rng(seed)).random(count) + 2.0**-31
    )


@lru_cache(maxsize=48)
def even_draws(seed: tuple[int, ...], size: int, count: int) -> tuple[Array, Array]:
    """Uniforms that pick a component, and standard t draws."""
    freedom = _freedom(size)
    cube = even_cube(seed, size + 2, count)
    # The first axis has a coordinate of the cube to itself, and the rest are drawn given it.
    first = special.stdtrit(freedom, cube[:, :1])
    radius = np.sqrt((freedom + first**2) / special.chdtri(freedom + 1, cube[:, -1:]))
    return cube[:, 1], np.hstack([first, special.ndtri(cube[:, 2:-1]) * radius])


@dataclass(frozen=True)
class Proposal:
    """Component j has the chance `shares[j]`, and is `centres[j]` + `roots[j]` @ a standard t."""

    shares: Array
    centres: Array
    roots: Array

    @property
    def size(self) -> int:
        return int(self.centres.shape[1])

    def draw(self, seed: tuple[int, ...], count: int, skip: int = 0) -> Array:
        picks, standard = (part[skip:] for part in even_draws(seed, self.size, count))
        component = np.searchsorted(self.shares.cumsum()[:-1], picks)
        points = np.asarray(self.centres[0] + standard @ self.roots[0].T)
        for index in range(1, len(self.shares)):
            own = component == index
            points[own] = self.centres[index] + standard[own] @ self.roots[index].T
        return points

    def log_density(self, points: Array) -> Array:
        freedom = _freedom(self.size)
        power = (freedom + self.size) / 2
        constant = special.gammaln(power) - special.gammaln(freedom / 2)
        constant -= self.size / 2 * np.log(freedom * np.pi)
        heights = np.log(self.shares) - np.linalg.slogdet(self.roots)[1]
        across = np.ascontiguousarray(points.T)
        each = [
            height - power * np.log1p(np.square(inverse @ (across - centre)).sum(axis=0) / freedom)
            for height, centre, inverse in zip(
                heights + constant, self.centres[..., None], np.linalg.inv(self.roots), strict=True
            )
        ]
        top = heights.max() + constant
        return np.asarray(top + np.log(sum(np.exp(own - top) for own in each)))

    def turned_to(self, slopes: Array, stretch: float) -> "Proposal":
        """With each component's first axis along its row of `slopes`, and stretched.

        Draws are most even along that axis, so percentiles of what has these slopes gain most.
        """
        towards = np.vecdot(self.roots.mT, slopes[:, None])
        towards = np.nan_to_num(towards / np.linalg.norm(towards, axis=1, keepdims=True))
        mirror = towards + np.eye(self.size)[0] * np.where(towards[:, :1] < 0, -1, 1)
        turn = (
            np.eye(self.size) - 2 * outer(mirror, mirror) / np.vecdot(mirror, mirror)[:, None, None]
        )
        turn[..., 0] *= stretch
        return Proposal(self.shares, self.centres, self.roots @ turn)

    def widened(self, factor: float) -> "Proposal":
        return Proposal(self.shares, self.centres, self.roots * factor)

    def mixed(self, other: "Proposal", share: float) -> "Proposal":
        """With `other` taking that share of the draws."""
        return Proposal(
            np.r_[self.shares * (1 - share), other.shares * share],
            np.vstack([self.centres, other.centres]),
            np.vstack([self.roots, other.roots]),
        )


def fitted_proposal(points: Array, weights: Array, most: int) -> Proposal:
    """At most `most` components, and no more than the draws can pin down, by EM."""
    size, effective = points.shape[1], effective_count(weights)
    centre = weights @ points
    covariance = (points - centre).T * weights @ (points - centre)
    root = np.linalg.cholesky(covariance + np.diag(1e-10 * np.diag(covariance) + 1e-30))
    count = int(min(most, effective / (2 * (size + 1) * (size + 2))))
    if count < 2:
        return Proposal(np.ones(1), centre[None], root[None])
    kept = weights > 1e-4 / len(weights)
    shares, centres, covariances = _normal_mixture(
        (points[kept] - centre) @ np.linalg.inv(root).T, weights[kept] * effective, count
    )
    # Small components stand for the tails, where the limits are: they get more than their share.
    shares = shares**0.75
    return Proposal(
        shares / shares.sum(), centre + centres @ root.T, root @ np.linalg.cholesky(covariances)
    )


def _normal_mixture(points: Array, counts: Array, components: int) -> tuple[Array, Array, Array]:
    """Of whitened points. Each step is two products with the points' monomials up to degree 2."""
    size = points.shape[1]
    terms = monomials(points)
    membership = _first_groups(points, counts, components)
    for step in range(_EM_STEPS + 1):
        sums = ((membership * counts) @ terms).reshape(components, size + 1, size + 1)
        totals = sums[:, -1, -1] + 1e-9
        centres = sums[:, :-1, -1] / totals[:, None]
        scatter = sums[:, :-1, :-1] - centres[:, :, None] * sums[:, None, -1, :-1]
        # As if each had seen a little of the whole, so that none collapses onto a heavy draw.
        covariances = (scatter + np.eye(size)) / (totals + 1)[:, None, None]
        if step == _EM_STEPS:
            break
        precisions = np.linalg.inv(covariances)
        heights = np.log(totals) - np.linalg.slogdet(covariances)[1] / 2
        membership = np.exp(
            np.maximum(coefficients(centres, precisions, heights) @ terms.T, -300.0)
        )
        membership /= membership.sum(axis=0)
    return totals / totals.sum(), centres, covariances


def _first_groups(points: Array, counts: Array, components: int) -> Array:
    """Around seeds that lie apart, as in k-means++, but each at a median instead of by chance."""
    distances = [np.square(points).sum(axis=1)]
    for _ in range(components - 1):
        pull = (counts * np.min(distances, axis=0)).cumsum()
        seed = points[np.searchsorted(pull, pull[-1] / 2)]
        distances.append(np.square(points - seed).sum(axis=1))
    return np.asarray(np.argmin(distances, axis=0) == np.arange(components)[:, None])
