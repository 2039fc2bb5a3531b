"""A real `riada serve` process on loopback."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import httpx

from tests.support.rivers import ROOT


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def environment(**settings):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("RIADA_")}
    return inherited | {"PYTHONPATH": str(ROOT / "service"), "RIADA_POOL_SIZE": "1"} | settings


@contextmanager
def serving(folder, *arguments, **settings):
    """Yields the base URL. The store and the log are in `folder`."""
    port = free_port()
    url, log = f"http://127.0.0.1:{port}", folder / "server.log"
    command = [sys.executable, "-m", "riada", "serve", "--port", str(port), *arguments]
    with log.open("a") as output:
        process = subprocess.Popen(
            command, cwd=folder, env=environment(**settings), stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + 120
        while not _ready(url):
            assert process.poll() is None, log.read_text()
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield url
    finally:
        process.terminate()
        process.wait(60)


def _ready(url):
    try:
        return httpx.get(f"{url}/ready").status_code == 200
    except httpx.TransportError:
        return False
