from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response

from riada.analyses.registry import ANALYSES
from riada.api.ogc.job_documents import no_such_process
from riada.api.ogc.links import Document
from riada.api.ogc.process_documents import description, summary
from riada.api.ogc.process_query import Paged
from riada.api.ogc.query import NoQuery, Route
from riada.api.problems import problems

router = APIRouter(prefix="/ogc/processes", tags=["ogc processes"], route_class=Route)

ProcessId = Annotated[
    str,
    Path(
        description="The name of an analysis, as in the `kind` of its jobs.",
        openapi_examples={"example": {"value": "fit"}},
    ),
]


@router.get("")
def list_ogc_processes(query: Annotated[Paged, Query()], request: Request) -> Document:
    """One for each analysis."""
    listed = [*ANALYSES.values()][query.offset : query.offset + query.size]
    return {
        "processes": [summary(request, analysis) for analysis in listed],
        "links": query.links(request, router.prefix, len(ANALYSES)),
    }


@router.get("/{process_id}", response_model=Document, responses=problems(404))
def get_ogc_process(process_id: ProcessId, request: Request, _: NoQuery) -> Document | Response:
    """Its inputs and its output with their schemas, and an `example` that works as it stands."""
    if process_id not in ANALYSES:
        return no_such_process(process_id)
    return description(request, ANALYSES[process_id])
