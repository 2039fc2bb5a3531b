"""Flows on the published curves, by the API, the client and the command, on both databases."""

import csv
import io
import json
import unicodedata
from datetime import UTC, datetime

import pytest

from riada.cli import main
from riada.client import Client
from tests.support.jobs import record, result, submit
from tests.support.server import server

MEANS = {"code": "daily_mean_flows", "message": "They are daily means."}
YEARS = [{"year": 1950 + n, "value": 100 + n * 37 % 90} for n in range(30)]
RECORDS = {
    "Río": record(1, "m3/s"),
    "latest": record(2, "m3/s") | {"cautions": [MEANS]},
    "short": {"observations": [1, 2]},
    "trend": {"observations": YEARS},
    "bare": record(3),
}


def test_flows_are_placed_on_the_fits_that_stand(database_url, tmp_path, monkeypatch, capsys):
    with server(tmp_path, RIADA_DATABASE_URL=database_url) as service:
        http = service.client
        for name, own in RECORDS.items():
            place = {"name": "Gauge", "longitude": -1.5, "latitude": 39.5}
            assert http.put(f"/v1/stations/{name}", json=place | {"record": own}).is_success
        sites = [{"station_id": "Río"}, {"station_id": "short"}]
        job = submit(http, "batch", {"sites": sites, "distribution": "gev", "publish": True})
        rows = result(http, job)["results"][0]["fit"]["quantiles"]
        [flood] = [row for row in rows if row["return_period"] == 100]
        trend = {"covariates": {"location": ["year"]}}
        for name, more in (("Río", {}), ("latest", {}), ("trend", trend)):
            asked = {"station_id": name, "distribution": "gumbel"} | more
            assert http.post("/v1/fits", json=asked).is_success
        http.put("/v1/stations/latest", json={"record": record(4, "m3/s")})

        flows = [
            {"station_id": "Río", "flow": flood["value"], "units": "m³/s"},
            {"station_id": "latest", "flow": 900},
            {"station_id": unicodedata.normalize("NFD", "Río"), "flow": flood["upper"]},
            {"station_id": "Río", "flow": 900, "units": "mm"},
            {"station_id": "Río", "flow": None},
            *({"station_id": name, "flow": 900} for name in ("short", "trend", "bare", "nowhere")),
        ]
        events = http.post("/v1/events", json={"flows": flows}).json()["results"]
        first, latest, again, *refused = events
        assert (first["return_period"], first["aep"], again["lower"]) == (100, 0.01, 100)
        assert (first["publication_id"], first["marked"]) == (job.rpartition("/")[2], True)
        assert (latest["marked"], latest["stale"]) == (False, True)
        assert all(said in latest["note"] for said in ("latest", "changed", "daily means"))
        assert [(own["error"]["code"], own["error"]["field"]) for own in refused] == [
            ("mixed_units", "flows.3.units"),
            ("missing_field", "flows.4.flow"),
            ("not_fitted", "flows.5.station_id"),
            ("conditional_fit", "flows.6.station_id"),
            ("not_fitted", "flows.7.station_id"),
            ("station_not_found", "flows.8.station_id"),
        ]
        assert "too short" in refused[2]["error"]["message"]

        table = f"station,flow\nRío,{flood['value']!r}\nnowhere,5\n"
        answer = http.post("/v1/events.csv", content=table, headers={"Content-Type": "text/csv"})
        written = [*csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig")))]
        assert [(row["return_period"], row["error_code"]) for row in written] == [
            ("100.0", ""),
            ("", "station_not_found"),
        ]
        layer = http.post("/v1/events.geojson", content=table).json()
        assert layer["features"][0]["geometry"]["coordinates"] == [-1.5, 39.5]
        assert layer["features"][0]["properties"]["return_period"] == 100
        for faulty in ({"json": {"flows": flows[:1] * 5001}}, {"content": "a,b"}, {}):
            assert http.post("/v1/events", **faulty).status_code == 422
        with Client(service.url) as client:
            assert client.events({"Río": flood["lower"]}).results[0].upper == 100

            before = datetime.now(UTC).isoformat()
            client.withdraw(first["publication_id"])
            now, then = (
                client.events({"Río": flood["value"]}, as_of=own) for own in (None, before)
            )
            assert now.results[0].marked is False
            assert then.results[0].model_dump() == first | {"units": "m3/s"}
            dated = http.post("/v1/events", params={"as_of": before}, content=table)
            assert dated.json()["results"][0]["return_period"] == 100
            assert http.post("/v1/events", json={"flows": flows, "as_of": "x"}).status_code == 422
            client.publish(first["publication_id"])

    monkeypatch.setenv("RIADA_DATABASE_URL", database_url)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flows.csv").write_text(table, "utf-8")
    assert main(["events", "flows.csv", "--csv", "rare.csv", "--geojson", "rare.geojson"]) == 0
    assert "nowhere: There is no station" in capsys.readouterr().out
    assert (tmp_path / "rare.csv").read_bytes() == answer.content
    assert json.loads((tmp_path / "rare.geojson").read_text("utf-8")) == layer
    assert main(["events", "flows.csv", "--csv", "flows.csv"]) == 1
    assert main(["events", "flows.csv", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert main(["events", "flows.csv", "--as-of", "2000-01-01"]) == 0
    assert "Río and nowhere: There is no station" in capsys.readouterr().out
    assert printed["results"][0]["return_period"] == pytest.approx(100)
