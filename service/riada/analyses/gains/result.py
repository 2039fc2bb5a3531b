"""What the worth of history answers with."""

from pydantic import Field

from riada.analyses.gains.request import GainsRequest
from riada.core.notices import Notice
from riada.core.schema import ENGINE_VERSION, Printed, Schema


class Gain(Schema):
    """Gains are 1 - Var(with history) / Var(gauged years only)."""

    return_period: float = Field(description="In years.")
    value: float = Field(description="The flood itself.")
    systematic_standard_error: float | None = Field(
        description="Of the flood, from the gauged years alone."
    )
    binomial: float | None = Field(description="Only the number of exceedances is known.")
    censored: float | None = Field(description="Their sizes are known too.")
    largest: float | None = Field(description="Only the period's largest flood is known.")


class Gains(Printed):
    """What each kind of history would remove from the variance of each flood."""

    distribution: str = Field(description="The river's family.")
    parameters: dict[str, float | None] = Field(description="The family's parameters, by name.")
    lower_limit: float = Field(0.0, description="For `ev4` and `ln4`.")
    dry_years: bool = Field(False, description="Whether the curve below zero is seen only as 0.")
    systematic_years: int = Field(description="The years of the gauge.")
    historical_years: int = Field(description="The years of history before the gauge.")
    threshold_return_period: float = Field(description="Of the threshold, in years.")
    threshold: float = Field(description="The flow above which historical floods were noticed.")
    gains: list[Gain] = Field(description="One row a return period.")
    warnings: list[Notice] = Field(description="What to know before relying on the result.")
    engine_version: str = Field(ENGINE_VERSION, description="Of the statistics that made it.")

    def reproducing_request(self) -> GainsRequest:
        shared = self.model_dump(include=set(GainsRequest.model_fields))
        periods = [row.return_period for row in self.gains]
        return GainsRequest.model_construct(**shared, return_periods=periods)
