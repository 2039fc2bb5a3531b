"""Refuses an oversized body, declared or chunked, without holding it."""

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from riada.api.proxy import route_path
from riada.settings import limits

# What a form adds to its files, which are measured again once they are here.
_FORM_BYTES = 100_000
# A country's 100,000 reaches take about 60 MB.
_JOB_BODIES = 5


class BodyLimit:
    def __init__(self, app: ASGIApp, max_bytes: int) -> None:
        self.app = app
        self.max_bytes = max_bytes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        declared = Headers(scope=scope).get("content-length", "")
        most, spare, setting = self.max_bytes, 0, "RIADA_MAX_BODY_BYTES"
        if (path := route_path(scope).rstrip("/")) == "/v1/jobs":
            most, setting = _JOB_BODIES * most, f"for a job, {_JOB_BODIES} times {setting}"
        elif path in ("/v1/imports", "/v1/imports/preview", "/v1/place-imports"):
            most, spare, setting = limits().max_import_bytes, _FORM_BYTES, "RIADA_MAX_IMPORT_BYTES"
        received, way_out = 0, " Send it to POST /v1/jobs." * (path == "/v1/regional-fits")

        def check(size: int) -> None:
            if size > most + spare:
                raise HTTPException(
                    413, f"The body is past the limit of {most:,} bytes ({setting}).{way_out}"
                )

        async def counted() -> Message:
            nonlocal received
            check(int(declared) if declared.isdecimal() else 0)
            message = await receive()
            received += len(message.get("body", b""))
            check(received)
            return message

        return await self.app(scope, counted, send)
