"""What a hierarchical region has learned, in the form that is stored and sent as a prior."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from riada.core.schema import Label, Number, Positive, Schema, optional
from riada.frequency.bayes.forms import form_of
from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.family import Family
from riada.frequency.hierarchy.population import Population
from riada.frequency.hierarchy.regressors import Column, Regressors

Table = Annotated[list[Annotated[list[Number], Field(max_length=8)]], Field(max_length=100)]
Tables = Annotated[list[Annotated[list[Table], Field(max_length=8)]], Field(max_length=256)]


def can_be_regional(family: Family) -> bool:
    return "ml" in family.methods and not family.held


class LearnedColumn(Schema):
    """A regressor, which enters as (value - centre) / spread."""

    name: Label = Field(
        description="A descriptor, `median flood`, or `location` for the nearness to a `knot`."
    )
    logarithm: bool = Field(description="Whether the value is its natural logarithm.")
    knot: tuple[Number, Number, Positive] | None = optional(
        "For `location`: a bump's longitude, latitude, and width in Earth radii."
    )
    centre: Number = Field(description="The value's mean over the region's sites.")
    spread: Positive = Field(description="The value's standard deviation over the region's sites.")


class LearnedFamily(Schema):
    """Draws of the groups of sites. A site's traits are its steadiness and the family's shapes."""

    distribution: Label = Field(description="The family that these draws are of.")
    weight: Positive = Field(
        description="Its probability at a new site, before that site's record is seen."
    )
    shares: Annotated[list[list[Positive]], Field(min_length=1, max_length=256)] = Field(
        description="The share of the sites in each group, by draw and group."
    )
    slopes: Tables = Field(description="By draw, group, regressor (the intercept first) and trait.")
    covariances: Tables = Field(description="By draw and group, of the traits.")

    def population(self) -> Population:
        shares, slopes, covariances = map(np.array, (self.shares, self.slopes, self.covariances))
        form = form_of(FAMILIES[self.distribution])
        return Population(form, shares / shares.sum(axis=1, keepdims=True), slopes, covariances)


class LearnedRegion(Schema):
    """What a hierarchical region has learned. Send it unchanged as `prior.region`."""

    sites: int = Field(description="How many it was learned from.")
    units: Label | None = Field(
        description="In which its sites' flows were compared. Null if they name none, or one that "
        "cannot be converted."
    )
    regressors: Annotated[list[LearnedColumn], Field(max_length=99)] = Field(
        description="What a site's curve depends on. Empty if nothing."
    )
    families: Annotated[list[LearnedFamily], Field(min_length=1, max_length=20)] = Field(
        description="What was learned under each family."
    )

    def columns(self) -> Regressors:
        return Regressors([Column(**dict(column)) for column in self.regressors])

    def family(self, name: str) -> LearnedFamily:
        return next(own for own in self.families if own.distribution == name)

    @model_validator(mode="after")
    def _whole(self) -> Self:
        try:
            whole = all(self._fits_together(own) for own in self.families)
        except (KeyError, ValueError, np.linalg.LinAlgError):
            whole = False
        if not whole:
            raise ValueError("This is not what a region learned. Send its `learned` unchanged.")
        return self

    def _fits_together(self, own: LearnedFamily) -> bool:
        form = form_of(FAMILIES[own.distribution])
        groups, size = np.shape(own.shares), 1 + len(form.shapes)
        np.linalg.cholesky(np.array(own.covariances))
        return (
            can_be_regional(FAMILIES[own.distribution])
            and np.shape(own.slopes) == (*groups, 1 + len(self.regressors), size)
            and np.shape(own.covariances) == (*groups, size, size)
        )
