"""A batch stores a site once, and still answers for every time that it was asked."""

import csv
import json

import pytest
from sqlalchemy import select

from riada.analyses.base import Plan
from riada.analyses.batch.definition import BATCH, batch_json
from riada.analyses.batch.request import BatchRequest
from riada.formats.writers.batch_table import batch_csv
from riada.records.station import Station
from riada.store.editions import batch_source
from riada.store.parts import Taker
from riada.store.tables import holdings
from tests.support.jobs import record

OPTIONS = {"distribution": "gumbel", "return_periods": [100]}


def stored(store, name):
    with store.engine.connect() as connection:
        return connection.scalar(select(holdings.c.size).filter_by(id=name))


def run(store, name, sites):
    """Gives its result, and the most that it took."""
    first, *others = BATCH.copies(BatchRequest(**OPTIONS, sites=sites), store.lookup)
    with store.engine.begin() as connection:
        start = Plan(first, [], reach=0)
        store.jobs.add(connection, name, "batch", start, files=[map(str.encode, others)])
    store.parts.replace(store.parts.stage(name), BATCH.go_on(iter([first, *others]), None, []))
    stage, at_first = store.parts.stage(name), stored(store, name)
    while taken := store.parts.take(stage, Taker("worker", leads=True)):
        store.parts.save(name, taken[0], BATCH.compute_part(stage.shared, taken[1]))
    text = "".join(batch_json(store.jobs.get(name).failed_sites, store.parts.outputs(name)))
    return json.loads(text), max(at_first, stored(store, name))


@pytest.mark.parametrize("named", [False, True])
def test_a_repeat_takes_a_few_bytes(any_store, named):
    any_store.stations.put(Station(id="long", record=record(years=100)))
    labels = [f"s{number}" if named else "long" for number in range(2000)]
    sites = [{"station_id": "long"} | ({"id": label} if named else {}) for label in labels]
    alone, one = run(any_store, "one", sites[:1])
    result, many = run(any_store, "many", sites)
    assert many < one + len(json.dumps(sites)) + 30 * 2000
    assert result["results"] == [alone["results"][0] | {"id": label} for label in labels]


def test_repeats_get_what_they_would_get_if_each_were_fitted(any_store):
    good, short = record(1), {"observations": [1]}
    sites = [
        {"id": "a", "record": good},
        {"id": "b", "record": short},
        {"record": good, "id": 'ñ"\\'},
        {"id": "a", "record": good, "name": "Júcar"},
        {"id": "c", "record": good, "name": "Turia"},
        {"id": 7, "record": good},
        {"id": 7, "record": good},
        {"id": "x" * 101, "record": good},
        {"record": good},
        {"station_id": "nowhere"},
        {"id": "d", "station_id": "nowhere"},
        {"id": "e", "station_id": "nowhere"},
        *({"id": f"f{number}", "record": record(number % 140)} for number in range(300)),
        {"id": "g", "record": {"observations": [2]}},
        {"id": "h", "record": short},
        {"station_id": "nowhere"},
    ]
    expected = json.loads(BATCH.document(BatchRequest(**OPTIONS, sites=sites), None))
    result, _ = run(any_store, "job", sites)

    def outline(entry):
        fit = entry.get("fit")
        facts = fit and (fit.get("name"), fit["request"], round(fit["quantiles"][0]["value"], 4))
        return entry["id"], entry.get("error"), facts

    assert [*map(outline, result["results"])] == [*map(outline, expected["results"])]
    assert result["failed_sites"] == expected["failed_sites"] == 11
    assert result["results"][-2]["error"]["field"].startswith("request.sites.313.")
    rows = csv.reader("".join(batch_csv(any_store.parts.outputs("job"))).splitlines()[1:])
    assert [row[0] for row in rows] == [entry["id"] or "" for entry in expected["results"]]


def test_a_repeat_is_published_to_its_own_station(any_store):
    any_store.stations.put(Station(id="c", record=record(2)))
    sites = [{"id": name, "record": record(1)} for name in "ab"]
    run(any_store, "job", sites + [{"id": name, "station_id": "c"} for name in "xy"])
    outcomes = batch_source(any_store, "job", None).outcomes
    assert [own.origin.station_id for own in outcomes] == ["a", "b", "c", "c"]
