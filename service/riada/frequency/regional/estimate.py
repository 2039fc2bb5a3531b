"""What every regional method gives: one growth curve, and each site's location and scale."""

from dataclasses import dataclass

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.estimation.maximum_likelihood import Maxima
from riada.frequency.model import Model, Targets


@dataclass(frozen=True)
class RegionalEstimate:
    """A site's flood is location + scale y, with y the growth curve's. NaN marks a failure.

    `growth` is (replicates, size), `scalings` (replicates, sites, 2) with ln scale second.
    `maxima` are those of the search for `growth`, where there was one.
    """

    model: Model
    growth: Array
    scalings: Array
    maxima: Maxima | None = None

    @property
    def site_points(self) -> Array:
        return self.model.family.rescaled(self.growth[:, None], self.scalings)

    def site_quantiles(self, targets: Targets) -> Array:
        """(replicates, sites, targets)."""
        growth = self.model.quantiles(self.growth, targets)[:, None]
        return np.asarray(self.scalings[..., :1] + np.exp(self.scalings[..., 1:]) * growth)
