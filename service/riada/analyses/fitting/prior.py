"""The prior of a Bayesian fit: as it is asked for, and as the answer shows it."""

from typing import Annotated, Literal

from pydantic import Field

from riada.analyses.schema import Label, Number, Positive, ReturnPeriod, Schema, absent

Base = Literal["default", "flat"]


class NormalPrior(Schema):
    mean: Number
    sd: Positive


class FloodPrior(NormalPrior):
    """An expert's normal prior on a flood. It multiplies the posterior, with no Jacobian."""

    return_period: ReturnPeriod
    mean: Positive


class PriorOptions(Schema):
    base: Base = Field(
        "default",
        description=(
            "`default` is weak, proper in the shapes and free of the unit. `flat` is flat in "
            "location, ln scale and shape, within the ranges of the `ml` search."
        ),
    )
    parameters: Annotated[dict[Label, NormalPrior], Field(max_length=50)] = Field(
        {}, description="On published parameters, in place of the base's for those."
    )
    quantiles: Annotated[list[FloodPrior], Field(max_length=10)] = []


class PriorTerm(Schema):
    """`lower` and `upper` cut it off."""

    quantity: str = Field(description="A parameter, or a function of the parameters.")
    distribution: Literal["normal", "flat"]
    source: Literal["base", "request"]
    mean: float | None = Field(None, exclude_if=absent)
    sd: float | None = Field(None, exclude_if=absent)
    lower: float | None = Field(None, exclude_if=absent)
    upper: float | None = Field(None, exclude_if=absent)


class PriorUsed(Schema):
    """For an average, each family has its own `terms` too."""

    base: Base
    terms: list[PriorTerm]
    no_second_component: float | None = Field(
        None, exclude_if=absent, description="The prior chance that the curve is a Gumbel."
    )
    summary: str = Field(description="All of it, in a sentence.")
