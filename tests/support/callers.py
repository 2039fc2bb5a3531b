"""A service with an analyst and a reviewer."""

import json
from contextlib import ExitStack, contextmanager
from http.client import HTTPConnection

from tests.support.jobs import RIGGED
from tests.support.server import client_of, server

ANALYST, REVIEWER = "analyst-0123456789", "reviewer-0123456789"


@contextmanager
def shared_service(folder, *arguments, **settings):
    """Its `client` is the reviewer's, with a write key. It has an `analyst` too."""
    keys = {"RIADA_ANALYSIS_KEYS": ANALYST, "RIADA_WRITE_KEYS": REVIEWER}
    with (
        server(folder, *arguments, **keys, **RIGGED, **settings) as service,
        client_of(service.url, headers={"X-API-Key": ANALYST}) as analyst,
        ExitStack() as service.connections,
    ):
        service.client.headers["X-API-Key"], service.analyst = REVIEWER, analyst
        yield service


def sent(service, key, path, body):
    """The connection of a POST whose answer is not yet read. To close it is to hang up."""
    connection = HTTPConnection(service.url.removeprefix("http://"), timeout=120)
    service.connections.callback(connection.close)
    text = body if isinstance(body, str) else json.dumps(body)
    connection.request("POST", path, text, {"X-API-Key": key, "Content-Type": "application/json"})
    return connection
