"""The record: observations of single years, and periods known through a threshold."""

import math
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from riada.analyses.schema import (
    LARGEST_NUMBER,
    Count,
    Flow,
    Label,
    NamedNumbers,
    Note,
    Notice,
    Positive,
    Schema,
    Year,
    absent,
    at_most,
    figure,
    listed,
    within_limit,
)
from riada.frequency import record as tables
from riada.frequency.errors import AnalysisError
from riada.frequency.record import Flood, YearTable, covers

# The probability of an interval narrower than this, relative to its size, is lost to rounding.
_NARROWEST = 1e-7


class _Observation(Schema):
    type: str
    year: Year | None = Field(None, exclude_if=absent)
    covariates: NamedNumbers | None = Field(None, exclude_if=absent)
    note: Note | None = Field(None, exclude_if=absent)


class Exact(_Observation):
    """A measured annual maximum. Zero is a dry year."""

    type: Literal["exact"] = "exact"
    value: Flow

    def flood(self) -> Flood:
        return Flood(self.value, self.value, self.year)


class UpperBound(_Observation):
    """The year's maximum stayed below `upper`."""

    type: Literal["upper_bound"]
    upper: Flow

    def flood(self) -> Flood:
        return Flood(-math.inf if self.upper else 0.0, self.upper, self.year)


class LowerBound(_Observation):
    """The year's maximum exceeded `lower`."""

    type: Literal["lower_bound"]
    lower: Positive

    def flood(self) -> Flood:
        return Flood(self.lower, math.inf, self.year)


class Interval(_Observation):
    """The year's maximum lay between `lower` and `upper`."""

    type: Literal["interval"]
    lower: Flow
    upper: Flow

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.lower > self.upper:
            message = f"lower ({self.lower:g}) is above upper ({self.upper:g}). Swap them."
            raise AnalysisError("lower_above_upper", message, "lower")
        return self

    def flood(self) -> Flood:
        if self.upper - self.lower < _NARROWEST * self.upper:
            return Flood(self.upper, self.upper, self.year)
        # "From zero" admits a dry year too.
        return Flood(
            -math.inf if self.lower == 0 < self.upper else self.lower, self.upper, self.year
        )


def _kind(observation: Any) -> str:
    if isinstance(observation, dict):
        return str(observation.get("type", "exact"))
    return observation.type if isinstance(observation, _Observation) else "a number"


Observation = Annotated[
    Annotated[Flow, Tag("a number")]
    | Annotated[Exact, Tag("exact")]
    | Annotated[UpperBound, Tag("upper_bound")]
    | Annotated[LowerBound, Tag("lower_bound")]
    | Annotated[Interval, Tag("interval")],
    Discriminator(
        _kind,
        custom_error_type="observation_type",
        custom_error_message="type must be exact, upper_bound, lower_bound or interval",
    ),
]


class _Period(Schema):
    type: str
    start: Year
    end: Year = Field(description="The last year, itself included.")
    note: Note | None = Field(None, exclude_if=absent)

    @property
    def years(self) -> int:
        return self.end - self.start + 1

    @property
    def span(self) -> str:
        return f"{self.start} to {self.end}"

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.years < 1:
            message = f"The period ends ({self.end}) before it starts ({self.start})."
            raise AnalysisError("invalid_period", message, "end")
        within_limit(self.years, "max_period_years", f"A period of {self.years:,} years", "end")
        return self


class ThresholdPeriod(_Period):
    """Each year without an observation stayed below `threshold`, but for the undated ones."""

    type: Literal["threshold"]
    threshold: Positive
    undated_exceedances: Count = 0

    def period(self) -> tables.ThresholdPeriod:
        return tables.ThresholdPeriod(
            self.start, self.end, self.threshold, self.undated_exceedances
        )


class LargestPeriod(_Period):
    """`values` are the largest floods of the period."""

    type: Literal["largest"]
    values: Annotated[list[Positive], Field(min_length=1), at_most("max_observations", "floods")]

    def period(self) -> tables.LargestPeriod:
        return tables.LargestPeriod(self.start, self.end, self.values)


Period = Annotated[ThresholdPeriod | LargestPeriod, Field(discriminator="type")]


class Record(Schema):
    """Annual maxima. A bare number is an exact value; a year that nothing covers is missing."""

    units: Label | None = None
    observations: Annotated[list[Observation], at_most("max_observations", "observations")] = []
    periods: Annotated[list[Period], at_most("max_periods", "periods")] = []

    def floods(self) -> list[Flood]:
        return [Flood(o, o) if isinstance(o, float) else o.flood() for o in self.observations]

    def table(self, *, year_by_year: bool = False) -> YearTable:
        """`year_by_year` gives one row a year, each with the index of its observation."""
        periods = [period.period() for period in self.periods]
        floods = self.floods()
        if year_by_year:
            floods = [flood._replace(origin=index) for index, flood in enumerate(floods)]
        return tables.tabulate(floods, periods, year_by_year=year_by_year)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        floods = self.floods()
        if not floods and not self.periods:
            message = "The record is empty. Give its annual maxima in observations."
            raise AnalysisError("empty_record", message, "observations")
        _check_years_are_unique(floods)
        _check_not_vanishing(floods)
        ranked = sum(len(p.values) for p in self.periods if isinstance(p, LargestPeriod))
        total = len(floods) + ranked
        within_limit(total, "max_observations", f"A record of {total:,} floods", "periods")
        in_order = sorted(enumerate(self.periods), key=lambda item: item[1].start)
        for (_, earlier), (index, later) in pairwise(in_order):
            if later.start <= earlier.end:
                message = (
                    f"The periods {earlier.span} and {later.span} overlap. "
                    "Both ends count, so give each year to one of them."
                )
                raise AnalysisError("overlapping_periods", message, f"periods.{index}.start")
        for index, period in enumerate(self.periods):
            _check_period(period, floods, f"periods.{index}")
        return self

    def notices(self) -> list[Notice]:
        """Where the record may not say what its author meant."""
        if not self.periods:
            return []
        floods = self.floods()
        low: list[int] = []
        unplaced = False
        for period in (period.period() for period in self.periods):
            inside = [flood for flood in floods if covers(period, flood.year)]
            if isinstance(period, tables.LargestPeriod):
                inside, threshold = tables.split_by_rank(period, inside)[1], min(period.values)
            else:
                threshold = period.threshold
                unplaced |= any(f.year is None and f.lower >= threshold for f in floods)
            low += [
                f.year or 0
                for f in inside
                if f.lower < threshold and f[:2] != (-math.inf, threshold)
            ]
        notices = []
        if low:
            message = (
                f"The floods of {listed([str(year) for year in sorted(low)])} lie in a period but "
                "are, or may be, below its threshold. They are used as given. If they were noted "
                "because they were large, the threshold is too high."
            )
            notices.append(Notice(code="observation_below_threshold", message=message))
        if unplaced:
            message = (
                "A flood above a period's threshold has no year, so it counts as a gauged year "
                "outside all periods. If it happened within a period, give its year."
            )
            notices.append(Notice(code="undated_observation", message=message))
        return notices


def _check_years_are_unique(floods: list[Flood]) -> None:
    first_seen: dict[int, int] = {}
    for index, year in enumerate(flood.year for flood in floods):
        if year is not None and first_seen.setdefault(year, index) != index:
            message = (
                f"Year {year} appears twice (observations {first_seen[year]} and {index}). "
                "Keep its larger peak."
            )
            raise AnalysisError("repeated_year", message, f"observations.{index}.year")


def _check_not_vanishing(floods: list[Flood]) -> None:
    for index, flood in enumerate(floods):
        if 0 < flood.upper < 1 / LARGEST_NUMBER:
            message = f"A flow of {flood.upper:g} is too small to compute with. A dry year is 0."
            raise AnalysisError("invalid_value", message, f"observations.{index}")


def _check_period(period: ThresholdPeriod | LargestPeriod, floods: list[Flood], path: str) -> None:
    inside = [f for f in floods if f.year is not None and period.start <= f.year <= period.end]
    if isinstance(period, ThresholdPeriod):
        known, field = len(inside) + period.undated_exceedances, "undated_exceedances"
    else:
        ranked, others = tables.split_by_rank(period.period(), inside)
        known, field = len(ranked) + len(others), "values"
        if larger := [flood for flood in others if flood.lower > min(period.values)]:
            message = (
                f"The flood of {larger[0].year} is above {figure(min(period.values))}, yet is not "
                f"among the largest floods of {period.span}. Add it to them, or split the period."
            )
            raise AnalysisError("contradictory_record", message, f"{path}.values")
    if known > period.years:
        message = (
            f"The period {period.span} has {period.years} years, but {known} exceedances and "
            "observations. A year has one maximum."
        )
        raise AnalysisError("too_many_exceedances", message, f"{path}.{field}")
