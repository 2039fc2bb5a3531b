"""What routers are handed, and how they send stored JSON."""

from collections.abc import Awaitable, Callable
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import Body, Depends, Request, Response

from riada.analyses.base import Analysis
from riada.api.access import CALLER
from riada.application.service import Service
from riada.callers import ANYONE, Caller
from riada.core.schema import Schema


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


Riada = Annotated[Service, Depends(_service)]


async def _caller(request: Request) -> Caller:
    caller: Caller = request.scope.get(CALLER, ANYONE)
    return caller


Calling = Annotated[Caller, Depends(_caller)]


def example(value: dict[str, Any], summary: str) -> Any:
    """A request body's working example."""
    return Body(openapi_examples={"example": {"summary": summary, "value": value}})


def json_response(document: str, status: int = 200, location: str | None = None) -> Response:
    headers = {"Location": location} if location else None
    return Response(document, status, headers, "application/json")


def location_of(request: Request, collection: str, identifier: str) -> str:
    return f"{request.scope.get('root_path', '')}/v1/{collection}/{quote(identifier, safe='')}"


_Answerer = Callable[[Analysis[Any, Any], Schema], Awaitable[Response]]


async def _answerer(request: Request, riada: Riada, caller: Calling) -> _Answerer:
    async def answer(analysis: Analysis[Any, Any], body: Schema) -> Response:
        """A result that is kept gets 201 if it is new, and 200 if it is from the cache."""
        document, identifier, created = await riada.answer(analysis, body, caller)
        location = identifier and location_of(request, analysis.route or "", identifier)
        return json_response(document, 201 if created else 200, location)

    return answer


Direct = Annotated[_Answerer, Depends(_answerer)]
