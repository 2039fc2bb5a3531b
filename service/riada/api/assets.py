"""Files for browsers, under a policy that lets them load only map tiles from elsewhere."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from fastapi import HTTPException, Request, Response

WEB = Path(__file__).parents[1] / "web"

# Not from `mimetypes`: some Windows registries call scripts plain text, which stops modules.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}
# Plots are fetched with the API key and shown as blobs. Swagger UI's icons are data URLs.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; img-src 'self' blob: data:"
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    # Checked at each visit, so that an upgrade never mixes old scripts with new.
    "Cache-Control": "no-cache",
}


@dataclass(frozen=True)
class Asset:
    content: bytes
    media_type: str
    etag: str

    @classmethod
    def of(cls, content: bytes, suffix: str) -> "Asset":
        return cls(content, _MEDIA_TYPES[suffix], f'"{hashlib.sha256(content).hexdigest()[:32]}"')

    @classmethod
    def read(cls, path: Path) -> "Asset":
        return cls.of(path.read_bytes(), path.suffix)


def is_asset(path: Path) -> bool:
    return path.suffix in _MEDIA_TYPES


def _policy(tile_url: str | None) -> str:
    if tile_url is None:
        return _POLICY
    tiles = urlsplit(tile_url.replace("{s}", "*"))
    return f"{_POLICY} {tiles.scheme}://{tiles.netloc}"


def asset_response(
    request: Request, assets: Mapping[str, Asset], name: str, tile_url: str | None = None
) -> Response:
    """The name is only looked up, so no request reaches the file system."""
    if (asset := assets.get(name)) is None:
        raise HTTPException(404)
    headers = _HEADERS | {"Content-Security-Policy": _policy(tile_url), "ETag": asset.etag}
    if asset.etag in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    return Response(asset.content, headers=headers, media_type=asset.media_type)
