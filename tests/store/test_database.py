from contextlib import closing

from riada.analyses.fit.request import FitRequest
from riada.core import keys
from riada.store.store import Store


def test_sqlite_syncs_every_commit_to_its_log(tmp_path):
    store = Store(f"sqlite:///{tmp_path}/riada.db")
    with closing(store), store.engine.connect() as connection:
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"
        assert connection.exec_driver_sql("PRAGMA synchronous").scalar() == 2


def test_a_new_engine_version_misses_the_cache(monkeypatch):
    request = FitRequest(record={"observations": [1, 2]}, distribution="gev")
    before = keys.cache_key(request)
    monkeypatch.setattr(keys, "ENGINE_VERSION", "next")
    assert keys.cache_key(request) != before
