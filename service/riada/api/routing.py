"""The router of every resource that takes JSON."""

from collections.abc import Callable, Coroutine
from email.message import Message
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Request, Response
from fastapi.routing import APIRoute

from riada.api.problems import refusal
from riada.application.bodies import Body, read_body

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
    """Reads a body under the limits, and a large one in another process, to hold up nobody."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        if self.body_field is None:
            return handle
        field = self.body_field.field_info
        # The metadata hold the discriminator of a union.
        kind = Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation

        async def read_and_handle(request: Request) -> Response:
            if not (_is_json(request) and (content := await request.body())):
                return await handle(request)
            if len(content) < _LARGE_BYTES:
                body = read_body(kind, content)
            else:
                body = await request.app.state.service.read_body(kind, content)
            return (
                refusal(body.faults) if body.faults else await handle(_ReadRequest(request, body))
            )

        return read_and_handle


def _is_json(request: Request) -> bool:
    """By FastAPI's own rule."""
    header = Message()
    header["content-type"] = request.headers.get("content-type", "")
    subtype = header.get_content_subtype()
    return header.get_content_maintype() == "application" and subtype.split("+")[-1] == "json"


Router = partial(APIRouter, route_class=_Route)
