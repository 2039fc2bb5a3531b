import csv
import io
import json

import pytest

from riada.analyses.simulation.compute import chunk_count
from riada.analyses.simulation.definition import SIMULATION
from riada.analyses.simulation.request import SimulationRequest
from tests.support.databases import KINDS, empty_database
from tests.support.jobs import (
    RIGGED,
    Gate,
    batch_request,
    ended,
    fit_request,
    is_gone,
    record,
    result,
    submit,
)
from tests.support.rivers import RIVERS, bulk_stations, fitted, values
from tests.support.server import eventually, server

SETTINGS = {"RIADA_POOL_SIZE": "2", "RIADA_MAX_UNFINISHED_JOBS": "3"}


@pytest.fixture(scope="module", params=KINDS)
def service(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("jobs")
    with (
        empty_database(request.param, folder) as url,
        server(folder, "--examples", RIADA_DATABASE_URL=url, **SETTINGS, **RIGGED) as process,
    ):
        yield process


@pytest.fixture
def client(service):
    return service.client


@pytest.fixture
def gate(service):
    return Gate(service.log.parent)


@pytest.mark.parametrize(
    ("kind", "route", "asked"),
    [
        ("fit", "fits", {"station_id": "jucar", "distribution": "tcev"}),
        ("regional_fit", "regional-fits", {"distribution": "gev", "sites": [{"station_id": "jucar"}, {"id": "t", "record": RIVERS["turia"]}]}),
    ],
)  # fmt: skip
def test_a_job_stores_the_fit_that_the_direct_route_would(client, kind, route, asked):
    answer = result(client, submit(client, kind, asked))
    direct = client.post(f"/v1/{route}", json=asked)
    assert (direct.status_code, direct.json()) == (200, answer)
    client.delete(direct.headers["Location"])
    assert client.post(f"/v1/{route}", json=asked).json() == answer


def test_a_comparison_job_answers_as_the_direct_route_does(client):
    asked = {"station_id": "turia", "models": ["gumbel", {"distribution": "gev"}]}
    direct = client.post("/v1/comparisons", json=asked).json()
    url = submit(client, "comparison", asked)
    assert result(client, url) == direct
    assert "\ngev,gev," in client.get(f"{url}/result.csv").text


def test_a_simulation_on_several_processes_is_the_one_that_its_seed_gives_on_one(client):
    stored = client.post("/v1/fits", json=fit_request(9)).json()
    scenario = {"systematic_years": 200, "historical_years": 100, "threshold_return_period": 50, "replicates": 400, "seed": 3}  # fmt: skip
    alone = SimulationRequest(distribution="gumbel", parameters=stored["parameters"], **scenario)
    assert chunk_count(alone) > 2
    answer = result(client, submit(client, "simulation", scenario | {"fit_id": stored["id"]}))
    assert answer == SIMULATION.compute(alone).model_dump(mode="json")
    for change, field in [({"fit_id": "none"}, "fit_id"), ({"upper_limit": "ml"}, "upper_limit")]:
        body = {"kind": "simulation", "request": scenario | {"fit_id": stored["id"]} | change}
        assert client.post("/v1/jobs", json=body).json()["field"] == f"request.{field}"


def test_each_bad_site_of_a_batch_gives_one_error_in_its_place(client):
    asked = batch_request(300)
    bad = {
        0: ({"id": "negative", "record": {"observations": [5, -1]}}, "negative", "negative_value", "record.observations.1"),
        127: ({"station_id": "nowhere"}, "nowhere", "station_not_found", "station_id"),
        128: ({"record": record()}, None, "missing_field", "id"),
        129: ({"id": 7, "record": record()}, "7", "invalid_value", "id"),
        130: ({"id": "nan", "record": {"observations": [float("nan")]}}, "nan", "not_finite", "record.observations.0"),
        131: ({"station_id": "\0\ud800"}, None, "invalid_value", "station_id"),
        200: ({"id": "short", "record": {"observations": [5]}}, "short", None, "record"),
        299: ({"id": "bug", "record": record(units="raise")}, "bug", "internal_error", ""),
    }  # fmt: skip
    for position, (site, *_) in bad.items():
        asked["sites"][position] = site
    asked["sites"][250] = {"station_id": "turia"}
    body = json.dumps({"kind": "batch", "request": asked})
    accepted = client.post("/v1/jobs", content=body, headers={"Content-Type": "application/json"})
    batch = result(client, accepted.headers["Location"])
    assert len(batch["results"]) == 300
    assert batch["failed_sites"] == len(bad)
    for position, (site, entry) in enumerate(zip(asked["sites"], batch["results"], strict=True)):
        if position in bad:
            _, label, code, field = bad[position]
            assert (set(entry), entry["id"]) == ({"id", "error"}, label)
            assert code in (None, entry["error"]["code"])
            assert entry["error"]["field"].startswith(
                f"request.sites.{position}.{field}".rstrip(".")
            )
        else:
            assert (set(entry), entry["id"]) == ({"id", "fit", "ratios"}, site.get("id", "turia"))
            if position % 10 == 0:
                alone = fitted(site.get("record", "turia"), "gumbel", return_periods=[100])
                assert entry["fit"]["quantiles"][0]["value"] == pytest.approx(values(alone)[0])


def test_the_csv_of_a_batch_has_its_numbers_and_runs_no_formula(client):
    sites = [{"id": "=1+1", "record": record(units="m³/s")}, {"station_id": "Ñ, gone"}]
    asked = {"distribution": "gumbel", "return_periods": [100, 10], "sites": sites}
    url = submit(client, "batch", asked)
    quantiles = result(client, url)["results"][0]["fit"]["quantiles"]
    text = client.get(f"{url}/result.csv").content.decode("utf-8-sig")
    *rows, refused = csv.DictReader(io.StringIO(text))
    assert [(row["id"], row["units"]) for row in rows] == [("'=1+1", "m³/s")] * 2
    for name in ("return_period", "value", "lower", "upper"):
        assert [float(row[name]) for row in rows] == [quantile[name] for quantile in quantiles]
    assert (refused["id"], refused["value"]) == ("Ñ, gone", "")
    assert refused["error_code"] == "station_not_found"


def test_long_records_are_cut_into_smaller_chunks_and_keep_their_order(client):
    sites = [
        {"id": str(n), "record": record(n, years=300) | {"x": "x" * 200_000}} for n in range(7)
    ]
    batch = result(client, submit(client, "batch", {"distribution": "gumbel", "sites": sites}))
    fields = [(entry["id"], entry["error"]["field"]) for entry in batch["results"]]
    assert fields == [(str(n), f"request.sites.{n}.record.x") for n in range(7)]


@pytest.mark.parametrize(
    ("body", "field", "code"),
    [
        ({"kind": "flood", "request": {}}, "kind", "invalid_value"),
        ({"request": {}}, "kind", "missing_field"),
        ({"kind": "fit", "request": {"distribution": "gev", "station_id": "no"}}, "request.station_id", "station_not_found"),
        ({"kind": "fit", "request": {"distribution": "gev", "record": {"observations": [-1]}}}, "request.record.observations.0", "negative_value"),
        ({"kind": "batch", "request": {"distribution": "normal", "sites": [{}]}}, "request.distribution", "invalid_value"),
        ({"kind": "batch", "request": {"distribution": "gev", "sites": []}}, "request.sites", "invalid_value"),
        ({"kind": "batch", "request": {"distribution": "gev", "sites": [{}], "record": {"observations": [1]}}}, "request.record", "unknown_field"),
        ({"kind": "batch", "request": {"distribution": "gev", "sites": [{}] * 20_001}}, "request.sites", "limit_exceeded"),
    ],
)  # fmt: skip
def test_a_bad_job_is_refused_and_not_stored(client, body, field, code):
    before = client.get("/v1/jobs").json()["total"]
    problem = client.post("/v1/jobs", json=body).json()
    assert (problem["status"], problem["field"], problem["code"]) == (422, field, code)
    assert client.get("/v1/jobs").json()["total"] == before


def test_a_job_that_cannot_be_fitted_fails_as_the_direct_route_does(client):
    asked = {"distribution": "gev", "record": {"observations": [5, 6]}}
    url, direct = submit(client, "fit", asked), client.post("/v1/fits", json=asked).json()
    job = ended(client, url)
    assert (job["status"], job["error"]["code"]) == ("failed", direct["code"])
    assert client.get(f"{url}/result").json()["field"] == f"request.{direct['field']}"
    assert job["id"] in [j["id"] for j in client.get("/v1/jobs?status=failed").json()["items"]]


@pytest.mark.parametrize(
    ("units", "code"), [("kill-process", "job_crashed"), ("raise", "internal_error")]
)
def test_a_job_that_breaks_fails_and_the_next_one_runs(client, units, code):
    job = ended(client, submit(client, "fit", fit_request(units=units)))
    assert (job["status"], job["error"]["code"]) == ("failed", code)
    assert "secret" not in job["error"]["message"]
    assert result(client, submit(client, "fit", fit_request()))["quantiles"]


def test_a_job_outlives_the_process_that_ran_it(client, gate):
    url = submit(client, "fit", fit_request(units=gate.units))
    gate.reached().kill()
    gate.reached()
    gate.open()
    assert result(client, url)["units"] == gate.units


def test_a_job_of_one_part_shows_the_progress_that_its_work_reports(client, gate):
    url = submit(client, "fit", fit_request(units=gate.units))
    eventually(lambda: client.get(url).json()["progress"] == 0.25)
    gate.open()
    result(client, url)


def test_dismissing_a_job_kills_its_work_in_mid_step(client, gate):
    url = submit(client, "batch", batch_request(129, gate.units))
    process = gate.reached()
    eventually(lambda: client.get(url).json()["progress"] == 0.5)
    early = client.get(f"{url}/result")
    assert (early.status_code, early.headers["Retry-After"]) == (409, "1")
    assert client.delete(url).json()["status"] == "dismissed"
    eventually(lambda: is_gone(process))
    assert client.get(url).json()["status"] == "dismissed"
    assert client.get(f"{url}/result").status_code == 410


def test_dismissing_a_finished_job_discards_its_result(client):
    url = submit(client, "batch", batch_request(2))
    result(client, url)
    assert client.delete(url).status_code == 200
    assert client.get(f"{url}/result.csv").status_code == 410


def test_a_long_job_holds_up_neither_a_short_one_nor_a_direct_fit(client, gate):
    long = submit(client, "fit", fit_request(units=gate.units))
    gate.reached()
    assert result(client, submit(client, "fit", fit_request(1)))["quantiles"]
    assert client.post("/v1/fits", json=fit_request(2)).status_code == 201
    assert client.get(long).json()["status"] == "running"
    gate.open()
    result(client, long)


@pytest.mark.parametrize("kind", ["fit", "batch"])
def test_a_waiting_job_keeps_the_record_that_it_was_accepted_with(client, gate, kind):
    ahead = []
    for seed in range(2):
        ahead.append(submit(client, "fit", fit_request(seed, gate.units)))
        gate.reached()
    client.put("/v1/stations/changing", json={"record": record(units="before")})
    source = {"station_id": "changing"}
    url = submit(client, kind, {"distribution": "gumbel"} | (source if kind == "fit" else {"sites": [source]}))  # fmt: skip
    client.delete("/v1/stations/changing")
    assert client.get(url).json()["status"] == "accepted"
    full = client.post("/v1/jobs", json={"kind": "fit", "request": fit_request()})
    assert (full.status_code, full.headers["Retry-After"]) == (429, "1")
    gate.open()
    answer = result(client, url)
    assert (answer if kind == "fit" else answer["results"][0]["fit"])["units"] == "before"
    for job in ahead:
        result(client, job)


@pytest.mark.parametrize("identifier", ["nothing", "%00", "%C3%B1"])
def test_an_unknown_job_is_not_found(client, identifier):
    assert client.get(f"/v1/jobs/{identifier}/result").status_code == 404
    assert client.delete(f"/v1/jobs/{identifier}").status_code == 404


@pytest.mark.external
@pytest.mark.parametrize("service", ["postgresql"], indirect=True)
def test_every_real_station_of_a_batch_is_fitted_or_refused_for_a_reason(client):
    sites = [{"id": key, "record": {"observations": rows}} for key, rows in bulk_stations().items()]
    entries = result(client, submit(client, "batch", {"distribution": "gev", "sites": sites}))["results"]  # fmt: skip
    assert [entry["id"] for entry in entries] == list(bulk_stations())
    for entry in entries:
        if "error" in entry:
            with pytest.raises(ValueError) as alone:  # noqa: PT011
                fitted(bulk_stations()[entry["id"]], "gev")
            assert entry["error"]["message"] in str(alone.value)
