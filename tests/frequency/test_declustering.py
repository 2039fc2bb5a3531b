import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riada.frequency.declustering import (
    independent_peaks,
    peaks_apart,
    threshold_for,
    usual_separation_days,
)


def found(flows, separation=0.0, ratio=0.75):
    days = np.arange(len(flows), dtype=float)
    return independent_peaks(days, np.array(flows, dtype=float), separation, ratio).tolist()


def by_the_rule(flows, threshold, separation, ratio):
    """Word for word, from the local maxima above the threshold alone."""
    padded = [-1, *flows, -1]
    days = [
        day
        for day, flow in enumerate(flows)
        if flow > max(threshold, padded[day])
        and next(later for later in padded[day + 2 :] if later != flow) < flow
    ]
    for apart in (0, separation):
        kept = days[:1]
        for day in days[1:]:
            last = kept[-1]
            trough, smaller = min(flows[last:day]), min(flows[last], flows[day])
            if day - last >= apart and trough <= ratio * smaller:
                kept.append(day)
            elif flows[day] > flows[last]:
                kept[-1] = day
        days = kept
    return days


@given(
    st.lists(st.integers(0, 12), max_size=60),
    st.integers(0, 10),
    st.integers(0, 8),
    st.sampled_from([0.25, 0.5, 0.75, 1]),
)
def test_declustering_once_serves_every_threshold(flows, threshold, separation, ratio):
    over = [day for day in found(flows, separation, ratio) if flows[day] > threshold]
    assert over == by_the_rule(flows, threshold, separation, ratio)


@pytest.mark.parametrize(
    ("flows", "separation", "peaks"),
    [
        ([1, 8, 6.1, 9, 1], 0, [3]),
        ([1, 8, 6, 9, 1], 0, [1, 3]),
        ([1, 8, 1, 9, 1], 2, [1, 3]),
        ([1, 8, 1, 9, 1], 2.5, [3]),
        ([1, 9, 1, 9, 1], 3, [1]),
        ([1, 5, 5, 5, 1], 0, [1]),
        ([1, 5, 5, 6, 1], 0, [3]),
        ([0, 0, 0], 0, []),
    ],
)
def test_small_floods_part_as_the_rule_says(flows, separation, peaks):
    assert found(flows, separation) == peaks


def test_listed_peaks_are_merged_by_time_alone():
    assert peaks_apart(np.array([0, 3, 20, 24.0]), np.array([5, 6, 9, 9.0]), 5).tolist() == [1, 2]


def test_the_threshold_for_a_count_is_the_next_peak_and_never_splits_a_tie():
    peaks = np.array([9, 8, 7, 5, 5, 5, 5, 2.0])
    assert [threshold_for(peaks, n) for n in (0.2, 2, 4, 6, 8)] == [8, 7, 5, 2, None]


def test_the_usual_separation_is_the_councils_in_square_miles():
    assert usual_separation_days(1000 * 2.59) == pytest.approx(5 + np.log(1000), abs=0.05)
