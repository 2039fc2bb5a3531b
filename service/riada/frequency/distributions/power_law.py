"""Families that are a kernel in shape ln(x / scale)."""

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.distributions.family import Coordinates
from riada.frequency.distributions.location_scale import KernelFamily, LogAxis


class PowerLaw(LogAxis, KernelFamily):
    parameter_names = ("scale", "shape")

    def parameters(self, p: Coordinates) -> list[Array]:
        return [np.exp(p[0]), np.exp(-p[1])]

    def locate(self, parameters: list[Array]) -> Coordinates:
        return [np.log(parameters[0]), -np.log(parameters[1])]
