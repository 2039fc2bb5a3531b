"""The page. Beyond these files it uses only the public API."""

from functools import cache

from fastapi import APIRouter, Request, Response

from riada.analyses.examples import example_stations
from riada.api.assets import WEB, Asset, asset_response, is_asset

router = APIRouter(include_in_schema=False)


@cache
def _assets() -> dict[str, Asset]:
    assets = {path.name: Asset.read(path) for path in WEB.glob("page/*") if is_asset(path)}
    examples = ",".join(station.model_dump_json() for station in example_stations().values())
    return assets | {"examples.json": Asset.of(f"[{examples}]".encode(), ".json")}


@router.api_route("/", methods=["GET", "HEAD"])
def page(request: Request) -> Response:
    return asset_response(request, _assets(), "index.html")


@router.api_route("/static/page/{name}", methods=["GET", "HEAD"])
def page_asset(name: str, request: Request) -> Response:
    return asset_response(request, _assets(), name)
