"""A problem document, or the lack of any answer, as an exception."""

from collections.abc import Sequence

import httpx
from pydantic import BaseModel, ValidationError

from riada.core.faults import Fault


class ServiceError(Exception):
    """Branch on `code`. `status` is None where nothing answered."""

    def __init__(
        self,
        code: str,
        message: str,
        status: int | None = None,
        field: str | None = None,
        faults: Sequence[Fault] = (),
    ) -> None:
        super().__init__(code, message, status, field, faults)
        self.code = code
        self.message = message
        self.status = status
        self.field = field
        self.faults = list(faults)

    def __str__(self) -> str:
        return f"{self.message} ({self.code})"


class _Problem(BaseModel):
    code: str
    detail: str
    field: str | None = None
    errors: list[Fault] = []


def error_of(response: httpx.Response) -> ServiceError:
    status = response.status_code
    try:
        problem = _Problem.model_validate_json(response.content, extra="ignore")
    except ValidationError:
        # A proxy's own page, or a redirect.
        message = f"{response.url.path} answered {status} {response.reason_phrase}."
        if response.has_redirect_location:
            message += f" It points to {response.headers['location']}."
        return ServiceError("http_error", message, status)
    return ServiceError(problem.code, problem.detail, status, problem.field, problem.errors)
