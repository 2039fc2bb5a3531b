import csv
import json

import pytest

import riada
from riada.cli import main
from tests.support.rivers import RIVERS, ROOT

JUCAR, RIVERS_CSV = (str(ROOT / "examples" / name) for name in ("jucar.csv", "rivers.csv"))


def test_the_flags_give_the_request_that_python_gives(capsys):
    priors = ["--prior", "flat", "--prior", "skew=-0.1:0.3", "--prior", "T500=15000:4000"]
    assert (
        main(["fit", JUCAR, "-d", "lp3", "--method", "bayes", "--seed", "3", "--json", *priors])
        == 0
    )
    prior = {
        "base": "flat",
        "parameters": {"skew": {"mean": -0.1, "sd": 0.3}},
        "quantiles": [{"return_period": 500, "mean": 15000, "sd": 4000}],
    }
    expected = riada.fit(RIVERS["jucar"], "lp3", method="bayes", seed=3, prior=prior)
    assert (
        json.loads(capsys.readouterr().out)["quantiles"]
        == expected.model_dump(mode="json")["quantiles"]
    )


def test_a_prior_that_cannot_be_read_shows_the_forms(capsys):
    with pytest.raises(SystemExit):
        main(["fit", JUCAR, "--prior", "skew=0"])
    assert "skew=0:0.3" in capsys.readouterr().err


def test_an_import_fits_the_recommended_way_only_when_asked(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("RIADA_DATABASE_URL", f"sqlite:///{tmp_path}/riada.db")
    assert main(["import", RIVERS_CSV]) == 0
    assert "Fitted" not in capsys.readouterr().out
    assert main(["import", RIVERS_CSV, "--fit"]) == 0
    assert "Fitted 2 of 2" in capsys.readouterr().out


def test_a_hindcast_of_the_future_names_its_last_training_year_in_every_output(tmp_path, capsys):
    plot, report = tmp_path / "h.svg", tmp_path / "h.html"
    asked = ["hindcast", RIVERS_CSV, "-m", "gumbel", "--split", "future"]
    asked += ["--last-training-year", "1970"]
    assert main([*asked, "--plot", str(plot), "--report", str(report)]) == 0
    for text in (capsys.readouterr().out, plot.read_text("utf-8"), report.read_text("utf-8")):
        assert "up to 1970" in text
    assert main([*asked, "--csv", "-"]) == 0
    rows = csv.DictReader(capsys.readouterr().out.splitlines())
    assert {(row["split"], row["last_training_year"]) for row in rows} == {("future", "1970")}


def test_the_hindcast_of_a_file_is_printed_and_drawn(tmp_path, capsys):
    models = ["-m", "gumbel", "-m", '{"distribution": "gev", "method": "bayes"}']
    assert (
        main(["hindcast", RIVERS_CSV, *models, "-T", "10", "--plot", str(tmp_path / "h.svg")]) == 0
    )
    sites = {name: RIVERS[name] for name in ("jucar", "turia")}
    [score] = riada.hindcast(sites, ["gumbel", "gev:bayes"], return_periods=[10]).models[1].scores
    assert f"gev (bayes)  {score.exceedance_ratio:.2f} (" in capsys.readouterr().out
    assert "2. gev (bayes)" in (tmp_path / "h.svg").read_text()
