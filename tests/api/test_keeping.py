"""Idempotency keys, quotas and retention on running services, on both databases."""

import uuid
from datetime import timedelta

import pytest

from riada.store.database import connect
from riada.store.documents import now
from riada.store.tables import idempotency_keys
from tests.store.test_races import together
from tests.support.databases import KINDS, empty_database
from tests.support.jobs import batch_request, ended, fit_request, record, result, submit
from tests.support.server import client_of, eventually, server

QUOTA = 300_000
WRITE = "write-0123456789abcdef"
ANALYSTS = [f"analyst-{number}-0123456789" for number in range(20)]
ASYNC = {"Prefer": "respond-async"}


class Services:
    """Two of them on one database."""

    def __init__(self, url, first, second):
        self.url, self.first, self.second = url, first, second
        self._unused = iter(ANALYSTS)
        self.clients = []
        self.writer = self._client(WRITE)

    def analyst(self):
        """A caller that has stored nothing yet."""
        return self._client(next(self._unused))

    def _client(self, key):
        headers = {"X-API-Key": key}
        self.clients.append(client_of(self.first.url, headers=headers))
        return self.clients[-1]


@pytest.fixture(scope="module", params=KINDS)
def services(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("keeping")
    with empty_database(request.param, folder) as url:
        settings = {
            "RIADA_DATABASE_URL": url,
            "RIADA_WRITE_KEYS": WRITE,
            "RIADA_ANALYSIS_KEYS": ",".join(ANALYSTS),
            "RIADA_QUOTA_BYTES": str(QUOTA),
        }
        with (
            server(folder, **settings) as first,
            server(folder, "--no-worker", **settings) as second,
        ):
            both = Services(url, first, second)
            yield both
            for client in both.clients:
                client.close()


def new_key():
    return {"Idempotency-Key": f'"{uuid.uuid4()}"'}


def job_of(seed):
    return {"kind": "fit", "request": fit_request(seed)}


def job_count(client):
    return client.get("/v1/jobs").json()["total"]


def refusal(answer):
    return answer.status_code, answer.json().get("code")


def used(client):
    return client.get("/v1/storage").json()["used_bytes"]


@pytest.mark.slow
def test_repeats_that_reach_two_services_at_once_make_one_job(services):
    analyst, key, before = services.analyst(), new_key(), job_count(services.writer)
    urls = [f"{own.url}/v1/jobs" for own in (services.first, services.second)]
    answers = together(lambda n: analyst.post(urls[n % 2], json=job_of(1), headers=key))
    assert {answer.status_code for answer in answers} == {202}
    assert len({answer.headers["Location"] for answer in answers}) == 1
    assert job_count(analyst) == before + 1


def test_a_key_is_its_callers_own_and_for_one_request(services):
    one, other = services.analyst(), services.analyst()

    def post(client, body, key='"same"'):
        return client.post("/v1/jobs", json=body, headers={"Idempotency-Key": key})

    missing = {"kind": "fit", "request": {"station_id": "nowhere"}}
    assert refusal(post(one, missing)) == (422, "station_not_found")
    first = post(one, job_of(2)).json()["id"]
    assert post(one, job_of(2), "same").json()["id"] == first
    assert post(other, job_of(2)).json()["id"] != first
    assert refusal(post(one, job_of(3))) == (422, "idempotency_key_reused")
    for bad in ("", '""', "x" * 256, b"\xf1"):
        assert post(one, job_of(2), bad).json()["field"] == "Idempotency-Key"

    engine = connect(services.url)
    with engine.begin() as connection:
        connection.execute(idempotency_keys.update(), {"created_at": now() - timedelta(hours=25)})
    engine.dispose()
    assert post(one, job_of(3)).json()["id"] != first


def test_a_repeated_execution_is_one_job(services):
    analyst, key, before = services.analyst(), new_key(), job_count(services.writer)
    path, body = "/ogc/processes/batch/execution", {"inputs": batch_request(2)}
    first, again = (analyst.post(path, json=body, headers=key | ASYNC) for _ in range(2))
    assert (again.status_code, again.headers["Location"]) == (201, first.headers["Location"])
    awaited = analyst.post(path, json=body, headers=key)
    assert first.headers["Location"] in awaited.headers["Link"]
    assert job_count(analyst) == before + 1
    other = analyst.post(path, json={"inputs": batch_request(3)}, headers=key)
    assert refusal(other) == (422, "idempotency_key_reused")


@pytest.mark.parametrize("prefer", [{}, ASYNC])
def test_a_repeated_import_does_not_undo_a_later_edit(services, prefer):
    writer, headers, name = services.writer, new_key() | prefer, uuid.uuid4().hex
    path = f"/v1/imports?station_id={name}&save=true&replace=true"

    def send(number=0, flow=464):
        service = (services.first, services.second)[number % 2]
        files = {"file": ("flows.csv", f"year,flow\n1946,{flow}\n1947,447\n1948,880\n")}
        answer = writer.post(service.url + path, files=files, headers=headers)
        if answer.status_code == 202:
            return answer.headers["Location"], result(writer, answer.headers["Location"])
        return answer.status_code, answer.json()

    first, *others = together(send, 4)
    assert others == [first] * 3
    assert first[1]["changes"][0]["outcome"] == "created"
    station = writer.get(f"/v1/stations/{name}").json()
    station["record"]["observations"][0]["value"] = 500
    assert writer.put(f"/v1/stations/{name}", json=station).is_success
    assert send() == first
    assert send(flow=465)[1]["code"] == "idempotency_key_reused"
    assert writer.get(f"/v1/stations/{name}").json() == station
    assert writer.get(f"/v1/stations/{name}/versions").json()["total"] == 2


def test_an_import_that_was_refused_leaves_its_key_free(services):
    writer, key = services.writer, new_key()
    path = "/v1/imports?station_id=refused&save=true"
    assert writer.post(path, content="year,flow\n1946,464\n1947,447\n").is_success
    other = {"content": "year,flow\n1946,465\n1947,447\n", "headers": key}
    assert refusal(writer.post(path, **other)) == (409, "already_exists")
    assert writer.post(f"{path}&replace=true", **other).status_code == 200


def test_a_repeated_refresh_is_one_job(services):
    writer, analyst, key = services.writer, services.analyst(), new_key()
    writer.put("/v1/stations/refreshed", json={"record": record(8)})
    asked = {"distribution": "gumbel", "sites": [{"station_id": "refreshed"}], "publish": True}
    ended(writer, job := submit(writer, "batch", asked))
    path = f"{job.replace('jobs', 'publications')}/refresh"
    assert len({analyst.post(path, headers=key).json()["id"] for _ in range(2)}) == 1


def test_a_caller_at_its_quota_is_told_how_to_free_room_and_can(services):
    analyst, sizes = services.analyst(), []

    def fit(seed, client=analyst):
        body = {"distribution": "gumbel", "record": record(seed, years=300)}
        return client.post("/v1/fits", json=body)

    while (answer := fit(len(sizes))).status_code == 201:
        sizes.append(len(answer.text))
    assert refusal(answer) == (422, "quota_exceeded")
    assert "GET /v1/storage" in answer.json()["detail"]
    assert sum(sizes[:-1]) < QUOTA <= sum(sizes) == used(analyst)
    assert refusal(analyst.post("/v1/jobs", json=job_of(4))) == (422, "quota_exceeded")
    assert fit(0).status_code == 200
    assert fit(99, services.analyst()).status_code == 201

    for own in analyst.get("/v1/storage").json()["largest"]:
        assert analyst.delete(f"/v1/{own['collection']}/{own['id']}").status_code == 204
    assert (used(analyst), fit(0).status_code) == (0, 201)


def test_a_batch_stops_at_the_quota_and_frees_what_it_took(services):
    analyst = services.analyst()
    too_long = analyst.post("/v1/jobs", json={"kind": "batch", "request": batch_request(4000)})
    assert (*refusal(too_long), used(analyst)) == (422, "quota_exceeded", 0)
    job = ended(analyst, submit(analyst, "batch", batch_request(1000)))
    assert (job["status"], job["error"]["code"]) == ("failed", "quota_exceeded")
    assert job["progress"] < 0.3
    assert used(analyst) < 1000


def test_an_analyst_deletes_only_what_is_its_own_and_unpublished(services):
    analyst, other, writer = services.analyst(), services.analyst(), services.writer
    writer.put("/v1/stations/kept", json={"record": record(5)})
    asked = {"distribution": "gumbel", "sites": [{"station_id": "kept"}]}
    published, trial = (submit(analyst, "batch", asked) for _ in range(2))
    size = len(str(result(analyst, trial)))
    result(analyst, published)
    assert used(analyst) == pytest.approx(2 * size, rel=0.15)
    assert writer.put(published.replace("jobs", "publications")).is_success
    assert used(analyst) == pytest.approx(size, rel=0.15)

    def fit(client, body):
        return client.post("/v1/fits", json=body).headers["Location"]

    adopted = fit(analyst, {"distribution": "gumbel", "station_id": "kept"})
    adoption = {"fit_id": adopted.rpartition("/")[2]}
    assert writer.put("/v1/stations/kept/adopted-fit", json=adoption).is_success
    shared, own = fit(analyst, fit_request(6)), fit(analyst, fit_request(7))
    assert fit(writer, fit_request(6)) == shared
    sites = [{"id": str(seed), "record": record(seed, years=30)} for seed in range(3)]
    region = analyst.post("/v1/regional-fits", json={"method": "index_flood", "sites": sites})

    assert [analyst.delete(url).status_code for url in (published, adopted, shared)] == [403, 409, 403]  # fmt: skip
    for url in (trial, own, region.headers["Location"]):
        assert other.delete(url).status_code == 403
        assert analyst.delete(url).is_success
    assert used(analyst) == 0


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_a_running_service_lets_old_work_expire(kind, tmp_path):
    with (
        empty_database(kind, tmp_path) as url,
        server(tmp_path, RIADA_DATABASE_URL=url, RIADA_RETENTION_DAYS="0.00001") as service,
    ):
        client = service.client
        job = submit(client, "fit", fit_request())
        assert eventually(lambda: client.get(job).json()["expired_at"])
        for path in (f"{job}/result", f"{job.replace('v1', 'ogc')}/results"):
            assert refusal(client.get(path)) == (410, "job_expired")
        assert "RIADA_RETENTION_DAYS" in client.get(f"{job}/result").json()["detail"]
        eventually(lambda: client.get("/v1/fits").json()["total"] == 0)
