"""What each cell of a column says by itself of a year, a date and a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from riada.formats.cells.coded import Coded, check_variety, distinct, together
from riada.formats.cells.dates import DAY, MOST_DAYS, When, time_of_day, when_of
from riada.formats.cells.rows import Column, coded_texts
from riada.frequency.arrays import Array

#: In place of the seconds since 1970, for a row that has no day.
NEVER = np.iinfo(np.int64).min
# As a `When` has them. A blank kind stands for None, and a second of -1 too.
_FIELDS = np.dtype({"names": When._fields, "formats": ["U6", "i8", "i8", "i8", "i8", "?", "i1"]})
_NOTHING = ("", 0, 0, 0, 0, False, -1)
_ISO_DAY = r"^(?:1[0-9]|2[0-4])[0-9]{2}-[0-9]{2}-[0-9]{2}$"
_PACKED_MOMENT = r"^[12][0-9]{7}[/ ]?(?:[0-9]{2}){1,3}$"
_CLOCK = r"(?:T|,? +)[0-9]{1,2}:[0-9]{2}"
# Fewer cells are read sooner one by one.
_MANY_CELLS, _BATCH = 300, 500_000


@dataclass(frozen=True, eq=False)
class Whens:
    """A `When` or None for each row. Days repeat and moments do not, so the two are kept apart."""

    #: The fields of each day. Its `second` is 0 where the row has a time of day.
    table: Any
    codes: Array
    times: Array
    #: The table as objects, once a rule has asked for them.
    _days: list[Coded[When | None]] = field(default_factory=list)

    @staticmethod
    def of(whens: Coded[When | None], times: Array | None = None) -> "Whens":
        """With `times`, those in place of their own."""
        fields = [(*w[:-1], -(w.second is None)) if w else _NOTHING for w in whens.values]
        table = np.array(fields, _FIELDS).view(np.recarray)
        if times is None:
            times = whens.array(lambda when: (when and when.second) or 0, np.int32)
        return Whens(table, whens.codes, times * (table.second == 0).take(whens.codes))

    @staticmethod
    def at(moments: Array, *, timed: bool = True) -> "Whens":
        """From NumPy's. NaT is None."""
        seconds = moments.astype("datetime64[s]")
        numbers = distinct((each := seconds.astype("datetime64[D]")).view(np.int64))
        days = numbers.view("datetime64[D]")
        table = np.zeros(days.size, _FIELDS).view(np.recarray)
        months = days.astype("datetime64[M]")
        table.year, table.month = 1970 + months.view(np.int64) // 12, months.view(np.int64) % 12 + 1
        table.kind, table.day, table.second = "date", (days - months).view(np.int64) + 1, timed - 1
        table[np.isnat(days)] = _NOTHING
        times = np.maximum((seconds - each).view(np.int64), 0).astype(np.int32)
        return Whens(table, np.searchsorted(numbers, each.view(np.int64)).astype(np.uint32), times)

    @property
    def days(self) -> Coded[When | None]:
        """For rules that take one at a time. Those that NumPy can apply are far quicker."""
        rows = () if self._days else self.table.tolist()
        each = (When._make((*w[:-1], None if w[-1] else 0)) if w[0] else None for w in rows)
        self._days[:] = self._days or [Coded.of(each)]
        return self._days[0].take(self.codes)

    @property
    def years(self) -> Coded[int]:
        """0 for None."""
        return Coded.of(self.table.year.tolist()).take(self.codes)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> When | None:
        *day, second = self.table[self.codes[row]].tolist()
        return When._make((*day, None if second else int(self.times[row]))) if day[0] else None

    def __iter__(self) -> Iterator[When | None]:
        if self.times.any() or (len(self) < self.table.size / 10 and not self._days):
            return map(self.__getitem__, range(len(self)))
        return iter(self.days)

    def take(self, rows: Array | slice) -> "Whens":
        return Whens(self.table, self.codes[rows], self.times[rows], self._days)

    def replaced(self, rows: Array | slice, others: "Whens") -> "Whens":
        codes, times = self.codes.astype(np.uint32), self.times.copy()
        codes[rows], times[rows] = others.codes.astype(np.uint32) + self.table.size, others.times
        return Whens(np.concatenate([self.table, others.table]).view(np.recarray), codes, times)

    def map(self, change: Callable[..., When | None], *beside: Coded[Any]) -> "Whens":
        """`change` gets each day that is known, and the row's values in the other columns."""
        if not beside:
            return Whens.of(self.days.map(lambda day: day and change(day)), self.times)
        days = together(self.days, *beside).map(lambda own: own[0] and change(*own))
        return Whens.of(days, self.times)

    def each(self, rule: Callable[[Any], Any]) -> Array:
        """For each row. `rule` gets a `When` whose fields are arrays, with zeros for None."""
        return np.asarray(rule(self.table)).take(self.codes)

    def any(self, holds: Callable[[Any], Any]) -> bool:
        return bool(np.any(holds(self.table)) and self.each(holds).any())

    @cached_property
    def known(self) -> Array:
        return self.each(lambda when: when.kind != "")

    def ordered(self, order: str) -> "Whens":
        """With the day and the month of each date settled, if they were in doubt."""
        table = self.table.copy()
        either = table.kind == "either"
        if order == "dmy":
            table.month[either], table.day[either] = table.day[either], table.month[either]
        table.kind[either] = "date"
        unreal = (table.month > 12) | (table.day > np.take(MOST_DAYS, table.month % 13))
        table[either & unreal] = _NOTHING
        return Whens(table, self.codes, self.times)

    def timed(self, times: Array) -> "Whens":
        """With these times of day, which are negative where there is none."""
        table = np.repeat(self.table, 2).view(np.recarray)
        table.second = np.tile([-1, 0], self.table.size)
        return Whens(table, 2 * self.codes.astype(np.uint32) + (times >= 0), np.maximum(times, 0))

    @cached_property
    def seconds(self) -> Array:
        """Since 1970. `NEVER` with no month, or where the month has no such day."""
        own = self.table
        months = ((own.year.clip(0, 10_000) - 1970) * 12 + own.month - 1).astype("datetime64[M]")
        days = months.astype("datetime64[D]") + np.maximum(own.day - 1, 0).astype("timedelta64[D]")
        real = (own.month > 0) & (own.month <= 12) & (days.astype("datetime64[M]") == months)
        seconds = np.where(real, days.view(np.int64) * DAY, NEVER).take(self.codes)
        return np.asarray(np.add(seconds, self.times, out=seconds, where=seconds != NEVER))


def whens_of(cells: Column) -> Whens:
    """As `when_of` of each, but a day or a time of day is read only once."""
    if len(cells) < _MANY_CELLS:
        return Whens.of(cells.map(when_of))
    if len(cells) > _BATCH:  # Each step below copies them.
        found = Whens.of(Coded.same(None, len(cells)))
        for part in (slice(start, start + _BATCH) for start in range(0, len(cells), _BATCH)):
            found = found.replaced(part, whens_of(cells.take(part)))
            check_variety(found.table.size // 2)
        return found
    texts = cells.texts.fill_null("")
    start = texts.head(_MANY_CELLS)
    if start.str.contains(r"^[0-9]{1,2}:").any():  # The time comes first.
        texts = texts.str.replace(r"^([0-9]{1,2}:[0-9:.]+(?: ?[apAP][mM])?) +(.+)", "$2 $1")
    odd = cells.texts.is_null().to_numpy(writable=True)
    if packed := start.str.contains(_PACKED_MOMENT).any():
        cuts: Any = 8
        odd |= ~texts.str.contains(_PACKED_MOMENT).to_numpy()
    elif (colons := texts.str.find(":", literal=True)).min() == colons.max():
        cuts = texts.head(_MANY_CELLS).str.find(_CLOCK).min() or 1000
    else:
        cuts = texts.str.find(_CLOCK).fill_null(1000)
    found, clocks = _days(texts.str.head(cuts)), Column.of_texts(texts.str.slice(cuts))
    times = clocks.array(lambda clock: _second(str(clock), packed), np.int32)
    # What was cut in the wrong place is read whole.
    doubtful = found.each(lambda w: (w.second == 0) | (w.month == 0) | packed & (w.kind != "date"))
    odd |= (times < -1) | (doubtful & ((times >= 0) | (found.times > 0)))
    found = found.timed(times) if (times >= 0).any() else found
    if (moments := cells.typed("moment")) is not None:
        dated = ~np.isnat(moments)
        found, odd = found.replaced(dated, Whens.at(moments[dated])), odd & ~dated
    return found.replaced(odd, Whens.of(cells.take(odd).map(when_of))) if odd.any() else found


def _days(texts: pl.Series) -> Whens:
    known, codes = coded_texts(texts)
    iso = known.set(~known.str.contains(_ISO_DAY), "")
    dates = iso.str.to_date("%Y-%m-%d", strict=False, cache=False)
    rest = dates.is_null()
    others = Whens.of(Coded.of(map(when_of, known.filter(rest).to_list())))
    return Whens.at(dates.to_numpy(), timed=False).replaced(rest.to_numpy(), others).take(codes)


def _second(clock: str, packed: bool) -> int:
    """Of what follows a day: -1 if that is nothing, and -2 if it is no time of day."""
    when = when_of(f"20000101{clock}") if packed or ":" in clock or not clock else None
    return -2 if not when or when.kind != "date" else -1 if when.second is None else when.second


def times_of_day(cells: Column) -> Array:
    """As `time_of_day` of each, with -1 for None."""
    return cells.array(lambda cell: -1 if (own := time_of_day(cell)) is None else own, np.int32)
