"""What the service says about itself. Every link is absolute, as GIS clients need."""

from typing import Any

from fastapi import Request
from fastapi.responses import JSONResponse

from riada.api.ogc.collections import Collection
from riada.api.ogc.query import DEFAULT_LIMIT, MOST_FEATURES

JSON, GEOJSON, SCHEMA = "application/json", "application/geo+json", "application/schema+json"
OPENAPI = "application/vnd.oai.openapi+json;version=3.1"
CONFORMANCE = [
    f"http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/{name}" for name in ("core", "geojson")
]
_CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"

Document = dict[str, Any]


class GeoJSONResponse(JSONResponse):
    media_type = GEOJSON


def link(request: Request, path: str, rel: str, media_type: str = JSON) -> Document:
    return {"href": str(request.base_url).rstrip("/") + path, "rel": rel, "type": media_type}


def landing_page(request: Request) -> Document:
    return {
        "title": "Riada",
        "description": "Gauging stations and their design floods.",
        "links": [
            link(request, "/ogc", "self"),
            link(request, "/ogc/api", "service-desc", OPENAPI),
            link(request, "/docs", "service-doc", "text/html"),
            link(request, "/ogc/conformance", "conformance"),
            link(request, "/ogc/collections", "data"),
        ],
    }


def api_definition(request: Request) -> Document:
    spec: Document = request.app.openapi()
    limit = {"type": "integer", "minimum": 1, "maximum": MOST_FEATURES, "default": DEFAULT_LIMIT}
    # QGIS looks here for the size of a page.
    parameters = {"limit": {"name": "limit", "in": "query", "schema": limit}}
    return spec | {
        "servers": [{"url": str(request.base_url).rstrip("/")}],
        "paths": {path: item for path, item in spec["paths"].items() if path.startswith("/ogc")},
        "components": spec["components"] | {"parameters": parameters},
    }


def description(request: Request, collection: Collection, box: list[float] | None) -> Document:
    path = f"/ogc/collections/{collection.id}"
    return {
        "id": collection.id,
        "title": collection.title,
        "description": collection.description,
        "itemType": "feature",
        "crs": [_CRS84],
        "extent": {"spatial": {"bbox": [box or [-180.0, -90.0, 180.0, 90.0]], "crs": _CRS84}},
        "links": [
            link(request, path, "self"),
            link(request, f"{path}/items", "items", GEOJSON),
            link(request, f"{path}/schema", "describedby", SCHEMA),
        ],
    }


def schema(request: Request, collection: Collection) -> Document:
    """Of one feature. Without it, GDAL reads a column that is empty on page one as text."""
    properties = {
        name: {"description": meaning}
        | ({"type": "string", "format": kind} if kind == "date-time" else {"type": kind})
        for name, (kind, meaning) in collection.columns.items()
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "$id": link(request, f"/ogc/collections/{collection.id}/schema", "self")["href"],
        "title": collection.title,
        "description": "Any property may also be null.",
        "type": "object",
        "properties": {"properties": {"type": "object", "properties": properties}},
    }
