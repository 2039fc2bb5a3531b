import hashlib
import json
import shutil
import subprocess
import sys
from contextlib import closing

import pytest

from riada.records.station import Station
from riada.store.documents import now
from riada.store.errors import UnusableDatabaseError
from riada.store.migrating import migration_lock
from riada.store.store import Store
from riada.store.tables import job_documents, jobs, stations
from riada.store.versions import station_row
from riada.worker.engine import Queue
from tests.support.rivers import ROOT
from tests.support.server import environment

RELEASED = {
    "0001_stations_and_fits.py": "b73e259793e64929",
    "0002_jobs.py": "fc732f8213905715",
    "0003_publications.py": "c5e9f14d407cd902",
}


def alembic(database_url, *arguments, folder=ROOT):
    command = [sys.executable, "-m", "alembic", *arguments]
    settings = environment(RIADA_DATABASE_URL=database_url)
    done = subprocess.run(command, cwd=folder, env=settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize(("name", "digest"), RELEASED.items())
def test_a_released_migration_is_never_edited(name, digest):
    text = (ROOT / "migrations/versions" / name).read_text("utf-8")
    assert hashlib.sha256(text.encode()).hexdigest().startswith(digest)


def old_row(station):
    row = {name: value for name, value in station_row(station).items() if value is not None}
    return row | {"updated_at": now()}


def test_what_plain_alembic_began_the_service_upgrades_to_the_tables_that_it_uses(database_url):
    station = Station(id="00123", record={"observations": [1, 2]})
    alembic(database_url, "upgrade", "0001")
    with migration_lock(database_url) as connection:
        connection.execute(stations.insert(), old_row(station))
    with closing(Store(database_url)) as store:
        assert store.stations.document("00123") == station.model_dump_json()
        assert store.jobs.page(10, 0) == ([], 0)
        Queue(store.engine)
    assert "No new upgrade operations" in alembic(database_url, "check")


def test_an_upgrade_takes_marks_of_missing_out_of_the_stored_descriptors(database_url):
    real = {"rain": 800.5, "centroid_longitude": -99.0, "height": -99.5}
    marks = {"lake": -999.0, "slope": -99.9, "soil": -8888.0, "lon": -9999.0}
    station = Station(id="Río", name="Ñ", descriptors=real, record={"observations": [1, 2.5]})
    row = old_row(station)
    stored = json.dumps(json.loads(row["document"]) | {"descriptors": marks | real})
    alembic(database_url, "upgrade", "0004")
    with migration_lock(database_url) as connection:
        connection.execute(stations.insert(), row | {"document": stored})
    with closing(Store(database_url)) as store:
        assert store.stations.document("Río") == row["document"]


def test_an_upgrade_hashes_every_kind_of_record_as_the_service_does(database_url):
    floods = [
        3e17,
        {"year": 1990, "value": 1e-7, "covariates": {"undated_exceedances": 0}, "note": ""},
        {"year": 1991, "value": 0, "error": 0.1, "population": "ñ", "covariates": {}},
        {"year": 1992, "type": "interval", "lower": 0, "upper": 5},
    ]
    periods = [
        {"type": "threshold", "start": 0, "end": 99, "threshold": 9, "threshold_sd": 1},
        {"type": "threshold", "start": 100, "end": 199, "threshold": 9, "undated_exceedances": 1},
        {"type": "largest", "start": 200, "end": 299, "values": [7]},
    ]
    peaks = {"threshold": 1, "years": 1.5, "floods": [{"date": "2010-01-02", "value": 2}]}
    records = [
        {"observations": floods, "rating_errors": [{"start": 1990, "end": 1991, "error": 0}]},
        {"periods": periods, "units": "m³/s", "left_out": [4]},
        {"peaks": peaks},
        {"peaks": peaks | {"coverage": {999: 0.5, 2010: 1}, "separation_days": 0}},
    ]
    rows = [old_row(Station(id=str(n), record=own)) for n, own in enumerate(records)]
    alembic(database_url, "upgrade", "0008")
    with migration_lock(database_url) as connection:
        connection.execute(stations.insert(), [row | {"record_hash": row["id"]} for row in rows])
    with closing(Store(database_url)) as store, store.engine.connect() as connection:
        hashes = connection.execute(stations.select().order_by("id")).mappings()
        assert [own["record_hash"] for own in hashes] == [row["record_hash"] for row in rows]


def test_a_region_that_was_accepted_with_no_method_keeps_the_default_of_its_day(database_url):
    job = {"id": "job", "kind": "regional_fit", "status": "accepted", "created_at": now()}
    job |= dict.fromkeys(("part_count", "parts_done", "failed_sites", "attempts"), 0)
    alembic(database_url, "upgrade", "0008")
    with migration_lock(database_url) as connection:
        connection.execute(jobs.insert(), job)
        connection.execute(job_documents.insert(), {"id": "job", "request": '{"request": {}}'})
    with closing(Store(database_url)) as store:
        assert json.loads(store.jobs.request("job")) == {"request": {"method": "frances"}}


def test_an_upgrade_that_fails_changes_nothing(database_url):
    coded = {"year": 1990, "value": 1, "note": "USGS code 6"}
    rows = [old_row(Station(id=name, record={"observations": [coded]})) for name in "ab"]
    rows[1]["document"] = "USGS code 6, and no JSON"
    alembic(database_url, "upgrade", "0008")
    with migration_lock(database_url) as connection:
        connection.execute(stations.insert(), rows)
    with pytest.raises(json.JSONDecodeError):
        Store(database_url)
    with migration_lock(database_url) as connection:
        ask = connection.exec_driver_sql
        assert ask("SELECT document FROM stations WHERE id = 'a'").scalar() == rows[0]["document"]
        assert ask("SELECT count(requested_at) FROM fits").scalar() == 0
        ask("DELETE FROM stations WHERE id = 'b'")
    with closing(Store(database_url)) as store:
        assert '"codes":["6"]' in store.stations.document("a")


def test_plain_alembic_writes_the_migration_that_a_store_lacks(tmp_path):
    shutil.copy(ROOT / "alembic.ini", tmp_path)
    shutil.copytree(ROOT / "migrations", tmp_path / "migrations")
    url = f"sqlite:///{tmp_path}/riada.db"
    with closing(Store(url)) as store:
        with store.engine.begin() as connection:
            connection.exec_driver_sql("ALTER TABLE stations DROP COLUMN name")
        alembic(url, "revision", "--autogenerate", "--rev-id=next", "-m", "Name", folder=tmp_path)
        alembic(url, "upgrade", "head", folder=tmp_path)
        assert store.stations.page(10, 0) == ([], 0)


def test_a_database_of_a_later_release_is_left_alone(any_store, database_url):
    with any_store.engine.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(UnusableDatabaseError, match="later release"):
        Store(database_url)


@pytest.mark.slow
def test_processes_that_start_together_all_migrate(database_url, tmp_path):
    code = (
        "from riada.store.store import Store; from riada.worker.engine import Queue;"
        f"print(flush=True); input(); Queue(Store({database_url!r}).engine)"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    processes = [
        subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, env=environment(), **pipes)
        for _ in range(3)
    ]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        process.stdin.write(b"\n")
        process.stdin.close()
        process.stdout.close()
    assert [process.wait(60) for process in processes] == [0, 0, 0]
