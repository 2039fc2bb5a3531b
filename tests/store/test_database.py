import subprocess
import sys
from contextlib import closing

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.config import Config
from alembic.migration import MigrationContext

from riada.analyses.fitting.request import FitRequest
from riada.analyses.station import Station
from riada.store import keys
from riada.store.database import connect
from riada.store.errors import UnusableDatabaseError
from riada.store.stations import station_row
from riada.store.store import Store
from riada.store.tables import metadata, stations
from tests.support.server import environment


def test_the_migrations_build_the_tables_that_the_code_uses(any_store):
    with any_store.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_database_of_the_first_migration_is_upgraded_and_keeps_its_rows(database_url):
    station, config = Station(id="00123", record={"observations": [1, 2]}), Config()
    config.set_main_option("script_location", "riada.store:migrations")
    with connect(database_url).begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "0001")
        connection.execute(stations.insert(), station_row(station))
    with closing(Store(database_url)) as store:
        assert store.stations.get_many(["00123"]) == {"00123": station}
        assert store.jobs.page(10, 0) == ([], 0)


def test_sqlite_syncs_every_commit_to_its_log(tmp_path):
    with Store(f"sqlite:///{tmp_path}/riada.db").engine.connect() as connection:
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"
        assert connection.exec_driver_sql("PRAGMA synchronous").scalar() == 2


def test_a_database_of_a_later_release_is_left_alone(any_store, database_url):
    with any_store.engine.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(UnusableDatabaseError, match="later release"):
        Store(database_url)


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
    assert [process.wait(60) for process in processes] == [0, 0, 0]


def test_a_new_engine_version_misses_the_cache(monkeypatch):
    request = FitRequest(record={"observations": [1, 2]}, distribution="gev")
    before = keys.cache_key(request)
    monkeypatch.setattr(keys, "ENGINE_VERSION", "next")
    assert keys.cache_key(request) != before
