"""The L-skewness and L-kurtosis of a fit's gauged floods."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from riada.analyses.fit.positions import PlottingPosition
from riada.analyses.fit.result import RecordSummary
from riada.frequency.arrays import Array, quietly
from riada.frequency.lmoments import sample_lmoments

_FEWEST_FLOODS = 5
# As in a region's tests: leaving out more of the years would distort the ratios.
_TOLERABLY_CENSORED = 0.05


class Ratios(NamedTuple):
    skewness: float
    kurtosis: float
    years: int


@quietly
def gauged_ratios(flows: Sequence[float] | Array, summary: RecordSummary) -> Ratios | None:
    """None where the exact gauged floods are too few, or all equal."""
    if not are_enough(len(flows), summary):
        return None
    skewness, kurtosis = sample_lmoments(np.sort([flows]))[2:, 0].tolist()
    return Ratios(skewness, kurtosis, len(flows)) if np.isfinite(kurtosis) else None


def are_enough(exact_floods: int, summary: RecordSummary) -> bool:
    gauged = summary.systematic_years - summary.extended_years
    return exact_floods >= max(_FEWEST_FLOODS, (1 - _TOLERABLY_CENSORED) * gauged)


def gauged_flows(positions: Sequence[PlottingPosition]) -> list[float]:
    """Measured annual maxima: the ratios of peaks are those of another distribution."""
    measured = (p for p in positions if not (p.historical or p.peak or p.extended))
    return sorted(p.value for p in measured if p.value is not None)
