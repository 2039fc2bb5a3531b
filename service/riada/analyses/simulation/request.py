"""What a simulation is asked for with."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, model_validator

from riada.analyses.fit.interval_options import IntervalOptions
from riada.analyses.fit.methods import DistributionName
from riada.analyses.fit.problem import family_of
from riada.analyses.gains.compute import River, river_of
from riada.analyses.gains.request import GainsRequest
from riada.core.limits import Replicates, within_context
from riada.core.schema import ByName, Positive, Schema, Seed, refuse_unless
from riada.core.wording import Text, say
from riada.frequency.arrays import quietly
from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.family import coordinates
from riada.frequency.model import Model, stationary_targets
from riada.frequency.uncertainty.gains import scenario_designs
from riada.frequency.uncertainty.simulation import Trial

_NEGLIGIBLE = 1e-9


class SimulatedLimit(Schema):
    """The upper limit of a fitted `ev4`, `ln4` or `tdf`."""

    method: Literal["fixed", "max_observed", "ml", "generic_equation"] = Field(
        "fixed",
        description="`fixed` is a probable maximum flood (PMF). The others take it from each "
        "record, as in a fit.",
    )
    value: Positive | None = Field(
        None,
        description="For `fixed`: the PMF, in the river's unit. By default the river's own upper "
        "limit.",
    )
    bias: Annotated[float, Field(strict=True, gt=-1, le=100)] = Field(
        0.0, description="For `fixed`: the PMF's relative error, 0.2 for 20% too high."
    )
    coefficient_of_variation: Annotated[float, Field(strict=True, ge=0, le=10)] = Field(
        0.0, description="For `fixed`: a lognormal error of the PMF, drawn for each replicate."
    )


class SimulationRequest(GainsRequest):
    """A river and a way of observing it. With `historical_years` of 0, only its gauged years."""

    replicates: Replicates = Field(1000, description="How many records to draw and fit.")
    seed: Seed = Field(0, description="Of the drawn records. The same seed gives the same result.")
    fitted_distribution: DistributionName | None = Field(
        None, description="The family to fit to each record, by `ml`. By default the river's."
    )
    upper_limit: Annotated[SimulatedLimit, ByName] | None = Field(
        None, description="For a fitted `ev4`, `ln4` or `tdf`. By default the river's own."
    )
    interval: Annotated[IntervalOptions, ByName] = Field(
        IntervalOptions(), description="The interval whose coverage is measured."
    )

    @model_validator(mode="after")
    def _feasible(self, info: ValidationInfo) -> Self:
        what = f"A record of about {self.floods:,} floods"
        within_context(info, self.floods, "max_observations", what, "historical_years")
        method = self.interval.method
        message = say(
            "Simulations fit by {#ml}, which {own:title} limits do not describe.", own=method or ""
        )
        refuse_unless(method not in ("ema", "credible"), "interval.method", message)
        if self.interval.method == "bootstrap":
            fits = self.replicates * self.interval.replicates
            what = f"A hundredth of these {fits:,} nested fits"
            within_context(info, fits / 100, "max_replicates", what, "interval.replicates")
        if self.fit_id is None:
            set_up(self)
        return self

    @property
    def floods(self) -> int:
        return self.systematic_years + round(self.historical_years / self.threshold_return_period)


@quietly
def set_up(request: SimulationRequest) -> tuple[River, dict[str, Trial], SimulatedLimit | None]:
    river = river_of(request)
    parent = river.model.family
    name = request.fitted_distribution or parent.name
    message = say("Simulations fit by {#ml}, which {name:title} does not offer.", name=name)
    refuse_unless(
        "ml" in FAMILIES[name].methods, "fitted_distribution", message, "unsupported_method"
    )
    # A family on the positive axis sees the river's negative flows as dry years.
    at_zero = np.exp(parent.log_cdf(np.zeros(1), coordinates(river.point))).item()
    dry = FAMILIES[name].positive and at_zero > _NEGLIGIBLE
    model = Model(family_of(name, request.lower_limit * (name == parent.name), dry))
    dry_river = "zero_probability" in parent.parameter_names
    designs = scenario_designs(
        request.systematic_years, request.historical_years, river.threshold,
        floor=0.0 if dry or request.dry_years or dry_river else -np.inf,
    )  # fmt: skip
    limit = request.upper_limit
    if not model.family.held:
        message = say("Only {#ev4}, {#ln4} and {#tdf} have an upper limit.")
        refuse_unless(limit is None, "upper_limit", message)
    elif (limit := limit or SimulatedLimit()).method == "fixed" and limit.value is None:
        message = "This river has no upper limit of its own. Give the PMF" + Text(
            " as upper_limit.value.", plain="."
        )
        refuse_unless(parent.held, "upper_limit", message, "missing_field")
        limit = limit.model_copy(update={"value": float(river.point[-1])})
    elif limit.method == "generic_equation":  # Refused where a bound may hide the largest flood.
        designs.pop("binomial", None)
    targets = stationary_targets(request.return_periods)
    return river, {kind: Trial(model, design, targets) for kind, design in designs.items()}, limit
