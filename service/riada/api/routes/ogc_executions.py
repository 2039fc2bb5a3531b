import asyncio
from typing import Annotated, Any

from fastapi import Request, Response

from riada.analyses.base import Analysis
from riada.analyses.jobs import UNFINISHED, Job, JobRequest, in_request
from riada.analyses.registry import ANALYSES
from riada.api.dependencies import Calling, Riada, example
from riada.api.idempotency import Keyed
from riada.api.ogc.execute import Execution, execution_of, in_inputs
from riada.api.ogc.job_documents import (
    Results,
    StatusInfo,
    no_such_process,
    results_of,
    sent,
    status_info,
)
from riada.api.ogc.links import JSON, link
from riada.api.prefer import APPLIED, PrefersJob
from riada.api.problems import problem, problems, refusal
from riada.api.routing import Router
from riada.callers import Caller
from riada.core.errors import AnalysisError
from riada.core.faults import fault_of

router = Router(prefix="/ogc/processes", tags=["ogc processes"])


def _add_execution(analysis: Analysis[Any, Any]) -> None:
    """A route each, so that each body has its model, and a large one is read as any other."""
    model: Any = execution_of(analysis)

    @router.post(
        f"/{analysis.name}/execution",
        name=f"execute_{analysis.name}",
        description=analysis.__doc__,
        response_model=analysis.result | Results,
        responses={201: {"model": StatusInfo, "description": "A job was accepted"}} | problems(410),
    )
    async def execute(
        body: Annotated[model, example({"inputs": analysis.example}, "The process's example")],
        request: Request,
        riada: Riada,
        caller: Calling,
        prefers_job: PrefersJob,
        once: Keyed,
    ) -> Response:
        waits = not prefers_job
        job = await asyncio.to_thread(riada.jobs.earlier, once) if once else None
        try:
            if waits and not job and (answer := await _directly(riada, analysis, body, caller)):
                return answer
            asked = {"kind": analysis.name, "request": body.inputs}
            raw = body.response == "raw"
            job = job or await asyncio.to_thread(
                riada.jobs.accept, JobRequest.model_construct(asked), caller, raw=raw, once=once
            )
        except AnalysisError as error:
            return refusal([in_inputs(fault_of(error))])
        return await _awaited(request, riada, job, body) if waits else _accepted(request, job)


async def _directly(
    riada: Riada, analysis: Analysis[Any, Any], body: Execution, caller: Caller
) -> Response | None:
    """None if it takes a job."""
    if analysis.route is None:
        return None
    try:
        answer = await riada.answer(analysis, body.inputs, caller)
    except AnalysisError as error:
        if error.code == "too_large_for_direct_answer":
            return None
        raise in_request(error) from None
    return sent(answer.document, raw=body.response == "raw")


async def _awaited(request: Request, riada: Riada, job: Job, body: Execution) -> Response:
    """A caller that asked for a result never gets a status in its place."""
    seconds, url = request.app.state.settings.max_analysis_seconds, _url(request, job)
    job = await riada.wait_for(job, seconds)
    if job.status in UNFINISHED:
        detail = (
            f"The job did not end within {seconds:g} s (RIADA_MAX_ANALYSIS_SECONDS). It goes on at "
            f"{url}. For long work, send the header Prefer: respond-async."
        )
        answer = problem(422, "time_limit_exceeded", detail)
    else:
        raw = body.response == "raw"
        answer = await asyncio.to_thread(results_of, riada.store, job, raw=raw)
    answer.headers["Link"] = f'<{url}>; rel="monitor"'
    return answer


def _accepted(request: Request, job: Job) -> Response:
    headers = {"Location": _url(request, job)} | APPLIED
    return Response(status_info(request, job).model_dump_json(by_alias=True), 201, headers, JSON)


def _url(request: Request, job: Job) -> str:
    return str(link(request, f"/ogc/jobs/{job.id}", "monitor")["href"])


for _analysis in ANALYSES.values():
    _add_execution(_analysis)


@router.post("/{process_id}/execution", include_in_schema=False)
def execute_unknown(process_id: str) -> Response:
    return no_such_process(process_id)
