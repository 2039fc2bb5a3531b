"""Which twelve months a record's year is, and which years of two records hold the same floods."""

from calendar import month_name
from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from riada.core.schema import Schema

_USUAL_START = 10


class WaterYear(Schema):
    """The year of which a record holds the largest flood."""

    start: Annotated[int, Field(strict=True, ge=1, le=12)] | None = Field(
        None, description="Its first month. Null if only its naming is known, as from 1946-47."
    )
    label: Literal["start", "end"] = Field(
        "end", description="Whether 1946-47 is called 1946 or 1947. A calendar year has `end`."
    )

    @field_validator("label")
    @classmethod
    def _one_name_for_calendar_years(cls, label: str, known: ValidationInfo) -> str:
        return "end" if known.data.get("start") == 1 else label

    @property
    def in_words(self) -> str:
        if self.start == 1:
            return "calendar years"
        start = f" from {month_name[self.start]}" if self.start else ""
        return f"water years{start}, each named by its {self.label}"

    def has_months_of(self, other: "WaterYear") -> bool:
        """As far as is known. A year such as 1946-47 is no calendar year."""
        starts = {self.start, other.start}
        return len(starts) == 1 or (None in starts and 1 not in starts)

    def _beginning(self, other: "WaterYear") -> int:
        """In months after the New Year's Day of its name."""
        start = self.start or (self.has_months_of(other) and other.start) or _USUAL_START
        return start - 1 - 12 * (self.label == "end" and start != 1)


def years_later(own: WaterYear | None, other: WaterYear | None) -> int:
    """What to add to a year's name to get that of the other's year which overlaps it most."""
    if own is None or other is None:
        return 0
    return round((own._beginning(other) - other._beginning(own)) / 12)


def usual_year(years: Iterable[WaterYear | None]) -> WaterYear | None:
    """The commonest. Their order does not matter: a tie goes to the years named by their end."""
    counts = Counter(filter(None, years))
    return max(
        counts, key=lambda own: (counts[own], own.label == "end", own.start or 0), default=None
    )
