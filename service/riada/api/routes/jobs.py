import asyncio
from itertools import chain
from typing import Annotated

from fastapi import Body, Path, Query, Request, Response
from fastapi.responses import StreamingResponse

from riada.analyses.batch.definition import batch_json
from riada.analyses.jobs import UNFINISHED, AnyKind, Job, JobRequest, JobResult, Status
from riada.analyses.registry import ANALYSES
from riada.api.dependencies import Calling, Riada, json_response, location_of
from riada.api.downloads import answers, attachment, csv_download
from riada.api.idempotency import Keyed
from riada.api.paging import Page, Window
from riada.api.problems import not_finished, problem, problems, refusal
from riada.api.routing import Router
from riada.application.exhibits import job_result, require_analysis
from riada.formats.read import Imported
from riada.formats.writers.batch_table import batch_csv
from riada.store.jobs import Filter
from riada.views.stored import stored_csv

router = Router(prefix="/v1/jobs", tags=["jobs"])

JobId = Annotated[str, Path(description="The `id` that POST /v1/jobs answered with.")]
_EXAMPLES = Body(
    openapi_examples={
        kind: {"summary": kind, "value": {"kind": kind, "request": analysis.example}}
        for kind, analysis in ANALYSES.items()
    }
)
_NO_RESULT = problems(404, 409, 410)


@router.post("", status_code=202, response_model=Job)
def create_job(
    body: Annotated[JobRequest, _EXAMPLES],
    request: Request,
    riada: Riada,
    caller: Calling,
    once: Keyed,
) -> Response:
    """Accept long work. It is stored before the answer, and outlives any restart."""
    job = riada.jobs.accept(body, caller, once=once)
    return json_response(job.model_dump_json(), 202, location_of(request, "jobs", job.id))


@router.get("")
def list_jobs(
    window: Window,
    riada: Riada,
    status: Annotated[Status | None, Query(description="Only jobs that stand so.")] = None,
    kind: Annotated[
        AnyKind | None, Query(description="Only jobs of this kind. Imports are listed only so.")
    ] = None,
) -> Page[Job]:
    """Newest first."""
    wanted = Filter([kind] if kind else [*ANALYSES], [status] if status else [])
    return window.page(*riada.store.jobs.page(window.limit, window.offset, wanted))


@router.get("/{id}", response_model=Job, responses=problems(404))
def get_job(id: JobId, riada: Riada) -> Response:
    return json_response(riada.store.jobs.get(id).model_dump_json())


@router.delete("/{id}", responses=problems(404))
def dismiss_job(id: JobId, riada: Riada, caller: Calling) -> Job:
    """Stop the job if it runs, and discard its data and its result. Fits that it stored stay."""
    return riada.jobs.dismiss(id, caller)


@router.get("/{id}/result", response_model=JobResult | Imported, responses=_NO_RESULT)
def get_job_result(id: JobId, riada: Riada) -> Response:
    """What the direct route would answer. A failed job gives its error as a 422."""
    jobs = riada.store.jobs
    job = jobs.get(id)
    if job.status != "successful":
        return no_result(job)
    if job.failed_sites is not None:
        pieces = batch_json(job.failed_sites, riada.store.parts.outputs(id))
        return StreamingResponse(pieces, media_type="application/json")
    document = jobs.result(id)
    return no_result(jobs.get(id)) if document is None else json_response(document)


@router.get(
    "/{id}/result.csv", name="get_batch_table", **answers("text/csv", statuses=(404, 409, 410))
)
async def get_job_table(id: JobId, riada: Riada) -> Response:
    """The result of a job of any kind, as one table. A batch has a row a site and return period."""
    require_analysis(job := await asyncio.to_thread(riada.store.jobs.get, id))
    name = f"{job.kind}-{job.id}.csv"
    if job.status == "successful" and job.failed_sites is not None:
        pieces = batch_csv(riada.store.parts.outputs(id))
        # The first piece may need the disk, and an error can be told only before it.
        first = await asyncio.to_thread(next, pieces)
        return StreamingResponse(chain([first], pieces), 200, attachment(name), "text/csv")
    if (stored := await job_result(riada, job)) is None:
        return no_result(job)
    return csv_download([await riada.pool.run(stored_csv, job.kind, stored.content)], name)


def no_result(job: Job) -> Response:
    if job.status in UNFINISHED:
        return not_finished(job, 409)
    if job.error is not None:
        return refusal([job.error])
    return problem(410, *job.why_dismissed())
