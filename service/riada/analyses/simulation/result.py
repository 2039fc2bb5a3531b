"""What a simulation answers with."""

from pydantic import Field

from riada.analyses.simulation.request import SimulationRequest
from riada.core.fields import RowReturnPeriod, Study
from riada.core.schema import Schema


class Performance(Schema):
    """How well one kind of record estimates one flood. Flows are in the river's unit."""

    record: str = Field(description="`systematic`, or the kind of history added to it.")
    return_period: RowReturnPeriod
    true_value: float = Field(description="The river's own flood.")
    fits: int = Field(description="How many replicates could be fitted. The figures are of those.")
    bias: float | None = Field(description="The mean estimate less `true_value`. Null with no fit.")
    rmse: float | None = Field(
        description="The root mean square error of the estimates. Null with no fit."
    )
    intervals: int = Field(description="How many of the fits had an interval.")
    coverage: float | None = Field(
        description="The share of them that held the true value. Null with none."
    )
    without_upper_limit: int = Field(
        description="How many of them had no upper confidence limit, as `profile` intervals may "
        "not."
    )


class SampleGain(Schema):
    """1 - MSE(with history) / MSE(gauged years only), where MSE is the mean squared error."""

    return_period: RowReturnPeriod
    binomial: float | None = Field(
        description="If only the number of floods above the threshold is known. Null with an "
        "upper limit by `generic_equation`."
    )
    censored: float | None = Field(description="If their sizes are known too.")
    largest: float | None = Field(description="If only the period's largest flood is known.")


class Simulation(Study):
    """How well a river's floods are estimated, over many records drawn from it."""

    replicates: int = Field(description="How many records were drawn.")
    seed: int = Field(description="Of the drawn records.")
    threshold: float = Field(
        description="The flow above which historical floods were noticed, in the river's unit."
    )
    gains: list[SampleGain] = Field(
        description="What history is worth, for each return period. Empty with no historical years."
    )
    performance: list[Performance] = Field(
        description="A row for each kind of record and return period."
    )
    request: SimulationRequest = Field(
        description="What it was made from, with the river in place of any `fit_id`."
    )
