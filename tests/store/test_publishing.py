"""A publication is whole or absent, on both databases."""

import json
import signal
from contextlib import closing
from functools import partial

import pytest

from riada.analyses.base import Plan
from riada.analyses.fit.request import FitRequest
from riada.callers import ANYONE, Caller
from riada.records.station import Station
from riada.store.adoptions import unadopt
from riada.store.database import connect
from riada.store.editions import prepared
from riada.store.errors import ForbiddenError
from riada.store.jobs import Terms
from riada.store.layers import Layer, Selection
from riada.store.publishing import publish, write
from riada.store.store import Store
from riada.store.versions import station_row
from tests.store.test_migrations import alembic
from tests.store.test_races import together
from tests.support.jobs import RIGGED, batch_request, record, result, submit
from tests.support.register import fitted, save
from tests.support.server import Command, eventually, server

# More than one chunk of rows.
IDS = [f"{number:05}" for number in range(210)]
ANALYST = Caller("ana", "analysis")


@pytest.fixture
def store(any_store):
    stations = [Station(id=name, record=record(seed)) for seed, name in enumerate(IDS)]
    save(any_store, *stations)
    return any_store


def standing(store):
    return [row.publication_id for row in Layer(store.engine, fitted=True).rows(Selection())]


def is_untouched(store):
    return not (standing(store) or store.fits.page(1, 0)[1] or store.publications.page(1, 0)[1])


@pytest.mark.slow
def test_a_service_killed_as_it_publishes_shows_nothing_and_then_all(store, database_url, tmp_path):
    settings = RIGGED | {"RIADA_DATABASE_URL": database_url, "RIADA_WORKER_TIMEOUT_SECONDS": "1"}
    (tmp_path / "die-in-publication").touch()
    with server(tmp_path, **settings) as first:
        url = submit(first.client, "batch", batch_request(len(IDS)) | {"publish": True})
        assert eventually(first.poll) == -signal.SIGKILL
    job = url.rpartition("/")[2]
    assert is_untouched(store)
    assert store.jobs.get(job).status == "running"
    with server(tmp_path, **settings) as second:
        result(second.client, url)
    assert standing(store) == [job] * len(IDS)


def test_a_command_killed_as_it_publishes_shows_nothing(store, database_url, tmp_path):
    (tmp_path / "die-in-publication").touch()
    (tmp_path / "list.csv").write_text("station,name\n" + "".join(f"{i},Río\n" for i in IDS), "utf-8")  # fmt: skip
    arguments = ["import", "list.csv", "--publish", "-dgumbel"]
    settings = {"PYTHONPATH": RIGGED["PYTHONPATH"], "RIADA_DATABASE_URL": database_url}
    with Command(tmp_path, arguments, settings, module=RIGGED["module"]) as command:
        assert command.wait(120) == -signal.SIGKILL, command.log.read_text()
    assert is_untouched(store)


def test_of_publications_at_one_moment_one_is_on_top_everywhere(store):
    sources = [fitted(store, IDS[::step]) for step in (1, -1, 1)]
    together(lambda number: publish(store, sources[number]), len(sources))
    for left in (3, 2, 1):
        [top] = set(shown := standing(store))
        assert (len(shown), store.fits.page(1, 0)[1]) == (len(IDS), len(IDS)), left
        store.publications.withdraw(top)
    assert standing(store) == []


def test_a_job_that_is_dismissed_or_a_station_that_goes_at_the_last_moment_is_not_published(store):
    with store.engine.begin() as connection:
        for name in ("dismissed", "kept"):
            store.jobs.add(connection, name, "batch", Plan("{}", [""]), Terms(publish=True))
    source = fitted(store, IDS[:2])
    with prepared(store, source) as edition:
        store.jobs.dismiss("dismissed")
        store.jobs.succeed("dismissed", None, partial(write, store, edition, ANYONE))
        assert is_untouched(store)
        store.stations.delete(IDS[0])
        store.jobs.succeed("kept", None, partial(write, store, edition, ANYONE))
    publication = store.publications.get(source.id)
    assert (publication.fitted, [own.id for own in publication.left_out]) == (1, IDS[:1])


def test_an_analysis_key_may_stop_only_its_own_jobs_and_trials_of_no_known_owner(any_store):
    owners = {"own": ANALYST, "old": ANALYST, "writer": ANYONE, "peer": Caller("app", "analysis")}
    with any_store.engine.begin() as connection:
        for name, owner in owners.items():
            any_store.jobs.add(connection, name, "fit", Plan("{}", [""]), Terms(owner))
        connection.exec_driver_sql("UPDATE jobs SET made_by = NULL WHERE id IN ('old', 'writer')")
    for name in ("writer", "peer"):
        with pytest.raises(ForbiddenError):
            any_store.jobs.dismiss(name, ANALYST)
        assert any_store.jobs.get(name).status == "accepted"
    for name in ("own", "old"):
        assert any_store.jobs.dismiss(name, ANALYST).status == "dismissed"


def test_a_fit_that_was_adopted_before_publications_existed_still_is(database_url):
    alembic(database_url, "upgrade", "0002")
    station = Station(id="a", record=record())
    row = station_row(station)
    engine = connect(database_url)
    with engine.begin() as connection:
        connection.exec_driver_sql(
            "INSERT INTO stations (id, record_hash, adopted_fit_id, updated_at, document) VALUES "
            f"('a', '{row['record_hash']}', 'old', '2024-01-01 00:00:00', '{row['document']}')"
        )
        connection.exec_driver_sql(
            "INSERT INTO fits (id, station_id, distribution, method, record_hash, created_at, "
            f"requested_at, document) VALUES ('old', 'a', 'gev', 'ml', '{row['record_hash']}', "
            """'2024-01-01 00:00:00', '2024-01-01 00:00:00', '{"id": "old"}')"""
        )
    engine.dispose()
    with closing(Store(database_url)) as store:
        store.fits.add("new", FitRequest(station_id="a").with_station(station), "{}")
        [own] = Layer(store.engine, fitted=True).rows(Selection())
    assert (own.fit_id, own.marked, own.stale, json.loads(own.digest)) == ("old", True, False, {"id": "old"})  # fmt: skip


def test_where_all_needs_approval_no_earlier_trial_is_uncovered(store, database_url):
    for name in IDS[:2]:
        station = Station.model_validate_json(store.stations.document(name))
        store.fits.add(name, FitRequest(station_id=name).with_station(station), "{}")
    publication = publish(store, fitted(store, IDS[:2]))
    with closing(Store(database_url, require_approval=True)) as strict:
        unadopt(strict.engine, IDS[0], ANYONE, shows_latest=False)
        assert standing(strict) == [publication.id]
        strict.publications.withdraw(publication.id)
        assert standing(strict) == []
