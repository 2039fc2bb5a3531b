"""What the worth of history is asked for with."""

from typing import Annotated, Self

from pydantic import Field, ValidationInfo, model_validator

from riada.analyses.fit.methods import DistributionName, Parameters
from riada.core.limits import ReturnPeriod, ReturnPeriods, within_context
from riada.core.schema import DEFAULT_RETURN_PERIODS, Count, Flow, Label, Schema, refuse_unless
from riada.core.wording import say


class GainsRequest(Schema):
    """A river, by `distribution` and `parameters` or by `fit_id`, and a way of observing it."""

    distribution: DistributionName | None = Field(None, description="The river's family.")
    parameters: Parameters | None = Field(None, description="The family's parameters, by name.")
    lower_limit: Flow = Field(0.0, description="For `ev4` and `ln4`.")
    dry_years: bool = Field(False, description="Whether the curve below zero is seen only as 0.")
    fit_id: Label | None = Field(
        None, description="A stored fit, in place of `distribution` and `parameters`."
    )
    systematic_years: Annotated[Count, Field(ge=5)] = Field(description="The years of the gauge.")
    historical_years: Count = Field(description="The years of history before the gauge.")
    threshold_return_period: ReturnPeriod = Field(
        description="Historical floods were noticed above the flood with this return period."
    )
    return_periods: ReturnPeriods = Field(
        DEFAULT_RETURN_PERIODS, description="Of the floods that are wanted, in years."
    )

    @model_validator(mode="after")
    def _one_river(self, info: ValidationInfo) -> Self:
        for name in ("distribution", "parameters"):
            if self.fit_id is None:
                message = say("Give a distribution and its parameters, or a {#fit_id}.")
                refuse_unless(getattr(self, name), name, message, "missing_field")
            else:
                message = say("{#fit_id} stands for {name:title}.", name=name)
                refuse_unless(getattr(self, name) is None, name, message)
        gauged, historical = self.systematic_years, self.historical_years
        within_context(info, gauged, "max_observations", f"{gauged:,} years", "systematic_years")
        what = f"{historical:,} years"
        within_context(info, historical, "max_period_years", what, "historical_years")
        return self
