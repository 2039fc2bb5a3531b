"""One suite over every definition: each way of asking gives the same answer."""

import csv
import json

import pytest

import riada
from riada.analyses.registry import ANALYSES
from riada.cli import main
from riada.client import Client
from tests.support.jobs import record, result, submit
from tests.support.rivers import RIVERS
from tests.support.server import server

SCENARIO = {"systematic_years": 40, "historical_years": 200, "threshold_return_period": 50}


def without_id(answer):
    return {name: value for name, value in answer.items() if name != "id"}


def rows_of(content):
    return [
        row | {"fit_id": ""} for row in csv.DictReader(content.decode("utf-8-sig").splitlines())
    ]


@pytest.mark.parametrize("kind", ANALYSES)
def test_its_route_its_job_the_client_python_and_the_command_agree(kind, client, tmp_path, capsys):
    analysis = ANALYSES[kind]
    by_job = result(client, job := submit(client, kind, analysis.example))
    if analysis.route:
        direct = client.post(f"/v1/{analysis.route}", json=analysis.example)
        assert (direct.status_code, direct.json()) == (200, by_job)
    if analysis.kept_in:
        assert client.get(direct.headers["Location"]).json() == by_job
    with Client(str(client.base_url)) as service:
        assert service.run(kind, analysis.example) == analysis.result.model_validate(by_job)

    local = riada.run(kind, analysis.example)
    assert isinstance(local, analysis.result)
    assert without_id(local.model_dump(mode="json")) == without_id(by_job)
    (tmp_path / "request.json").write_text(json.dumps(analysis.example), "utf-16")
    assert main(["run", kind, str(tmp_path / "request.json")]) == 0
    assert json.loads(capsys.readouterr().out) == local.model_dump(mode="json")

    riada.to_csv(local, tmp_path / "local.csv")
    tables = [client.get(f"{job}/result.csv")]
    if analysis.kept_in:
        tables.append(client.get(f"{direct.headers['Location']}/result.csv"))
    elif analysis.route:
        tables.append(client.post(f"/v1/{analysis.route}/result.csv", json=analysis.example))
    for table in tables:
        assert rows_of(table.content) == rows_of((tmp_path / "local.csv").read_bytes()) != []


def test_a_job_takes_its_river_from_a_stored_fit(client):
    fit = client.post("/v1/fits", json={"station_id": "turia", "distribution": "gev"}).json()
    asked = SCENARIO | {"fit_id": fit["id"]}
    direct = client.post("/v1/gains", json=asked).json()
    assert result(client, submit(client, "gains", asked)) == direct
    assert direct["parameters"] == fit["parameters"]


def test_python_takes_the_sites_of_a_batch_in_any_form_and_refuses_each_alone():
    sites = {"good": record()["observations"], "negative": [5, -1]}
    good, bad = riada.run("batch", {"distribution": "gumbel", "sites": sites}).results
    assert good.fit.parameters == riada.fit(sites["good"], "gumbel").parameters
    assert (bad.id, bad.error.code) == ("negative", "negative_value")


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("flood", "{}", "kind: It must be one of fit, regional_fit,"),
        ("diagnostics", '{"record": {"observations": [1, -1]}}', "record.observations.1: "),
        ("diagnostics", '{"station_id": "jucar"}', "station_id: A station_id needs the service"),
    ],
)
def test_python_and_the_command_name_what_is_wrong(kind, text, words, tmp_path, capsys):
    with pytest.raises(riada.InputError, match=words):
        riada.run(kind, json.loads(text))
    (tmp_path / "request.json").write_text(text)
    assert main(["run", kind, str(tmp_path / "request.json")]) == 1
    assert words in capsys.readouterr().err


@pytest.mark.slow
def test_a_station_stored_under_higher_limits_is_refused_by_its_field(tmp_path):
    with server(tmp_path) as first:
        first.client.put("/v1/stations/long", json={"record": RIVERS["jucar"]})
    with server(tmp_path, RIADA_MAX_OBSERVATIONS="20") as second:
        problem = second.client.post("/v1/diagnostics", json={"station_id": "long"}).json()
    assert (problem["code"], problem["field"]) == ("limit_exceeded", "station_id")
