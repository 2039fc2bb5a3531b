"""Real `riada serve` and `riada worker` processes on loopback."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import httpx

from tests.support.forks import Fork
from tests.support.rivers import ROOT

_SOURCE = str(ROOT / "service")
# httpx can close a spare connection just as another thread takes it.
_FOR_THREADS = httpx.Limits(max_keepalive_connections=None, keepalive_expiry=60)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def environment(**settings):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("RIADA_")}
    return inherited | {"PYTHONPATH": _SOURCE, "RIADA_POOL_SIZE": "1"} | settings


def eventually(condition, seconds=120):
    """The first true value of `condition()`."""
    deadline, pause = time.monotonic() + seconds, 0.01
    while not (value := condition()):
        assert time.monotonic() < deadline, f"{condition} never held"
        time.sleep(pause := min(1.3 * pause, 0.1))
    return value


class Command:
    """A running `riada` command, used as a `subprocess.Popen`. Leaving its `with` block ends it."""

    #: While the tests run, what `forks.preloading` yields. Benchmarks start a new Python.
    forks = None

    def __init__(self, folder, arguments, settings, log="server.log", module="riada"):
        self.log, env = folder / log, environment(**settings)
        with self.log.open("a") as output:
            if self.forks and env["PYTHONPATH"].startswith(_SOURCE):
                self._process = Fork(Command.forks(), module, arguments, folder, env, output)
            else:
                command = [sys.executable, "-m", module, *arguments]
                self._process = subprocess.Popen(
                    command, cwd=folder, env=env, stdout=output, stderr=output
                )

    def __getattr__(self, name):
        return getattr(self._process, name)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.terminate()
        try:
            self.wait(90)
        finally:
            self.kill()
            self.wait()

    def events(self, message):
        """The whole lines of its log with that message."""
        lines = self.log.read_text().split("\n")[:-1]
        events = [json.loads(line) for line in lines if line.startswith("{")]
        return [event for event in events if event["message"] == message]

    def wait_until(self, condition):
        def holds():
            assert self.poll() is None, self.log.read_text()
            return condition()

        return eventually(holds)


def client_of(url, **options):
    """Loopback is plain HTTP, and certificates take longer to load than most tests to run."""
    return httpx.Client(base_url=url, timeout=120, limits=_FOR_THREADS, verify=False, **options)


@contextmanager
def server(folder, *arguments, module="riada", **settings):
    """Yields a ready `Command`, with its `url` and a `client`."""
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    arguments = ["serve", "--port", str(port), *arguments]
    with (
        Command(folder, arguments, settings, module=module) as process,
        client_of(url) as client,
    ):
        process.url, process.client = url, client
        process.wait_until(lambda: _ready(client))
        yield process


@contextmanager
def serving(folder, *arguments, **settings):
    """Yields the base URL. The store and the log are in `folder`."""
    with server(folder, *arguments, **settings) as process:
        yield process.url


@contextmanager
def worker(folder, name, module="riada", **settings):
    with Command(folder, ["worker"], settings, f"{name}.log", module) as process:
        process.wait_until(lambda: process.events("Worker started"))
        yield process


def _ready(client):
    try:
        return client.get("/ready").status_code == 200
    except httpx.TransportError:
        return False
