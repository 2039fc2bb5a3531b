"""What a hindcast is asked for with."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from riada.analyses.comparison.request import model_label, named_model
from riada.analyses.fit.interval_options import Level
from riada.analyses.fit.request import ModelOptions
from riada.analyses.regional_fit.request import Descriptors, RegionalMethod, RegionalModel
from riada.core.limits import ReturnPeriods, at_most
from riada.core.schema import Schema, Seed, Year, refuse_unless
from riada.core.wording import say
from riada.records.sites import ManySites, Site

_REGIONAL = get_args(RegionalMethod)
_USUAL_MODELS = ("lp3:ema", "gev:lmoments", "recommended", "hierarchical")
_FOR_PLACES = ("least_squares", "hierarchical")
_USUAL_FOLDS = {"years": 3, "sites": 10}

SplitName = Literal["years", "future", "sites"]


class LeastSquares(Schema):
    """For split `sites`: a regression of ln median flood, times the gauges' pooled growth curve."""

    method: Literal["least_squares"] = Field(description="As most national equations are made.")
    descriptors: Descriptors = Field(
        None, description="By default all that half the sites have, but for coordinates."
    )


def _by_name(model: Any) -> Any:
    """Such as `gev`, `lp3:ema`, `recommended`, `hierarchical` or `tcev:hierarchical`."""
    if isinstance(model, dict):  # Limits are not scored.
        return {name: value for name, value in model.items() if name != "interval"}
    if not isinstance(model, str):
        return model
    if model in (*_REGIONAL, "least_squares"):
        return {"method": model}
    family, _, method = model.partition(":")
    return {"distribution": family, "method": method} if method else named_model(family)


def _kind(model: Any) -> str:
    method = model.get("method") if isinstance(model, dict) else getattr(model, "method", None)
    if method == "least_squares":
        return "least squares"
    return "a region" if method in _REGIONAL else "a fit"


TriedModel = Annotated[
    Annotated[ModelOptions, Tag("a fit")]
    | Annotated[RegionalModel, Tag("a region")]
    | Annotated[LeastSquares, Tag("least squares")],
    Discriminator(_kind),
    BeforeValidator(_by_name),
]


def label_of(model: ModelOptions | RegionalModel | LeastSquares) -> str:
    if isinstance(model, LeastSquares):
        return model.method
    if isinstance(model, ModelOptions):
        return model_label(model)
    details = [
        " + ".join(model.families) if model.families else model.distribution,
        model.estimator,
    ]
    return (
        f"{model.method} ({named})" if (named := ", ".join(filter(None, details))) else model.method
    )


class HindcastOptions(Schema):
    """A hindcast request without its data."""

    models: Annotated[list[TriedModel], Field(min_length=1, max_length=30)] = Field(
        list(_USUAL_MODELS),
        validate_default=True,
        description=(
            "Options of a fit or of a region, or a name such as `gev`, `lp3:ema`, `recommended` "
            "or `hierarchical`. Relative scores are against the first. For split `sites` they are "
            "regions or `least_squares`, and by default that and `hierarchical`."
        ),
    )
    split: SplitName = Field(
        "years",
        description="`years` interleaves the years to fit on and those to score, in `folds`. "
        "`future` fits on the years up to `last_training_year`, and scores those after it. "
        "`sites` leaves whole gauges out, and scores them as places with no gauge.",
    )
    folds: Annotated[int, Field(strict=True, ge=2, le=10)] | None = Field(
        None,
        description="For split `years`: fold f fits on the years that leave f when divided by "
        "this; by default 3. For `sites`: site i is left out in fold i mod this; by default 10.",
    )
    last_training_year: Year | None = Field(
        None,
        description="For split `future`: the last year to fit on, as most sites name it. By "
        "default the median year of their gauged flows.",
    )
    return_periods: ReturnPeriods | None = Field(
        None,
        description="Of the floods to score, in years. By default 10, 25, 50 and 100, and also "
        "500 where 5,000 station-years are scored.",
    )
    min_training_years: Annotated[int, Field(strict=True, ge=3, le=10_000)] | None = Field(
        None,
        description=(
            "A site takes part in the folds that give it this many. By default 12, or 5 where "
            "under a quarter of the folds have 12. For split `sites`, a gauge is scored if it has "
            "this many; by default 10."
        ),
    )
    level: Level = Field(0.95, description="Of the scores' confidence limits: 0.95 for 95% limits.")
    seed: Seed = Field(0, description="Of the resampled years.")

    @property
    def fold_count(self) -> int:
        return 1 if self.split == "future" else self.folds or _USUAL_FOLDS[self.split]

    @model_validator(mode="before")
    @classmethod
    def _usual_models(cls, given: Any) -> Any:
        of_places = isinstance(given, dict) and given.get("split") == "sites"
        return {"models": list(_FOR_PLACES)} | given if of_places else given

    @model_validator(mode="after")
    def _own_fields(self) -> Self:
        if self.split == "future":
            message = "Split future fits once, on the past. Leave folds out, or use split years."
            refuse_unless(self.folds is None, "folds", message)
        else:
            message = "A last training year goes with split future. Ask for that, or leave it out."
            refuse_unless(self.last_training_year is None, "last_training_year", message)
        return self

    @model_validator(mode="after")
    def _fair(self) -> Self:
        for index, model in enumerate(self.models):
            if self.split == "sites":
                message = "A gauge that is left out has no record to fit. Use a regional method."
                refuse_unless(not isinstance(model, ModelOptions), f"models.{index}", message)
            else:
                message = say("{#least_squares} gives places their floods. Use {@split:sites}.")
                refuse_unless(not isinstance(model, LeastSquares), f"models.{index}", message)
            message = "A hindcast scores one flood a site, so its models take no covariates."
            trending = isinstance(model, ModelOptions) and model.covariates
            refuse_unless(not trending, f"models.{index}.covariates", message)
            message = "A fitted region may have seen the test years. Try method hierarchical."
            stored = isinstance(model, ModelOptions) and model.prior and model.prior.is_regional
            refuse_unless(not stored, f"models.{index}.prior", message)
        return self


class HindcastRequest(HindcastOptions, ManySites):
    """Gauges, and the models to try on them."""

    sites: Annotated[list[Site], Field(min_length=1), at_most("max_batch_sites", "sites")] = Field(
        description="The gauges, each with a record or a `station_id`. The 100-year flood needs "
        "about 1,000 station-years."
    )
