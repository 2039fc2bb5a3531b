"""Options that are written as lists: months, seasons, years, lines, conditions and splits."""

import math
import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple


class Split(NamedTuple):
    """A number at or above `cuts[n]` has `labels[n + 1]`, or a later one."""

    labels: list[str]
    cuts: list[float]


class Condition(NamedTuple):
    column: str
    negated: bool
    values: list[str]


def condition_in(text: str) -> Condition:
    if not (match := re.fullmatch(r"(.+?) *(!?)= *(.*)", text)):
        raise ValueError("Give a column and its values, as in status=checked|final or flag!=E.")
    return Condition(match[1], bool(match[2]), [own.strip() for own in match[3].split("|")])


def lines_in(text: str) -> list[range]:
    """From "11", the first so many, or from "1-11,40-40,400-"."""
    items = [f"1-{text}"] if text.isdecimal() else items_in(text)
    found = [re.fullmatch(r"([0-9]{1,8}) ?- ?([0-9]{1,8})?", item) for item in items]
    if not all(found):
        raise ValueError("Give the number of lines at the top, or their ranges, as in 1-11,400-.")
    return [range(int(own[1]), int(own[2] or 10**9) + 1) for own in found if own]


def items_in(given: Any) -> list[str]:
    """From "a,b", or from a list of such texts, as a repeated query parameter is."""
    texts = given if isinstance(given, list | tuple) else [] if given is None else [given]
    return [item.strip() for text in texts for item in str(text).split(",") if item.strip()]


def as_text(given: Any) -> str | None:
    """Python may give a number, a list or a mapping where a flag gives text."""
    if isinstance(given, Mapping):
        given = [f"{name}={','.join(items_in(value))}" for name, value in given.items()]
    return ",".join(items_in(given)) or None


def months_in(given: Any) -> list[int]:
    months: set[int] = set()
    for item in items_in(given):
        match = re.fullmatch(r"0?([1-9]|1[0-2])(?: ?- ?0?([1-9]|1[0-2]))?", item)
        if not match:
            raise ValueError("Give months from 1 to 12, such as 3,4,5 or 11-3.")
        first, last = int(match[1]), int(match[2] or match[1])
        months |= {(first - 1 + n) % 12 + 1 for n in range((last - first) % 12 + 1)}
    return sorted(months)


def seasons_in(text: str) -> dict[int, str]:
    """The label of each month, from "snow=4-6,rain=7-3" or "dry=6,7,8,wet=9-5"."""
    labels: dict[int, str] = {}
    spellings: dict[str, str] = {}
    label = ""
    for item in items_in(text):
        name, named, months = item.rpartition("=")
        label = spellings.setdefault(name.strip().casefold(), name.strip()) if named else label
        if not label or not months.strip():
            raise ValueError("Give each season its name and its months, as in 'snow=4-6,rain=7-3'.")
        for month in months_in(months):
            if labels.setdefault(month, label) != label:
                raise ValueError(f"Month {month} is in two seasons. Give it to one.")
    return labels


def split_in(text: str) -> Split:
    """From "snow,0.67,rain"."""
    items = items_in(text)
    try:
        cuts = [float(item) for item in items[1::2]]
    except ValueError:
        cuts = []
    rising = all(map(math.isfinite, cuts)) and all(a < b for a, b in pairwise(cuts))
    if not cuts or not rising or len(items) % 2 == 0:
        raise ValueError(
            "Give the labels from low to high, with the number at which each next one starts, as "
            "in snow,0.67,rain."
        )
    return Split(items[::2], cuts)


def years_in(text: str) -> float | set[int]:
    """How many, from "47.6"; or which, from "1950-1970,1975-2020"."""
    if re.fullmatch(r"\d{1,3}(?:\.\d+)?", text, re.ASCII) and float(text) >= 0.01:
        return float(text)
    years: set[int] = set()
    for item in items_in(text):
        match = re.fullmatch(r"(\d{4})(?:\.0)?(?: ?[-–] ?(\d{4}))?", item, re.ASCII)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise ValueError("Give the years as 1950-1970,1975-2020, or their number as 47.6.")
        years.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return years
