"""The direct route of every analysis that has one."""

from typing import Annotated, Any

from fastapi import Request, Response

from riada.analyses.base import Analysis
from riada.analyses.registry import ANALYSES
from riada.api.dependencies import Calling, Riada, example, json_response, location_of
from riada.api.routing import Router

router = Router(prefix="/v1")


def _add(analysis: Analysis[Any, Any], route: str) -> None:
    body_type: Any = Annotated[analysis.request, example(analysis.example, "An example")]
    cached = {"model": analysis.result, "description": "The same result, from the cache"}

    @router.post(
        f"/{route}",
        name=analysis.operation or analysis.name,
        description=analysis.__doc__,
        tags=[analysis.topic],
        response_model=analysis.result,
        status_code=201 if analysis.kept_in else 200,
        responses={200: cached} if analysis.kept_in else None,
    )
    async def answer(body: body_type, request: Request, riada: Riada, caller: Calling) -> Response:
        document, identifier, created = await riada.answer(analysis, body, caller)
        location = identifier and location_of(request, route, identifier)
        return json_response(document, 201 if created else 200, location)


for _analysis in ANALYSES.values():
    if _analysis.route:
        _add(_analysis, _analysis.route)
