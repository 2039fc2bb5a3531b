import re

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
        (["--publish", "--method", "hierarchical", "--years", "1950-"], "years"),
        (["--publish", "--descriptors", "area_km2"], "goes with a region"),
    ],
)
def test_flags_that_cannot_be_followed_store_nothing(flags, words, tmp_path, capsys):
    assert main(["import", RIVERS, *flags]) == 1
    assert words in capsys.readouterr().err
    assert not (tmp_path / "riada.db").exists()
