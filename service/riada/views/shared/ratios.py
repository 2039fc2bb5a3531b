"""L-skewness and L-kurtosis: of gauged floods, and of the families."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from riada.analyses.diagnostics.result import LMoments
from riada.analyses.fit.answer import summary_of
from riada.analyses.fit.positions import PlottingPosition
from riada.analyses.fit.result import RecordSummary
from riada.analyses.regional_fit.result import SiteFit
from riada.frequency.arrays import Array, quietly
from riada.frequency.lmoments import sample_lmoments
from riada.frequency.regional.homogeneity import l_kurtosis

#: (ln(9/8) / ln 2, 16 - 10 ln 3 / ln 2).
GUMBEL = (float(np.log2(9 / 8)), float(16 - 10 * np.log2(3)))
_SKEWNESSES = np.linspace(-0.9, 0.9, 73)
_FEWEST_FLOODS = 5
# As in a region's tests: leaving out more of the years would distort the ratios.
_TOLERABLY_CENSORED = 0.05


class Ratios(NamedTuple):
    skewness: float
    kurtosis: float
    years: int

    @classmethod
    def of(cls, moments: LMoments, years: int) -> "Ratios | None":
        if moments.t3 is None or moments.t4 is None:
            return None
        return cls(moments.t3, moments.t4, years)


@quietly
def gauged_ratios(positions: Sequence[PlottingPosition], summary: RecordSummary) -> Ratios | None:
    """None where the exact gauged floods are too few, or all equal."""
    flows = _gauged_flows(positions)
    if not are_enough(len(flows), summary):
        return None
    skewness, kurtosis = sample_lmoments(np.array([flows]))[2:, 0].tolist()
    return Ratios(skewness, kurtosis, len(flows)) if np.isfinite(kurtosis) else None


def site_ratios(site: SiteFit) -> Ratios | None:
    """Those that the region's tests used, where it made any. The tests count added years."""
    if site.homogeneity:
        added = sum(position.extended for position in site.plotting_positions)
        years = len(_gauged_flows(site.plotting_positions)) + added
        return Ratios.of(site.homogeneity.lmoments, years)
    if site.record is None:
        return None
    return gauged_ratios(site.plotting_positions, summary_of(site.record.table()))


def are_enough(exact_floods: int, summary: RecordSummary) -> bool:
    gauged = summary.systematic_years - summary.extended_years
    return exact_floods >= max(_FEWEST_FLOODS, (1 - _TOLERABLY_CENSORED) * gauged)


def _gauged_flows(positions: Sequence[PlottingPosition]) -> list[float]:
    """Measured annual maxima: the ratios of peaks are those of another distribution."""
    measured = (p for p in positions if not (p.historical or p.peak or p.extended))
    return sorted(p.value for p in measured if p.value is not None)


def weighted_mean(sites: Sequence[Ratios]) -> Ratios:
    skewness, kurtosis, years = np.array(sites).T
    total = years.sum()
    return Ratios(float(skewness @ years / total), float(kurtosis @ years / total), int(total))


@cache
@quietly
def family_curve(name: str) -> tuple[Array, Array]:
    return _SKEWNESSES, np.array([l_kurtosis(name, t3) for t3 in _SKEWNESSES.tolist()])
