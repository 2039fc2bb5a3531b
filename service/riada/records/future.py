"""Years that have not come yet: a slip of the hand, or a series that is meant to lie there."""

import datetime
from itertools import pairwise
from statistics import median_low

from riada.core.notices import Notice, notice

_SHORTEST_RUN = 3
# Of a series that is already in the future, as any gauge has gaps.
_LONGEST_GAP = 25


def present_year() -> int:
    """A water year may begin in any month, and take the name of the year that it ends in."""
    today = datetime.date.today()
    return today.year + (today.month > 1)


def last_credible_year(years: list[int]) -> int:
    """The present, or the year to which a record with these years runs on beyond it."""
    present = present_year()
    if len(years) < 2 or max(years) <= present:
        return present
    years = sorted(years)
    gaps = [later - earlier for earlier, later in pairwise(years)]
    # A hindcast's fold has only every few years.
    step = median_low(gaps)
    reach, run = max(present, years[0]), 1
    for year, gap in zip(years[1:], gaps, strict=True):
        run = run + 1 if gap <= step else 1
        if run >= _SHORTEST_RUN or present < reach >= year - _LONGEST_GAP:
            reach = max(reach, year)
    return reach


def future_notices(years: list[int]) -> list[Notice]:
    if not years or (last := max(years)) <= present_year():
        return []
    return [notice("future_years", last=last)]
