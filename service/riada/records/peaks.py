"""Peaks over a threshold: every flood that passed it, however many a year had."""

import datetime
import re
from collections.abc import Callable, Iterable
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from riada.core.errors import AnalysisError
from riada.core.fields import Population, Remark
from riada.core.limits import at_most
from riada.core.phrases import figure
from riada.core.schema import Positive, Schema, Year, optional
from riada.core.titles import LABELS
from riada.core.wording import Text

_LONGEST_RECORD_YEARS = 100_000
# The first and the last year of a record are seldom whole.
_RAGGED_YEARS = 2


def _day(given: Any) -> Any:
    if isinstance(given, datetime.date):
        return given.date() if isinstance(given, datetime.datetime) else given
    # Left to Pydantic, a number would be seconds since 1970.
    if isinstance(given, str) and re.match(r"\d{4}-\d\d-\d\d($|[T ])", given):
        return given[:10]
    raise ValueError("Write a date as 1961-09-28. If only the year is known, give year instead.")


class Peak(Schema):
    """One flood, independent of the others. A bare number may stand for it."""

    date: Annotated[datetime.date, BeforeValidator(_day)] | None = optional(
        "The day of the peak, as `1961-09-28`. Needed to check independence."
    )
    value: Positive = Field(description="The peak flow, in the record's unit.")
    year: Year | None = optional("Its water year. By default the calendar year of its `date`.")
    population: Population = None
    note: Remark = None

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, given: Any) -> Any:
        return {"value": given} if isinstance(given, int | float) else given

    @model_validator(mode="after")
    def _year_of_its_date(self) -> Self:
        if self.date and self.year is not None and abs(self.year - self.date.year) > 1:
            message = f"A peak of {self.date} cannot lie in water year {self.year}."
            raise AnalysisError("contradictory_record", message, "year")
        return self

    @property
    def water_year(self) -> int | None:
        return self.date.year if self.year is None and self.date else self.year


class Peaks(Schema):
    """Every independent flood that passed `threshold` in `years` years of record."""

    threshold: Positive = Field(description="No flood above it was missed. In the record's unit.")
    years: Annotated[float, Field(strict=True, ge=0.01, le=_LONGEST_RECORD_YEARS)] = Field(
        description="The years of valid record, such as 47.6: with those that had no peak, and "
        "less any gaps."
    )
    floods: Annotated[list[Peak], at_most("max_observations", "peaks")] = Field(
        description="The peaks, in any order."
    )
    coverage: Annotated[
        dict[Annotated[int, Field(ge=-(10**9), le=10**9)], Annotated[float, Field(gt=0, le=1)]],
        Field(max_length=_LONGEST_RECORD_YEARS),
    ] = Field(
        {},
        description="For each water year, the share of it that has data. They add up to `years`. "
        "A record with gaps needs it to choose years, and to test the yearly counts.",
    )
    separation_days: Annotated[float, Field(strict=True, ge=0, le=365)] | None = optional(
        "If the peaks were taken from a series: closer ones were merged."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for index, peak in enumerate(self.floods):
            if peak.value < self.threshold:
                message = (
                    f"The peak {figure(peak.value)} is below the threshold, "
                    f"{figure(self.threshold)}. Take it out, or give the threshold above which no "
                    "flood was missed."
                )
                raise AnalysisError("peak_below_threshold", message, f"floods.{index}.value")
            if self.coverage and peak.water_year not in self.coverage:
                message = (
                    f"This peak's year ({peak.water_year or 'none is given'}) is not in coverage. "
                    "Give the peak its water year, or take coverage out."
                )
                raise AnalysisError("contradictory_record", message, f"floods.{index}.year")
        covered = sum(self.coverage.values())
        if self.coverage and abs(covered - self.years) > 0.02 + 0.002 * self.years:
            message = (
                f"coverage adds up to {covered:.2f} years, but years is {self.years:g}. Mend one, "
                "or take coverage out."
            )
            raise AnalysisError("contradictory_record", message, "years")
        return self

    @property
    def rate(self) -> float:
        """Peaks a year."""
        return len(self.floods) / self.years

    def known_years(self) -> set[int]:
        """Those that it certainly covers, at least in part."""
        dated = (peak.water_year for peak in self.floods)
        return set(self.coverage) or {year for year in dated if year is not None}

    def exposure(self) -> dict[int, float] | None:
        """The share of each year that has data; None if gaps or undated peaks hide that."""
        if self.coverage:
            return self.coverage
        years = self.known_years()
        if not years or any(peak.water_year is None for peak in self.floods):
            return None
        span = max(years) - min(years) + 1
        if abs(span - self.years) > _RAGGED_YEARS:
            return None
        return dict.fromkeys(range(min(years), max(years) + 1), self.years / span)

    def above(self, threshold: float) -> Self:
        """As if it had been taken at a higher threshold."""
        if threshold == self.threshold:
            return self
        floods = [peak for peak in self.floods if peak.value > threshold]
        # Fewer peaks would no longer show which years the record covers.
        changes = {"threshold": threshold, "floods": floods, "coverage": self.exposure() or {}}
        return self.model_copy(update=changes)

    def within(self, is_chosen: Callable[[int], bool]) -> Self | None:
        """None if no year is left."""
        if (exposure := self.exposure()) is None:
            message = (
                "It is not known which years the peaks' record covers, so years cannot choose "
                "among them. "
            ) + Text(
                "Date every peak and give peaks.coverage, or edit the record.",
                plain=f"Read a table with every peak's date, and give “{LABELS['record_years']}”.",
            )
            raise AnalysisError("undated_observation", message, "years")
        kept = {year: share for year, share in exposure.items() if is_chosen(year)}
        if len(kept) == len(exposure):
            return self
        changes = {
            "years": sum(kept.values()),
            "floods": [peak for peak in self.floods if peak.water_year in kept],
            "coverage": kept,
        }
        return self.model_copy(update=changes) if kept else None


def check_apart(peaks: Peaks, others: Iterable[tuple[int, int, str]]) -> None:
    """A year counts once. `others` are the first year, last year and field of the rest."""
    known = peaks.known_years()
    if not known:
        return
    first, last, inside, path = min(known), max(known), 0, ""
    for start, end, field in others:
        if start <= last and first <= end:
            if shared := [start] if start in known else [y for y in known if start <= y <= end]:
                message = (
                    f"The peaks already cover {min(shared)}, so its floods would count twice. "
                    "Keep observations and periods to other years. If the two use different "
                    "water years, give each peak its year."
                )
                raise AnalysisError("overlapping_periods", message, field)
            inside, path = inside + min(end, last) - max(start, first) + 1, field
    if inside and not peaks.coverage and peaks.years + inside > last - first + 1.5:
        message = (
            f"The peaks have {peaks.years:g} years from {first} to {last}, which leaves no gap for "
            "this. A year with no peak is already counted: take it out, or lower "
        ) + Text("peaks.years.", plain="the years of record.")
        raise AnalysisError("overlapping_periods", message, path)
