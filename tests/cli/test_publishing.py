import csv
import re
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import pyogrio.raw
import pytest

from riada.cli import main
from tests.support.rivers import ROOT

RIVERS = str(ROOT / "examples/rivers.csv")


@pytest.fixture(autouse=True)
def _own_store(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RIADA_DATABASE_URL", raising=False)


def exported(*flags):
    assert main(["export", "floods.gpkg", *flags]) == 0
    meta, _, _, columns = pyogrio.raw.read("floods.gpkg", layer="flood_quantiles")
    return {name: list(own) for name, own in zip(meta["fields"], columns, strict=True)}


def test_files_and_a_list_are_published_exported_and_withdrawn(tmp_path, capsys):
    (tmp_path / "ebro.csv").write_text("year,flow\n1946,1")
    (tmp_path / "list.csv").write_text("station,river\nebro,Ebro\nturia,Turia\n")
    assert main(["import", "list.csv", RIVERS, "ebro.csv", "--publish", "-d", "gumbel"]) == 0
    printed = capsys.readouterr().out
    assert "ebro: not fitted: " in printed
    layer = exported()
    assert (layer["station_id"], layer["river"]) == (["jucar", "turia", "ebro"], [None, "Turia", "Ebro"])  # fmt: skip
    assert exported("--where", "quality=not_fitted")["station_id"] == ["ebro"]
    [undo] = re.findall(r"riada (withdraw \w+)", printed)
    assert main(undo.split()) == 0
    assert exported()["station_id"] == []


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--method", "hierarchical"], "add --publish"),
        (["--publish", "--method", "hierarchical", "-d", "ev4"], "no upper limit"),
        (["--publish", "--method", "hierarchical", "--prior", "flat"], "prior"),
        (["--publish", "--descriptors", "area_km2"], "goes with a region"),
    ],
)
def test_flags_that_cannot_be_followed_store_nothing(flags, words, tmp_path, capsys):
    assert main(["import", RIVERS, *flags]) == 1
    assert words in capsys.readouterr().err
    assert not (tmp_path / "riada.db").exists()


def test_two_people_do_a_yearly_update_by_commands(capsys, monkeypatch):
    def run(user, *arguments, status=0):
        monkeypatch.setenv("LOGNAME", user)
        assert main([*arguments]) == status
        return "".join(capsys.readouterr())

    def advised(output):
        return output.rpartition("riada ")[2].splitlines()[0].rstrip(".").split()

    monkeypatch.setenv("RIADA_REQUIRE_APPROVAL", "true")
    monkeypatch.setenv("RIADA_WRITE_KEYS", "one = 0123456789abcdef, other = fedcba9876543210")
    approval = advised(run("analyst", "import", RIVERS, "--publish", "-d", "gumbel"))
    assert "someone else must approve" in run("analyst", *approval, status=1)
    assert advised(run("analyst", "publish", approval[1], status=1)) == approval
    run("analyst", *advised(run("reviewer", *approval)))
    first_year = datetime.now(UTC).isoformat()

    Path("new.csv").write_text("station,year,flow\njucar,1989,9000\n")
    assert "jucar: Adds 1989.\nStations in riada.db would be: 1 changed." in run(
        "analyst", "import", "new.csv", "--dry-run"
    )
    run("analyst", "import", "new.csv")
    moves = run("analyst", "refresh", approval[1], "--csv", "moves.csv")
    assert re.search(r"jucar +moved +record +100 .* \+\d+\.\d%\n1 moved, 1 same", moves)
    run("reviewer", *advised(run("reviewer", *advised(moves))))
    assert [line.split(", ")[-1] for line in run("analyst", "publications").splitlines()] == [
        "2 in force  standing",
        "0 in force  standing",
    ]

    with open("moves.csv", encoding="utf-8-sig") as table:
        [move] = (
            row
            for row in csv.DictReader(table)
            if (row["station_id"], row["return_period"]) == ("jucar", "100.0")
        )
    for flags, flood in ((["--as-of", first_year], move["before"]), ([], move["after"])):
        run("analyst", "export", "floods.gpkg", *flags)
        with closing(sqlite3.connect("floods.gpkg")) as package:
            query = "SELECT q100 FROM flood_quantiles WHERE station_id = 'jucar'"
            assert package.execute(query).fetchall() == [(float(flood),)]
    assert "reviewer (command line)  Restores version 1. Drops 1989." in run(
        "reviewer", "versions", "jucar", "--restore", "1"
    )
