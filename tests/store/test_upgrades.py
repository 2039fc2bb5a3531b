"""What an earlier release stored stays readable. A new field of a result needs a default."""

import sqlite3
from contextlib import closing

import pytest

from riada.analyses.fitting.result import Fit
from tests.support.jobs import record, result
from tests.support.rivers import ROOT, fitted, values
from tests.support.server import server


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
        again = {"station_id": "00123", "distribution": "gev"}
        assert client.post("/v1/fits", json=again).status_code == 201

    fits = [Fit.model_validate_json(stored), Fit.model_validate(single)]
    fits += [Fit.model_validate(batch["results"][0]["fit"]) for batch in batches]
    assert [values(fit)[0] for fit in fits] == pytest.approx([flood] * 4)
