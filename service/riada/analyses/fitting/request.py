"""What a fit is asked for with."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from riada.analyses.schema import (
    DEFAULT_RETURN_PERIODS,
    Flow,
    Label,
    ReturnPeriods,
    Schema,
    at_most,
)
from riada.analyses.station import RecordSource
from riada.frequency.distributions import FAMILIES
from riada.frequency.errors import AnalysisError

if TYPE_CHECKING:
    DistributionName = str
else:
    DistributionName = Literal[tuple(FAMILIES)]

Method = Literal["ml", "given"]
IntervalMethod = Literal["crlb", "observed", "none"]
Level = Annotated[float, Field(strict=True, ge=0.5, le=0.9999)]
Parameters = Annotated[
    dict[Label, Annotated[float, Field(strict=True)] | None], Field(max_length=50)
]


class IntervalOptions(Schema):
    method: IntervalMethod | None = Field(None, description="By default `crlb`.")
    level: Level = 0.95


class FitOptions(Schema):
    """A fit request without its data."""

    distribution: DistributionName
    method: Method = "ml"
    return_periods: ReturnPeriods = DEFAULT_RETURN_PERIODS
    interval: IntervalOptions = IntervalOptions()
    flows: Annotated[list[Flow], at_most("max_return_periods", "flows")] = Field(
        [], description="Flows whose return period is wanted."
    )
    parameters: Parameters | None = Field(None, description="For method `given`.")
    start: Parameters | None = Field(None, description="Search from these parameters only.")

    @property
    def interval_method(self) -> IntervalMethod:
        return self.interval.method or "crlb"

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.method == "given" and self.parameters is None:
            raise AnalysisError("missing_field", "Method given needs parameters.", "parameters")
        if self.method != "given" and self.parameters is not None:
            message = "parameters go with method given. To search from them, call them start."
            raise AnalysisError("conflicting_fields", message, "parameters")
        if self.method != "ml" and self.start is not None:
            raise AnalysisError("conflicting_fields", "start goes with method ml.", "start")
        return self


class FitRequest(FitOptions, RecordSource):
    """Only the data and `distribution` are required."""

    def options(self) -> FitOptions:
        return FitOptions.model_construct(**{n: getattr(self, n) for n in FitOptions.model_fields})
