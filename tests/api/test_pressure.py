"""A service with one pool process, asked for more than it can give."""

import socket
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.support.jobs import RIGGED, Gate, fit_request, is_gone, result, submit
from tests.support.server import eventually, server

pytestmark = pytest.mark.slow

MEGABYTE = 1_000_000
JSON = {"Content-Type": "application/json"}


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    limits = {"RIADA_MAX_WAITING_ANALYSES": "1", "RIADA_MAX_BODY_BYTES": str(MEGABYTE)}
    with server(tmp_path_factory.mktemp("pressure"), **limits, **RIGGED) as process:
        yield process


@pytest.fixture
def gate(service):
    return Gate(service.log.parent)


def metric(service, name, **labels):
    families = text_string_to_metric_families(service.client.get("/metrics").text)
    samples = [sample for family in families for sample in family.samples]
    return sum(s.value for s in samples if s.name == name and labels.items() <= s.labels.items())


def post_fit(service, *arguments):
    return service.client.post("/v1/fits", json=fit_request(*arguments))


def test_fifty_equal_requests_at_once_give_one_fit(service, gate):
    rows = service.client.get("/v1/fits").json()["total"]
    analyses = metric(service, "riada_pool_analyses_total")
    with ThreadPoolExecutor(50) as threads:
        pending = [threads.submit(post_fit, service, 0, gate.units) for _ in range(50)]
        gate.reached()
        eventually(lambda: metric(service, "riada_http_requests_in_progress") > 50)
        gate.open()
    answers = [future.result() for future in pending]
    assert sorted(answer.status_code for answer in answers) == [200] * 49 + [201]
    assert len({answer.text for answer in answers}) == 1
    assert service.client.get("/v1/fits").json()["total"] == rows + 1
    assert metric(service, "riada_pool_analyses_total") == analyses + 1


def test_a_full_pool_refuses_new_fits_and_still_serves_the_rest(service, gate):
    assert post_fit(service, 1).status_code == 201
    with ThreadPoolExecutor() as threads:
        accepted = [threads.submit(post_fit, service, seed, gate.units) for seed in (2, 3)]
        eventually(lambda: metric(service, "riada_pool_pending") == 2)
        refused, cached = post_fit(service, 4), post_fit(service, 1)
        by_job = result(service.client, submit(service.client, "fit", fit_request(5)))
        gate.open()
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, "1")
    assert (cached.status_code, by_job["distribution"]) == (200, "gumbel")
    assert [future.result().status_code for future in accepted] == [201, 201]
    assert post_fit(service, 4).status_code == 201


def test_a_crashed_pool_process_is_replaced_and_its_request_answered(service, gate):
    replaced = metric(service, "riada_pool_replacements_total")
    with ThreadPoolExecutor() as threads:
        answer = threads.submit(post_fit, service, 0, gate.units)
        gate.reached().kill()
        second = gate.reached()
        gate.open()
    assert answer.result().status_code == 201
    second.kill()  # This time while it is idle.
    assert post_fit(service, 6).status_code == 201
    assert metric(service, "riada_pool_replacements_total") == replaced + 2


def test_a_fit_that_always_crashes_costs_only_its_own_request(service):
    answer = post_fit(service, 0, "kill-process")
    assert (answer.status_code, answer.json()["code"]) == (503, "analysis_crashed")
    assert post_fit(service, 7).status_code == 201


def test_a_fault_of_ours_is_logged_under_the_request_id_and_not_shown(service):
    answer = post_fit(service, 0, "raise")
    assert (answer.status_code, answer.json()["code"]) == (500, "internal_error")
    assert "secret" not in answer.text
    [event] = service.events("A request met a fault")
    assert event["request_id"] == answer.headers["X-Request-ID"]
    assert "a secret of the implementation" in event["exception"]


def test_a_request_is_logged_and_counted_by_its_route(service):
    answer = service.client.get("/v1/fits/none?key=hidden", headers={"X-Request-ID": "trace-7"})
    assert answer.headers["X-Request-ID"] == "trace-7"
    [event] = eventually(
        lambda: [e for e in service.events("Request") if e["request_id"] == "trace-7"]
    )
    assert (event["method"], event["path"], event["status"]) == ("GET", "/v1/fits/none", 404)
    assert "hidden" not in service.log.read_text()
    assert metric(service, "riada_http_requests_total", route="/v1/fits/{id}", status="404") == 1


@pytest.mark.parametrize("path", ["/v1/fits", "/v1/jobs"])
def test_an_oversized_chunked_body_is_refused_without_being_held(service, path):
    process = psutil.Process(service.pid)
    before, sizes = process.memory_info().rss, []

    def chunks():
        for _ in range(200):
            sizes.append(process.memory_info().rss)
            yield b" " * MEGABYTE

    answer = service.client.post(path, content=chunks(), headers=JSON)
    assert (answer.status_code, answer.json()["code"]) == (413, "body_too_large")
    assert len(sizes) == 200
    assert max(sizes) - before < 20 * MEGABYTE


def test_a_body_declared_too_large_is_refused_before_it_is_sent(service):
    with socket.create_connection(("127.0.0.1", service.client.base_url.port), 60) as connection:
        head = "POST /v1/fits HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999999999\r\n\r\n"
        connection.sendall(head.encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_the_time_limit_kills_a_direct_analysis_and_spares_a_job(tmp_path):
    direct, job = Gate(tmp_path), Gate(tmp_path)
    with server(tmp_path, RIADA_MAX_ANALYSIS_SECONDS="1", **RIGGED) as service:
        url = submit(service.client, "fit", fit_request(0, job.units))
        working = job.reached()
        problem = post_fit(service, 0, direct.units).json()
        assert (problem["status"], problem["code"]) == (422, "time_limit_exceeded")
        assert "/v1/jobs" in problem["detail"]
        assert not is_gone(working)
        pool = [p for p in working.parent().children() if not is_gone(p)]
        assert pool == [working]
        job.open()
        assert result(service.client, url)["quantiles"]
