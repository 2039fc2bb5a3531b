import json
import os
import sqlite3
import threading
from contextlib import closing

import pytest

from riada.cli import main
from riada.cli.listening import whereabouts
from riada.records.station import Station
from riada.settings import Settings
from riada.store.store import Store
from tests.support.server import server


@pytest.fixture(autouse=True)
def _own_folder_and_settings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("riada.logs.configure_logging", lambda _: None)
    for name in [name for name in os.environ if name.startswith("RIADA_")]:
        monkeypatch.delenv(name)


def test_with_no_keys_serve_refuses_an_address_that_others_can_reach(capsys, tmp_path):
    assert main(["serve", "--host", "192.0.2.1"]) == 1
    assert "--open-to-anyone" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("RIADA_WRITE_KEYS", "0123456789abcdef,hunter2"),
        ("RIADA_WRITE_KEYS", "reviewer = hunter2"),
        ("RIADA_WRITE_KEYS", "reviewer= hunter2-0123456789abcdef"),
        ("RIADA_WRITE_KEYS", "re\u202eviewer = hunter2-0123456789abcdef"),
        ("RIADA_WRITE_KEYS", f"{'r' * 256} = hunter2-0123456789abcdef"),
        ("RIADA_DATABASE_URL", "mysql://riada:hunter2@db/riada"),
        ("RIADA_DATABASE_URL", "hunter2"),
        ("RIADA_DATABASE_URL", "sqlite://"),
        ("RIADA_DATABASE_URL", "sqlite:///no/such/folder.db"),
        ("RIADA_CORS_ORIGINS", "maps.example.org"),
        ("RIADA_ROOT_PATH", "riada"),
        ("RIADA_POOL_SIZE", "0"),
        ("RIADA_MAX_PERIODS", "many"),
    ],
)
def test_a_bad_setting_is_named_in_a_line_that_shows_no_secret(capsys, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    assert main(["serve"]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert name in line
    assert "hunter2" not in line


ONE, TWO = "one-0123456789abcdef", "two-0123456789abcdef"
PROVIDER = {"OIDC_ISSUER": "https://login.example.org", "OIDC_AUDIENCE": "riada"}
APPROVAL = {"REQUIRE_APPROVAL": "true"}
# The port is checked after all else, so these commands neither listen nor connect.
ACCEPTED = "--port must be"


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        (PROVIDER, ACCEPTED),
        (PROVIDER | APPROVAL, ACCEPTED),
        (PROVIDER | {"OIDC_ISSUER": "http://login.example.org"}, "RIADA_OIDC_ISSUER: A provider's URL starts with https://"),
        (PROVIDER | {"OIDC_AUDIENCE": ""}, "RIADA_OIDC_ISSUER needs RIADA_OIDC_AUDIENCE"),
        (PROVIDER | {"OIDC_SCOPE": "openid"}, "RIADA_OIDC_SCOPE needs RIADA_OIDC_CLIENT_ID"),
        ({"OIDC_CLIENT_ID": "page"}, "RIADA_OIDC_CLIENT_ID needs RIADA_OIDC_ISSUER and RIADA_OIDC_AUDIENCE"),
        ({"WRITE_KEYS": f"analyst = {ONE}, reviewer = {ONE}"}, "One key has two names"),
        (APPROVAL | {"WRITE_KEYS": f"{ONE},{TWO}"}, ACCEPTED),
        (APPROVAL | {"WRITE_KEYS": ONE, "ANALYSIS_KEYS": TWO}, ACCEPTED),
        (APPROVAL | {"OPEN_TO_ANYONE": "true"}, "needs two callers"),
        (APPROVAL | {"WRITE_KEYS": ONE, "READ_KEYS": TWO}, "needs two callers"),
        (APPROVAL | {"ANALYSIS_KEYS": f"{ONE},{TWO}"}, "needs two callers"),
        (APPROVAL | {"WRITE_KEYS": f"reviewer = {ONE}, reviewer = {TWO}"}, "needs two callers"),
    ],
)  # fmt: skip
def test_settings_of_access_must_make_sense_together(capsys, monkeypatch, settings, said):
    for name, value in settings.items():
        monkeypatch.setenv(f"RIADA_{name}", value)
    assert main(["serve", "--host", "192.0.2.1", "--port", "-1"]) == 1
    assert said in capsys.readouterr().err


def test_a_backup_of_a_store_in_use_is_one_whole_file(tmp_path):
    stations, done = Store("sqlite:///riada.db").stations, threading.Event()

    def add(number):
        stations.add(Station(id=f"{number:06}", record={"observations": [number]}))

    def keep_writing():
        number = 50
        while not done.is_set():
            add(number)
            number += 1

    for number in range(50):
        add(number)
    writer = threading.Thread(target=keep_writing)
    writer.start()
    try:
        assert main(["backup", "copy ñ?.db"]) == 0
    finally:
        done.set()
        writer.join()
    assert [path.name for path in tmp_path.iterdir() if "riada.db" not in path.name] == ["copy ñ?.db"]  # fmt: skip
    with closing(sqlite3.connect("copy ñ?.db")) as copy:
        numbers = [int(row[0]) for row in copy.execute("SELECT id FROM stations ORDER BY id")]
    assert numbers == list(range(max(50, len(numbers))))


def test_a_backup_neither_invents_a_store_nor_overwrites_a_file(capsys, tmp_path):
    assert main(["backup", "copy.db"]) == 1
    assert not list(tmp_path.iterdir())
    (tmp_path / "riada.db").write_text("not a database, though long enough to be taken for one")
    assert main(["backup", "copy.db"]) == main(["backup", "riada.db"]) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["riada.db"]
    assert len(capsys.readouterr().err.splitlines()) == 3


def test_serve_says_where_things_are(tmp_path):
    with server(tmp_path, "--no-worker", RIADA_ROOT_PATH="/floods") as process:
        log = process.log.read_text()
        places = [json.loads(line)["message"].split()[-1] for line in log.splitlines()]
        for path in ("/", "/docs", "/ogc"):
            assert f"{process.url}/floods{path}" in places
            assert process.client.get(f"/floods{path}").status_code == 200
    assert str(tmp_path.resolve() / "riada.db") in log


def test_it_names_a_database_without_its_password():
    url = "postgresql://riada:hunter2@db:5433/floods?password=hunter2"
    page, *_, database = whereabouts("::", 80, Settings(database_url=url))
    assert page.endswith(" http://[::1]:80/")
    assert database == "The database is floods, in PostgreSQL at db:5433"
