"""Real clients against a real service with keys."""

import shutil
import subprocess
import threading
import urllib.request
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from riada.client import Client, ServiceError
from tests.support.server import serving

KEY = "write-0123456789abcdef"


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("keys"), "--no-worker", RIADA_WRITE_KEYS=KEY) as url:
        yield url


@pytest.mark.parametrize(
    "command",
    [
        ["wget", "--quiet", "--no-proxy", "--output-document=-", "--user=gis", f"--password={KEY}"],
        ["curl", "--silent", "--fail", "--noproxy", "*", "--anyauth", "--user", f"gis:{KEY}"],
    ],
    ids=lambda command: command[0],
)
def test_a_command_that_waits_to_be_asked_for_its_password_reads_a_layer(url, command):
    if not shutil.which(command[0]):
        pytest.skip(f"there is no {command[0]} on PATH")
    assert b"flood-quantiles" in subprocess.check_output([*command, f"{url}/ogc/collections"])


def test_urllib_reads_the_landing_page_with_a_basic_key(url):
    passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
    passwords.add_password(None, url, "gis", KEY)
    opener = urllib.request.build_opener(urllib.request.HTTPBasicAuthHandler(passwords))
    with opener.open(f"{url}/ogc") as answer:
        assert answer.status == 200


@contextmanager
def redirecting(target):
    """Yields the URL of a server that sends /old/ to its own root and that to `target`, and the keys that it saw."""
    keys = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            keys.append(self.headers["X-API-Key"])
            own = self.path.removeprefix("/old")
            self.send_response(307)
            self.send_header("Location", own if own != self.path else target + own)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as listener:
        threading.Thread(target=listener.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{listener.server_port}/old", keys
        finally:
            listener.shutdown()


def test_the_clients_key_follows_a_redirect_only_within_its_own_origin(url):
    with redirecting(url) as (home, keys), Client(home, KEY, follow_redirects=True) as client:
        with pytest.raises(ServiceError) as refusal:
            client.get_station("any")
        assert (keys, refusal.value.code) == ([KEY, KEY], "missing_key")
