"""Links between documents. Every one is absolute, as GIS clients need."""

from typing import Any

from fastapi import Request

JSON, GEOJSON, SCHEMA = "application/json", "application/geo+json", "application/schema+json"

Document = dict[str, Any]


def link(request: Request, path: str, rel: str, media_type: str = JSON) -> Document:
    return {"href": str(request.base_url).rstrip("/") + path, "rel": rel, "type": media_type}
