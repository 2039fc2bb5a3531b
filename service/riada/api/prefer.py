"""The header with which a caller asks for a job in place of an answer (RFC 7240)."""

import re
from typing import Annotated

from fastapi import Depends, Header, Request

APPLIED = {"Preference-Applied": "respond-async"}

_ASYNC = re.compile(r"(^|,)\s*respond-async\s*($|[,;])", re.IGNORECASE)
_DESCRIPTION = "With `respond-async` the answer is a job's status, and not its result."


async def _prefers_job(
    request: Request, prefer: Annotated[str, Header(description=_DESCRIPTION)] = ""
) -> bool:
    # The header may come more than once, and `prefer` is only the first.
    return any(map(_ASYNC.search, request.headers.getlist("prefer")))


PrefersJob = Annotated[bool, Depends(_prefers_job)]
