"""The page. Beyond these files it uses only the public API."""

import html
import re
from functools import cache
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response

from riada.api.assets import WEB, Asset, asset_response, is_asset
from riada.api.provider import Discovery, Provider, ProviderError
from riada.core.titles import LABELS
from riada.records.examples import example_stations
from riada.settings import Settings

router = APIRouter(include_in_schema=False)


def _labelled(markup: str) -> str:
    """`{{decimal}}` stands for that option's label, by which messages name it too."""
    return re.sub(r"\{\{(.+?)\}\}", lambda name: html.escape(LABELS[name[1]]), markup)


@cache
def _assets() -> dict[str, Asset]:
    paths = filter(is_asset, [*WEB.glob("page/*"), *WEB.glob("leaflet/*")])
    examples = ",".join(station.model_dump_json() for station in example_stations().values())
    assets = {path.name: Asset.read(path) for path in paths}
    markup = _labelled(assets["index.html"].content.decode())
    assets["index.html"] = Asset.of(markup.encode(), ".html")
    return assets | {"examples.json": Asset.of(f"[{examples}]".encode(), ".json")}


async def _discovery(request: Request) -> Discovery | None:
    """None unless the page can sign in."""
    provider: Provider = request.app.state.provider
    return await provider.discovery() if request.app.state.settings.oidc_client_id else None


async def _token_url(request: Request) -> str | None:
    """The page opens, and takes keys, while the provider is down."""
    try:
        discovery = await _discovery(request)
    except ProviderError:
        return None
    return discovery.token_endpoint if discovery else None


@router.api_route("/", methods=["GET", "HEAD"])
def page(request: Request, token_url: Annotated[str | None, Depends(_token_url)]) -> Response:
    settings: Settings = request.app.state.settings
    return asset_response(request, _assets(), "index.html", settings.tile_url, token_url)


@router.get("/static/page/sign-in.json")
async def sign_in(request: Request) -> dict[str, str | None] | None:
    settings: Settings = request.app.state.settings
    if (discovery := await _discovery(request)) is None:
        return None
    client = {"client_id": settings.oidc_client_id, "scope": settings.oidc_scope}
    return discovery.model_dump() | client


@router.get("/static/page/tiles.json")
def tiles(request: Request) -> dict[str, str | None]:
    settings: Settings = request.app.state.settings
    return {"url": settings.tile_url, "attribution": settings.tile_attribution}


@router.api_route("/static/page/{name}", methods=["GET", "HEAD"])
def page_asset(name: str, request: Request) -> Response:
    return asset_response(request, _assets(), name)
