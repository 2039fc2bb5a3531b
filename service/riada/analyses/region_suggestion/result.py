"""What a suggestion of regions answers with."""

from pydantic import Field

from riada.analyses.regional_fit.result import ExcludedSites, Homogeneity
from riada.core.fields import Study
from riada.core.schema import Schema


class SuggestedRegion(Schema):
    """Sites whose basins are alike."""

    sites: list[str] = Field(description="Their ids.")
    descriptors: dict[str, float] = Field(description="The median of each over these sites.")
    homogeneity: Homogeneity | None = Field(
        description="Whether their floods are alike too. Null for a lone site."
    )
    discordant_sites: list[str] = Field(
        description="The ids of those whose floods stand out, by Hosking and Wallis's D."
    )


class Suggestions(Study):
    """Regions formed from descriptors alone, each tested on its floods."""

    descriptors: list[str] = Field(description="The names of those that the sites were grouped by.")
    regions: list[SuggestedRegion] = Field(description="Largest first.")
    excluded_sites: ExcludedSites
