"""Log-Gumbel, or Fréchet, extreme value type II (Francés, 1995, chapter 4)."""

from riada.frequency.distributions.family import Coordinates
from riada.frequency.distributions.kernels import GumbelKernel
from riada.frequency.distributions.power_law import PowerLaw


class LogGumbel(PowerLaw):
    name = "log_gumbel"
    title = "Log-Gumbel"
    formula = "F(x) = exp(-(scale / x)^shape)"
    kernel = GumbelKernel()

    def derived(self, p: Coordinates) -> dict[str, float]:
        """The monograph writes F = exp(-(θ/x)^γ)."""
        scale, shape = (value.item() for value in self.parameters(p))
        return {"theta": scale, "gamma": shape}
