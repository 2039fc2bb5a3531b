"""Links between documents. Every one is absolute, as GIS clients need."""

from typing import Any
from urllib.parse import urlencode

from fastapi import Request

JSON, GEOJSON, SCHEMA = "application/json", "application/geo+json", "application/schema+json"

RELATIONS = "http://www.opengis.net/def/rel/ogc/1.0"
Document = dict[str, Any]


def link(request: Request, path: str, rel: str, media_type: str = JSON) -> Document:
    return {"href": str(request.base_url).rstrip("/") + path, "rel": rel, "type": media_type}


def page_links(
    request: Request, path: str, offset: int, size: int, matched: int, media_type: str = JSON
) -> list[Document]:
    """To this page and its neighbours, with the same filters."""
    kept = [own for own in request.query_params.multi_items() if own[0] not in ("limit", "offset")]
    starts = {"self": offset}
    starts |= {"next": offset + size} if offset + size < matched else {}
    starts |= {"prev": max(0, offset - size)} if offset else {}
    pages = {rel: urlencode([*kept, ("limit", size), ("offset", at)]) for rel, at in starts.items()}
    return [link(request, f"{path}?{query}", rel, media_type) for rel, query in pages.items()]
