"""HEAD wherever there is GET. GDAL and link checkers ask with it first."""

from starlette.types import ASGIApp, Message, Receive, Scope, Send


class Head:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "HEAD":
            return await self.app(scope, receive, send)

        async def without_body(message: Message) -> None:
            await send({**message, "body": b""} if "body" in message else message)

        # A copy, since the server reads the method from the original as it writes.
        as_get = {**scope, "method": "GET"}
        try:
            return await self.app(as_get, receive, without_body)
        finally:
            scope["route"] = as_get.get("route")  # For the metrics.
