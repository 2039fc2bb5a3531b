"""Stations clustered into regions."""

from riada.analyses.base import Analysis
from riada.analyses.region_suggestion.compute import suggest_regions
from riada.analyses.region_suggestion.request import SuggestionRequest
from riada.analyses.region_suggestion.result import Suggestions
from riada.analyses.regional_fit.work import homogeneity_work
from riada.records.examples import example_documents


class RegionSuggestionAnalysis(Analysis[SuggestionRequest, Suggestions]):
    """Group gauges into regions by their basins, and test each region's homogeneity."""

    name = "region_suggestion"
    request = SuggestionRequest
    result = Suggestions
    example = {
        "regions": 2,
        "sites": [
            {
                "id": station["id"],
                "record": station["record"],
                "descriptors": {"longitude": station["longitude"], "latitude": station["latitude"]},
            }
            for station in example_documents().values()
        ],
    }
    route = "region-suggestions"
    operation = "suggest"
    topic = "regions"
    costly_field = "simulations"

    def compute(self, request: SuggestionRequest) -> Suggestions:
        return suggest_regions(request)

    def work(self, request: SuggestionRequest) -> float:
        return homogeneity_work(request)


REGION_SUGGESTION = RegionSuggestionAnalysis()
