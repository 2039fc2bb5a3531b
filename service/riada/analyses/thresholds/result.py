"""What a choice of threshold answers with."""

from pydantic import Field

from riada.core.fields import StudyOfRecord
from riada.core.schema import Schema


class Ranged(Schema):
    """An estimate with its confidence limits."""

    value: float = Field(description="The estimate.")
    lower: float | None = Field(description="Its lower confidence limit. Null if it has none.")
    upper: float | None = Field(description="Its upper confidence limit. Null if it has none.")


class TriedThreshold(Schema):
    """The peaks over one threshold, and the GEV that maximum likelihood fits to them alone."""

    threshold: float = Field(description="In the record's unit.")
    peaks: int = Field(description="How many pass it.")
    peaks_per_year: float = Field(description="`peaks` over the years of record.")
    mean_excess: Ranged | None = Field(
        description="Of the peaks over the threshold. Above a good threshold it follows a straight "
        "line. Null with under two peaks."
    )
    shape: Ranged | None = Field(
        description="Of the GEV, and so of the excesses' generalized Pareto distribution. Above a "
        "good threshold it stays level. Null if there is no fit."
    )
    flood: Ranged | None = Field(
        description="The design flood, with profile-likelihood limits. Null if there is no fit."
    )
    fit_p_value: float | None = Field(
        description="Of the Anderson-Darling test that the excesses follow the fit. A small one "
        "calls for a higher threshold. Null if there is no fit."
    )
    dispersion: float | None = Field(
        description="The variance of the yearly counts over their mean: 1 for Poisson counts, more "
        "if peaks bunch in wet years. Null if the years that were covered are not known, or few."
    )
    poisson_p_value: float | None = Field(
        description="Two-sided, of the χ² test that `dispersion` is 1. Null where that is."
    )


class Thresholds(StudyOfRecord):
    """How the fit of a record's peaks changes with their threshold."""

    years: float = Field(description="Of valid record.")
    return_period: float = Field(description="Of each row's `flood`, in years.")
    level: float = Field(description="Of all the confidence limits.")
    suggested_threshold: float = Field(description="Give it to a fit as `peaks_threshold`.")
    reason: str = Field(description="Why that one, in a sentence.")
    thresholds: list[TriedThreshold] = Field(description="A row for each, lowest first.")

    @property
    def suggested(self) -> TriedThreshold:
        return next(row for row in self.thresholds if row.threshold == self.suggested_threshold)
