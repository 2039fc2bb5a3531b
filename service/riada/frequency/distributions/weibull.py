"""Two-parameter Weibull (Francés, 1995, annex B)."""

from riada.frequency.distributions.family import Coordinates
from riada.frequency.distributions.kernels import MirroredGumbelKernel
from riada.frequency.distributions.power_law import PowerLaw


class Weibull(PowerLaw):
    name = "weibull"
    title = "Weibull"
    formula = "F(x) = 1 - exp(-(x / scale)^shape)"
    kernel = MirroredGumbelKernel()

    def derived(self, p: Coordinates) -> dict[str, float]:
        """The monograph writes F = 1 - exp(-(θx)^γ)."""
        scale, shape = (value.item() for value in self.parameters(p))
        return {"theta": 1 / scale, "gamma": shape}
