import gzip
import json
import re
import shlex
from contextlib import closing

import httpx
import pytest

from riada.cli import main
from riada.formats.options import ReadOptions
from riada.store.store import Store
from tests.support.rivers import ROOT
from tests.support.server import serving

RIVERS = str(ROOT / "examples/rivers.csv")


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RIADA_DATABASE_URL", raising=False)


def stored_ids():
    with closing(Store("sqlite:///riada.db")) as store:
        return [station.id for station in store.stations.page(10, 0)[0]]


def test_commands_take_gzip_files(run, tmp_path):
    for name in ("jucar.csv", "jucar.json"):
        packed = gzip.compress((ROOT / "examples" / name).read_bytes())
        (tmp_path / f"{name}.gz").write_bytes(packed)
        plain = shlex.quote(str(ROOT / "examples" / name))
        assert run(f"fit {name}.gz -d gumbel --json") == run(f"fit {plain} -d gumbel --json")
    run("import jucar.csv.gz")
    assert stored_ids() == ["jucar"]


def test_a_command_says_what_it_read_and_saves_that_for_the_next_file(capsys, tmp_path):
    (tmp_path / "a.csv").write_text("Year,K^2,AMQ,ok\n2001,1,412,y\n2002,4,198,y\n2003,9,900,n")
    assert main(["import", "a.csv", "--dry-run"]) == 1
    assert "'AMQ' (412; 198; 900)" in capsys.readouterr().err
    flags = ["--flow-column", "AMQ", "--where", "ok=y", "--save-mapping", "m.json"]
    assert main(["import", "a.csv", "--dry-run", *flags]) == 0
    assert "2001 to 2002; the largest is 412 (no unit) in 2001." in capsys.readouterr().err
    assert main(["import", "a.csv", "--dry-run", "--mapping", "m.json", "--json"]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert [own["value"] for own in shown["stations"][0]["record"]["observations"]] == [412, 198]


def test_every_reading_option_has_a_flag_and_a_line_in_the_manual(run):
    manual, shown = (ROOT / "docs/reference/files.md").read_text("utf-8"), run("import --help")
    for option in ReadOptions.model_fields:
        assert f"`{option}`" in manual
        assert f"--{option.replace('_', '-')} " in shown


@pytest.mark.parametrize(
    "source", [[RIVERS, "--station", "jucar"], [str(ROOT / "examples/jucar.json")]]
)
def test_flags_fit_a_table_or_override_a_request(capsys, source):
    flags = ["-d", "tcev", "-T", "50,1000", "--interval", "observed", "--level", "0.9", "--json"]
    assert main(["fit", *source, *flags]) == 0
    fit = json.loads(capsys.readouterr().out)
    assert [quantile["return_period"] for quantile in fit["quantiles"]] == [50, 1000]
    assert fit["quantiles"][1]["value"] == pytest.approx(19933, rel=0.003)  # Francés (1995)
    assert (fit["interval"]["method"], fit["interval"]["level"]) == ("observed", 0.9)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([RIVERS, "-d", "gev"], "--station: jucar and turia"),
        ([RIVERS, "-d", "gev", "--station", "ebro"], "no station 'ebro'"),
        ([RIVERS, "--station", "jucar", "--method", "ml"], "needs a distribution"),
        ([RIVERS, "--decimal", "dot"], "--decimal: "),
        (["doubt.csv", "-d", "gev"], "--decimal point or --decimal comma"),
    ],
)
def test_a_refusal_names_the_flag(tmp_path, capsys, arguments, words):
    (tmp_path / "doubt.csv").write_text("year;flow\n1946;6.200")
    assert main(["fit", *arguments]) == 1
    assert words in capsys.readouterr().err


def test_a_fit_carries_the_warnings_of_its_file(tmp_path, capsys):
    (tmp_path / "gap.csv").write_text((ROOT / "examples/jucar.csv").read_text() + "1989,\n")
    assert main(["fit", "gap.csv", "-d", "gumbel"]) == 0
    assert "Line 48 was not used" in capsys.readouterr().out


def test_several_files_are_stored_together_or_not_at_all(tmp_path, capsys):
    (tmp_path / "ebro.csv").write_text("year,flow\n1946,1")
    (tmp_path / "bad.csv").write_text("year,flow\n1946,-1")
    assert main(["import", "ebro.csv", "bad.csv"]) == 1
    assert main(["import", "ebro.csv", "-d", "nonesuch"]) == 1
    assert main(["import", "ebro.csv", "--dry-run"]) == 0
    assert stored_ids() == []
    assert main(["import", "ebro.csv", RIVERS, "-d", "gumbel"]) == 0
    assert "ebro: not fitted" in capsys.readouterr().err
    assert stored_ids() == ["ebro", "jucar", "turia"]
    (tmp_path / "ebro.csv").write_text("year,flow\n1946,2")
    assert main(["import", "ebro.csv"]) == 1
    assert "--replace" in capsys.readouterr().err
    assert main(["import", "ebro.csv", "--replace", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["stations"][0]["id"] == "ebro"


@pytest.mark.slow
def test_the_manuals_two_commands_turn_a_file_into_a_published_layer(tmp_path):
    manual = (ROOT / "docs/guide/gis.md").read_text("utf-8")
    importing, serve = (
        shlex.split(c) for c in re.findall(r"^riada (.*)", manual, re.MULTILINE)[:2]
    )
    assert main([str(ROOT / a) if a.startswith("examples/") else a for a in importing]) == 0
    assert serve == ["serve"]
    region = {"method": "hierarchical", "sites": [{"station_id": s} for s in ("jucar", "turia")]}
    with serving(tmp_path) as url:
        httpx.post(f"{url}/v1/fits", json={"station_id": "jucar", "distribution": "gumbel"})
        jucar, _ = httpx.get(f"{url}/ogc/collections/flood-quantiles/items").json()["features"]
        again = httpx.post(f"{url}/v1/regional-fits", json=region)
    assert jucar["geometry"]["coordinates"] == [-0.44, 39.19]
    assert (again.status_code, again.json()["id"]) == (200, jucar["properties"]["publication_id"])
    floods = {row["return_period"]: row["value"] for row in again.json()["sites"][0]["quantiles"]}
    assert jucar["properties"]["q1000"] == floods[1000]


def test_fitting_on_import_stores_what_the_service_would_answer(tmp_path):
    assert main(["import", RIVERS, "--fit"]) == 0
    with serving(tmp_path) as url:
        _, turia = httpx.get(f"{url}/ogc/collections/flood-quantiles/items").json()["features"]
        again = httpx.post(f"{url}/v1/fits", json={"station_id": "turia"})
    assert again.json()["description"].startswith("The recommended estimate")
    assert (again.status_code, again.json()["id"]) == (200, turia["properties"]["fit_id"])
