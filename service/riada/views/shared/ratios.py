"""L-skewness and L-kurtosis: of sites, and of the families."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from riada.analyses.diagnostics.result import LMoments
from riada.analyses.fit.answer import summary_of
from riada.analyses.fit.ratios import Ratios, gauged_flows, gauged_ratios
from riada.analyses.regional_fit.result import SiteFit
from riada.frequency.arrays import Array, quietly
from riada.frequency.regional.homogeneity import l_kurtosis

#: (ln(9/8) / ln 2, 16 - 10 ln 3 / ln 2).
GUMBEL = (float(np.log2(9 / 8)), float(16 - 10 * np.log2(3)))
_SKEWNESSES = np.linspace(-0.9, 0.9, 73)


def ratios_of(moments: LMoments, years: int) -> Ratios | None:
    if moments.t3 is None or moments.t4 is None:
        return None
    return Ratios(moments.t3, moments.t4, years)


def site_ratios(site: SiteFit) -> Ratios | None:
    """Those that the region's tests used, where it made any. The tests count added years."""
    if site.homogeneity:
        added = sum(position.extended for position in site.plotting_positions)
        years = len(gauged_flows(site.plotting_positions)) + added
        return ratios_of(site.homogeneity.lmoments, years)
    if site.record is None:
        return None
    return gauged_ratios(gauged_flows(site.plotting_positions), summary_of(site.record.table()))


def weighted_mean(sites: Sequence[Ratios]) -> Ratios:
    skewness, kurtosis, years = np.array(sites).T
    total = years.sum()
    return Ratios(float(skewness @ years / total), float(kurtosis @ years / total), int(total))


@cache
@quietly
def family_curve(name: str) -> tuple[Array, Array]:
    return _SKEWNESSES, np.array([l_kurtosis(name, t3) for t3 in _SKEWNESSES.tolist()])
