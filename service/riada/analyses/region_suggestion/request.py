"""What a suggestion of regions is asked for with."""

from typing import Annotated

from pydantic import Field

from riada.analyses.regional_fit.request import SitesRequest


class SuggestionRequest(SitesRequest):
    """Gauges to group into regions by their descriptors."""

    regions: Annotated[int, Field(strict=True, ge=1, le=1000)] | None = Field(
        None,
        description="How many to form. By default one for every 20 sites, and at least 2 from 10 "
        "sites on.",
    )
