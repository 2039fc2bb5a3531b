"""Jobs, their results and their errors, as OGC API - Processes writes them."""

from collections.abc import Iterable
from datetime import datetime
from itertools import chain
from typing import Any, Literal

from fastapi import Request, Response
from fastapi.responses import StreamingResponse
from pydantic import Field

from riada.analyses.batch.definition import batch_json
from riada.analyses.jobs import UNFINISHED, AnyKind, Job, Status
from riada.analyses.registry import ANALYSES
from riada.api.dependencies import json_response
from riada.api.ogc.execute import in_inputs
from riada.api.ogc.links import JSON, RELATIONS, Document, link
from riada.api.problems import MEDIA_TYPE, not_finished, problem, refusal
from riada.core.schema import Schema, absent
from riada.store.store import Store

EXCEPTIONS = "http://www.opengis.net/def/exceptions/ogcapi-processes-1/1.0"


class StatusInfo(Schema):
    type: Literal["process"] = Field("process", description="Every job is that of a process.")
    job_id: str = Field(alias="jobID", description="Also its `id` at /v1/jobs.")
    process_id: AnyKind = Field(alias="processID", description="Its `kind` at /v1/jobs.")
    status: Status = Field(description="As at /v1/jobs.")
    message: str = Field(description="How it stands: why it failed, or how many sites it refused.")
    progress: int = Field(ge=0, le=100, description="The percentage that is done.")
    created: datetime = Field(description="When it was accepted.")
    started: datetime | None = Field(None, exclude_if=absent, description="When it first ran.")
    finished: datetime | None = Field(None, exclude_if=absent, description="When it ended.")
    links: list[Document] = Field(description="To itself, and once it has ended to its results.")


def status_info(request: Request, job: Job) -> StatusInfo:
    path = f"/ogc/jobs/{job.id}"
    links = [
        link(request, path, "self"),
        link(request, "/ogc/jobs", "up"),
        link(request, f"/v1/jobs/{job.id}", "alternate"),
    ]
    if job.status == "successful":
        links.append(link(request, f"{path}/results", f"{RELATIONS}/results"))
    elif job.status == "failed":
        links.append(link(request, f"{path}/results", f"{RELATIONS}/exceptions", MEDIA_TYPE))
    return StatusInfo(
        jobID=job.id,
        processID=job.kind,
        status=job.status,
        message=_message(job),
        progress=int(round(100 * job.progress, 6)),
        created=job.created_at,
        started=job.started_at,
        finished=job.finished_at,
        links=links,
    )


def _message(job: Job) -> str:
    if job.error is not None:
        return in_inputs(job.error).told
    if job.failed_sites and job.status != "dismissed":
        return f"The job is {job.status}. Sites that could not be fitted: {job.failed_sites:,}."
    return f"The job is {job.status}."


class JobList(Schema):
    jobs: list[StatusInfo] = Field(description="Newest first.")
    number_matched: int = Field(alias="numberMatched", description="On all the pages.")
    links: list[Document] = Field(description="To this page, and to the `next` and the `prev`.")


class QualifiedResult(Schema):
    media_type: Literal["application/json"] = Field(alias="mediaType", description="Always JSON.")
    value: dict[str, Any] = Field(description="What the same analysis answers at /v1.")


class Results(Schema):
    result: QualifiedResult = Field(description="The only output of any process.")


def sent(result: str, *, raw: bool) -> Response:
    """The JSON text of a result, alone or in its `Results`."""
    return json_response("".join(_wrapped([result], raw)))


def results_of(store: Store, job: Job, *, raw: bool) -> Response:
    """Or why there are none."""
    if job.status != "successful":
        return _no_results(job)
    if job.failed_sites is None:
        result = store.jobs.result(job.id)
        return _no_results(store.jobs.get(job.id)) if result is None else sent(result, raw=raw)
    # As `in_inputs`. Inside a JSON string the quotes are escaped, so no user's text can match.
    outputs = store.parts.outputs(job.id)
    parts = (part.replace('"field":"request.', '"field":"inputs.') for part in outputs)
    return StreamingResponse(_wrapped(batch_json(job.failed_sites, parts), raw), media_type=JSON)


def _wrapped(pieces: Iterable[str], raw: bool) -> Iterable[str]:
    return pieces if raw else chain([f'{{"result":{{"mediaType":"{JSON}","value":'], pieces, ["}}"])


def no_such_process(name: str) -> Response:
    detail = f"There is no process with the id {name!r}. There are {', '.join(ANALYSES)}."
    return problem(404, "not_found", detail, kind=f"{EXCEPTIONS}/no-such-process")


def _no_results(job: Job) -> Response:
    if job.status in UNFINISHED:
        return not_finished(job, 404, f"{EXCEPTIONS}/result-not-ready")
    if job.error is None:
        return problem(410, *job.why_dismissed())
    fault = in_inputs(job.error)
    return refusal([fault], kind="InvalidParameterValue" if fault.field else "NoApplicableCode")
