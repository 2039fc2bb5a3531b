"""What an earlier release stored stays readable. A new field of a result needs a default."""

import sqlite3
from contextlib import closing

import pytest

from riada.analyses.fit.result import Fit
from riada.store.database import parse_url
from tests.support.databases import load_dump
from tests.support.documents import leaves, nearly
from tests.support.jobs import record, result, submit
from tests.support.rivers import ROOT, fitted, values
from tests.support.server import server

# How a search ended depends on the processor.
UNSTEADY = ("gradient_norm", "iterations", "engine_version")
# What tests/data/killed_store.*.sql were asked for.
STATIONS = {name: {"record": record(seed, "m3/s")} for seed, name in enumerate(["00123", "Río"])}
_RAREST = {"return_periods": [100]}
JOBS = {
    "batch": _RAREST | {
        "distribution": "gumbel",
        "interval": {"method": "bootstrap", "replicates": 13_000},
        "sites": [
            {"id": "own", "record": record(2)},
            {"station_id": "nowhere"},
            {"station_id": "00123"},
            {"id": "last", "record": record(3)},
        ],
    },
    "simulation": _RAREST | {
        "distribution": "gumbel",
        "parameters": {"location": 500, "scale": 200},
        "systematic_years": 200,
        "historical_years": 100,
        "threshold_return_period": 50,
        "replicates": 400,
    },
    "fit": _RAREST | {"station_id": "00123", "distribution": "gev"},
    "comparison": _RAREST | {"station_id": "Río", "models": ["gumbel", "gev"]},
    "regional_fit": _RAREST | {"method": "index_flood", "interval": "none", "sites": [{"station_id": name} for name in STATIONS]},
}  # fmt: skip


def test_the_first_store_opens_and_its_waiting_jobs_run(tmp_path):
    with closing(sqlite3.connect(tmp_path / "riada.db")) as old:
        old.executescript((ROOT / "tests/data/first_store.sql").read_text("utf-8"))
        [(fit_id, stored)] = old.execute("SELECT id, document FROM fits")
        jobs = old.execute("SELECT id, status FROM jobs ORDER BY sequence").fetchall()
    assert [status for _, status in jobs] == ["successful", "accepted", "accepted"]
    [flood] = values(fitted(record(1), "gumbel", return_periods=[100]))

    with server(tmp_path) as service:
        client = service.client
        assert client.get("/v1/stations/00123").json()["name"] == "Río"
        assert client.get(f"/v1/fits/{fit_id}").text == stored
        *batches, single = [result(client, f"/v1/jobs/{job_id}") for job_id, _ in jobs]
        assert client.get(f"/v1/jobs/{jobs[0][0]}/result.csv").text.count("\n") == 3
        [mapped] = client.get("/v1/exports/quantiles.geojson").json()["features"]
        assert mapped["properties"]["q100"] == pytest.approx(flood)
        assert mapped["properties"]["quality_reason"] == "The record is short."
        again = {"station_id": "00123", "distribution": "gev"}
        assert client.post("/v1/fits", json=again).status_code == 201

    fits = [Fit.model_validate_json(stored), Fit.model_validate(single)]
    fits += [Fit.model_validate(batch["results"][0]["fit"]) for batch in batches]
    assert [values(fit)[0] for fit in fits] == pytest.approx([flood] * 4)


def test_a_stored_record_that_ends_in_the_future_is_read_but_not_fitted_or_written(tmp_path):
    period = {"type": "threshold", "start": 2011, "end": 2019, "threshold": 9000}
    station = {"record": {"observations": [231, 148, 472, 305, 289, 112], "periods": [period]}}
    asked = {"station_id": "slip", "distribution": "gumbel"}
    with server(tmp_path) as service:
        client = service.client
        client.put("/v1/stations/slip", json=station)
        fit = client.post("/v1/fits", json=asked).headers["Location"]
        # As a release that let it in would have left them.
        with closing(sqlite3.connect(tmp_path / "riada.db")) as old, old:
            for table in ("stations", "station_versions", "fits"):
                old.execute(f"UPDATE {table} SET document = replace(document, ':2019,', ':2945,')")

        stored = client.get("/v1/stations/slip").json()
        for own in (stored, client.get(fit).json()):
            assert own["record"]["periods"][0]["end"] == 2945
        assert "2945" in client.get("/v1/exports/stations.csv").text
        for url in (f"{fit}/plot.svg", f"{fit}/report.html", "/v1/exports/quantiles.geojson"):
            assert client.get(url).status_code == 200, url

        refused = client.post("/v1/fits", json=asked).json()
        assert (refused["code"], refused["field"]) == ("future_year", "station_id")
        for written in (
            client.put("/v1/stations/slip", json=stored),
            client.post("/v1/stations", json=stored | {"id": "copy"}),
        ):
            assert (written.status_code, written.json()["field"]) == (422, "record.periods.0.end")
        assert client.put("/v1/stations/slip", json=station).status_code == 200


@pytest.mark.slow
def test_the_jobs_of_a_killed_release_are_finished_by_this_one(database_url, tmp_path):
    kind = parse_url(database_url).get_backend_name()
    load_dump(database_url, (ROOT / f"tests/data/killed_store.{kind}.sql").read_text("utf-8"))

    with server(tmp_path, RIADA_DATABASE_URL=database_url) as service:
        client = service.client
        for name, station in STATIONS.items():
            assert client.get(f"/v1/stations/{name}").json()["record"] == station["record"] | {"periods": []}  # fmt: skip
        jobs = client.get("/v1/jobs").json()["items"]
        assert sorted(job["kind"] for job in jobs) == sorted([*JOBS, "batch"])
        for job in jobs:
            answer = leaves(result(client, f"/v1/jobs/{job['id']}"))
            anew = leaves(result(client, submit(client, job["kind"], JOBS[job["kind"]])))
            # A batch keeps the entries that were done, which have their points and lack later fields.
            both = [path for path in answer if path in anew and not path.endswith(UNSTEADY)]
            assert {p for p in answer if p not in anew and "plotting_positions" not in p} == set()
            assert {p: answer[p] for p in both} == nearly({p: anew[p] for p in both}, rel=1e-6)
