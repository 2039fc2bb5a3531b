from typing import Annotated

from fastapi import Response

from riada.analyses.definitions.region_suggestion import REGION_SUGGESTION
from riada.analyses.regional.suggestions import SuggestionRequest, Suggestions
from riada.api.dependencies import Direct, example
from riada.api.routing import Router

router = Router(prefix="/v1/region-suggestions", tags=["regions"])

_EXAMPLE = example(REGION_SUGGESTION.example, "Three rivers, by where they are")


@router.post("", response_model=Suggestions)
async def suggest(body: Annotated[SuggestionRequest, _EXAMPLE], answer: Direct) -> Response:
    """Cluster stations on their descriptors, and test each cluster's homogeneity."""
    return await answer(REGION_SUGGESTION, body)
