"""A store from when codes were in notes, and parts held the data of jobs, opens whole.

tests/data/coded_store.* hold a store as commit db4e92d (format 0008) left it, what it was sent, and
the layers that it answered. Never regenerate them. Its fits all leave out regulated peaks.

- `01234500` was read from `file`. The other stations were given their `records`, and `edited` then
  gained a year. The record `later` was fitted in a region, and never stored.
- `noted` and `undated` have the note "Not USGS code 6: checked" in 1984, and code 6 in 1986.
- The jobs in `waiting` are unfinished. `begun batch` and `simulation` have a part done.
"""

import json
import lzma
import sqlite3
from contextlib import closing
from types import SimpleNamespace

import pytest
from sqlalchemy import select

from riada.analyses.fit.answer import summary_of
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.result import Fit
from riada.core.schema import ENGINE_VERSION
from riada.records.hashing import record_hash
from riada.records.record import Record
from riada.records.station import Station
from riada.store.database import connect
from riada.store.tables import station_versions, stations
from tests.support.databases import KINDS, empty_database, load_dump
from tests.support.jobs import ended, result, submit
from tests.support.rivers import ROOT
from tests.support.server import server

pytestmark = pytest.mark.slow

LEFT_OUT = {"01234500": {1983, 1990}, "noted": {1984, 1986}, "undated": {1984, 1986}}
TEXT = {"Content-Type": "text/plain"}


@pytest.fixture(scope="module", params=KINDS)
def old(request, tmp_path_factory):
    """Its tests may publish, but change no station that was there."""
    packed = ROOT / f"tests/data/coded_store.0008.{request.param}.json.xz"
    kept, folder = json.loads(lzma.decompress(packed.read_bytes())), tmp_path_factory.mktemp("old")
    with empty_database(request.param, folder) as url:
        load_dump(url, kept.pop("dump"))
        with server(folder, RIADA_DATABASE_URL=url) as service:
            layers = {path: get(service.client, path) for path in kept["answers"]}
            yield SimpleNamespace(client=service.client, url=url, layers=layers, **kept)


def get(client, path):
    return client.get(path).raise_for_status().json()


def years_left_out(document):
    fit = Fit.model_validate(document)
    used = fit.request.used(fit.record)
    assert summary_of(used.table()) == fit.record_summary
    return {*fit.record.known_years()} - {*used.known_years()}


def test_the_layers_show_what_they_showed_at_every_moment(old):
    def shown(layer):
        names = ("fit_id", "publication_id", "q100", "stale", "record_years")
        return {own["id"]: [own["properties"][n] for n in names] for own in layer["features"]}

    for path, before in old.answers.items():
        assert shown(old.layers[path]) == shown(before), path
    now = old.layers["/v1/exports/quantiles.geojson"]["features"]
    assert [own["id"] for own in now if own["properties"]["stale"]] == ["edited"]
    stale = get(old.client, f"/v1/fits/{old.ids['fit edited']}")["stale"]["message"]
    assert "Adds 2004." in stale
    assert "Changes" not in stale


def test_every_station_and_version_has_the_hash_of_its_record(old):
    engine = connect(old.url)
    with engine.connect() as connection:
        for table in (stations, station_versions):
            rows = connection.execute(select(table.c.record_hash, table.c.document)).all()
            due = [record_hash(Station.model_validate_json(row.document).record) for row in rows]
            assert [row.record_hash for row in rows] == due != []
    engine.dispose()


def test_only_the_codes_that_a_reader_wrote_leave_the_notes(old):
    record = get(old.client, "/v1/stations/noted")["record"]
    floods = record["observations"] + record["left_out"]
    said = {own["year"]: (own.get("codes"), own.get("note")) for own in floods}
    assert {year: own for year, own in said.items() if any(own)} == {
        1984: (None, "Not USGS code 6: checked"),
        1986: (["6"], "Dam closed"),
        1987: (["2"], "Not USGS code 6"),
        2010: (["1", "C"], None),
    }


def test_a_station_that_is_sent_again_is_unchanged(old):
    client = old.client
    for query in ("save=true", "save=true&replace=true"):
        answer = client.post(f"/v1/imports?{query}", content=old.file, headers=TEXT)
        assert answer.text.count('"changes":') == 1
        assert [own["outcome"] for own in answer.json()["changes"]] == ["unchanged"]
    stored = get(client, "/v1/stations/01234500")["record"]
    assert stored["observations"] == answer.json()["stations"][0]["record"]["observations"]
    for key in ("01234500", "noted", "Río", "peaks"):
        path = f"/v1/stations/{key}"
        assert client.put(path, json=get(client, path)).status_code == 200
        assert get(client, f"{path}/versions")["total"] == 1


@pytest.mark.parametrize(("key", "years"), LEFT_OUT.items())
def test_a_stored_fit_keeps_the_years_that_it_used(old, key, years):
    path = f"/v1/fits/{old.ids[f'fit {key}']}"
    fit = get(old.client, path)
    assert (years_left_out(fit), fit.get("stale")) == (years, None)
    assert old.client.get(f"{path}/report.html").status_code == 200


def test_a_finished_job_keeps_the_years_that_it_used(old):
    url = f"/v1/jobs/{old.ids['comparison']}"
    comparison = result(old.client, url)
    record = Record.model_validate(comparison["record"])
    used = [FitOptions(**own["request"]).used(record) for own in comparison["models"]]
    lost = [{*record.known_years()} - {*own.known_years()} for own in used]
    assert lost == [LEFT_OUT["noted"]] * 2
    assert old.client.get(f"{url}/report.html").status_code == 200


def test_old_results_can_be_published_to_the_stations_that_have_not_changed(old):
    client = old.client
    client.put("/v1/stations/later", json={"record": old.records["later"]}).raise_for_status()
    for name, fitted in (("region job", 3), ("region", 3), ("batch", 3)):
        publication = client.put(f"/v1/publications/{old.ids[name]}").raise_for_status().json()
        left_out = {own["id"]: own["code"] for own in publication["left_out"]}
        assert (publication["fitted"], left_out["edited"]) == (fitted, "record_changed"), name
    for key in ("01234500", "noted"):
        adopted = get(client, f"/v1/stations/{key}/adopted-fit")["fit_id"]
        assert years_left_out(get(client, f"/v1/fits/{adopted}")) == LEFT_OUT[key]
    assert left_out["undated"] == "origin_unknown"


def test_a_refresh_finds_no_other_options(old):
    url = old.client.post(f"/v1/publications/{old.ids['published batch']}/refresh")
    old.client.put(f"/v1/publications/{old.ids['published batch']}").raise_for_status()
    for job in (url.json()["id"], old.waiting["refresh"]):
        assert len(result(old.client, f"/v1/jobs/{job}")["results"]) == 4
    moves = get(old.client, f"/v1/publications/{url.json()['id']}/changes")["stations"]
    causes = {own["station_id"]: {*own["causes"]} - {"engine"} for own in moves}
    assert causes == {"edited": {"record"}, "01234500": set(), "noted": set(), "Río": set()}


def outcome(entry):
    if error := entry.get("error"):
        return entry["id"], error["code"], error["field"]
    return (
        entry["id"],
        entry["fit"].get("name"),
        [f"{q['value']:.6g}" for q in entry["fit"]["quantiles"]],
    )


def test_a_hindcast_whose_sites_are_gone_with_its_parts_is_to_be_sent_again(tmp_path):
    kept = json.loads(
        lzma.decompress((ROOT / "tests/data/coded_store.0008.sqlite.json.xz").read_bytes())
    )
    job = kept["waiting"]["hindcast"]
    with empty_database("sqlite", tmp_path) as url:
        load_dump(url, kept["dump"])
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as store, store:
            store.execute(
                "UPDATE job_parts SET input = NULL, output = '{}' WHERE job_id = ?", [job]
            )
        with server(tmp_path, RIADA_DATABASE_URL=url) as service:
            found = ended(service.client, f"/v1/jobs/{job}")
    assert (found["status"], found["error"]["code"]) == ("failed", "job_not_resumed")


def test_unfinished_jobs_give_what_they_would_if_sent_now(old):
    client = old.client

    for name, (kind, request) in old.asked.items():
        url = f"/v1/jobs/{old.waiting[name]}"
        today = json.dumps(request).replace('"note": "USGS code 6"', '"codes": ["6"]')
        answer, again = result(client, url), result(client, submit(client, kind, json.loads(today)))
        if name == "begun batch":  # The entries that it had made are as that release wrote them.
            assert {own.get("fit", {}).get("engine_version") for own in answer["results"]} >= {
                "4",
                ENGINE_VERSION,
            }
            assert answer["failed_sites"] == again["failed_sites"]
            answer, again = (
                [outcome(own) for own in batch["results"]] for batch in (answer, again)
            )
        assert answer == again, name
    [station] = result(client, f"/v1/jobs/{old.waiting['import']}")["stations"]
    assert station["record"]["observations"][3]["codes"] == ["2", "6"]
