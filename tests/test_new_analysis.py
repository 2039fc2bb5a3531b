"""An analysis is its folder, its view and a line in one list."""

import shutil
import subprocess
import sys

import pytest

from tests.support.rivers import ROOT
from tests.support.server import environment

FILES = {
    "analyses/largest/__init__.py": '"""Find the largest flood."""',
    "analyses/largest/definition.py": """
from riada.analyses.base import Analysis
from riada.core.fields import Warnings
from riada.core.notices import notice
from riada.core.schema import Printed
from riada.records.station import RecordSource

class Largest(Printed):
    value: float
    warnings: Warnings

class LargestAnalysis(Analysis):
    name, route, request, result = "largest", "largest", RecordSource, Largest
    example = {"record": {"observations": [1, 2]}}

    def compute(self, request):
        return Largest(value=request.used_record().table().largest_flood, warnings=[notice("only_the_largest")])

LARGEST = LargestAnalysis()
""",
    "analyses/largest/notices.toml": """
[only_the_largest]
severity = "note"
summary = "It is no design flood."
text = "See {@years.end}."
""",
    "views/largest/__init__.py": """
from riada.views.base import View

VIEW = View(lambda result: f"at most {result.value:g}", lambda result: [result], ["value"])
""",
}
USE = """
import riada
from riada.api.app import create_app
from riada.cli import main

assert riada.rows(riada.run("largest", {"record": [3, 9, 4]})) == [{"value": 9}]
assert main(["largest", "flows.csv", "--set", "years.end=2001"]) == 0
spec = create_app().openapi()
files = "", "/plot.svg", "/plot.png", "/report.html", "/result.csv"
assert {f"/v1/largest{file}" for file in files} <= spec["paths"].keys()
assert "/ogc/processes/largest/execution" in spec["paths"]
assert "LargestJob" in spec["components"]["schemas"]
"""


@pytest.mark.slow
def test_a_new_analysis_reaches_python_a_command_routes_jobs_and_processes(tmp_path):
    package = shutil.copytree(ROOT / "service/riada", tmp_path / "riada")
    for name, text in FILES.items():
        (package / name).parent.mkdir(exist_ok=True)
        (package / name).write_text(text)
    listing = package / "analyses/__init__.py"
    listing.write_text(listing.read_text().replace("NAMES = (", 'NAMES = ("largest",'))
    (tmp_path / "flows.csv").write_text("year,flow\n2000,5\n2001,7\n2002,8\n")
    settings = environment(PYTHONPATH=str(tmp_path))
    printed = subprocess.check_output([sys.executable, "-c", USE], cwd=tmp_path, env=settings)
    assert printed.decode().strip() == "at most 7"
