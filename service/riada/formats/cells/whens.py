"""What each cell of a column says by itself of a year, a date and a time."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from riada.formats.cells.coded import Codebook, Coded, changes, together
from riada.formats.cells.dates import DAY, When, clock_in, hour_of, seconds_of, time_of_day, when_of
from riada.formats.cells.rows import Column
from riada.formats.cells.shapes import Shaped, Shapes, by_shapes
from riada.frequency.arrays import Array

#: In place of the seconds since 1970, for a row that has no day.
NEVER = np.iinfo(np.int64).min

_MOST_DIGITS = 18
_REMEMBERED_DAYS = 200_000
_UNREAD = np.uint32(2**32 - 1)


@dataclass(frozen=True, eq=False)
class Whens:
    """A `When` or None for each row. Days repeat and moments do not, so the two are kept apart."""

    #: Their `second` is 0 where the row has a time of day.
    days: Coded[When | None]
    times: Array

    @staticmethod
    def untimed(days: Coded[When | None]) -> "Whens":
        return Whens(days, np.broadcast_to(np.int32(0), len(days)))

    def __len__(self) -> int:
        return len(self.days)

    def __getitem__(self, row: int) -> When | None:
        return _at(self.days[row], int(self.times[row]))

    def __iter__(self) -> Iterator[When | None]:
        return map(_at, self.days, self.times.tolist()) if self.times.any() else iter(self.days)

    def take(self, rows: Array | slice) -> "Whens":
        return Whens(self.days.take(rows), self.times[rows])

    def map(self, change: Callable[..., When | None], *beside: Coded[Any]) -> "Whens":
        """`change` gets each day that is known, and the row's values in the other columns."""
        if beside:
            days = together(self.days, *beside).map(lambda own: own[0] and change(*own))
        else:
            days = self.days.map(lambda day: day and change(day))
        if not self.any(lambda day: day.second is not None) or not self.times.any():
            return Whens.untimed(days)
        timed = days.where(lambda day: day and day.second is not None)
        return Whens(days, self.times if timed.all() else self.times * timed)

    def any(self, holds: Callable[[When], object]) -> bool:
        return any(day and holds(day) for day in self.days.present())

    def known(self) -> Array:
        return self.days.where(bool)

    def timed(self, times: Array) -> "Whens":
        """With these times of day, which are negative where there is none."""
        has_time = Coded([False, True], (times >= 0).view(np.uint8))
        days = Whens.untimed(self.days).map(
            lambda day, has: day._replace(second=0 if has else None), has_time
        )
        return Whens(days.days, np.maximum(times, 0) * days.known())

    def seconds(self) -> Array:
        """Since 1970. `NEVER` with no month, or where the month has no such day."""
        seconds = self.days.array(_midnight, np.int64)
        return np.add(seconds, self.times, out=seconds, where=seconds != NEVER)


def _at(day: When | None, second: int) -> When | None:
    return When(*day[:-1], second) if day and second else day


def _midnight(when: When | None) -> int:
    return NEVER if not when or (seconds := seconds_of(when)) is None else seconds


def whens_of(cells: Column) -> Whens:
    """As `when_of` of each."""
    book: Codebook[When | None] = Codebook()
    codes, times = by_shapes(cells, partial(_read, book, {}), np.uint32, np.int32)
    return Whens(book.coded(codes), times)


def _read(
    book: Codebook[When | None], known: dict[str, dict[int, int]], cells: Shapes
) -> tuple[Array, Array]:
    """Of the cells of one shape and one day, only the first is read in full."""
    codes, times = np.full(len(cells), _UNREAD), np.zeros(len(cells), np.int32)
    for own in cells:
        clock = clock_in(own.shape.lower())
        of_time = range(*clock.span()) if clock else ()
        digits = [n for n, letter in enumerate(own.shape) if letter == "1" and n not in of_time]
        if own.shape != own.shape.strip() or len(digits) > _MOST_DIGITS:
            continue
        places, days = own.places, own.whole_numbers(digits)
        if clock:
            times[places], usual = _times(own, clock)
            places, days = places[usual], days[usual]
        runs = np.flatnonzero(changes(days))
        of_shape, each = known.setdefault(own.shape, {}), days[runs].tolist()
        new = {
            day: run for day, run in zip(each, runs.tolist(), strict=True) if day not in of_shape
        }
        whens = [*map(when_of, cells.cells(places[[*new.values()]]))]
        # A packed date that is no day has no time either, and is one long number.
        sound = [not clock or (when is not None and when.second is not None) for when in whens]
        found = np.where(sound, book.codes_of(map(_day, whens)), _UNREAD)
        of_shape.update(zip(new, found.tolist(), strict=True))
        codes[places] = np.repeat(
            [*map(of_shape.__getitem__, each)], np.diff(runs, append=days.size)
        )
    if sum(map(len, known.values())) > _REMEMBERED_DAYS:
        known.clear()
    left = np.flatnonzero(codes == _UNREAD)
    whens = [*map(when_of, cells.cells(left))]
    codes[left] = book.codes_of(map(_day, whens))
    times[left] = [(when and when.second) or 0 for when in whens]
    return codes, times


def _times(cells: Shaped, clock: re.Match[str]) -> tuple[Array, Array]:
    """With which of them a clock could show."""
    hour, minute, second = (cells.whole_numbers(range(*clock.span(part))) for part in (1, 2, 3))
    times = np.minimum(hour_of(hour, clock[4]) * 3600 + minute * 60 + second, DAY - 1)
    return times, (hour <= 24) & (minute < 60) & (second < 60)


def _day(when: When | None) -> When | None:
    return When(*when[:-1], 0) if when and when.second else when


def times_of_day(cells: Column) -> Array:
    """As `time_of_day` of each, with -1 for None."""
    return cells.array(lambda cell: -1 if (own := time_of_day(cell)) is None else own, np.int32)
