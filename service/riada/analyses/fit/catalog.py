"""The families on offer."""

from pydantic import Field

from riada.analyses.fit.methods import methods_of
from riada.core.schema import Schema
from riada.frequency.distributions import FAMILIES


class Distribution(Schema):
    """A family of curves that can be fitted."""

    name: str = Field(description="What a request gives as its `distribution`.")
    title: str = Field(description="Its name in full, for people.")
    formula: str = Field(
        description="Its distribution function F(x) or the like, in the names of its parameters."
    )
    parameters: list[str] = Field(description="Their names, in the order of a fit's `parameters`.")
    methods: list[str] = Field(description="What a request may give as its `method`.")
    bounded: bool = Field(description="Whether `upper_limit` is one of its parameters.")
    takes_covariates: bool = Field(
        description="Whether its location and scale may depend on the year or other covariates."
    )


def distributions() -> list[Distribution]:
    return [
        Distribution(
            name=family.name,
            title=family.title,
            formula=family.formula,
            parameters=list(family.parameter_names),
            methods=[*methods_of(family), "given"],
            bounded=bool(family.held),
            takes_covariates=family.takes_covariates,
        )
        for family in FAMILIES.values()
    ]
