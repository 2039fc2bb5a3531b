"""What historical information is worth: 1 - Var(with history) / Var(gauged years only)."""

from collections.abc import Sequence

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.distributions.family import coordinates
from riada.frequency.model import Model, Targets
from riada.frequency.sample import Design, planned_design
from riada.frequency.uncertainty.delta import invert_information, quantile_variances
from riada.frequency.uncertainty.information import expected_information


def scenario_designs(
    systematic_years: int, historical_years: int, threshold: float, floor: float = -np.inf
) -> dict[str, Design]:
    """The gauged years alone, and with each kind of history (Francés, 1995, chapter 3).

    Gauged flows at or under `floor` are known only as such.
    """
    gauged = (systematic_years, floor, 1.0)
    if not historical_years:
        return {"systematic": planned_design([gauged])}
    return {
        "systematic": planned_design([gauged]),
        "binomial": planned_design([gauged, (historical_years, threshold, 0.0)]),
        "censored": planned_design([gauged, (historical_years, threshold, 1.0)]),
        "largest": planned_design([gauged], [(historical_years, 1)]),
    }


def design_variances(
    model: Model, point: Array, varying: Array, designs: Sequence[Design], targets: Targets
) -> Array:
    """Cramér-Rao variances (designs, targets); NaN where the family is irregular."""
    if not model.family.regular(coordinates(point)).all():
        return np.full((len(designs), len(targets.aep)), np.nan)
    points = np.tile(point, (len(designs), 1))
    covariance = invert_information(expected_information(model, points, designs), varying[None])
    return quantile_variances(model, points, covariance, targets)
