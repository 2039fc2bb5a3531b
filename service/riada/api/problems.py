"""Every error as an RFC 9457 problem document."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPMethod, HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import Field
from sqlalchemy.exc import DataError
from starlette.exceptions import HTTPException
from starlette.routing import Match

from riada.analyses.jobs import Job
from riada.api.provider import ProviderError
from riada.core.errors import AnalysisError
from riada.core.faults import Fault, fault_of, faults_of
from riada.core.schema import Schema, ShortMessage, Wordings
from riada.core.wording import message_of
from riada.store.database import OUTAGES
from riada.store.disk import DATABASE, TEMPORARY_FILES, NoRoomError, is_full_disk
from riada.store.errors import (
    AlreadyExistsError,
    ChangedError,
    ConflictError,
    ForbiddenError,
    KeyReusedError,
    NeedsApprovalError,
    NotFoundError,
    NotReadyError,
    OwnWorkError,
    PublishedError,
    RepeatedError,
)
from riada.worker.errors import BusyError, CrashError

_log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"

_OUTAGE = "The database does not answer, or takes no writes. Try again."
# Exception: status, code, and the detail to show if the exception's own text is not for users.
_STATUSES: dict[type[Exception], tuple[int, str, str | None]] = {
    ForbiddenError: (403, "analysis_only_key", None),
    OwnWorkError: (403, "own_work", None),
    NotFoundError: (404, "not_found", None),
    AlreadyExistsError: (409, "already_exists", None),
    NotReadyError: (409, "job_not_finished", None),
    PublishedError: (409, "published", None),
    NeedsApprovalError: (409, "approval_required", None),
    RepeatedError: (409, "request_under_way", None),
    KeyReusedError: (422, "idempotency_key_reused", None),
    ChangedError: (412, "precondition_failed", None),
    DataError: (422, "invalid_value", "A value is too long or too large for the database."),
    BusyError: (429, "busy", None),
    NoRoomError: (503, "disk_full", None),
    CrashError: (503, "analysis_crashed", "The analysis killed its process twice. Try again."),
    ProviderError: (503, "provider_unavailable", None),
    **dict.fromkeys(OUTAGES, (503, "database_unavailable", _OUTAGE)),
}
_RETRY_AFTER = {429: {"Retry-After": "1"}, 503: {"Retry-After": "5"}}
_CODES = {
    400: "malformed_body",
    404: "not_found",
    405: "method_not_allowed",
    413: "body_too_large",
    415: "unsupported_media_type",
}


class Problem(Schema):
    type: str = Field("about:blank", description="As RFC 9457 has it. `code` says more.")
    title: str = Field(description="The name of the HTTP status.")
    status: int = Field(description="The HTTP status.")
    code: str = Field(description="Stable: branch on this.")
    detail: ShortMessage = Field(description="The cause and the way out, for a person.")
    wordings: Wordings = None
    field: str | None = Field(None, description="The path of the field at fault.")
    errors: list[Fault] = Field([], description="Every fault found, up to 20.")


def problem(
    status: int,
    code: str,
    detail: str,
    faults: Sequence[Fault] = (),
    headers: Mapping[str, str] | None = None,
    kind: str = "about:blank",
) -> Response:
    document = Problem(
        type=kind,
        title=HTTPStatus(status).phrase,
        status=status,
        code=code,
        detail=detail,
        wordings=getattr(detail, "voices", None) or None,
        field=(faults[0].field or None) if faults else None,
        errors=list(faults),
    )
    return Response(document.model_dump_json(), status, headers, MEDIA_TYPE)


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The `responses` of a route that can give these errors."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {s: {"description": HTTPStatus(s).phrase, "content": content} for s in statuses}


def refusal(faults: list[Fault], status: int = 422, kind: str = "about:blank") -> Response:
    return problem(status, faults[0].code, faults[0].told, faults, kind=kind)


def not_finished(job: Job, status: int, kind: str = "about:blank") -> Response:
    detail = f"The job is {job.status}, and {job.progress:.0%} done. Ask again later."
    return problem(status, "job_not_finished", detail, headers={"Retry-After": "1"}, kind=kind)


def _invalid_request(error: RequestValidationError) -> Response:
    first = error.errors()[0]
    if first["type"] == "json_invalid":
        cause = f"{first['ctx']['error']} at character {first['loc'][-1]}"
        return problem(422, "invalid_json", f"The body is not valid JSON: {cause}.")
    if isinstance(error.body, bytes):
        detail = "Send the body as JSON, with the header Content-Type: application/json."
        return problem(415, _CODES[415], detail)
    if first["loc"] == ("body",) and first["type"] == "missing":
        return problem(422, "missing_body", "The request has no body. Send a JSON object.")
    in_body = first["loc"][0] == "body"
    errors = [{**item, "loc": item["loc"][1:]} for item in error.errors()]
    return refusal(faults_of(errors, error.body if in_body else None))


def _wrong_method(request: Request) -> Response:
    """The router's own Allow header has the methods of only one of a path's routes."""
    allowed = ", ".join(
        method
        for method in HTTPMethod
        for scope in [{**request.scope, "method": "GET" if method == "HEAD" else method.value}]
        if any(route.matches(scope)[0] == Match.FULL for route in request.app.routes)
    )
    return problem(405, _CODES[405], f"This route takes {allowed}.", headers={"Allow": allowed})


async def _answer(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        return _invalid_request(error)
    if isinstance(error, AnalysisError):
        return refusal([fault_of(error)], 409 if isinstance(error, ConflictError) else 422)
    if isinstance(error, HTTPException):
        if error.status_code == 405 and "route" in request.scope:
            return _wrong_method(request)
        code = _CODES.get(error.status_code, "http_error")
        return problem(error.status_code, code, error.detail, headers=error.headers)
    if is_full_disk(error):
        error = NoRoomError(TEMPORARY_FILES if isinstance(error, OSError) else DATABASE)
    if not isinstance(error, tuple(_STATUSES)):
        raise error
    return problem_of(error)


def problem_of(error: Exception) -> Response:
    status, code, detail = next(row for kind, row in _STATUSES.items() if isinstance(error, kind))
    if status == 503:
        _log.warning("%s: %s", code, getattr(error, "orig", error))
    return problem(status, code, detail or message_of(error), headers=_RETRY_AFTER.get(status))


def answer_errors_with_problems(app: FastAPI) -> None:
    for kind in (RequestValidationError, AnalysisError, HTTPException, OSError, *_STATUSES):
        app.add_exception_handler(kind, _answer)
