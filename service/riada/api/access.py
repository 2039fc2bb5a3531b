"""Who may call: holders of keys and tokens or, where there are none, only this machine."""

import base64
import ipaddress
import re
from functools import lru_cache
from typing import Any

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from riada.analyses.registry import ANALYSES
from riada.api.keys import Keys
from riada.api.problems import problem, problem_of
from riada.api.provider import Provider, ProviderError
from riada.api.proxy import DIRECT_HOST, route_path
from riada.api.tokens import TokenError, Tokens
from riada.callers import Caller
from riada.settings import Settings
from riada.store.errors import ForbiddenError

#: In the scope: who calls, unless the service has no keys.
CALLER = "riada.caller"

_PROBES = ("/health", "/ready")
_PUBLIC = ("", "/", "/docs", "/openapi.json", *_PROBES)
_READING = ("GET", "HEAD")
_DIRECT_ROUTES = "|".join(own.route for own in ANALYSES.values() if own.route)
# They store nothing, and are not a GET only because the question is long.
_FOR_READ_KEYS = re.compile(
    r"POST /v1/(events(\.csv|\.geojson)?|records/checks|regional-fits/[^/]+/places)/?"
)
# All else is refused. What is finer, such as `publish` or `save`, is refused where it is read.
_FOR_ANALYSIS_KEYS = re.compile(
    rf"POST /v1/({_DIRECT_ROUTES})(/plot\.\w+|/report\.html|/result\.csv)?/?"
    r"|POST /v1/(jobs|imports|imports/preview|place-imports)/?"
    r"|POST /v1/publications/[^/]+/refresh/?"
    r"|POST /ogc/processes/[^/]+/execution|DELETE /(v1|ogc)/jobs/[^/]+"
    r"|DELETE /v1/(fits|regional-fits)/[^/]+"
)

_SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer", "description": "An API key, or a token."},
    "header": {"type": "apiKey", "in": "header", "name": "X-API-Key"},
    "basic": {"type": "http", "scheme": "basic", "description": "Any name; the key as password."},
}


def is_public(path: str) -> bool:
    return path in _PUBLIC or path.startswith("/static/")


@lru_cache(maxsize=64)
def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return host.lower().rstrip(".") == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def declare_keys(spec: dict[str, Any]) -> None:
    spec["components"]["securitySchemes"] = _SCHEMES
    # The empty choice is a service with no keys.
    spec["security"] = [*({name: []} for name in _SCHEMES), {}]
    for path in filter(is_public, spec["paths"]):
        for operation in spec["paths"][path].values():
            operation["security"] = []
            operation["responses"].pop("401", None)


def _offered_key(headers: Headers) -> str:
    if key := headers.get("x-api-key"):
        return key
    scheme, _, credentials = headers.get("authorization", "").partition(" ")
    if scheme.lower() == "basic":
        try:
            name, _, password = base64.b64decode(credentials).decode("latin-1").partition(":")
        except ValueError:
            return ""
        return password or name
    return credentials.strip() if scheme.lower() == "bearer" else ""


def _may_be_remembered(headers: Headers) -> bool:
    """A browser that was once given a Basic key sends it with the forms of any site."""
    is_basic = headers.get("authorization", "").lower().startswith("basic ")
    is_own = headers.get("sec-fetch-site") == "same-origin"
    return is_basic and not is_own and not headers.get("x-api-key")


def _without_port(host: str) -> str:
    return re.sub(r":\d*$", "", host).lower()


def _challenging(refusal: Response, path: str) -> Response:
    if refusal.status_code == 401:
        # Many clients send a password only when asked. Elsewhere the asking would make a browser
        # put its own dialog over the page's.
        for scheme in ("Basic", "Bearer") if f"{path}/".startswith("/ogc/") else ("Bearer",):
            refusal.headers.append("WWW-Authenticate", f'{scheme} realm="riada"')
    return refusal


class Access:
    def __init__(self, app: ASGIApp, settings: Settings, provider: Provider | None) -> None:
        self.app = app
        self.settings = settings
        self._keys = Keys(settings)
        self._tokens = provider and Tokens(settings, provider)
        self._hosts = {_without_port(host) for host in settings.allowed_hosts}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = None
        if scope["type"] == "http" and (path := route_path(scope)) not in _PROBES:
            headers = Headers(scope=scope)
            if not self.settings.has_keys:
                refusal = self._by_host(scope, headers) or self._by_origin(headers)
            elif not is_public(path):
                caller = await self._holder_of(_offered_key(headers))
                if isinstance(caller, Caller):
                    scope[CALLER] = caller
                    refusal = self._by_role(caller, scope["method"], path, headers)
                else:
                    refusal = _challenging(caller, path)
        await (refusal or self.app)(scope, receive, send)

    async def _holder_of(self, key: str) -> Caller | Response:
        """A token is sent as a key is. Keys are tried first, since one may look like a token."""
        if caller := self._keys.holder_of(key):
            return caller
        if self._tokens and key.count(".") == 2:
            try:
                return await self._tokens.holder_of(key)
            except TokenError as error:
                return problem(error.status, error.code, str(error))
            except ProviderError as error:
                return problem_of(error)
        what = "an API key, or a JWT from the sign-in provider," if self._tokens else "an API key"
        how = f"Send {what} as Authorization: Bearer KEY, or as X-API-Key: KEY."
        if key:
            return problem(401, "invalid_key", f"The key is unknown. {how}")
        return problem(401, "missing_key", how)

    def _by_role(self, caller: Caller, method: str, path: str, headers: Headers) -> Response | None:
        if method in _READING:
            return None
        asked = f"{method} {path}"
        if not _FOR_READ_KEYS.fullmatch(asked):
            if caller.role == "read":
                detail = f"This key may only read. {method} needs more."
                return problem(403, "read_only_key", detail)
            if caller.role == "analysis" and not _FOR_ANALYSIS_KEYS.fullmatch(asked):
                return problem_of(ForbiddenError("change stations or maps"))
        return self._by_origin(headers) if _may_be_remembered(headers) else None

    def _by_host(self, scope: Scope, headers: Headers) -> Response | None:
        """A page elsewhere can point its own name at this machine, but cannot hide that name."""
        if self.settings.open_to_anyone:
            return None
        address, port = scope.get("server") or ("", None)
        hosts = {_without_port(h) for h in (headers.get("host", ""), scope.get(DIRECT_HOST)) if h}
        if (port is None or is_loopback(address)) and all(map(is_loopback, hosts - self._hosts)):
            return None
        detail = (
            "With no API keys the service answers only on this machine, as localhost. Set "
            "RIADA_WRITE_KEYS, or name a proxy's host in RIADA_ALLOWED_HOSTS."
        )
        return problem(403, "host_not_allowed", detail)

    def _by_origin(self, headers: Headers) -> Response | None:
        origin = headers.get("origin", "").lower()
        is_own = origin.partition("://")[2] == headers.get("host", "").lower()
        if not origin or is_own or {origin, "*"} & set(self.settings.cors_origins):
            return None
        detail = "Pages of that origin may not call the service. Add it to RIADA_CORS_ORIGINS."
        return problem(403, "origin_not_allowed", detail)
