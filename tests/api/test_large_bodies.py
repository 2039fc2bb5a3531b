"""A large body is read in another process, and answered as a small one would be."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from riada.analyses.registry import ANALYSES
from tests.support.jobs import RIGGED, Gate, batch_request, fit_request, record, result
from tests.support.server import server
from tests.support.spec import SPEC

JSON = {"Content-Type": "application/json"}
PADDING = b" " * 300_000
ROUTES = [
    (method, re.sub(r"\{\w+\}", "x", path))
    for path, operations in SPEC["paths"].items()
    for method, operation in operations.items()
    if "application/json" in operation.get("requestBody", {}).get("content", {})
]


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with server(tmp_path_factory.mktemp("bodies"), **RIGGED) as process:
        yield process


def send(service, body, path, method="POST", padding=PADDING, headers=JSON):
    content = body if isinstance(body, bytes) else json.dumps(body).encode()
    return service.client.request(method, path, content=content + padding, headers=headers)


@pytest.mark.slow
@pytest.mark.parametrize(("method", "path"), ROUTES)
def test_the_service_answers_others_while_a_large_body_is_parsed(service, method, path):
    gate = Gate(service.log.parent)
    with ThreadPoolExecutor() as threads:
        answer = threads.submit(send, service, {"wait": gate.units}, path, method)
        try:
            assert gate.reached().pid != service.pid
            assert service.client.get("/health").status_code == 200
        finally:
            gate.open()
    assert answer.result().status_code == 422


def test_nineteen_megabytes_of_numbers_are_refused_by_their_limit(service):
    body = b'{"distribution": "gev", "record": {"observations": [%s1]}}' % (b"1.5," * 4_750_000)
    problem = send(service, body, "/v1/fits").json()
    assert (problem["code"], problem["field"]) == ("limit_exceeded", "record.observations")


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("/v1/fits", {"distribution": "normal", "record": {"observations": [{"year": 1950, "value": -1}]}, "x": 1}),
        ("/v1/fits", [1, 2]),
        ("/v1/fits", b'{"distribution": gev}'),
        ("/v1/fits", b'{"distribution": "\xff"}'),
        ("/v1/fits", b"[" * 100_000 + b"x"),
        ("/v1/jobs", {"kind": "flood", "request": {}}),
        ("/v1/jobs", {"request": {}}),
        ("/v1/jobs", {"kind": "fit", "request": {"distribution": "gev", "record": {"observations": [float("nan")]}}}),
        ("/v1/jobs", {"kind": "batch", "request": {"distribution": "gev", "sites": [7]}}),
        *((f"/v1/{a.route}", a.example) for a in ANALYSES.values() if a.route),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_padding_changes_no_answer(service, path, body):
    small, large = send(service, body, path, padding=b""), send(service, body, path)
    assert large.status_code in (200, 400, 422)
    assert large.text == small.text


def test_a_large_body_that_is_not_sent_as_json_is_told_so(service):
    answer = send(service, fit_request(), "/v1/fits", headers={"Content-Type": "text/plain"})
    assert answer.status_code == 415


def test_a_large_station_is_stored_and_a_large_batch_is_run(service):
    stored = send(service, {"record": record()}, "/v1/stations/big", "PUT")
    assert stored.json()["record"]["observations"] == record()["observations"]
    asked = batch_request(1)
    asked["sites"].append({"station_id": "big"})
    job = send(service, {"kind": "batch", "request": asked}, "/v1/jobs")
    own, named = result(service.client, job.headers["Location"])["results"]
    assert own["fit"]["quantiles"] == named["fit"]["quantiles"]
