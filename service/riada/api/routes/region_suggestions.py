from typing import Annotated

from fastapi import Response

from riada.analyses.region_suggestion.definition import REGION_SUGGESTION
from riada.analyses.region_suggestion.request import SuggestionRequest
from riada.analyses.region_suggestion.result import Suggestions
from riada.api.dependencies import Direct, example
from riada.api.routing import Router

router = Router(prefix="/v1/region-suggestions", tags=["regions"])

_EXAMPLE = example(REGION_SUGGESTION.example, "Three rivers, by where they are")


@router.post("", response_model=Suggestions)
async def suggest(body: Annotated[SuggestionRequest, _EXAMPLE], answer: Direct) -> Response:
    """Cluster stations on their descriptors, and test each cluster's homogeneity."""
    return await answer(REGION_SUGGESTION, body)
