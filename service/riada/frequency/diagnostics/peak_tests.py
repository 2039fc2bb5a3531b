"""Tests that peaks over a threshold come as a Poisson process."""

from typing import NamedTuple

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, centred_ranks

CROWDED_DAYS = 7
_YEAR_DAYS = 365.2425
# A year with less data says more of its missing season than of chance.
_LEAST_COVERAGE = 0.8
_FEWEST_YEARS, _FEWEST_PEAKS = 5, 10


class Dispersion(NamedTuple):
    """The variance of the yearly counts over their mean, and its two-sided p-value."""

    ratio: float
    p_value: float
    years: int


def dispersion(counts: Array, exposure: Array) -> Dispersion | None:
    """Fisher's test, as Cunnane (1979) applies it: Σ (n - e)² / e is χ² with years - 1 degrees."""
    whole = exposure >= _LEAST_COVERAGE
    counts, exposure = counts[whole], exposure[whole]
    if len(counts) < _FEWEST_YEARS or counts.sum() < _FEWEST_PEAKS:
        return None
    expected, freedom = exposure * counts.sum() / exposure.sum(), len(counts) - 1
    statistic = float(((counts - expected) ** 2 / expected).sum())
    above = float(special.chdtrc(freedom, statistic))
    return Dispersion(statistic / freedom, 2 * min(above, 1 - above), len(counts))


def crowding_p_value(days: Array) -> float:
    """That so many pairs of peaks lie within a week, given their seasons. `days` are in order.

    Of the pairs that are so close in the calendar, one in as many as there are years should also
    share its year.
    """
    years = np.unique(days // _YEAR_DAYS).size
    season = np.sort(days % _YEAR_DAYS)
    around = np.r_[season, season + _YEAR_DAYS]
    reach, place = CROWDED_DAYS + 0.5, np.arange(len(days)) + 1
    in_calendar = (np.searchsorted(around, season + reach) - place).sum()
    in_time = (np.searchsorted(days, days + reach) - place).sum()
    return float(special.gammainc(in_time, in_calendar / years)) if in_time else 1.0


def persistence_p_value(flows: Array) -> float:
    """One-sided, of the correlation between the ranks of successive peaks."""
    ranks = centred_ranks(flows)
    if len(flows) < _FEWEST_PEAKS or not ranks.any():
        return 1.0
    correlation = ranks[:-1] @ ranks[1:] / (ranks @ ranks)
    return float(special.ndtr(-(correlation + 1 / len(flows)) * np.sqrt(len(flows))))
