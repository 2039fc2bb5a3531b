"""Load on `riada serve` over loopback, with its default settings and SQLite.

The clients are threads of this process, so they share the machine with the service.
"""

import json
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.client import HTTPConnection
from itertools import count
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from riada.analyses.fit.compute import fit
from riada.analyses.fit.request import FitRequest
from tests.support.callers import ANALYST, sent, shared_service
from tests.support.jobs import Gate, batch_request, fit_request, record, result, submit
from tests.support.server import eventually, server

SECONDS = 5
CLIENTS = 16
_seeds = count()


def new_fit(distribution: str) -> bytes:
    """With the cheapest limits, so that it is the service that is timed."""
    asked = {"distribution": distribution, "interval": "crlb"}
    return json.dumps(asked | {"record": record(next(_seeds), years=50)}).encode()


def call(connection: HTTPConnection, body: bytes | None = None) -> tuple[int, float]:
    """The status and milliseconds of a fit, or with no body of /health."""
    start = time.perf_counter()
    method, path = ("POST", "/v1/fits") if body else ("GET", "/health")
    connection.request(method, path, body, {"Content-Type": "application/json"})
    answer = connection.getresponse()
    answer.read()
    return answer.status, (time.perf_counter() - start) * 1000


@contextmanager
def crowd(address: str, body) -> Iterator[Counter]:
    """Clients that ask without pause. The counts of their statuses are whole after the block."""
    done, statuses = threading.Event(), Counter()

    def keep_asking() -> Counter:
        connection, seen = HTTPConnection(address), Counter()
        while not done.is_set():
            seen[call(connection, body())[0]] += 1
        return seen

    with ThreadPoolExecutor(CLIENTS) as threads:
        clients = [threads.submit(keep_asking) for _ in range(CLIENTS)]
        try:
            yield statuses
        finally:
            done.set()
    for client in clients:
        statuses += client.result()


def latencies(address: str, body=lambda: None) -> str:
    connection, times, end = HTTPConnection(address), [], time.monotonic() + SECONDS
    while time.monotonic() < end:
        status, milliseconds = call(connection, body())
        assert status in (200, 201)
        times.append(milliseconds)
        time.sleep(0.005)
    return "median {:.1f} ms, p99 {:.1f} ms".format(*np.percentile(times, [50, 99]))


def beside_a_large_body(address: str) -> str:
    body = b'{"distribution": "gev", "record": {"observations": [%s1]}}' % (b"1.5," * 4_750_000)
    connection, times = HTTPConnection(address), []
    with ThreadPoolExecutor(1) as threads:
        refusal = threads.submit(call, HTTPConnection(address), body)
        while not refusal.done():
            times.append(call(connection)[1])
            time.sleep(0.005)
    assert refusal.result()[0] == 422
    return f"median {np.median(times):.1f} ms, slowest {max(times):.1f} ms"


def one_at_a_time(address: str) -> str:
    connection, served, alone = HTTPConnection(address), [], []
    for body in [new_fit("gev") for _ in range(300)]:
        status, milliseconds = call(connection, body)
        assert status == 201
        served.append(milliseconds)
        request, start = FitRequest.model_validate_json(body), time.perf_counter()
        fit(request)
        alone.append((time.perf_counter() - start) * 1000)
    return f"median {np.median(served):.1f} ms, of which the fit is {np.median(alone):.1f} ms"


def measurements(service) -> Iterator[tuple[str, str]]:
    address = service.url.removeprefix("http://")
    yield "`/health`, idle", latencies(address)
    yield "`/health` while 19 MB of numbers are refused", beside_a_large_body(address)
    yield "a new GEV fit, stored", one_at_a_time(address)

    cached = new_fit("gev")
    call(HTTPConnection(address), cached)
    with crowd(address, lambda: cached) as statuses:
        time.sleep(SECONDS)
    assert set(statuses) == {200}
    yield f"cached fits, {CLIENTS} clients", f"{statuses[200] / SECONDS:,.0f} a second"

    with crowd(address, lambda: new_fit("tcev")) as statuses:
        health = latencies(address)
    assert set(statuses) == {201}
    yield f"new TCEV fits, {CLIENTS} clients", f"{statuses[201] / SECONDS:,.0f} a second"
    yield "`/health` meanwhile, the pool saturated", health

    tcev = {"distribution": "tcev", "interval": "crlb"}
    job = submit(service.client, "batch", batch_request(20_000) | tcev)
    beside = latencies(address, lambda: new_fit("gev"))
    assert service.client.get(job).json()["status"] == "running"
    service.client.delete(job)
    yield "a new GEV fit while a batch job fills every core", beside


def beside_another_caller(service) -> Iterator[tuple[str, str]]:
    """The other's work is held at a gate, so it has no end."""
    gate, client = Gate(service.log.parent), service.client
    held = [sent(service, ANALYST, "/v1/fits", fit_request(n, gate.units)) for n in range(100)]
    eventually(lambda: "riada_pool_pending 100" in client.get("/metrics").text)
    answer = client.post("/v1/fits", json=fit_request()).raise_for_status()
    yield (
        "a new fit behind 100 endless ones of another caller",
        f"{answer.elapsed.total_seconds():.1f} s",
    )
    for connection in held:
        connection.close()

    for seed in range(100):
        submit(service.analyst, "fit", fit_request(seed, gate.units))
    start = time.perf_counter()
    result(client, submit(client, "batch", batch_request(1000)))
    yield (
        "a batch of 1,000 behind 100 endless jobs of another caller",
        f"{time.perf_counter() - start:.1f} s",
    )
    gate.open()


def main() -> None:
    print("| load | result |\n| --- | --- |")
    for serve, measure in ((server, measurements), (shared_service, beside_another_caller)):
        with (
            tempfile.TemporaryDirectory(dir=".") as folder,
            serve(Path(folder), RIADA_POOL_SIZE="") as service,
            threadpool_limits(1),
        ):
            for row in measure(service):
                print("| {} | {} |".format(*row), flush=True)


if __name__ == "__main__":
    main()
