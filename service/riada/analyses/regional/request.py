"""What a regional fit is asked for with."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from riada.analyses.fitting.request import IntervalOptions
from riada.analyses.schema import DEFAULT_RETURN_PERIODS, ReturnPeriods, Schema, at_most
from riada.analyses.station import Site
from riada.frequency.errors import AnalysisError


class RegionalFitRequest(Schema):
    method: Literal["frances"] = "frances"
    sites: Annotated[list[Site], Field(min_length=2), at_most("max_region_sites", "sites")]
    return_periods: ReturnPeriods = DEFAULT_RETURN_PERIODS
    interval: IntervalOptions = IntervalOptions()

    @model_validator(mode="after")
    def _distinct_sites(self) -> Self:
        seen: set[tuple[str, str]] = set()
        for index, site in enumerate(self.sites):
            keys = {("id", site.label), ("station", site.station_id or site.label)}
            if keys & seen:
                message = f"Site {site.label} appears twice, which would count its floods twice."
                raise AnalysisError("repeated_site", message, f"sites.{index}")
            seen |= keys
        return self
