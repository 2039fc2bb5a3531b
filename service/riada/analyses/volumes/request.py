"""What a fit of volumes is asked for with."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from riada.analyses.fit.prior import PriorOptions
from riada.analyses.fit.request import FitOptions
from riada.core.fields import GivenName
from riada.core.schema import refuse_unless
from riada.records.station import RecordSource


class Duration(RecordSource):
    """The largest means of so many days, as the import option `duration_days` gives them."""

    days: Annotated[float, Field(strict=True, gt=0, le=366)] = Field(
        description="The length of the window that the record's flows are means of."
    )


class VolumesRequest(FitOptions):
    """A fit request with `durations` in place of `record`."""

    name: GivenName = None
    durations: list[Duration] = Field(
        min_length=2,
        max_length=12,
        description="One station's record for each duration, as mean flows. Known units are "
        "converted to the first one's.",
    )

    @model_validator(mode="after")
    def _comparable(self) -> Self:
        days = [own.days for own in self.durations]
        for index, own in enumerate(days):
            message = f"The duration of {own:g} days is given twice."
            refuse_unless(own not in days[:index], f"durations.{index}.days", message)
        refuse_unless(not self.covariates, "covariates", "Volumes take no covariates.")
        message = "The world's envelope is of peaks, not of mean flows. Leave the area out."
        refuse_unless(not self.area_km2, "area_km2", message)
        message = "Method given is one curve, so it cannot serve several durations."
        refuse_unless(self.method != "given", "method", message)
        message = "Each duration has its own threshold. Give it there."
        refuse_unless(self.peaks_threshold is None, "peaks_threshold", message)
        prior, limit = self.prior or PriorOptions(), self.upper_limit
        for field, is_a_flow in (
            ("prior.quantiles", prior.quantiles),
            ("prior.parameters", any(not n.endswith(("shape", "skew")) for n in prior.parameters)),
            ("upper_limit", limit and limit.is_physical),
            ("low_outliers", self.low_outliers and self.low_outliers.value),
        ):
            message = (
                "This is about the size of the floods, which differs with their duration. Leave it "
                "out, or fit each duration alone."
            )
            refuse_unless(not is_a_flow, field, message)
        return self
