"""The manual's commands run, and print what it shows."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.rivers import ROOT
from tests.support.server import environment

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture
def shell(client, tmp_path):
    if not (shutil.which("curl") and shutil.which("bash")):
        pytest.skip("the manual's commands need bash and curl")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def run(commands):
        commands = commands.replace("http://127.0.0.1:8000", str(client.base_url).rstrip("/"))
        command = ["bash", "-e", "-o", "pipefail", "-c", commands]
        return subprocess.check_output(command, cwd=tmp_path, env=environment(PATH=path), text=True)

    return run


def test_the_tutorial_prints_what_it_shows(shell):
    steps = blocks("docs/guide/tutorial.md")
    assert len(steps) == 12
    for (_, commands), (_, shown) in zip(steps[::2], steps[1::2], strict=True):
        printed = shell(commands)
        assert [line for line in shown.splitlines() if line not in printed] == []


def test_the_readmes_call_gives_the_readmes_answer(shell):
    *_, (_, call), (_, shown) = blocks("README.md")
    answer, expected = json.loads(shell(call)), json.loads(shown)
    rows = expected.pop("quantiles")
    assert {key: answer[key] for key in expected} == expected
    assert [{key: round(row[key]) for key in rows[0]} for row in answer["quantiles"]] == rows


def test_the_readmes_command_gives_the_readmes_floods(shell):
    _, (_, command), (_, shown), *_ = blocks("README.md")

    def floods(text):
        rows = re.findall(r"^ +[\d,]+(?: +[\d,.]+){4}$", text, re.MULTILINE)
        return [float(cell.replace(",", "")) for row in rows for cell in row.split()]

    assert len(floods(shown)) == 10
    # Draws differ a little between processors.
    assert floods(shell(command.replace(".venv/bin/", ""))) == pytest.approx(
        floods(shown), rel=0.03
    )


def test_the_table_of_compared_models_is_the_services(shell):
    *_, (_, call) = blocks("docs/guide/choosing-a-model.md")
    page = (ROOT / "docs/guide/choosing-a-model.md").read_text("utf-8")
    models = {model["rank"]: model for model in json.loads(shell(call))["models"]}
    rows = re.findall(
        r"^\| (\d+) \| `(\w+)` \| ([\d.]+) \|.*?\|.*?\| (.*?) \| (.*?) \| (.*?) \|",
        page,
        re.MULTILINE,
    )
    assert len(rows) == 7
    for rank, *shown in rows:
        model = models[int(rank)]
        floods = [f"{row['value']:,.0f}" for row in model["quantiles"]]
        assert shown == [model["distribution"], f"{model['aic']:.1f}", *floods]


def test_the_manuals_fit_requests_are_answered(client):
    for language, request in blocks("docs/reference/fits.md") + blocks("docs/reference/bayes.md"):
        assert language != "json" or client.post("/v1/fits", json=json.loads(request)).is_success


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_registers_yearly_update_runs(shell):
    (_, update), (_, past) = blocks("docs/guide/register.md")
    assert "turia: Adds 1989." in shell(update)
    assert '"FeatureCollection"' in shell(past)
