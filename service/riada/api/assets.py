"""Files for browsers, under a policy that lets them get only map tiles and tokens elsewhere."""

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
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'{tokens}; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; img-src 'self' blob: data:{tiles}"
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


def _origin(url: str) -> str:
    parts = urlsplit(url.replace("{s}", "*"))
    return f"{parts.scheme}://{parts.netloc}"


def asset_response(
    request: Request,
    assets: Mapping[str, Asset],
    name: str,
    tile_url: str | None = None,
    token_url: str | None = None,
) -> Response:
    """The name is only looked up, so no request reaches the file system."""
    if (asset := assets.get(name)) is None:
        raise HTTPException(404)
    tiles, tokens = (f" {_origin(url)}" if url else "" for url in (tile_url, token_url))
    policy = _POLICY.format(tiles=tiles, tokens=tokens)
    headers = _HEADERS | {"Content-Security-Policy": policy, "ETag": asset.etag}
    if asset.etag in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    return Response(asset.content, headers=headers, media_type=asset.media_type)
