"""Requests generated from the spec get no 500, and only answers that the spec describes."""

import subprocess
import sys

import pytest

from tests.support.databases import empty_database
from tests.support.server import server

pytestmark = pytest.mark.slow

KEY = "write-0123456789abcdef"
CONFIG = f"""
seed = 1
headers = {{ X-API-Key = "{KEY}" }}
suppress-health-check = ["all"]
generation = {{ max-examples = 5, no-shrink = true, database = "none" }}
# A record can match the schema and still be impossible, or too short to fit.
checks.positive_data_acceptance.enabled = false

# A dismissed job stays, with that status, and so does a withdrawn publication.
[[operations]]
include-path-regex = "^/(v1|ogc)/(jobs|publications)"
checks.use_after_free.enabled = false

# These are slow, and share their code and their inputs with the other processes and with /v1.
[[operations]]
include-path-regex = "^/ogc/processes/(batch|simulation|hindcast|comparison|diagnostics)/execution"
phases.coverage.enabled = false
phases.fuzzing.enabled = false

# These compute a result again to draw it. Its own route gets every edge of the same body.
[[operations]]
include-path-regex = "^/v1/([a-z]+/plot[.](svg|png)|volumes/report[.]html)$"
phases.coverage.enabled = false
"""


@pytest.mark.parametrize(
    ("kind", "phases"),
    [("sqlite", "examples,fuzzing"), ("postgresql", "examples,coverage,fuzzing,stateful")],
)
def test_generated_requests_find_no_fault(kind, phases, tmp_path):
    (tmp_path / "schemathesis.toml").write_text(CONFIG)
    with (
        empty_database(kind, tmp_path) as url,
        server(tmp_path, "--examples", RIADA_DATABASE_URL=url, RIADA_WRITE_KEYS=KEY) as service,
    ):
        arguments = ["run", f"{service.url}/openapi.json", "--phases", phases, "--no-color"]
        run = subprocess.run(
            [sys.executable, "-m", "schemathesis.cli", *arguments, "--request-timeout", "120"],
            cwd=tmp_path,
            capture_output=True,
            encoding="utf-8",
        )
    assert run.returncode == 0, run.stdout + run.stderr
    assert service.events("Request")
    assert [line for line in service.log.read_text().splitlines() if '"exception"' in line] == []
    assert KEY not in service.log.read_text()
