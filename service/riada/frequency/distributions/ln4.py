"""LN4 (Slade, 1936): a normal on the logit axis."""

from riada.frequency.distributions.bounded import LogitAxis
from riada.frequency.distributions.kernels import NormalKernel


class Ln4(LogitAxis):
    name = "ln4"
    title = "Four-parameter lognormal"
    formula = "F(x) = Φ((ln((x - lower_limit) / (upper_limit - x)) - mu) / sigma)"
    parameter_names = ("mu", "sigma", "upper_limit")
    kernel = NormalKernel()
