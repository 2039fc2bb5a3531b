"""Gumbel, or extreme value type I (Francés, 1995, annex C)."""

import numpy as np
from scipy import special

from riada.frequency.distributions.family import Coordinates
from riada.frequency.distributions.kernels import GumbelKernel
from riada.frequency.distributions.location_scale import KernelFamily

SKEW = float(12 * np.sqrt(6) * special.zeta(3) / np.pi**3)


class Gumbel(KernelFamily):
    name = "gumbel"
    title = "Gumbel"
    formula = "F(x) = exp(-exp(-(x - location) / scale))"
    parameter_names = ("location", "scale")
    kernel = GumbelKernel()
    takes_covariates = True

    def derived(self, p: Coordinates) -> dict[str, float]:
        """With the monograph's form F = exp(-λ e^(-θx))."""
        location, scale = (value.item() for value in self.parameters(p))
        return {
            "lambda": float(np.exp(location / scale)),
            "theta": 1 / scale,
            "mean": location + np.euler_gamma * scale,
            "variance": (np.pi * scale) ** 2 / 6,
            "skew": SKEW,
        }


GUMBEL = Gumbel()
