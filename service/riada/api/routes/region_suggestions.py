from typing import Annotated

from fastapi import APIRouter

from riada.analyses.examples import example_stations
from riada.analyses.regional.suggestions import SuggestionRequest, Suggestions, suggest_regions
from riada.analyses.workload import homogeneity_work, require_direct
from riada.api.dependencies import Riada, example

router = APIRouter(prefix="/v1/region-suggestions", tags=["regions"])

_EXAMPLE = {
    "regions": 2,
    "sites": [
        station.model_dump(mode="json", include={"id", "record"})
        | {"descriptors": {"longitude": station.longitude, "latitude": station.latitude}}
        for station in example_stations().values()
    ],
}


@router.post("")
async def suggest(
    body: Annotated[SuggestionRequest, example(_EXAMPLE, "Three rivers, by where they are")],
    riada: Riada,
) -> Suggestions:
    """Cluster stations on their descriptors, and test each cluster's homogeneity."""
    body = body.model_copy(update={"sites": await riada.with_site_records(body.sites)})
    require_direct(homogeneity_work(body), None, "simulations")
    return await riada.pool.run(suggest_regions, body)
