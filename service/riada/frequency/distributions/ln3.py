"""Three-parameter lognormal, as a generalized normal (Hosking and Wallis, 1997, A.8)."""

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.distributions.family import Coordinates
from riada.frequency.distributions.generalized import Generalized, nonzero
from riada.frequency.distributions.kernels import NormalKernel


class Ln3(Generalized):
    name = "ln3"
    title = "Three-parameter lognormal"
    formula = "F(x) = Φ(ln(1 + shape (x - location) / scale) / shape)"
    kernel = NormalKernel()
    # The likelihood grows without bound with the shape, as the end point meets a flood.
    shape_bounds = ((-3.0, 3.0),)
    shapes_with_lmoments = (-6.0, 6.0)
    shapes_with_skew = (-3.0, 3.0)

    def log_generating(self, t: Array) -> Array:
        return np.asarray(t * t / 2)

    def l_scale(self, shape: Array) -> Array:
        shape = nonzero(shape)
        return np.asarray(np.exp(shape**2 / 2) * special.erf(shape / 2) / shape)

    def l_skew(self, shape: Array) -> Array:
        shape = nonzero(shape)
        exact = (1 - 12 * special.owens_t(shape / np.sqrt(2), 3**-0.5)) / special.erf(shape / 2)
        return np.asarray(np.where(np.abs(shape) < 1e-4, np.sqrt(0.75 / np.pi) * shape, exact))

    def rough_shape(self, l_skew: Array) -> Array:
        return np.asarray(2.1 * l_skew)

    def derived(self, p: Coordinates) -> dict[str, float]:
        """With the usual form, in which ln(x - lower_end) is normal."""
        log_scale, shape = p[1].item(), p[2].item()
        usual = {"mean_log": log_scale - float(np.log(shape)), "sd_log": shape} if shape > 0 else {}
        return super().derived(p) | usual
