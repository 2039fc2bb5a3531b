import asyncio
from contextlib import ExitStack
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from riada.analyses.jobs import Job
from riada.api.dependencies import Calling, Riada, json_response, location_of
from riada.api.idempotency import Key
from riada.api.prefer import APPLIED, PrefersJob
from riada.api.problems import problems
from riada.api.uploads import FILE, only_file, received_files, refusing_too_large
from riada.application.importing import ImportOptions, Upload, import_directly
from riada.callers import Caller
from riada.core.errors import AnalysisError
from riada.formats.options import ReadOptions
from riada.formats.preview import Preview, preview_json
from riada.formats.read import Imported
from riada.store.errors import ForbiddenError, RepeatedError
from riada.store.idempotency import Once

router = APIRouter(prefix="/v1/imports", tags=["files"])

_EXAMPLE = "year,flow (m3/s)\n1792-1945,<6200\n1864,13000\n1946,464\n1947,447\n1948,880\n"
_BODY = {
    "required": True,
    "content": {
        "text/plain": {
            "schema": {"type": "string"},
            "examples": {"example": {"summary": "Part of the Júcar's record", "value": _EXAMPLE}},
        },
        "multipart/form-data": {
            "schema": {
                "type": "object",
                "properties": {
                    "file": FILE
                    | {"description": "Records, or a list of stations; or one of each."},
                    "station_list": FILE
                    | {"description": "A list of stations, if it is not detected as one."},
                    "specification": FILE | {"description": "PeakFQ's .psf file for these peaks."},
                },
            }
        },
        "application/octet-stream": {"schema": FILE},
    },
}
_AS_A_JOB = {"model": Job, "description": "The import is long, and was accepted as a job"}


@router.post(
    "",
    response_model=Imported,
    responses={202: _AS_A_JOB} | problems(409),
    openapi_extra={"requestBody": _BODY},
)
async def import_file(
    options: Annotated[ImportOptions, Query()],
    request: Request,
    riada: Riada,
    caller: Calling,
    prefers_job: PrefersJob,
    key: Key,
) -> Response:
    """Read annual maxima, peaks or a series of flows, from a table or an agency's file.

    The format is detected from the content, and so is gzip. Options may also be fields of a
    multipart form. A list of stations joins the records that come with it or, alone, the stored
    ones. Files that unpack to more than other bodies may have, 20 MB by default, are read by a job.
    """
    with ExitStack() as stack:
        upload = Upload(*await received_files(request, options, stack))
        if upload.options.stores and caller.trial:
            raise ForbiddenError("store stations")
        with refusing_too_large():
            size = await asyncio.to_thread(upload.unpacked_size)
        is_long = size > request.app.state.settings.max_body_bytes
        once = Once(caller.name, key, await asyncio.to_thread(upload.fingerprint)) if key else None
        outcome = await _import_once(riada, upload, caller, once, is_long or prefers_job)
    if isinstance(outcome, str):
        return json_response(outcome)
    answer = json_response(outcome.model_dump_json(), 202, location_of(request, "jobs", outcome.id))
    answer.headers.update(APPLIED if prefers_job else {})
    return answer


@router.post("/preview", response_model=Preview, openapi_extra={"requestBody": _BODY})
async def preview_file(
    options: Annotated[ReadOptions, Query()], request: Request, riada: Riada
) -> Response:
    """Show the headings and first rows of a table or a workbook, to choose its columns by.

    It takes an import's file and options, of which `encoding` and `skip_lines` count.
    """
    with ExitStack() as stack, refusing_too_large():
        file, options = await only_file(request, options, stack)
        return json_response(await riada.pool.run(preview_json, file.content, options))


async def _import_once(
    riada: Riada, upload: Upload, caller: Caller, once: Once | None, as_a_job: bool
) -> Job | str:
    if once and (first := await asyncio.to_thread(riada.jobs.first_answer, once)):
        return first
    try:
        if not as_a_job:
            try:
                return await import_directly(riada.store, riada.pool, upload, caller, once)
            except AnalysisError as error:
                if error.code != "time_limit_exceeded":
                    raise
        return await asyncio.to_thread(riada.jobs.accept_import, upload, caller, once)
    except RepeatedError:
        if first := await asyncio.to_thread(riada.jobs.first_answer, once):
            return first
        raise
