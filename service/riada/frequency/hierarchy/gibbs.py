"""Learns a population from each site's fixed draws, by Gibbs sampling. Chains are the first axis.

A sweep picks one draw and one group for each site, then draws the groups' regressions and
covariances given those. Its cost is linear in the sites.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.bayes.forms import Form
from riada.frequency.derivatives import outer
from riada.frequency.hierarchy.population import STRANGERS, Population, vague_traits
from riada.frequency.sampling.normals import coefficients, log_peaks, monomials

_SITES_A_GROUP, _MOST_GROUPS = 40, 3
_WARM_UP, _SWEEPS, _KEPT_EVERY = 60, 96, 6
_TRIES_A_SWEEP = 12_000
# The spread of a trait between sites is half-t (Huang and Wand, 2013). Its degrees of freedom:
_FREEDOM = 3
# Its scale, as a share of the trait's spread among all rivers.
_LIKELY_SPREAD = 0.5
# Its least value: of the steadiness, and of a shape. Records are too short to show that their tails
# differ, and limits that take them to be alike fail where they do.
_LEAST_SPREADS = 0.04, 0.5
# Its greatest value: the tails of one region's rivers differ less than those of all rivers.
_MOST_SPREADS = np.inf, 0.85
# The prior of a group's mean, likewise. With the spread it makes up about that of a river alone, so
# that sites which teach each other nothing keep their own answers.
_MEAN_SPREADS = 1.5, 0.7
_LIKELY_SLOPE = 0.07


class SiteDraws(NamedTuple):
    """Equally likely draws of a site's traits (draws, traits), or of all sites' on a first axis.

    `log_weights` take out the prior that they were drawn under.
    """

    traits: Array
    log_weights: Array

    def shuffled(self, rng: np.random.Generator) -> "SiteDraws":
        order = rng.permutation(len(self.traits))
        return SiteDraws(self.traits[order], self.log_weights[order])


class _Chains:
    def __init__(
        self, form: Form, bank: SiteDraws, regressors: Array, kinds: Array, rng: np.random.Generator
    ) -> None:
        self.bank, self.regressors, self.kinds, self.rng = bank, regressors, kinds, rng
        self.mean, self.sd = vague_traits(form)
        sites, _, size = bank.traits.shape
        is_shape = np.minimum(np.arange(size), 1)
        self.least_sd = self.sd * np.take(_LEAST_SPREADS, is_shape)
        self.most_sd = self.sd * np.take(_MOST_SPREADS, is_shape)
        self.groups = int(np.clip(sites // _SITES_A_GROUP, 1, _MOST_GROUPS))
        self.count = int(np.clip(160 // sites, 1, 16))
        shape = (self.count, self.groups)
        self.traits = np.tile(bank.traits[:, 0], (self.count, 1, 1))
        self.log_weights = np.tile(bank.log_weights[:, 0], (self.count, 1))
        # The groups begin as bands of steadiness, which is what a record tells best.
        rank = bank.traits[..., 0].mean(axis=1).argsort().argsort()
        self.group = np.tile(rank * self.groups // sites, (self.count, 1))
        self.precisions = np.tile(np.diag(self.sd**-2), (*shape, 1, 1))
        self.slope_variances = np.tile((_LIKELY_SLOPE * self.sd) ** 2, (self.count, len(kinds), 1))
        self.slope_variances[:, 0] = (np.take(_MEAN_SPREADS, is_shape) * self.sd) ** 2
        self.slopes = np.zeros((*shape, len(kinds), size))
        self.shares = np.full(shape, 1 / self.groups)

    def sweep(self) -> None:
        members = self.group[:, None] == np.arange(self.groups)[:, None]
        self._draw_slopes(members)
        self._draw_precisions(members)
        shares = self.rng.gamma(1 + members.sum(axis=-1))
        self.shares = shares / shares.sum(axis=1, keepdims=True)
        self._pick_sites()

    def _draw_slopes(self, members: Array) -> None:
        chains, groups, columns, size = self.slopes.shape
        design = members[:, :, None] * self.regressors.T
        cross, sums = design @ self.regressors, design @ (self.traits - self.mean)[:, None]
        precision = cross[..., :, None, :, None] * self.precisions[..., None, :, None, :]
        precision = precision.reshape(chains, groups, columns * size, -1)
        precision += np.eye(columns * size) / self.slope_variances.reshape(chains, 1, 1, -1)
        noise = np.linalg.cholesky(precision) @ self.rng.normal(size=(*precision.shape[:-1], 1))
        pull = (sums @ self.precisions).reshape(noise.shape)
        self.slopes = np.linalg.solve(precision, pull + noise).reshape(self.slopes.shape)
        # Regressors of one kind share a variance, so that those which tell nothing shrink to 0.
        for kind in np.unique(self.kinds[1:]):
            own = self.slopes[:, :, self.kinds == kind]
            rate = (_LIKELY_SLOPE * self.sd) ** 2 + np.square(own).sum(axis=(1, 2)) / 2
            variance = rate / self.rng.gamma(1 + groups * own.shape[2] / 2, size=rate.shape)
            self.slope_variances[:, self.kinds == kind] = variance[:, None]
        self.slopes[:, :, 0] += self.mean

    def _draw_precisions(self, members: Array) -> None:
        rng, size = self.rng, len(self.sd)
        shape = (_FREEDOM + size) / 2
        rate = _FREEDOM * np.diagonal(self.precisions, axis1=-2, axis2=-1)
        rate = rate + (_LIKELY_SPREAD * self.sd) ** -2
        above = special.gammaincc(shape, rate * self.least_sd**2 / 2)
        scales = special.gammainccinv(shape, above * (1 - rng.random(rate.shape))) / rate
        apart = self.traits[:, None] - self.regressors @ self.slopes
        prior = 2 * _FREEDOM * scales[..., None] * np.eye(size)
        scatter = apart.mT * members[:, :, None] @ apart + prior
        # A Wishart draw, by Bartlett's decomposition.
        freedom = _FREEDOM + size - 1 + members.sum(axis=-1)[..., None] - np.arange(size)
        triangle = np.tril(rng.normal(size=scatter.shape), -1)
        triangle += np.sqrt(rng.chisquare(freedom))[..., None] * np.eye(size)
        root = np.linalg.cholesky(np.linalg.inv(scatter)) @ triangle
        precisions = root @ root.mT
        spreads = np.sqrt(np.diagonal(np.linalg.inv(precisions), axis1=-2, axis2=-1))
        excess = np.maximum(spreads / self.most_sd, 1.0)
        self.precisions = precisions * outer(excess, excess)

    def _pick_sites(self) -> None:
        """Among the draw that a site has and a run of its others (Andrieu et al., 2018)."""
        sites, draws, _ = self.bank.traits.shape
        tries = int(np.clip(_TRIES_A_SWEEP // (sites * self.count * self.groups), 24, draws))
        run = (self.rng.integers(draws) + np.arange(tries)) % draws
        traits, log_weights = self.bank.traits[:, run], self.bank.log_weights[:, run]
        heights = np.log((1 - STRANGERS) * self.shares) + log_peaks(np.linalg.inv(self.precisions))
        own = coefficients(
            self.regressors @ self.slopes, self.precisions[:, :, None], heights[..., None]
        )
        vague = np.diag(self.sd**2)
        stranger = coefficients(
            self.mean, np.linalg.inv(vague), np.log(STRANGERS) + log_peaks(vague)
        )
        every = np.concatenate([own, np.broadcast_to(stranger, own[:, :1].shape)], axis=1)
        every = every.transpose(2, 0, 1, 3)  # Sites, chains, groups, monomials.
        others = every @ monomials(traits).mT[:, None] + log_weights[:, None, None]
        held = (
            every @ monomials(self.traits.swapaxes(0, 1))[..., None]
            + self.log_weights.T[..., None, None]
        )
        odds = np.concatenate([others, held], axis=-1).reshape(sites, self.count, -1)
        odds = np.exp(np.maximum(odds - odds.max(axis=-1, keepdims=True), -50.0)).cumsum(axis=-1)
        picked = (odds < odds[..., -1:] * self.rng.random((sites, self.count, 1))).sum(axis=-1)
        self.group, tried = np.divmod(picked.T, tries + 1)
        moved, at = tried < tries, (np.arange(sites), np.minimum(tried, tries - 1))
        self.traits = np.where(moved[..., None], traits[at], self.traits)
        self.log_weights = np.where(moved, log_weights[at], self.log_weights)


def learn(
    form: Form, bank: SiteDraws, regressors: Array, kinds: Array, rng: np.random.Generator
) -> Population:
    """`regressors` (sites, n) begin with 1. `kinds` (n) says which of the rest are of a kind.

    The `bank` has every site's draws, in random order.
    """
    chains = _Chains(form, bank, regressors, kinds, rng)
    kept = []
    for sweep in range(_WARM_UP + _SWEEPS):
        chains.sweep()
        if sweep >= _WARM_UP and not sweep % _KEPT_EVERY:
            kept.append((chains.shares, chains.slopes, np.linalg.inv(chains.precisions)))
    return Population(form, *map(np.concatenate, zip(*kept, strict=True)))
