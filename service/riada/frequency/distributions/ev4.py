"""EV4 (Kanda, 1981): a Gumbel of location -ln v and scale 1 / k on the logit axis."""

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.distributions.bounded import LogitAxis
from riada.frequency.distributions.family import Coordinates
from riada.frequency.distributions.kernels import GumbelKernel


class Ev4(LogitAxis):
    name = "ev4"
    title = "Four-parameter extreme value"
    formula = "F(x) = exp(-((upper_limit - x) / (v (x - lower_limit)))^k)"
    parameter_names = ("v", "k", "upper_limit")
    kernel = GumbelKernel()

    def parameters(self, p: Coordinates) -> list[Array]:
        return [np.exp(-p[0]), np.exp(-p[1]), p[2]]

    def locate(self, parameters: list[Array]) -> Coordinates:
        return [-np.log(parameters[0]), -np.log(parameters[1]), parameters[2]]
