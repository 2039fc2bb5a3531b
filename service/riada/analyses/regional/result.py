"""What a regional fit answers with."""

from pydantic import Field

from riada.analyses.diagnostics.schemas import LMoments
from riada.analyses.fitting.learned import LearnedRegion
from riada.analyses.fitting.result import (
    AlternativeOptimum,
    Convergence,
    IntervalUsed,
    PlottingPosition,
    Quantile,
    Sampling,
)
from riada.analyses.record import Record
from riada.analyses.schema import ENGINE_VERSION, Notice, Schema, absent


class ExcludedSite(Schema):
    id: str
    code: str
    message: str


class SiteGain(Schema):
    """Shares of the variance that are removed."""

    return_period: float
    from_region: float | None = Field(description="Against a fit of this site alone.")
    from_other_history: float | None = Field(description="By the other sites' history.")


class SiteTests(Schema):
    lmoments: LMoments
    discordancy: float | None = Field(description="Null with fewer than 5 sites.")
    likelihood_ratio: float | None = Field(description="Against the regional TCEV.")
    p_value: float | None
    belongs: bool = Field(description="False if either test rejects it, allowing for the others.")


class SiteFit(Schema):
    id: str
    station_id: str | None
    units: str | None
    outlier_count: int | None = Field(
        description="Extraordinary floods found by the skew test. Null for `hierarchical`."
    )
    standardization: dict[str, float | None] = Field(
        description="The site's flows x enter the region as y = (x - location) / scale."
    )
    parameters: dict[str, float | None]
    quantiles: list[Quantile]
    gains: list[SiteGain]
    homogeneity: SiteTests | None = Field(description="Null for `hierarchical`.")
    family_weights: dict[str, float] | None = Field(
        None, exclude_if=absent, description="For `hierarchical`."
    )
    sampler: Sampling | None = Field(None, exclude_if=absent, description="For `hierarchical`.")
    warnings: list[Notice]
    plotting_positions: list[PlottingPosition]
    descriptors: dict[str, float]
    record: Record | None = Field(description="Null in a `hierarchical` region of over 1,000.")


class Homogeneity(Schema):
    """Hosking and Wallis's measures, from the gauged years."""

    verdict: str
    h1: float | None = Field(description="Under 1 homogeneous; from 2 heterogeneous.")
    h2: float | None
    h3: float | None
    z: dict[str, float | None] = Field(description="A family fits if |Z| is at most 1.64.")
    critical_discordancy: float | None
    regional_lmoments: LMoments
    mean_cross_correlation: float | None = Field(description="Null if no sites share 10 years.")
    correlated_pairs: int
    simulations: int
    seed: int


class RegressionTerm(Schema):
    descriptor: str
    logarithm: bool = Field(description="Whether its natural logarithm enters.")
    coefficient: float
    standard_error: float
    minimum: float
    maximum: float


class LeftOutSite(Schema):
    id: str
    scale: float
    predicted_scale: float | None
    relative_error: float | None


class ScaleModel(Schema):
    """ln scale = intercept + Σ coefficient × descriptor."""

    intercept: float
    terms: list[RegressionTerm]
    r_squared: float | None
    leave_one_out_rmse: float | None = Field(description="Of ln scale.")
    leave_one_out: list[LeftOutSite]


class UngaugedFit(Schema):
    id: str
    units: str | None
    descriptors: dict[str, float]
    standardization: dict[str, float | None]
    parameters: dict[str, float | None]
    quantiles: list[Quantile]
    warnings: list[Notice]


class RegionalFit(Schema):
    id: str | None = None
    method: str
    distribution: str
    estimator: str
    warnings: list[Notice]
    excluded_sites: list[ExcludedSite]
    regional_parameters: dict[str, float | None]
    growth_curve: list[Quantile] = Field(description="Quantiles of the standardized flow y.")
    derived: dict[str, float | None]
    log_likelihood: float | None = Field(description="Of all the sites, in their own units.")
    interval: IntervalUsed
    convergence: Convergence | None
    alternative_optima: list[AlternativeOptimum] = Field(description="Rival growth curves.")
    homogeneity: Homogeneity | None = Field(
        description="Null only for `hierarchical`, if fewer than two sites have 10 gauged floods."
    )
    sites: list[SiteFit]
    regression: ScaleModel | None = Field(description="With `ungauged` or `descriptors`.")
    ungauged: list[UngaugedFit]
    learned: LearnedRegion | None = Field(
        None, exclude_if=absent, description="For `hierarchical`: the prior of a new site."
    )
    engine_version: str = ENGINE_VERSION
