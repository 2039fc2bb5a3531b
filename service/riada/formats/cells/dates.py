"""Years and dates as people write them, and the water years that they fall in."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from riada.formats.cells.grid import Cell, is_missing, plain, remembered
from riada.formats.options import ReadOptions

_NAMES = (
    "january enero|february febrero fevereiro|march marzo|april abril|may mayo maio|june junio|"
    "july julio|august agosto|september septiembre setiembre|october octubre outubro oktober|"
    "november noviembre|december diciembre dezember"
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(_NAMES.split("|"), start=1)
    for name in names.split()
    for length in (3, len(name))
} | {"sept": 9}

DAY = 86_400
#: Past this, a whole number is not a year.
LATEST_YEAR = 2500
#: By month. A date may have none.
MOST_DAYS = (31, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_EPOCH = date(1970, 1, 1).toordinal()
_CLOCK = r"(\d\d?):(\d\d)(?::(\d\d))?[\d:.]* ?(?:([ap])\.? ?m\.?)?"
_TIME = re.compile(rf"(?:t|,? +){_CLOCK} ?(?:[a-z]{{1,4}})? ?[-+\d:]*$")
_TIME_FIRST = re.compile(rf"^{_CLOCK}(?: +|z?$)")
_PACKED_TIME = re.compile(r"(?<=^[12]\d{7})[/ ]?([01]\d|2[0-4])([0-5]\d)?([0-5]\d)?()$")
_PACKED_MONTH = re.compile(r"(1[7-9]\d\d|2[01]\d\d)(0[1-9]|1[0-2])(?:[.,]0+)?")
_YEAR = re.compile(r"(?:wy ?)?(-?\d{1,10})(?:[.,]0{1,2})?", re.ASCII)
_TWO_YEARS = re.compile(r"(-?\d{1,7})(?: ?(?:--|[-/_]) ?| to | a )(\d{1,4})", re.ASCII)
_GROUPED_YEAR = re.compile(r"[12][,. ]\d{3}", re.ASCII)
_WORDS_AND_NUMBERS = re.compile(r"[a-z\d ,./-]+", re.ASCII)
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b|\b(?:del?|of)\b")
_PART = re.compile(r"[a-z]+|\d+")
_SHORT_MONTH = re.compile(r"([a-z]{3,10}|\d\d?)\.?[-/ ](\d\d)", re.ASCII)


class When(NamedTuple):
    """A `pair` is 1946-47; a `span` runs to `last`; `either` has its day and month in doubt."""

    kind: Literal["year", "date", "pair", "span", "either"]
    year: int
    month: int = 0
    day: int = 0
    last: int = 0
    short: bool = False
    #: The time of day, if one is given.
    second: int | None = None


@dataclass(frozen=True)
class WaterYears:
    #: 0 if it is not known.
    first_month: int = 10
    label: str = "end"

    @classmethod
    def asked(cls, options: ReadOptions, first_month: int = 10, label: str = "end") -> "WaterYears":
        return cls(options.water_year_start or first_month, options.water_year_label or label)

    @classmethod
    def stated(cls, options: ReadOptions) -> "WaterYears | None":
        """The user's word for years that come as numbers."""
        return cls.asked(options) if options.water_year_start else None

    def document(self) -> dict[str, object]:
        """As a station's `water_year`."""
        return {"start": self.first_month or None, "label": self.label}

    def of(self, when: When) -> int:
        """A date with no month is taken to name its water year. Its fields may be arrays."""
        later = 1 * (when.month >= self.first_month) - (self.label == "start")
        dated = (when.month > 0) * (self.first_month != 1)
        return when.year + dated * later + (when.kind == "pair") * (self.label == "end")


def only_name_years(days: list[tuple[int, int]]) -> bool:
    """Floods that all have one month and day, such as 1 January, have no real dates."""
    return len(days) > 1 and len(set(days)) == 1


def _dated(
    year: str, month: int, day: int, kind: Literal["date", "either"] = "date"
) -> When | None:
    full = int(year)
    if short := len(year) == 2:
        full += 2000 if 2000 + full <= date.today().year else 1900
    elif len(year) != 4 or not 0 < full <= LATEST_YEAR:
        return None
    if max(month, day) > 99 or (kind == "date" and (month > 12 or day > MOST_DAYS[month])):
        return None
    return When(kind, full, month, day, short=short)


@remembered
def when_of(cell: Cell) -> When | None:
    """What one cell says by itself; None if it is no year or date."""
    if isinstance(cell, datetime):
        second = cell.hour * 3600 + cell.minute * 60 + cell.second
        return When("date", cell.year, cell.month, cell.day, second=second)
    if isinstance(cell, date):
        return When("date", cell.year, cell.month, cell.day)
    text = plain(cell)
    if not (clock := _TIME.search(text) or _TIME_FIRST.search(text) or _PACKED_TIME.search(text)):
        return _day_of(text)
    day = _day_of(text[: clock.start()] + text[clock.end() :])
    if clock.re is _PACKED_TIME and (not day or day.kind != "date"):
        return _day_of(text)
    return day and When(*day[:-1], _second(clock))


def seconds_of(when: When) -> int | None:
    """Since 1970. None if it has no month, or its month has no such day."""
    try:
        day = date(when.year, when.month, when.day or 1)
    except (ValueError, OverflowError):
        return None
    return (day.toordinal() - _EPOCH) * DAY + (when.second or 0)


def whole_number(cell: Cell) -> int | None:
    """A year, a day or a count, written as a bare year may be."""
    when = when_of(cell)
    return when.year if when and when.kind == "year" else None


def time_of_day(cell: Cell) -> int | None:
    """The seconds of a cell such as 14:30."""
    clock = _TIME_FIRST.fullmatch(plain(cell))
    return _second(clock) if clock else None


def _second(clock: re.Match[str]) -> int:
    """24:00 stays in its day."""
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    hour = hour % 12 + 12 * (clock[4] == "p") if clock[4] else hour
    return min(hour * 3600 + minute * 60 + second, 86_399)


@lru_cache(maxsize=100_000)
def _day_of(text: str) -> When | None:
    if _GROUPED_YEAR.fullmatch(text):
        text = text[0] + text[2:]
    if match := _YEAR.fullmatch(text):
        digits = match[1]
        packed = len(digits) == 8 and _dated(digits[:4], int(digits[4:6]), int(digits[6:]))
        return packed or When("year", int(digits))
    if match := _TWO_YEARS.fullmatch(text):
        return _two_numbers(*match.groups())
    if not _WORDS_AND_NUMBERS.fullmatch(text):
        return None
    parts = _PART.findall(_FILLER.sub("", text))
    numbers = [part for part in parts if part.isdigit()]
    if named := [part for part in parts if not part.isdigit()]:
        if len(named) > 1 or named[0] not in MONTHS or len(numbers) not in (1, 2):
            return None
        year, *day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        if not day and len(year) == 2 and int(year) <= 31:
            return None  # 12-Jan has no year.
        return _dated(year, MONTHS[named[0]], int(day[0]) if day else 0)
    if len(numbers) != 3 or "," in text:
        return None
    a, b, c = numbers
    return _dated(a, int(b), int(c)) if len(a) == 4 else _dated(c, int(a), int(b), "either")


def _two_numbers(a: str, b: str) -> When | None:
    first, second = int(a), int(b)
    if len(a) <= 2 and len(b) == 4 and 1 <= first <= 12:
        return _dated(b, first, 0)
    if len(b) > 2:
        kind: Literal["pair", "span"] = "pair" if second == first + 1 else "span"
        return When(kind, first, last=second) if second > first else None
    if len(b) == 2 and second == (first + 1) % 100:
        start = _dated(a, 0, 0)
        return start and start._replace(kind="pair", last=start.year + 1)
    return _dated(a, second, 0) if len(a) == 4 else None


def are_bare_months(cells: Sequence[Cell]) -> bool:
    """Such as 199010, Oct-90 or 10/90. One alone could be a number, or a day of a month."""
    texts = [text for cell in cells[:1000] if (text := plain(cell))]
    if sum(bool(_PACKED_MONTH.fullmatch(t)) for t in set(texts)) >= max(3, 0.9 * len(set(texts))):
        return True
    months = [when.month if (when := bare_month(text)) else -1 for text in texts]
    in_turn = sum(a > 0 < b and (b - a) % 12 in (1, 11) for a, b in pairwise(months))
    return in_turn >= max(11, 0.85 * len(texts))


def bare_month(text: str) -> When | None:
    if match := _PACKED_MONTH.fullmatch(text):
        return When("date", int(match[1]), int(match[2]))
    if not (match := _SHORT_MONTH.fullmatch(text)):
        return None
    month = int(match[1]) if match[1].isdigit() else MONTHS.get(match[1], 0)
    return _dated(match[2], month, 0) if month else None


def looks_like_years(cells: Sequence[Cell]) -> bool:
    """Dates, or whole numbers that run too closely to be flows."""
    filled = [cell for cell in cells if not is_missing(cell)]
    found = [when for cell in filled if (when := when_of(cell))]
    if len(found) < max(2, 0.7 * len(filled)):
        return False
    if sum(when.kind not in ("year", "span") for when in found) > len(found) / 2:
        return True
    years = {when.year for when in found if 1000 <= when.year <= LATEST_YEAR}
    recent = sum(1000 <= when.year <= LATEST_YEAR for when in found)
    return recent >= 0.9 * len(found) and sum(y + 1 in years for y in years) >= len(years) / 2
