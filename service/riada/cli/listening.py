"""A server that says where things are, once it listens."""

import logging
import socket
from pathlib import Path

import uvicorn

from riada.settings import Settings
from riada.store.database import parse_url

_log = logging.getLogger(__name__)

#: A browser cannot open the address that stands for all of a machine's.
_LOOPBACK = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}


class Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, settings: Settings) -> None:
        super().__init__(config)
        self._settings = settings

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        if self.started:
            port = self.servers[0].sockets[0].getsockname()[1]  # Port 0 asks for any free one.
            for line in whereabouts(self.config.host, port, self._settings):
                _log.info(line)


def whereabouts(host: str, port: int, settings: Settings) -> list[str]:
    host = _LOOPBACK.get(host, host)
    base = f"http://{f'[{host}]' if ':' in host else host}:{port}{settings.root_path}"
    return [
        f"The page is at {base}/",
        f"The API's documentation is at {base}/docs",
        f"The layers and processes for a GIS are at {base}/ogc",
        f"The database is {_database(settings.database_url)}",
    ]


def _database(url: str) -> str:
    """From its parts, since a password may be in the query too."""
    parsed = parse_url(url)
    if parsed.drivername == "sqlite":
        return str(Path(parsed.database or "").resolve())
    host = parsed.host or parsed.query.get("host") or "this machine"
    port = f":{parsed.port}" if parsed.port else ""
    return f"{parsed.database or 'the default one'}, in PostgreSQL at {host}{port}"
