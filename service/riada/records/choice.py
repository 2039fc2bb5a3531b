"""The years, the peaks and the small floods of a record that an analysis is to use."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from riada.core.errors import AnalysisError
from riada.core.phrases import figure
from riada.core.schema import ByName, Positive, Schema, optional, refuse_unless
from riada.core.units import converted, with_flows
from riada.core.wording import say
from riada.records.record import Record
from riada.records.years import YearsToUse, within


class LowOutliers(Schema):
    """Floods that are to count only as being small."""

    method: Literal["mgbt", "threshold", "small_floods", "none"] = Field(
        description="`mgbt` is the Multiple Grubbs-Beck test. `threshold` takes `value`. "
        "`small_floods`, for `bayes`, are those under a third to a half of the median."
    )
    value: Positive | None = Field(
        None,
        description="For `threshold`: smaller floods count only as being below it. In the "
        "record's unit.",
    )

    @model_validator(mode="after")
    def _own_fields(self) -> Self:
        message = "Method threshold needs a value, and the others take none."
        refuse_unless((self.value is None) != (self.method == "threshold"), "value", message)
        return self


def over_threshold(record: Record, threshold: float | None) -> Record:
    """The record as if its peaks had been taken at a higher threshold."""
    if threshold is None:
        return record
    if record.peaks is None:
        message = say("The record has no peaks over a threshold. Leave {@peaks_threshold} out.")
        raise AnalysisError("conflicting_fields", message, "peaks_threshold")
    if threshold < record.peaks.threshold:
        message = (
            f"The record holds only the peaks above {figure(record.peaks.threshold)}. Give at "
            "least that, or read its series again at a lower threshold."
        )
        raise AnalysisError("threshold_too_low", message, "peaks_threshold")
    return record.model_copy(update={"peaks": record.peaks.above(threshold)})


class Screening(Schema):
    low_outliers: Annotated[LowOutliers, ByName] | None = Field(
        None,
        description="Which small floods to censor, for `ml`, `bayes` and `ema`. By default `mgbt` "
        "for `ema`, `small_floods` for an average of plain annual maxima, else `none`.",
    )

    @property
    def censors(self) -> bool:
        return self.low_outliers is not None and self.low_outliers.method != "none"

    def refuse_censoring(self, use: str, path: str = "") -> None:
        """`use` is what cannot take censored floods, such as "An extension"."""
        message = say("{use} cannot use censored floods. Leave {@low_outliers} out.", use=use)
        refuse_unless(not self.censors, f"{path}low_outliers", message, "censored_data_unsupported")


class Choice(Screening):
    """What is to be used of a record."""

    years: YearsToUse = None
    peaks_threshold: Positive | None = optional(
        "For a record of peaks: use only those above this flow, which may not be under the "
        "record's own threshold. /v1/thresholds suggests one."
    )

    def used(self, record: Record) -> Record:
        """Its low outliers are still whole: they are censored as it is fitted."""
        return over_threshold(within(record, self.years), self.peaks_threshold)

    def flows_times(self, times: float) -> Self:
        """With the flows that it chooses by in another unit."""
        flows = {
            "low_outliers": self.low_outliers and with_flows(self.low_outliers, times, "value"),
            "peaks_threshold": self.peaks_threshold and converted(self.peaks_threshold, times),
        }
        return self.model_copy(update={name: own for name, own in flows.items() if own})

    def choice_over(self, general: "Choice") -> dict[str, Any]:
        """The fields in which this changes a choice that was made for many records."""
        own = {name: value for name in Choice.model_fields if (value := getattr(self, name))}
        if self.years and general.years:
            own["years"] = self.years.among(general.years)
        return own
