import shlex
import shutil

import pytest

from riada.cli import main
from tests.support.rivers import ROOT


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")


@pytest.fixture
def run(capsys):
    """What a command prints, or with a `status` what it complains of."""

    def run(line, status=0):
        try:
            assert main(shlex.split(line)) == status
        except SystemExit as stop:
            assert stop.code == status  # noqa: PT017
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run
