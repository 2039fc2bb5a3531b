"""The page. Beyond these files it uses only the public API."""

from functools import cache

from fastapi import APIRouter, Request, Response

from riada.analyses.examples import example_stations
from riada.api.assets import WEB, Asset, asset_response, is_asset
from riada.settings import Settings

router = APIRouter(include_in_schema=False)


@cache
def _assets() -> dict[str, Asset]:
    paths = filter(is_asset, [*WEB.glob("page/*"), *WEB.glob("leaflet/*")])
    examples = ",".join(station.model_dump_json() for station in example_stations().values())
    assets = {path.name: Asset.read(path) for path in paths}
    return assets | {"examples.json": Asset.of(f"[{examples}]".encode(), ".json")}


@router.api_route("/", methods=["GET", "HEAD"])
def page(request: Request) -> Response:
    settings: Settings = request.app.state.settings
    return asset_response(request, _assets(), "index.html", settings.tile_url)


@router.get("/static/page/tiles.json")
def tiles(request: Request) -> dict[str, str | None]:
    settings: Settings = request.app.state.settings
    return {"url": settings.tile_url, "attribution": settings.tile_attribution}


@router.api_route("/static/page/{name}", methods=["GET", "HEAD"])
def page_asset(name: str, request: Request) -> Response:
    return asset_response(request, _assets(), name)
