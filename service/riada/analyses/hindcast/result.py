"""What a hindcast answers with."""

from pydantic import Field

from riada.analyses.hindcast.request import TriedModel
from riada.analyses.regional.result import ExcludedSite
from riada.analyses.schema import ENGINE_VERSION, Notice, Schema


class Score(Schema):
    return_period: float
    exceedances: int
    exceedance_ratio: float = Field(
        description="How many times as often as promised the flood was passed. It should be 1."
    )
    exceedance_ratio_lower: float
    exceedance_ratio_upper: float
    quantile_score: float | None = Field(
        description="The mean quantile loss, over each site's mean flood. Lower is better."
    )
    quantile_score_lower: float | None
    quantile_score_upper: float | None
    relative_score: float | None = Field(description="Its quantile score over the first model's.")
    relative_score_lower: float | None
    relative_score_upper: float | None


class Refusal(Schema):
    code: str
    count: int
    site: str = Field(description="The first that it happened at.")
    message: str


class TriedResult(Schema):
    label: str
    request: TriedModel
    refused: int = Field(
        description="Of the `fits`. The training years' own quantile was scored in their place."
    )
    refusals: list[Refusal]
    scores: list[Score]


class Hindcast(Schema):
    models: list[TriedResult] = Field(description="In the order asked.")
    warnings: list[Notice]
    sites: int = Field(description="How many took part.")
    fits: int = Field(description="Of each model: one for each site and fold that took part.")
    test_years: int = Field(description="Summed over those fits.")
    folds: int
    min_training_years: int
    level: float
    excluded_sites: list[ExcludedSite]
    engine_version: str = ENGINE_VERSION
