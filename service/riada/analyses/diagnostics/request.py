"""What a record's diagnostics are asked for with."""

from typing import Annotated

from pydantic import Field

from riada.core.schema import ByName, Positive, Seed
from riada.records.choice import LowOutliers
from riada.records.station import RecordSource


class DiagnosticsRequest(RecordSource):
    """One record to describe and to test."""

    significance: Annotated[float, Field(strict=True, ge=0.005, le=0.5)] = Field(
        0.05,
        description="A test rejects the record at this p-value or below. The skew test is always "
        "at 0.05.",
    )
    threshold: Positive | None = Field(
        None,
        description="For Lang's test. By default the period threshold that the most years can be "
        "judged by; without one, the flow that a fifth of the gauged years exceed.",
    )
    low_outliers: Annotated[LowOutliers, ByName] = Field(
        LowOutliers(method="mgbt"),
        description="How to look for small floods that would distort a fit.",
    )
    seed: Seed = Field(0, description="Of the shuffles that give the p-values.")
