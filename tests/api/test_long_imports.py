"""Imports past the size of other bodies, under limits that are set low."""

import gzip
import socket

import pytest
from sqlalchemy import func, select

from riada.client import Client
from riada.store.database import connect
from riada.store.tables import job_files
from tests.support.databases import KINDS, empty_database
from tests.support.jobs import ended, result
from tests.support.server import server, worker

MOST_DIRECT, MOST = 100_000, 3_000_000
LIMITS = {"RIADA_MAX_BODY_BYTES": str(MOST_DIRECT), "RIADA_MAX_IMPORT_BYTES": str(MOST)}
AS_A_JOB = {"Prefer": "respond-async"}


def table(name, stations, years=50, first=100):
    rows = (f"{name}{s},{1950 + y},{first + s + y}" for s in range(stations) for y in range(years))
    return "\n".join(["station,year,flow", *rows]).encode()


def flows(station):
    return [row["value"] for row in station["record"]["observations"]]


@pytest.fixture(scope="module", params=KINDS)
def service(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("imports")
    with (
        empty_database(request.param, folder) as url,
        server(folder, RIADA_DATABASE_URL=url, TMPDIR=str(folder), **LIMITS) as process,
    ):
        process.database = url
        yield process


@pytest.fixture
def client(service):
    yield service.client
    assert not [*service.log.parent.glob("riada-*")]
    engine = connect(service.database)
    with engine.connect() as connection:
        assert connection.scalar(select(func.count()).select_from(job_files)) == 0
    engine.dispose()


def accepted(answer):
    assert (answer.status_code, answer.json()["kind"]) == (202, "import"), answer.text
    return answer.headers["Location"]


@pytest.mark.slow
# How a file arrives has nothing to do with where it is stored.
@pytest.mark.parametrize(
    ("service", "how"),
    [("sqlite", "plain"), ("sqlite", "form"), ("postgresql", "gzip")],
    indirect=["service"],
    scope="module",
)
def test_a_long_file_is_read_and_stored_by_a_job(client, how):
    content = table(f"{how}-with-a-name-so-long-that-the-upload-waits-on-disk-", 400)
    assert len(content) > 2**20
    sent = {"content": gzip.compress(content) if how == "gzip" else content}
    if how == "form":
        sent = {"files": {"file": ("flows.csv", content)}, "data": {"units": "m3/s"}}
    *_, last = read = result(client, accepted(client.post("/v1/imports?save=true", **sent)))["stations"]  # fmt: skip
    assert (len(read), flows(last)) == (400, list(range(499, 549)))
    assert last["record"]["units"] == ("m3/s" if how == "form" else None)
    assert client.get(f"/v1/stations/{last['id']}").json() == last


def test_a_job_reads_what_the_direct_route_does_and_stores_nothing_unasked(client):
    files = {"file": ("a.csv.gz", gzip.compress(table("unsaved", 2))), "station_list": ("l.csv", b"station,name\nunsaved1,Upper\n")}  # fmt: skip
    direct = client.post("/v1/imports", files=files)
    assert (direct.status_code, direct.json()["stations"][1]["name"]) == (200, "Upper")
    answer = client.post("/v1/imports", files=files, headers=AS_A_JOB)
    assert answer.headers["Preference-Applied"] == "respond-async"
    assert result(client, url := accepted(answer)) == direct.json()
    assert client.get("/v1/stations/unsaved1").status_code == 404
    assert client.get(f"{url}/report.html").json()["code"] == "not_an_analysis"
    assert client.get(url.replace("v1", "ogc")).json()["status"] == "successful"
    assert client.get("/v1/jobs?kind=import").json()["items"][0]["id"] in url
    # Earlier clients know no such kind, and OGC no such process.
    assert (client.get("/v1/jobs").json()["total"], client.get("/ogc/jobs").json()["jobs"]) == (
        0,
        [],
    )


def test_a_list_alone_describes_the_stored_stations(client):
    client.post("/v1/imports?save=true", content=table("listed", 1))
    answer = client.post("/v1/imports?save=true", content="station,name,longitude,latitude\nlisted0,Lower,1,41", headers=AS_A_JOB)  # fmt: skip
    result(client, accepted(answer))
    assert client.get("/v1/stations/listed0").json()["name"] == "Lower"


def test_a_job_that_is_refused_says_what_the_direct_route_does_and_stores_nothing(client):
    client.post("/v1/imports?save=true", content=table("held", 1))
    for content in (table("held", 2, first=7), table("held", 2) + b"\nheld1,2020,-4"):
        direct = client.post("/v1/imports?save=true", content=content).json()
        job = ended(client, accepted(client.post("/v1/imports?save=true", content=content, headers=AS_A_JOB)))  # fmt: skip
        assert (job["status"], job["error"]["code"]) == ("failed", direct["code"])
        assert job["error"]["message"] in direct["detail"]
        assert client.get("/v1/stations/held1").status_code == 404


def test_files_past_the_limit_are_refused_and_no_job_is_made(client):
    before, half = (
        client.get("/v1/jobs?kind=import").json()["total"],
        gzip.compress(b"1\n" * (MOST // 3)),
    )
    for sent in (
        {"content": b"1" * (MOST + 1)},
        {"content": gzip.compress(b"1" * (MOST + 1))},
        {"files": [("file", ("a", half)), ("file", ("b", half))]},
    ):
        problem = client.post("/v1/imports", **sent).json()
        assert (problem["status"], problem["code"]) == (413, "body_too_large")
        assert "RIADA_MAX_IMPORT_BYTES" in problem["detail"]
    assert client.post("/v1/imports", content=half[:-20]).json()["code"] == "unreadable_file"
    assert client.get("/v1/jobs?kind=import").json()["total"] == before


def test_a_declared_length_past_the_limit_is_refused_before_the_body_comes(client):
    with socket.create_connection(("127.0.0.1", client.base_url.port), 60) as connection:
        head = f"POST /v1/imports HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {2 * MOST}\r\n\r\n"
        connection.sendall(head.encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_the_python_client_waits_for_the_job(client):
    seen = []
    with Client(str(client.base_url)) as service:
        found = service.import_file(table("python", 200), on_progress=seen.append)
    assert (len(found.stations), seen[-1].status) == (200, "successful")


@pytest.mark.slow
def test_a_worker_that_starts_after_the_service_has_gone_reads_the_file(tmp_path):
    with server(tmp_path, "--no-worker", **LIMITS) as first:
        url = accepted(first.client.post("/v1/imports?save=true", content=table("late", 200)))
        first.kill()
    with worker(tmp_path, "late"), server(tmp_path, "--no-worker") as second:
        result(second.client, url)
        assert second.client.get("/v1/stations").json()["total"] == 200


@pytest.mark.slow
def test_an_import_that_outlasts_a_direct_answer_becomes_a_job(tmp_path):
    with server(tmp_path, RIADA_MAX_ANALYSIS_SECONDS="0.4") as hasty:
        url = accepted(hasty.client.post("/v1/imports", content=table("slow", 6000)))
        assert len(result(hasty.client, url)["stations"]) == 6000
