"""The prior of a Bayesian fit: as it is asked for, and as the answer shows it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from riada.analyses.fit.learned import LearnedRegion
from riada.core.limits import ReturnPeriod
from riada.core.schema import Identifier, Label, Number, Positive, Schema, optional, refuse_unless
from riada.core.wording import say
from riada.records.descriptors import BasinDescriptors

Base = Literal["default", "flat"]


class NormalPrior(Schema):
    """A normal prior on one parameter."""

    mean: Number = Field(description="The most likely value, in the parameter's own unit.")
    sd: Positive = Field(description="The standard deviation, in the unit of `mean`.")


class FloodPrior(NormalPrior):
    """An expert's normal prior on a flood. It multiplies the posterior, with no Jacobian."""

    return_period: ReturnPeriod = Field(description="Of the flood that is judged, in years.")
    mean: Positive = Field(
        description="The expert's best estimate of that flood, in the record's unit."
    )


class PriorOptions(Schema):
    """What is believed before the record is seen."""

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
    quantiles: Annotated[list[FloodPrior], Field(max_length=10)] = Field(
        [], description="Experts' estimates of floods. Not with covariates."
    )
    regional_fit_id: Identifier | None = optional("A stored `hierarchical` region, as the prior.")
    region: LearnedRegion | None = optional("Its `learned`, where there is no store.")
    descriptors: BasinDescriptors = Field(
        {}, description="For a region: this site's, added to its station's."
    )

    @property
    def is_regional(self) -> bool:
        return bool(self.regional_fit_id or self.region)

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        message = say("descriptors go with {#regional_fit_id}.")
        refuse_unless(self.is_regional or not self.descriptors, "descriptors", message)
        message = "A region takes the place of the base prior, and of priors on parameters."
        refuse_unless(not (self.is_regional and self.parameters), "parameters", message)
        refuse_unless(not (self.is_regional and self.base == "flat"), "base", message)
        return self


class PriorTerm(Schema):
    """The prior of one quantity."""

    quantity: str = Field(
        description="A parameter, or a function of the parameters such as a flood."
    )
    distribution: Literal["normal", "flat"] = Field(
        description="Its form, between `lower` and `upper`."
    )
    source: Literal["base", "request"] = Field(
        description="Whether the base prior set it, or the request did."
    )
    mean: float | None = optional("Of a normal term, before it is cut off.")
    sd: float | None = optional("The standard deviation of a normal term, before it is cut off.")
    lower: float | None = optional("The least value that it allows. Absent if there is none.")
    upper: float | None = optional("The greatest value that it allows. Absent if there is none.")


class PriorUsed(Schema):
    """For an average, each family has its own `terms` too."""

    base: Literal["default", "flat", "region"] = Field(
        description="The request's base prior, or `region` where a region took its place."
    )
    terms: list[PriorTerm] = Field(
        description="The base's, then the request's. For an average or a region, only the "
        "request's."
    )
    no_second_component: float | None = optional("The prior chance that the curve is a Gumbel.")
    summary: str = Field(description="All of it, in a sentence.")
