"""What a regional fit answers with."""

from pydantic import Field

from riada.analyses.fitting.result import (
    AlternativeOptimum,
    Convergence,
    IntervalUsed,
    PlottingPosition,
    Quantile,
)
from riada.analyses.record import Record
from riada.analyses.schema import ENGINE_VERSION, Notice, Schema


class SiteFit(Schema):
    id: str
    station_id: str | None
    units: str | None
    outlier_count: int = Field(description="Extraordinary floods found by the skew test.")
    standardization: dict[str, float | None] = Field(
        description="The site's flows x enter the region as y = (x - location) / scale."
    )
    parameters: dict[str, float | None]
    quantiles: list[Quantile]
    warnings: list[Notice]
    plotting_positions: list[PlottingPosition]
    record: Record


class RegionalFit(Schema):
    id: str | None = None
    method: str
    distribution: str
    regional_parameters: dict[str, float | None]
    growth_curve: list[Quantile] = Field(description="Quantiles of the standardized flow y.")
    derived: dict[str, float | None]
    log_likelihood: float | None = Field(description="Of all the sites, in their own units.")
    interval: IntervalUsed
    convergence: Convergence | None
    alternative_optima: list[AlternativeOptimum] = Field(description="Rival growth curves.")
    warnings: list[Notice]
    sites: list[SiteFit]
    engine_version: str = ENGINE_VERSION
