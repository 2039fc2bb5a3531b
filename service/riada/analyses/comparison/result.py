"""What a comparison answers with."""

from pydantic import Field

from riada.analyses.comparison.request import Criterion
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.result import (
    DesignFloods,
    IntervalUsed,
    LowOutliersFound,
    PlottingPositions,
)
from riada.analyses.fit.whole_curve import WholeCurves
from riada.core.faults import Fault
from riada.core.fields import Aic, Bic, ErrorOfFit, LogLikelihood, StudyOfRecord, Warnings
from riada.core.schema import Schema, optional
from riada.records.record import Record
from riada.records.upper_limit import UsedLimit


class ComparedModel(Schema):
    """One model of a comparison. One that failed has an `error`, and no figures."""

    label: str = Field(description="A short name for tables and plots, such as `gev (lmoments)`.")
    distribution: str = Field(description="Its family, or `average`.")
    method: str = Field(description="How it was estimated, as in a fit's request.")
    rank: int | None = Field(
        None, description="1 is the best. Null if its score cannot be compared."
    )
    not_ranked_because: str | None = Field(
        None, description="Why it has no `rank`, in a sentence. Null if it has one."
    )
    difference: float | None = Field(
        None, description="Its score less the best model's. Null if it is not ranked."
    )
    weight: float | None = Field(
        None,
        description="Akaike's weight, or its like for the BIC: its share of the ranked models' "
        "support. Null if it is not ranked, or by `standard_error_of_fit`.",
    )
    log_likelihood: LogLikelihood = None
    aic: Aic = None
    bic: Bic = None
    standard_error_of_fit: ErrorOfFit = None
    parameters: dict[str, float | None] = Field(
        {}, description="The curve's, by name, as in a fit. Empty for an average."
    )
    quantiles: DesignFloods = []
    curves: WholeCurves = []
    low_outliers: LowOutliersFound | None = optional(
        "The small floods that were censored, as in a fit."
    )
    upper_limit: UsedLimit = None
    interval: IntervalUsed | None = Field(
        None, description="How the floods' `lower` and `upper` were found. Null if it failed."
    )
    warnings: Warnings = []
    error: Fault | None = Field(None, description="Why it could not be fitted. Null if it was.")
    request: FitOptions | None = Field(None, description="With the record, gives the whole fit.")


class Comparison(StudyOfRecord):
    """Several models of one record, ranked, beside the recommended estimate."""

    rank_by: Criterion = Field(
        description="The score that the models are ranked by; lower is better."
    )
    recommended: ComparedModel | None = Field(
        None, description="The recommended estimate, with its credible limits. It is not ranked."
    )
    advice: str | None = Field(None, description="How far to trust the ranking.")
    models: list[ComparedModel] = Field(description="Best first, then unranked, then failed.")
    plotting_positions: PlottingPositions
    record: Record | None = Field(
        None, description="The whole record as it was, whatever `years` were used."
    )
