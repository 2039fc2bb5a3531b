"""Whole numbers, such as years or lines, as runs."""

from collections.abc import Iterable
from itertools import groupby

from riada.core.schema import listed


def runs(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """The first and last of each run of consecutive numbers."""
    groups = groupby(enumerate(sorted(set(numbers))), key=lambda pair: pair[1] - pair[0])
    return [(run[0][1], run[-1][1]) for run in (list(group) for _, group in groups)]


def spans(numbers: Iterable[int]) -> str:
    return listed([str(a) if a == b else f"{a} to {b}" for a, b in runs(numbers)], 12)
