"""Swagger UI from the service's own files, for closed networks."""

from functools import cache
from pathlib import Path

import fastapi_offline
from fastapi import APIRouter, Request, Response

from riada.api.assets import WEB, Asset, asset_response, is_asset

router = APIRouter(include_in_schema=False)


@cache
def _assets() -> dict[str, Asset]:
    swagger = Path(fastapi_offline.__file__).parent / "static"
    paths = [swagger / "swagger-ui-bundle.js", swagger / "swagger-ui.css"]
    paths += filter(is_asset, WEB.glob("docs/*"))
    return {path.name: Asset.read(path) for path in paths}


@router.get("/docs")
def docs(request: Request) -> Response:
    return asset_response(request, _assets(), "docs.html")


@router.get("/static/docs/{name}")
def docs_asset(name: str, request: Request) -> Response:
    return asset_response(request, _assets(), name)
