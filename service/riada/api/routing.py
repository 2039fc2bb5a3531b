"""The router of every resource that takes JSON."""

from collections.abc import Callable, Coroutine
from email.message import Message
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Request, Response
from fastapi.routing import APIRoute

from riada.api.problems import refusal
from riada.application.bodies import Body

_LARGE_BYTES = 200_000


class _ReadRequest(Request):
    """Hands FastAPI a model in place of JSON, which it takes as valid."""

    def __init__(self, request: Request, body: Body) -> None:
        super().__init__(request.scope, request.receive)
        self._original, self._read = request, body

    async def body(self) -> bytes:
        return await self._original.body()

    async def json(self) -> Any:
        if self._read.unreadable is not None:
            raise self._read.unreadable
        return self._read.model


class _Route(APIRoute):
    """Reads a large body in another process: in any thread of this one it would hold up all."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        if self.body_field is None:
            return handle
        field = self.body_field.field_info
        # The metadata hold the discriminator of a union.
        kind = Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation

        async def handle_large(request: Request) -> Response:
            if not _is_json(request) or len(content := await request.body()) < _LARGE_BYTES:
                return await handle(request)
            body = await request.app.state.service.read_body(kind, content)
            return (
                refusal(body.faults) if body.faults else await handle(_ReadRequest(request, body))
            )

        return handle_large


def _is_json(request: Request) -> bool:
    """By FastAPI's own rule."""
    header = Message()
    header["content-type"] = request.headers.get("content-type", "")
    subtype = header.get_content_subtype()
    return header.get_content_maintype() == "application" and subtype.split("+")[-1] == "json"


Router = partial(APIRouter, route_class=_Route)
