"""Two-parameter lognormal."""

from riada.frequency.distributions.kernels import NormalKernel
from riada.frequency.distributions.location_scale import KernelFamily, LogAxis


class Lognormal(LogAxis, KernelFamily):
    name = "lognormal"
    title = "Lognormal"
    formula = "F(x) = Φ((ln x - mean_log) / sd_log)"
    parameter_names = ("mean_log", "sd_log")
    kernel = NormalKernel()
