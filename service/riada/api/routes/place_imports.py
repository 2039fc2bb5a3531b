from contextlib import ExitStack
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from riada.api.dependencies import Riada, json_response
from riada.api.uploads import FILE, only_file, refusing_too_large
from riada.formats.options import PlaceOptions
from riada.formats.places.read import ImportedPlaces, places_json

router = APIRouter(prefix="/v1/place-imports", tags=["files"])

_EXAMPLE = (
    "id,longitude,latitude,area_km2,downstream\ndam,-0.9,39.2,120,town\ntown,-0.7,39.1,310,\n"
)
_PLACES = FILE | {"description": "A table, GeoJSON or a GeoPackage."}
_BODY = {
    "required": True,
    "content": {
        "text/plain": {
            "schema": {"type": "string"},
            "examples": {"example": {"summary": "Two places on one river", "value": _EXAMPLE}},
        },
        "multipart/form-data": {"schema": {"type": "object", "properties": {"file": _PLACES}}},
        "application/octet-stream": {"schema": FILE},
    },
}


@router.post("", response_model=ImportedPlaces, openapi_extra={"requestBody": _BODY})
async def import_places(
    options: Annotated[PlaceOptions, Query()], request: Request, riada: Riada
) -> Response:
    """Read places with no gauge from a table, GeoJSON or a GeoPackage. Nothing is stored.

    They are points or reaches, in any system of coordinates. Options may also be fields of a
    multipart form.
    """
    with ExitStack() as stack, refusing_too_large():
        file, options = await only_file(request, options, stack)
        return json_response(await riada.pool.run(places_json, file.content, options))
