"""What is known of a single year's largest flood."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from riada.core.errors import AnalysisError
from riada.core.fields import Population, Remark
from riada.core.schema import (
    Flow,
    Label,
    NamedNumbers,
    NoneIfZero,
    Positive,
    Schema,
    Year,
    optional,
)
from riada.frequency.record import UNLABELLED, Flood

# The probability of an interval narrower than this, relative to its size, is lost to rounding.
_NARROWEST = 1e-7


def _check_error(error: float) -> float:
    if 0 < error < _NARROWEST:
        return 0.0
    if error > 1:
        raise ValueError("An error is a share of the flow, at most 1 (100%). 15% is 0.15.")
    return error


RelativeError = Annotated[float, Field(strict=True, ge=0), AfterValidator(_check_error)]


_Code = Annotated[Label, Field(min_length=1)]


class _Observation(Schema):
    type: str
    year: Year | None = optional(
        "Needed to place the flood in a period, for a trend, and for tests of the record. No year "
        "may come twice."
    )
    covariates: NamedNumbers | None = optional(
        "This year's values by name, for a fit with `covariates`."
    )
    population: Population = None
    codes: Annotated[list[_Code], Field(min_length=1, max_length=250)] | None = optional(
        "Its USGS qualification codes, such as `6` for a regulated peak."
    )
    note: Remark = None


class Exact(_Observation):
    """A measured annual maximum. Zero is a dry year."""

    type: Literal["exact"] = Field("exact", description="It may be left out for an exact flow.")
    value: Flow = Field(description="The year's largest flow, in the record's unit.")
    error: Annotated[RelativeError | None, NoneIfZero] = optional(
        "The coefficient of variation of an independent lognormal error. For `bayes`."
    )
    extended_from: Annotated[Label, Field(min_length=1)] | None = optional(
        "Marks a year that was not measured, but estimated from the named neighbour. "
        "/v1/extensions sets it."
    )

    def flood(self) -> Flood:
        value, extended = self.value, self.extended_from is not None
        return Flood(value, value, self.year, -1, self.error or 0.0, UNLABELLED, extended)


class UpperBound(_Observation):
    """The year's maximum stayed below `upper`."""

    type: Literal["upper_bound"] = Field(
        description="Marks a year known only to have stayed below a flow."
    )
    upper: Flow = Field(description="The flow that was not reached, in the record's unit.")

    def flood(self) -> Flood:
        return Flood(-math.inf if self.upper else 0.0, self.upper, self.year)


class LowerBound(_Observation):
    """The year's maximum exceeded `lower`."""

    type: Literal["lower_bound"] = Field(
        description="Marks a flood known only to have passed a flow."
    )
    lower: Positive = Field(description="The flow that was passed, in the record's unit.")

    def flood(self) -> Flood:
        return Flood(self.lower, math.inf, self.year)


class Interval(_Observation):
    """The year's maximum lay between `lower` and `upper`."""

    type: Literal["interval"] = Field(description="Marks a flood known to lie between two flows.")
    lower: Flow = Field(
        description="The least that the flood may have been, in the record's unit. 0 admits a dry "
        "year."
    )
    upper: Flow = Field(description="The most that the flood may have been, in the record's unit.")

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
    return getattr(observation, "type", "a number")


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
