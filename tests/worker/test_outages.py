"""Real processes on a database that goes away, hangs, is locked or takes no writes."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import pytest
from sqlalchemy import make_url

from riada.store.database import connect
from tests.support.databases import KINDS, empty_database
from tests.support.jobs import (
    RIGGED,
    Gate,
    batch_request,
    fit_request,
    held_at_its_last_part,
    is_gone,
    result,
    submit,
)
from tests.support.server import Command, eventually, server, worker
from tests.support.tcp_proxy import Relay

pytestmark = pytest.mark.slow

QUICK = RIGGED | {"RIADA_WORKER_TIMEOUT_SECONDS": "1", "RIADA_DATABASE_TIMEOUT_SECONDS": "3"}
JOB = {"kind": "fit", "request": fit_request()}
STATION = {"record": {"observations": [1, 2]}}


def is_outage(answer):
    unavailable = (answer.status_code, answer.json().get("code")) == (503, "database_unavailable")
    return unavailable and int(answer.headers["Retry-After"]) > 0


def execute(database_url, *statements):
    engine = connect(database_url)
    with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)
    engine.dispose()


@pytest.mark.parametrize("trouble", ["cut", "stalled"])
def test_an_outage_gives_503_and_then_everything_goes_on(postgresql, tmp_path, trouble):
    gate = Gate(tmp_path)
    with (
        closing(Relay(postgresql)) as relay,
        server(tmp_path, RIADA_DATABASE_URL=relay.url, **QUICK) as service,
        ThreadPoolExecutor(100) as threads,
    ):
        client = service.client
        asked, url, _ = held_at_its_last_part(client, gate)
        setattr(relay, trouble, True)
        gate.open()
        # So many that they would outlast the client's patience if each waited its turn.
        crowd = threads.map(lambda n: client.post("/v1/fits", json=fit_request(n)), range(500))
        assert "riada_database_up 0" in client.get("/metrics").text
        assert all(map(is_outage, crowd))
        assert all(map(is_outage, [client.get("/ready"), client.get(url), client.post("/v1/jobs", json=JOB)]))  # fmt: skip
        assert client.get("/health").status_code == 200
        eventually(lambda: "A job waits for the database" in service.log.read_text())
        setattr(relay, trouble, False)
        eventually(lambda: client.get("/ready").is_success)
        assert client.post("/v1/fits", json=fit_request()).status_code == 201
        assert result(client, url) == result(client, submit(client, "batch", asked))
        assert client.get("/v1/jobs").json()["total"] == 2


def test_sigterm_ends_a_service_and_a_worker_whose_database_hangs(postgresql, tmp_path):
    gate = Gate(tmp_path)
    with closing(Relay(postgresql)) as relay, ThreadPoolExecutor() as threads:
        settings = QUICK | {"RIADA_DATABASE_URL": relay.url}
        with server(tmp_path, **settings) as service:
            _, url, _ = held_at_its_last_part(service.client, gate)
            with worker(tmp_path, "idle", **settings) as idle:
                family = [c for p in (service, idle) for c in psutil.Process(p.pid).children(True)]
                relay.stalled = True
                gate.open()
                assert is_outage(threads.submit(service.client.get, url).result())
                service.terminate()
                idle.terminate()
                assert (service.wait(120), idle.wait(120)) == (0, 0)
                eventually(lambda: all(map(is_gone, family)))
    with server(tmp_path, RIADA_DATABASE_URL=postgresql) as again:
        assert len(result(again.client, url)["results"]) == 257


@pytest.mark.parametrize("kind", KINDS)
def test_a_lock_that_is_never_freed_gives_503(kind, tmp_path):
    with (
        empty_database(kind, tmp_path) as url,
        server(tmp_path, "--no-worker", RIADA_DATABASE_URL=url, **QUICK) as service,
    ):
        engine = connect(url)
        with engine.begin() as holder:
            holder.exec_driver_sql("BEGIN IMMEDIATE" if kind == "sqlite" else "LOCK stations")
            assert is_outage(service.client.put("/v1/stations/a", json=STATION))
            assert service.client.get("/v1/jobs").status_code == 200
        engine.dispose()
        assert service.client.put("/v1/stations/a", json=STATION).status_code == 201


def test_a_read_only_database_is_read_and_not_ready_until_it_takes_writes(postgresql, tmp_path):
    gate, settings = Gate(tmp_path), QUICK | {"RIADA_DATABASE_URL": postgresql}
    switch = f"ALTER DATABASE {make_url(postgresql).database} SET default_transaction_read_only ="
    others = "pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
    with server(tmp_path, **settings) as service:
        client = service.client
        _, url, _ = held_at_its_last_part(client, gate)
        execute(
            postgresql, f"{switch} on", f"SELECT pg_terminate_backend(pid, 10000) FROM {others}"
        )
        gate.open()
        eventually(lambda: "A job waits for the database" in service.log.read_text())
        assert is_outage(client.get("/ready"))
        assert is_outage(client.put("/v1/stations/a", json=STATION))
        assert is_outage(client.post("/v1/fits", json=fit_request()))
        assert is_outage(client.post("/v1/jobs", json=JOB))
        assert client.get(url).json()["status"] == "running"
        for command in (["worker"], ["serve", "--port", "0"]):
            with Command(tmp_path, command, settings, f"{command[0]}.log") as late:
                assert late.wait(120) == 1
            assert "read-only" in late.log.read_text().splitlines()[-1]
            assert "Traceback" not in late.log.read_text()
        # Sessions that are open stay read-only.
        execute(postgresql, "SET default_transaction_read_only = off", f"{switch} off")
        eventually(lambda: client.get("/ready").is_success)
        assert len(result(client, url)["results"]) == 257
        # A session that has only read is dropped at its first write.
        eventually(lambda: not is_outage(client.put("/v1/stations/a", json=STATION)))
        assert client.get("/v1/stations/a").status_code == 200


def test_more_batches_at_once_than_there_are_connections_are_all_accepted(postgresql, tmp_path):
    asked = batch_request(1) | {"sites": [{"station_id": "jucar"}] * 300}
    with (
        server(tmp_path, "--examples", "--no-worker", RIADA_DATABASE_URL=postgresql) as service,
        ThreadPoolExecutor(30) as threads,
    ):
        urls = set(threads.map(lambda _: submit(service.client, "batch", asked), range(30)))
    assert len(urls) == 30


def test_a_worker_whose_jobs_all_wait_for_a_lock_keeps_to_five_connections(postgresql, tmp_path):
    named = make_url(postgresql).update_query_dict({"application_name": "counted"})
    count = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'counted'"
    settings = {"RIADA_POOL_SIZE": "8", "RIADA_DATABASE_URL": named.render_as_string(False)}
    with server(tmp_path, "--no-worker", RIADA_DATABASE_URL=postgresql) as api:
        jobs = [submit(api.client, "fit", fit_request(seed)) for seed in range(8)]
        engine = connect(postgresql, seconds=600)
        with engine.connect() as holder:
            holder.exec_driver_sql(
                "SET idle_in_transaction_session_timeout = 0; LOCK job_documents"
            )
            with worker(tmp_path, "busy", **settings) as busy:
                busy.wait_until(lambda: "QueuePool limit" in busy.log.read_text())
                assert holder.exec_driver_sql(count).scalar() <= 5
                holder.rollback()
                assert all(result(api.client, job)["quantiles"] for job in jobs)
        engine.dispose()
