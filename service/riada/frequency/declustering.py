"""The independent floods of a series, by the rule of the US Water Resources Council (1976).

A smaller peak never changes which larger ones are kept. So a series is declustered once, and the
peaks over any threshold are those of the result that pass it.
"""

import math

import numpy as np

from riada.frequency.arrays import Array


def usual_separation_days(area_km2: float) -> float:
    """4 + ln A, which is the Council's 5 + ln A with A in square miles."""
    return max(4 + math.log(area_km2), 1.0)


def independent_peaks(
    days: Array, flows: Array, separation_days: float, trough_ratio: float
) -> Array:
    """Their places in a series that is in the order of time.

    Two local maxima are one flood if the flow between them stays above `trough_ratio` of the
    smaller. Of the floods that this leaves, two are one also if they are fewer than
    `separation_days` apart. The larger is kept, and the earlier on a tie.
    """
    places = _local_maxima(flows)
    for days_apart in (0.0, separation_days):
        troughs = np.minimum.reduceat(flows, places) if places.size else places
        places = places[_merged(days[places], flows[places], troughs, days_apart, trough_ratio)]
    return places


def peaks_apart(days: Array, peaks: Array, separation_days: float) -> Array:
    """As `independent_peaks`, for peaks whose troughs are not known."""
    return _merged(days, peaks, np.zeros(peaks.size), separation_days, 1.0)


def threshold_for(peaks: Array, count: float) -> float | None:
    """The peak that as near as possible `count` others pass. None if there are too few.

    Equal peaks pass together or not at all, so the count may be missed.
    """
    sizes, repeats = np.unique(peaks, return_counts=True)
    above = peaks.size - np.cumsum(repeats)
    if sizes.size < 2 or round(count) >= peaks.size:
        return None
    return float(sizes[np.abs(above[:-1] - count).argmin()])


def _local_maxima(flows: Array) -> Array:
    """A plateau counts at its start, and either end of the series may be one."""
    rising = flows > 0
    rising[1:] &= flows[1:] > flows[:-1]
    starts = np.ones(flows.size, bool)
    starts[1:] = flows[1:] != flows[:-1]
    # Of the plateaus, those that the flow next falls from.
    rising[starts] &= np.append((flows[1:] < flows[:-1])[starts[1:]], True)[: flows.size]
    return np.flatnonzero(rising)


def _merged(days: Array, peaks: Array, troughs: Array, days_apart: float, ratio: float) -> Array:
    """Which peaks are kept. `troughs` has the least flow from each to the next."""
    kept: list[int] = []
    last_day, last_peak, lowest = -math.inf, 0.0, -math.inf
    rows = zip(*(np.asarray(own, float).data for own in (days, peaks, troughs)), strict=True)
    for place, (day, peak, trough) in enumerate(rows):
        # Times of day are not exact as fractions of a day.
        if day - last_day < days_apart - 1e-7 or lowest > ratio * min(peak, last_peak):
            if peak <= last_peak:
                lowest = min(lowest, trough)
                continue
            kept.pop()
        kept.append(place)
        last_day, last_peak, lowest = day, peak, trough
    return np.array(kept, dtype=np.intp)
