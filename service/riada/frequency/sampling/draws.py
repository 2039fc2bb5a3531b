"""What a sampler takes and gives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from riada.frequency.arrays import Array

#: ln of the density at points (draws, size), up to a constant; minus infinity where there is none.
LogDensity: TypeAlias = Callable[[Array], Array]

#: Above this shape of the weights' tail, importance sampling fails (Vehtari et al., 2024).
HIGHEST_PARETO_K = 0.7
ENOUGH_EFFECTIVE_DRAWS = 1000


@dataclass(frozen=True)
class Draws:
    """`weights` sum to 1. `log_mass` is ln of the density's integral.

    They are `sound` with `enough` effective ones. `yardsticks` has what they were judged by.
    """

    points: Array
    weights: Array
    log_mass: float
    effective: float
    pareto_k: float = np.nan
    method: Literal["importance", "tempering", "mcmc"] = "importance"
    enough: float = ENOUGH_EFFECTIVE_DRAWS
    yardsticks: Array | None = None

    @property
    def sound(self) -> bool:
        return self.effective >= self.enough and not self.pareto_k > HIGHEST_PARETO_K


def normalized(log_weights: Array) -> tuple[Array, float]:
    """Weights that sum to 1, and ln of their mean before."""
    top = log_weights.max()
    weights = np.exp(log_weights - top)
    return weights / weights.sum(), float(top + np.log(weights.mean()))


def effective_count(weights: Array) -> float:
    """Kish's, of weights that sum to 1."""
    return float(1 / (weights @ weights))


def power_that_keeps(log_weights: Array, effective: float, most: float = 1.0) -> float:
    """The highest power, up to `most`, of the weights that leaves that many effective draws."""
    finite = log_weights[np.isfinite(log_weights)]
    power, wanted = most, min(effective, len(finite) / 2)
    while power > 1e-300 and effective_count(normalized(power * finite)[0]) < wanted:
        power *= 0.7
    return power
