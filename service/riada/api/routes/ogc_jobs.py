from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response

from riada.analyses.jobs import JobResult
from riada.api.dependencies import Calling, Riada
from riada.api.ogc.job_documents import (
    EXCEPTIONS,
    JobList,
    Results,
    StatusInfo,
    results_of,
    status_info,
)
from riada.api.ogc.process_query import JobQuery
from riada.api.ogc.query import NoQuery, Route
from riada.api.problems import problems


class _JobRoute(Route):
    missing = f"{EXCEPTIONS}/no-such-job"


router = APIRouter(prefix="/ogc/jobs", tags=["ogc processes"], route_class=_JobRoute)

JobId = Annotated[str, Path(description="The `jobID` of an execution, or an `id` of /v1/jobs.")]


@router.get("")
def list_ogc_jobs(query: Annotated[JobQuery, Query()], request: Request, riada: Riada) -> JobList:
    """The same jobs as at /v1/jobs."""
    jobs, matched = riada.store.jobs.page(query.size, query.offset, query.filter())
    return JobList(
        jobs=[status_info(request, job) for job in jobs],
        numberMatched=matched,
        links=query.links(request, router.prefix, matched),
    )


@router.get("/{id}", responses=problems(404))
def get_ogc_job(id: JobId, request: Request, riada: Riada, _: NoQuery) -> StatusInfo:
    """How the job stands."""
    return status_info(request, riada.store.jobs.get(id))


@router.delete("/{id}", responses=problems(404))
def dismiss_ogc_job(
    id: JobId, request: Request, riada: Riada, caller: Calling, _: NoQuery
) -> StatusInfo:
    """Stop the job if it runs, and discard its data and its result. Fits that it stored stay."""
    return status_info(request, riada.jobs.dismiss(id, caller))


@router.get("/{id}/results", response_model=Results | JobResult, responses=problems(404, 410))
def get_ogc_results(id: JobId, riada: Riada, _: NoQuery) -> Response:
    """A 404 `result-not-ready` until the job ends. A failed job gives its error as a 422."""
    jobs = riada.store.jobs
    return results_of(riada.store, jobs.get(id), raw=jobs.terms(id).raw)
