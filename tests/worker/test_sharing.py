"""One job on several real workers. They meet, each with a part, before any part starts."""

from contextlib import ExitStack, contextmanager

import pytest

import riada
from riada.analyses.registry import ANALYSES
from tests.support.databases import KINDS, empty_database
from tests.support.jobs import RIGGED, batch_request, ended, record, result, submit
from tests.support.server import eventually, server, worker

pytestmark = pytest.mark.slow

SITES = [{"id": f"s{n}", "record": record(n, years=30), "descriptors": {"area": 10.0 + n}} for n in range(6)]  # fmt: skip
REQUESTS = {
    "batch": batch_request(600),
    "hindcast": {"models": ["gumbel", "gev"], "return_periods": [10], "sites": SITES},
    "simulation": ANALYSES["simulation"].example | {"systematic_years": 200, "replicates": 600},
    "regional_fit": {
        "method": "hierarchical",
        "distribution": "gev",
        "return_periods": [100],
        "sites": [*SITES, {"id": "short", "record": {"observations": [5]}}],
        "ungauged": [{"id": "place", "descriptors": {"area": 12.5}}],
    },
}


@contextmanager
def crew(folder, database, size, **more):
    settings = RIGGED | {"RIADA_DATABASE_URL": database, **more}
    (folder / "meeting").write_text(str(size))
    with ExitStack() as stack:
        api = stack.enter_context(server(folder, "--no-worker", **settings))
        workers = [stack.enter_context(worker(folder, f"w{n}", **settings)) for n in range(size)]
        yield api.client, workers


def met(folder, url):
    """The workers' process ids, for each stage."""
    stages = {}
    for mark in folder.glob(f"{url.rpartition('/')[2]}.*.met"):
        _, stage, pid, _ = mark.name.split(".")
        stages.setdefault(stage, set()).add(int(pid))
    return list(stages.values())


def in_one_process(kind):
    return riada.run(kind, REQUESTS[kind]).model_dump(mode="json")


def without_id(answer):
    return answer | {"id": None} if "id" in answer else answer


@pytest.mark.parametrize(("database", "size"), [*zip(KINDS, (2, 3), strict=True)])
def test_every_worker_does_parts_and_the_result_is_that_of_one_process(database, size, tmp_path):
    with empty_database(database, tmp_path) as url, crew(tmp_path, url, size) as (client, workers):
        for kind, asked in REQUESTS.items():
            job = submit(client, kind, asked)
            assert without_id(result(client, job)) == in_one_process(kind), kind
            stages = 2 if kind == "regional_fit" else 1
            assert met(tmp_path, job) == [{own.pid for own in workers}] * stages


@pytest.mark.parametrize(("victim", "kind"), [("helper", "batch"), ("leader", "regional_fit")])
def test_nothing_is_lost_with_a_worker_that_is_killed_with_its_part(
    postgresql, tmp_path, victim, kind
):
    with crew(tmp_path, postgresql, 3, RIADA_WORKER_TIMEOUT_SECONDS="3") as (client, workers):
        (tmp_path / "wait").touch()
        job = submit(client, kind, REQUESTS[kind])
        eventually(lambda: met(tmp_path, job) == [{own.pid for own in workers}])
        leads = [bool(own.events("Job started")) for own in workers]
        workers[leads.index(victim == "leader")].kill()
        (tmp_path / "two").write_text("2")
        (tmp_path / "two").replace(tmp_path / "meeting")
        (tmp_path / "wait").unlink()
        assert without_id(result(client, job)) == in_one_process(kind)


def test_a_part_that_a_helper_cannot_do_is_left_to_the_leader(postgresql, tmp_path):
    settings = RIGGED | {"RIADA_DATABASE_URL": postgresql}
    with crew(tmp_path, postgresql, 1) as (client, _):
        (tmp_path / "meeting").write_text("2")
        job = submit(client, "simulation", REQUESTS["simulation"])
        eventually(lambda: met(tmp_path, job))
        with worker(tmp_path, "small", SHORT_OF_MEMORY="1", **settings) as small:
            assert result(client, job) == in_one_process("simulation")
            assert "left to the job's leader" in small.log.read_text()


def test_a_region_that_cannot_be_learned_fails_as_the_direct_route_does(client):
    asked = REQUESTS["regional_fit"] | {"descriptors": ["rain"], "ungauged": []}
    direct = client.post("/v1/regional-fits", json=asked).json()
    error = ended(client, submit(client, "regional_fit", asked))["error"]
    assert (error["code"], error["field"]) == (direct["code"], f"request.{direct['field']}")
