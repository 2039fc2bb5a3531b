"""Real processes, killed in the middle of a job."""

import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest

from riada.worker.leader import MOST_ATTEMPTS
from tests.support.databases import KINDS, empty_database
from tests.support.jobs import (
    RIGGED,
    Gate,
    batch_request,
    ended,
    fit_request,
    held_at_its_last_part,
    is_gone,
    result,
    submit,
)
from tests.support.server import Command, eventually, server, worker

pytestmark = pytest.mark.slow

QUICK = RIGGED | {"RIADA_WORKER_TIMEOUT_SECONDS": "1"}
# With this, only an orderly handover can move a job within a test's time.
PATIENT = RIGGED | {"RIADA_WORKER_TIMEOUT_SECONDS": "600"}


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
            assert [start["parts_to_do"] for start in starts] == [0, 1]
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


def test_a_worker_that_wakes_inside_a_transaction_spares_the_job_and_still_stops(
    postgresql, tmp_path
):
    gate, settings = Gate(tmp_path), RIGGED | {"RIADA_DATABASE_URL": postgresql}
    asked = batch_request(257, gate.units)
    impatient = {"RIADA_WORKER_TIMEOUT_SECONDS": "1", "RIADA_DATABASE_TIMEOUT_SECONDS": "1"}
    with (
        server(tmp_path, "--no-worker", **settings) as api,
        worker(tmp_path, "paused", **settings, **impatient) as paused,
    ):
        (tmp_path / "pause-in-transaction").touch()
        url = submit(api.client, "batch", asked)
        eventually(lambda: psutil.Process(paused.pid).status() == psutil.STATUS_STOPPED)
        try:
            with worker(tmp_path, "other", **settings):
                # It gets this far only once the server has ended the paused transaction.
                eventually(lambda: api.client.get(url).json()["progress"] > 0.6)
                paused.send_signal(signal.SIGCONT)
                paused.wait_until(lambda: paused.events("Job lost to another worker"))
                assert "idle-in-transaction" in paused.log.read_text()
                paused.terminate()
                assert paused.wait(120) == 0
                assert not paused.events("Leaving a thread that waits for the database")
                assert api.client.get(url).json()["status"] == "running"
                gate.open()
                assert len(result(api.client, url)["results"]) == 257
        finally:
            paused.send_signal(signal.SIGCONT)


def test_a_worker_that_has_lost_a_job_cannot_fail_it(postgresql, tmp_path):
    gate, settings = Gate(tmp_path), RIGGED | {"RIADA_DATABASE_URL": postgresql}
    with (
        server(tmp_path, "--no-worker", **settings) as api,
        worker(tmp_path, "lost", RIADA_WORKER_TIMEOUT_SECONDS="1", **settings) as lost,
    ):
        url = submit(api.client, "fit", fit_request(units=gate.units))
        first_try = gate.reached()
        lost.send_signal(signal.SIGSTOP)
        try:
            with worker(tmp_path, "other", **settings):
                gate.reached()
                lost.send_signal(signal.SIGCONT)
                first_try.kill()
                for _ in range(MOST_ATTEMPTS - 1):
                    gate.reached().kill()
                lost.wait_until(lambda: lost.events("Job lost to another worker"))
                gate.open()
                assert result(api.client, url)["quantiles"]
        finally:
            lost.send_signal(signal.SIGCONT)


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
