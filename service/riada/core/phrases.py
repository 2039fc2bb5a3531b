"""Numbers and lists, as messages write them."""

from collections.abc import Iterable
from itertools import groupby


def figure(value: float) -> str:
    """A flow or a number of years, for a message."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def listed(items: list[str], most: int = 8, word: str = "and") -> str:
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most} more"
    return f" {word} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def runs(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """The first and last of each run of consecutive numbers."""
    groups = groupby(enumerate(sorted(set(numbers))), key=lambda pair: pair[1] - pair[0])
    return [(run[0][1], run[-1][1]) for run in (list(group) for _, group in groups)]


def spans(numbers: Iterable[int]) -> str:
    return listed([str(a) if a == b else f"{a} to {b}" for a, b in runs(numbers)], 12)
