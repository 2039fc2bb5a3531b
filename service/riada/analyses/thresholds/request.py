"""What a choice of threshold is asked for with."""

from typing import Annotated

from pydantic import Field

from riada.analyses.fit.interval_options import Level
from riada.core.limits import ReturnPeriod
from riada.core.schema import Positive, Seed
from riada.records.station import RecordSource

USUAL_THRESHOLDS = 20
FEWEST_PEAKS = 15


class ThresholdsRequest(RecordSource):
    """A record of peaks, best taken at a low threshold: 4 or 5 peaks a year."""

    thresholds: Annotated[list[Positive], Field(min_length=1, max_length=50)] | None = Field(
        None,
        description="The flows to try, none under the record's own threshold. By default about "
        f"{USUAL_THRESHOLDS}, up to one that leaves {FEWEST_PEAKS} peaks.",
    )
    return_period: ReturnPeriod = Field(
        100.0, description="Of the design flood to follow, in years."
    )
    level: Level = Field(0.95, description="Of all the confidence limits: 0.95 for 95% limits.")
    seed: Seed = Field(0, description="Of the redrawn records that give `fit_p_value`.")
