"""What routers are handed, and how they send stored JSON."""

from typing import Annotated, Any
from urllib.parse import quote

from fastapi import Body, Depends, Request, Response

from riada.worker.service import Service, Stored


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


Riada = Annotated[Service, Depends(_service)]


def example(value: dict[str, Any], summary: str) -> Any:
    """A request body's working example."""
    return Body(openapi_examples={"example": {"summary": summary, "value": value}})


def json_response(document: str, status: int = 200, location: str | None = None) -> Response:
    headers = {"Location": location} if location else None
    return Response(document, status, headers, "application/json")


def location_of(request: Request, collection: str, identifier: str) -> str:
    return f"{request.scope.get('root_path', '')}/v1/{collection}/{quote(identifier, safe='')}"


def stored_response(request: Request, collection: str, stored: Stored) -> Response:
    """201 for a new result, 200 for one from the cache."""
    location = location_of(request, collection, stored.id)
    return json_response(stored.document, 201 if stored.created else 200, location)
