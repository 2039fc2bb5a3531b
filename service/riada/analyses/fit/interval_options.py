"""How the floods' limits are asked for. Only the bootstrap has options of its own."""

from typing import Annotated, Literal

from pydantic import Field

from riada.core.limits import Replicates
from riada.core.schema import ByName, Schema, Seed

IntervalMethod = Literal["crlb", "observed", "profile", "bootstrap", "ema", "credible", "none"]
Level = Annotated[float, Field(strict=True, ge=0.5, le=0.9999)]


class BootstrapOptions(Schema):
    replicates: Replicates = Field(
        1000, description="For `bootstrap`: how many records to redraw and fit."
    )
    seed: Seed = Field(
        0, description="Of the bootstrap's random numbers. The same seed gives the same intervals."
    )


class IntervalOptions(BootstrapOptions):
    """How the floods' intervals are found."""

    method: IntervalMethod | None = Field(
        None,
        description="By default `profile` for `ml`, `crlb` (the Cramér-Rao bound) for `given`, "
        "`ema` for `ema`, `credible` for `bayes`, else `bootstrap`.",
    )
    level: Level = Field(
        0.95,
        description="The chance that an interval is to hold the true flood: 0.95 for 95% limits.",
    )


WantedInterval = Annotated[
    IntervalOptions,
    ByName,
    Field(
        description="How to find the floods' confidence or credible limits. A method's name may "
        "stand for the object."
    ),
]
