"""Makes a request look as its client sent it to the proxy, so that links lead back there."""

import re

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Receive, Scope, Send
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from riada.settings import Settings

#: In the scope: the Host header that X-Forwarded-Host replaced.
DIRECT_HOST = "riada.direct_host"

_HOST = re.compile(r"([\w.-]+|\[[\da-fA-F:.]+\])(:\d{1,5})?", re.ASCII)


def route_path(scope: Scope) -> str:
    path: str = scope["path"]
    return path.removeprefix(scope.get("root_path", ""))


class Proxy:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._prefix = settings.root_path
        trusted = [str(network) for network in settings.trusted_proxies]
        # It reads X-Forwarded-For and X-Forwarded-Proto.
        self._forwarded = ProxyHeadersMiddleware(app, trusted)  # type: ignore[arg-type]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            self._restore_host(scope)
            self._restore_prefix(scope)
        await self._forwarded(scope, receive, send)  # type: ignore[arg-type]

    def _restore_host(self, scope: Scope) -> None:
        headers = MutableHeaders(scope=scope)
        host = headers.get("x-forwarded-host", "").partition(",")[0].strip()
        peer = (scope.get("client") or [None])[0]
        if _HOST.fullmatch(host) and peer in self._forwarded.trusted_hosts:
            scope[DIRECT_HOST] = headers.get("host", "")
            headers["host"] = host

    def _restore_prefix(self, scope: Scope) -> None:
        """Some proxies strip it, and some pass it on."""
        if prefix := self._prefix:
            scope["root_path"] = prefix
            if not f"{scope['path']}/".startswith(f"{prefix}/"):
                scope["path"] = prefix + scope["path"]
                scope["raw_path"] = prefix.encode() + scope.get("raw_path", b"")
