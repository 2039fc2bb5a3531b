import json
import subprocess
import sys

import pytest

from riada.cli import main
from riada.records.record import Record
from tests.support.rivers import RIVERS, ROOT
from tests.support.server import environment

EXAMPLE = ROOT / "examples/jucar.json"


def test_the_example_is_the_jucar_and_prints_its_published_flood(capsys):
    assert Record(**json.loads(EXAMPLE.read_text())["record"]) == Record(**RIVERS["jucar"])
    assert main(["fit", str(EXAMPLE)]) == 0
    assert any(
        row.split()[:2] == ["1,000", "19,933"] for row in capsys.readouterr().out.split("\n")
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_output_does_not_depend_on_how_the_request_was_saved(tmp_path, capsys, encoding):
    (tmp_path / "r.json").write_text(EXAMPLE.read_text(), encoding, newline="\r\n")
    assert main(["fit", str(tmp_path / "r.json"), "--json"]) == 0
    flood = json.loads(capsys.readouterr().out)["quantiles"][-1]
    assert flood["value"] == pytest.approx(19933, rel=0.003)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "No such file"),
        ("{", "JSON"),
        ('{"distribution": "gev", "record": {"observations": [-1]}}', "observations.0"),
        ('{"distribution": "gev", "record": {"observations": [1]}}', "too short"),
        ('{"distribution": "gev", "station_id": "jucar"}', "station_id"),
    ],
)
def test_a_refusal_goes_to_standard_error(tmp_path, capsys, text, words):
    if text:
        (tmp_path / "r.json").write_text(text)
    assert main(["fit", str(tmp_path / "r.json")]) == 1
    printed = capsys.readouterr()
    assert printed.out == ""
    assert words in printed.err


def test_a_plot_is_written_and_an_unknown_format_is_named(tmp_path, capsys):
    assert main(["fit", str(EXAMPLE), "--plot", str(tmp_path / "curve.png")]) == 0
    assert (tmp_path / "curve.png").read_bytes().startswith(b"\x89PNG")
    assert main(["fit", str(EXAMPLE), "--plot", str(tmp_path / "curve.doc")]) == 1
    assert ".svg" in capsys.readouterr().err


def test_each_set_of_covariates_gets_its_own_table(tmp_path, capsys):
    trend = {"covariates": {"location": ["year"]}, "at": [{"year": 1950}, {"year": 1980}]}
    request = {"record": RIVERS["segura_systematic"], "distribution": "gumbel"} | trend
    (tmp_path / "r.json").write_text(json.dumps(request))
    assert main(["fit", str(tmp_path / "r.json")]) == 0
    printed = capsys.readouterr().out
    assert printed.index("at year = 1950") < printed.index("at year = 1980")
    assert "against the stationary fit" in printed


def test_long_work_shows_a_progress_bar_on_a_terminal_only(monkeypatch, capsys):
    monkeypatch.setattr("riada.cli.progress_bar._PATIENCE_SECONDS", 0)
    command = ["fit", str(EXAMPLE), "-d", "gumbel", "--interval", "bootstrap"]
    main(command)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    main(command)
    assert "Computing" in capsys.readouterr().err


def test_a_plain_fit_does_not_wait_for_libraries_that_it_has_no_use_for():
    script = (
        "import sys, riada.cli; riada.cli.main(['fit', 'examples/jucar.csv', '-d', 'gev'])\n"
        "print(any(map(sys.modules.get, ['scipy.stats', 'scipy.optimize', 'openpyxl', 'psycopg'])))"
    )
    lines = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=environment())
    assert b"log-likelihood" in lines
    assert lines.split()[-1] == b"False"
