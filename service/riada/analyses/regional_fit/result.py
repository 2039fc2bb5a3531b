"""What a regional fit answers with."""

from typing import Annotated

from pydantic import Field

from riada.analyses.diagnostics.result import LMoments
from riada.analyses.fit.learned import LearnedRegion
from riada.analyses.fit.positions import PlottingPosition
from riada.analyses.fit.result import (
    AlternativeOptimum,
    Convergence,
    DesignFloods,
    LowOutliersFound,
    Quantile,
    Sampling,
    UsedInterval,
)
from riada.analyses.fit.whole_curve import WholeCurves
from riada.analyses.regional_fit.place_result import (
    LearnedSizes,
    MeasuredError,
    SiteSize,
    UngaugedFit,
)
from riada.core.fields import (
    Downstream,
    EngineVersion,
    GivenName,
    RefusalCode,
    RowReturnPeriod,
    SiteId,
    SourceStationId,
    Units,
    Warnings,
)
from riada.core.schema import ENGINE_VERSION, Printed, Schema, Worded, optional
from riada.records.publishing import SiteOrigin
from riada.records.record import Record
from riada.records.upper_limit import UsedLimit
from riada.records.years import YearsToUse


class ExcludedSite(Worded):
    """A site that could not be used."""

    id: SiteId
    code: RefusalCode
    message: str = Field(description="Why it was left out, for people.")
    downstream: Downstream = None
    origin: SiteOrigin = None


ExcludedSites = Annotated[
    list[ExcludedSite], Field(description="The sites that could not be used, each with the reason.")
]


class SiteGain(Schema):
    """Shares of the variance of a site's flood that are removed. Null where not computed."""

    return_period: RowReturnPeriod
    from_region: float | None = Field(
        description="By the region, against a fit of this site alone."
    )
    from_other_history: float | None = Field(description="By the other sites' history.")


class SiteTests(Schema):
    """Whether one site belongs to its region."""

    lmoments: LMoments = Field(description="Of this site's own flows.")
    discordancy: float | None = Field(
        description="Hosking and Wallis's D: how far its L-moment ratios lie from the others'. "
        "Null with fewer than 5 sites."
    )
    likelihood_ratio: float | None = Field(
        description="Twice the log-likelihood that is gained if it has a `tcev` of its own. Null "
        "for `index_flood`."
    )
    p_value: float | None = Field(
        description="Of that ratio, by χ² with 2 degrees of freedom. It rejects the site under "
        "0.05 divided by the number of sites."
    )
    belongs: bool = Field(description="False if either test rejects it, allowing for the others.")


class SiteFit(Printed):
    """One gauged site of a region, with its floods in its own unit."""

    id: SiteId
    station_id: SourceStationId
    name: GivenName = None
    units: Units
    outlier_count: int | None = Field(
        description="How many extraordinary floods the skew test found. Null for `hierarchical`."
    )
    standardization: dict[str, float | None] = Field(
        description="The site's flows x enter the region as y = (x - `location`) / `scale`. For "
        "`hierarchical` the scale is its median flood."
    )
    parameters: dict[str, float | None] = Field(
        description="Of this site's curve, by name. Empty for an average."
    )
    quantiles: DesignFloods
    curves: WholeCurves = []
    low_outliers: LowOutliersFound | None = optional(
        "For `hierarchical`: as in a fit of this site alone."
    )
    upper_limit: UsedLimit = None
    gains: list[SiteGain] = Field(
        description="What the region is worth here, for each return period. Empty for "
        "`hierarchical`."
    )
    homogeneity: SiteTests | None = Field(
        description="Whether it belongs to the region. Null for `hierarchical`."
    )
    family_weights: dict[str, float] | None = optional(
        "For `hierarchical`: each family's share of this site's floods. They sum to 1."
    )
    size: SiteSize | None = optional("For `hierarchical`, where it learns sizes: this site's.")
    sampler: Sampling | None = optional(
        "For `hierarchical`: how this site's posterior was drawn, and how well."
    )
    warnings: Warnings
    plotting_positions: list[PlottingPosition] = Field(
        description="The site's floods at their observed frequencies, largest first. Empty where "
        "`record` is null."
    )
    descriptors: dict[str, float] = Field(
        description="The request's for this site, and its station's."
    )
    downstream: Downstream = None
    years: YearsToUse = Field(None, description="Those that were chosen. `record` has no others.")
    record: Record | None = Field(
        description="The record as it was. Null in a `hierarchical` region of over 1,000 sites."
    )
    origin: SiteOrigin = None


class Homogeneity(Schema):
    """Hosking and Wallis's measures, from the gauged years."""

    verdict: str = Field(
        description="By `h1`: `acceptably homogeneous`, `possibly heterogeneous`, `definitely "
        "heterogeneous` or `not known`."
    )
    h1: float | None = Field(
        description="How much more the sites' L-CVs differ than chance explains. Under 1 is "
        "homogeneous, and from 2 heterogeneous. Null if it cannot be computed."
    )
    h2: float | None = Field(description="The same for L-CV and L-skewness together.")
    h3: float | None = Field(description="The same for L-skewness and L-kurtosis together.")
    z: dict[str, float | None] = Field(
        description="By family: how far its L-kurtosis lies from the region's. It fits if |Z| is "
        "at most 1.64."
    )
    critical_discordancy: float | None = Field(
        description="A site with a larger `discordancy` is named. Null with fewer than 5 sites."
    )
    regional_lmoments: LMoments = Field(
        description="The sites' L-moment ratios, averaged by record length."
    )
    mean_cross_correlation: float | None = Field(
        description="How far the sites flood together: the mean correlation of their normal "
        "scores. Null if no sites share 10 years."
    )
    correlated_pairs: int = Field(
        description="How many pairs of sites that mean is taken over, however weak their "
        "correlation."
    )
    simulations: int = Field(description="How many homogeneous regions were simulated for H and Z.")
    seed: int = Field(description="Of those simulations.")


class RegressionTerm(Schema):
    """The effect of one descriptor on ln scale."""

    descriptor: str = Field(description="Its name, such as `area_km2`.")
    logarithm: bool = Field(description="Whether its natural logarithm enters.")
    coefficient: float = Field(
        description="The change in ln scale for one unit of it, or of its logarithm."
    )
    standard_error: float = Field(description="Of the coefficient.")
    minimum: float = Field(description="Its least value among the gauged sites, in its own unit.")
    maximum: float = Field(
        description="Its greatest value among the gauged sites, in its own unit."
    )


class LeftOutSite(Schema):
    """A gauged site, predicted from the others as if it had no gauge."""

    id: SiteId
    scale: float = Field(description="The scale that its record gives, in the places' unit.")
    predicted_scale: float | None = Field(
        description="The scale that the regression gives without it. Null if the others cannot "
        "tell."
    )
    relative_error: float | None = Field(
        description="`predicted_scale` / `scale` - 1: 0.2 is 20% too high."
    )


class ScaleModel(Schema):
    """ln scale = intercept + Σ coefficient × descriptor."""

    intercept: float = Field(description="ln scale where every term is 0.")
    terms: list[RegressionTerm] = Field(description="One for each descriptor.")
    r_squared: float | None = Field(
        description="The share of the variance of ln scale, among the sites, that the terms "
        "explain."
    )
    leave_one_out_rmse: float | None = Field(
        description="The root mean square error of ln scale, at sites that are left out in turn."
    )
    leave_one_out: list[LeftOutSite] = Field(
        description="How well each gauged site is predicted from the others."
    )


class RegionalFit(Printed):
    """What a region's sites have in common, and the floods of each."""

    id: str | None = Field(
        None, description="Its id in /v1/regional-fits. Null if it is not stored."
    )
    method: str = Field(description="How the sites were pooled, as in the request.")
    distribution: str = Field(
        description="The family of the sites' curves, or `average` for a mixture of several."
    )
    estimator: str = Field(description="`ml`, `lmoments`, or for `hierarchical`, `bayes`.")
    warnings: Warnings
    excluded_sites: ExcludedSites
    regional_parameters: dict[str, float | None] = Field(
        description="Of the growth curve, by name. Empty for `hierarchical`."
    )
    growth_curve: list[Quantile] = Field(
        description="Quantiles of the standardized flow y, which has no unit. For `hierarchical`, "
        "a new site's floods over its median flood."
    )
    curves: WholeCurves = []
    derived: dict[str, float | None] = Field(
        description="The growth curve in other conventions, and its moments. Empty for "
        "`hierarchical`."
    )
    log_likelihood: float | None = Field(
        description="Of all the sites, in their own units. Null for `hierarchical`, and where a "
        "flood lies outside its curve's range."
    )
    interval: UsedInterval
    convergence: Convergence | None = Field(
        description="How the search for the growth curve ended. Null where there was none, as for "
        "`hierarchical`."
    )
    alternative_optima: list[AlternativeOptimum] = Field(description="Rival growth curves.")
    homogeneity: Homogeneity | None = Field(
        description="Whether the sites are alike. Null only for `hierarchical`, if fewer than two "
        "sites have 10 gauged floods."
    )
    sites: list[SiteFit] = Field(description="Those that were used, in the order asked.")
    regression: ScaleModel | None = Field(
        description="Of the sites' scales on their descriptors. Null unless the request has "
        "`ungauged`, or `descriptors` with a method other than `hierarchical`. For `hierarchical` "
        "it is only for comparison, and null where least squares cannot be had."
    )
    ungauged: list[UngaugedFit] = Field(
        description="The floods of the request's `ungauged` places, in the order asked."
    )
    place_error: MeasuredError = None
    sizes: LearnedSizes | None = optional("For `hierarchical`: what gives places their floods.")
    learned: LearnedRegion | None = optional("For `hierarchical`: the prior of a new site.")
    engine_version: EngineVersion = ENGINE_VERSION
