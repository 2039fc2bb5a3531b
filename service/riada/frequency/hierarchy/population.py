"""What a region has learned of one family: how its sites' traits are spread.

The sites fall into a few groups. Within each, the traits are normal, with a mean that is linear in
the site's regressors. A few sites are strangers, of which the region knows nothing.
"""

from dataclasses import dataclass

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.bayes.forms import Form
from riada.frequency.derivatives import outer
from riada.frequency.sampling.normals import NormalMixture

STRANGERS = 0.01
_STEADINESS = 1.5, 1.2


def vague_traits(form: Form) -> tuple[Array, Array]:
    """The mean and the standard deviation of each trait among all rivers."""
    mean, sd = np.array([_STEADINESS, *((shape.mean, shape.sd) for shape in form.shapes)]).T
    return mean, sd


@dataclass(frozen=True)
class Population:
    """Draws, on the first axis, so that the error of what was learned is carried on.

    `shares` is (draws, groups), `slopes` (draws, groups, regressors, traits) and `covariances`
    (draws, groups, traits, traits). The first regressor is 1.
    """

    form: Form
    shares: Array
    slopes: Array
    covariances: Array

    def _normals(self, regressors: Array) -> tuple[Array, Array]:
        """The means and covariances of a site's traits, by draw and group.

        A regressor that is NaN may be anything that the region has seen, which widens them.
        """
        unknown = self.slopes[:, :, np.isnan(regressors)]
        return np.nan_to_num(regressors) @ self.slopes, self.covariances + unknown.mT @ unknown

    def _with_strangers(self, shares: Array, means: Array, covariances: Array) -> NormalMixture:
        mean, sd = vague_traits(self.form)
        return NormalMixture(
            np.r_[(1 - STRANGERS) * shares.ravel(), STRANGERS],
            np.vstack([means.reshape(-1, len(sd)), mean]),
            np.vstack([covariances.reshape(-1, len(sd), len(sd)), np.diag(sd**2)[None]]),
        )

    def of_site(self, regressors: Array, weights: Array | None = None) -> NormalMixture:
        """The prior of its traits, the strangers' last. `weights` are of the draws."""
        means, covariances = self._normals(regressors)
        shares = self.shares * (1 / len(self.shares) if weights is None else weights[:, None])
        if self.shares.shape[1] == 1:
            return self._with_strangers(shares, means, covariances)
        # Sites enough for groups leave so little doubt that one normal a group will do.
        within = (shares / shares.sum(axis=0))[..., None]
        centre = (within * means).sum(axis=0)
        whole = within[..., None] * (covariances + outer(means - centre, means - centre))
        return self._with_strangers(shares.sum(axis=0), centre, whole.sum(axis=0))

    def without(self, regressors: Array, traits: Array, log_weights: Array) -> Array:
        """For a site that taught it: the draws' weights without that site.

        Each draw is weighed by the inverse of the site's evidence under it, so that its record
        does not count twice. That evidence is the mean of weight times density over its `traits`.
        """
        top, draws = log_weights.max(), len(self.shares)
        every = self._with_strangers(self.shares, *self._normals(regressors))
        parts = every.parts(traits) @ np.exp(log_weights - top) / len(traits)
        inverse = 1 / (parts[:-1].reshape(draws, -1).sum(axis=1) + parts[-1])
        return np.asarray(inverse / inverse.sum())

    def draw(self, regressors: Array, picks: Array, normals: Array) -> Array:
        """Traits of sites that are no strangers, one for each row of `regressors`.

        `picks` are uniform, and `normals` standard. All rows lack the same regressors.
        """
        size, total = self.slopes.shape[-1], self.shares.cumsum()
        own = np.searchsorted(total, picks * total[-1])
        slopes = self.slopes.reshape(len(total), -1, size)[own]
        means = np.vecdot(slopes.mT, np.nan_to_num(regressors)[:, None])
        roots = np.linalg.cholesky(self._normals(regressors[0])[1].reshape(-1, size, size))
        return np.asarray(means + np.vecdot(roots[own], normals[:, None, :size]))

    def thinned(self, most: int) -> "Population":
        kept = np.unique(np.linspace(0, len(self.shares) - 1, most).round().astype(int))
        return Population(self.form, self.shares[kept], self.slopes[kept], self.covariances[kept])
