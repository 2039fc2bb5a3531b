"""The warning of a strong trend or jump in the gauged years."""

import math

import numpy as np

from riada.core.notices import Notice, notice
from riada.core.phrases import figure
from riada.core.wording import Text
from riada.frequency.arrays import Array
from riada.frequency.diagnostics.series_tests import likeliest_jump
from riada.frequency.record import YearTable
from riada.records.peaks import Peaks
from riada.records.record import Record

# Of the medians. A long record shows changes that are too small to matter.
_RATIO = 1.5
_FEWEST_YEARS = 15
_FEW_BOUNDS = 0.1
_MOST_OF_A_YEAR = 0.8


def change_notices(record: Record, table: YearTable, *, in_region: bool = False) -> list[Notice]:
    """`table` is the record's own. Floods with no year may be in any order, and are passed over."""
    years, flows, floor = _gauged(table)
    if record.peaks:
        years, flows = np.hstack([[years, flows], _annual_maxima(record.peaks)])
        floor = max(floor, record.peaks.threshold)
    if len(years) < _FEWEST_YEARS:
        return []
    order = years.argsort()
    years, flows = years[order], np.maximum(flows[order], floor)
    cut, deviate = likeliest_jump(flows)
    if abs(deviate) < _critical_deviate(len(flows)):
        return []
    before, after = (float(np.median(part)) for part in (flows[: cut + 1], flows[cut + 1 :]))
    low, high = (before, after) if deviate > 0 else (after, before)
    # Where most years are dry on both sides, the medians cannot show how large the change is.
    if high < _RATIO * low and high > floor:
        return []
    places = {"first": 0, "until": cut, "since": cut + 1, "last": -1}
    was, now = (Text(figure(own) + " or less" * (0 < own == floor)) for own in (before, after))
    found = notice(
        "trend_or_jump",
        direction="rise" if deviate > 0 else "fall",
        was=was,
        now=now,
        alone=Text("fit this site alone and " * in_region),
        covariate=Text("" if record.peaks else ", or make the year a covariate"),
        **{name: int(years[place]) for name, place in places.items()},
    )
    return [found]


def _critical_deviate(years: int) -> float:
    """Set by simulation, so that chance passes it in under 3% of records with mild persistence.

    A longer record has more places to cut, and more room for a run of wet years.
    """
    return 1.8 + 0.52 * math.log(years)


def _gauged(table: YearTable) -> tuple[Array, Array, float]:
    """Years, flows, and the flow under which they cannot be told apart."""
    dated = ~np.isnan(table.year)
    gauged = dated & ~(table.historical | table.extended | table.peak)
    below = gauged & np.isneginf(table.lower)
    # Many bounds in one part of the record, if left out, would look like a change.
    if below.sum() <= _FEW_BOUNDS * gauged.sum():
        gauged &= ~below
    middle = np.where(np.isfinite(table.upper), (table.lower + table.upper) / 2, table.lower)
    return table.year[gauged], middle[gauged], float(table.upper[gauged & below].max(initial=0))


def _annual_maxima(peaks: Peaks) -> Array:
    """Years, and flows. A year with no peak has the threshold."""
    shares = peaks.exposure() or {}
    largest = {year: peaks.threshold for year in shares if shares[year] >= _MOST_OF_A_YEAR}
    for peak in peaks.floods:
        if (year := peak.water_year) is not None and year in largest:
            largest[year] = max(largest[year], peak.value)
    return np.array([[*largest], [*largest.values()]], dtype=float)
