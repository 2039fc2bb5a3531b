"""Real processes, killed in the middle of a job."""

import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import psutil
import pytest

from riada.worker.run import MOST_ATTEMPTS
from tests.support.databases import KINDS, empty_database
from tests.support.jobs import (
    RIGGED,
    Gate,
    batch_request,
    ended,
    fit_request,
    is_gone,
    result,
    submit,
)
from tests.support.server import Command, eventually, server, worker
from tests.support.tcp_proxy import Relay

QUICK = RIGGED | {"RIADA_WORKER_TIMEOUT_SECONDS": "1"}
# With this, only an orderly handover can move a job within a test's time.
PATIENT = RIGGED | {"RIADA_WORKER_TIMEOUT_SECONDS": "600"}


@pytest.fixture
def postgresql(tmp_path):
    with empty_database("postgresql", tmp_path) as url:
        yield url


def held_at_its_last_part(client, gate):
    """Submits a batch of three parts. Gives it, its URL, and the process at the gate."""
    asked = batch_request(257, gate.units)
    url = submit(client, "batch", asked)
    process = gate.reached()
    eventually(lambda: client.get(url).json()["progress"] > 0.6)
    return asked, url, process


@pytest.mark.parametrize("kind", KINDS)
def test_a_killed_service_leaves_no_process_and_loses_no_job(kind, tmp_path):
    gate = Gate(tmp_path)
    with empty_database(kind, tmp_path) as database:
        with server(tmp_path, RIADA_DATABASE_URL=database, **QUICK) as first:
            asked, url, busy = held_at_its_last_part(first.client, gate)
            family = psutil.Process(first.pid).children(recursive=True)
            waiting = [submit(first.client, "fit", fit_request(seed)) for seed in range(3)]
            first.kill()
            assert busy in family
            eventually(lambda: all(map(is_gone, family)))
        gate.open()
        with server(tmp_path, RIADA_DATABASE_URL=database, **QUICK) as second:
            resumed = result(second.client, url)
            starts = [e for e in second.events("Job started") if url.endswith(e["job_id"])]
            assert [start["parts_to_do"] for start in starts] == [3, 1]
            assert resumed == result(second.client, submit(second.client, "batch", asked))
            assert all(result(second.client, job)["quantiles"] for job in waiting)


def test_sigterm_answers_the_requests_under_way_and_hands_jobs_over(tmp_path):
    job_gate, fit_gate = Gate(tmp_path), Gate(tmp_path)
    with server(tmp_path, **PATIENT) as first, ThreadPoolExecutor() as threads:
        _, url, _ = held_at_its_last_part(first.client, job_gate)
        answer = threads.submit(first.client.post, "/v1/fits", json=fit_request(0, fit_gate.units))
        fit_gate.reached()
        family = psutil.Process(first.pid).children(recursive=True)
        # As systemd does, to every process of the service.
        for process in (first, *family):
            process.terminate()
        eventually(lambda: first.events("Shutting down"))
        fit_gate.open()
        assert answer.result().status_code == 201
        assert first.wait(120) == 0
        eventually(lambda: all(map(is_gone, family)))
    job_gate.open()
    with server(tmp_path, **PATIENT) as second:
        assert len(result(second.client, url)["results"]) == 257
        assert second.client.get(answer.result().headers["Location"]).status_code == 200
        assert '"error"' not in second.log.read_text()


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "frozen"])
def test_the_job_of_a_lost_worker_moves_to_the_other(postgresql, tmp_path, blow):
    gate, settings = Gate(tmp_path), RIGGED | {"RIADA_DATABASE_URL": postgresql}
    settings["RIADA_WORKER_TIMEOUT_SECONDS"] = "3"
    with (
        server(tmp_path, "--no-worker", **settings) as api,
        worker(tmp_path, "lost", **settings) as lost,
    ):
        asked, url, _ = held_at_its_last_part(api.client, gate)
        with worker(tmp_path, "other", RIADA_POOL_SIZE="2", **settings) as other:
            lost.send_signal(blow)
            try:
                assert gate.reached() in psutil.Process(other.pid).children(recursive=True)
                gate.open()
            finally:
                lost.send_signal(signal.SIGCONT)
            moved = result(api.client, url)
            assert other.events("Job started")[0]["parts_to_do"] == 1
            assert moved == result(api.client, submit(api.client, "batch", asked))
        assert other.returncode == 0
    assert lost.returncode == (0 if blow == signal.SIGSTOP else -blow)


def test_a_job_that_keeps_killing_its_worker_fails_alone(postgresql, tmp_path):
    gate, settings = Gate(tmp_path), QUICK | {"RIADA_DATABASE_URL": postgresql}
    module = settings.pop("module")
    settings["RIADA_POOL_SIZE"] = "2"
    with server(tmp_path, "--no-worker", **settings) as api, ExitStack() as workers:
        client, deaths = api.client, 0
        innocent = submit(client, "fit", fit_request(units=gate.units))
        guilty = submit(client, "fit", fit_request(units="kill-worker"))

        def start():
            return workers.enter_context(Command(tmp_path, ["worker"], settings, "w.log", module))

        def both_ended():
            nonlocal current, deaths
            if current.poll() is not None:
                deaths += 1
                if deaths == 2:
                    gate.open()
                current = start()
            return all(client.get(url).json()["finished_at"] for url in (guilty, innocent))

        current = start()
        eventually(both_ended, 300)
        assert deaths == MOST_ATTEMPTS
        assert ended(client, guilty)["error"]["code"] == "job_crashed"
        assert result(client, innocent)["quantiles"]


def test_a_database_outage_gives_503_and_then_everything_goes_on(postgresql, tmp_path):
    gate = Gate(tmp_path)
    with (
        closing(Relay(postgresql)) as relay,
        server(tmp_path, RIADA_DATABASE_URL=relay.url, **QUICK) as service,
    ):
        client = service.client
        asked, url, _ = held_at_its_last_part(client, gate)
        relay.cut = True
        gate.open()
        for answer in (
            client.get("/ready"),
            client.get(url),
            client.post("/v1/fits", json=fit_request()),
            client.post("/v1/jobs", json={"kind": "fit", "request": fit_request()}),
        ):
            assert (answer.status_code, answer.json()["code"]) == (503, "database_unavailable")
            assert int(answer.headers["Retry-After"]) > 0
        assert client.get("/health").status_code == 200
        assert "riada_database_up 0" in client.get("/metrics").text
        eventually(lambda: "A job waits for the database" in service.log.read_text())
        relay.cut = False
        assert client.post("/v1/fits", json=fit_request()).status_code == 201
        assert result(client, url) == result(client, submit(client, "batch", asked))
        assert client.get("/v1/jobs").json()["total"] == 2
