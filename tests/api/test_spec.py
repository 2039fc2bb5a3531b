import json
import runpy

import pytest

from tests.support.rivers import shared_file
from tests.support.spec import SPEC

PATHS = SPEC["paths"]
JSON_BODIES = [
    (method, path, operation["requestBody"]["content"]["application/json"])
    for path, operations in PATHS.items()
    for method, operation in operations.items()
    if "application/json" in operation.get("requestBody", {}).get("content", {}) and "{" not in path
]


@pytest.mark.parametrize(("method", "path", "body"), JSON_BODIES, ids=[b[1] for b in JSON_BODIES])
@pytest.mark.slow
def test_every_documented_example_works(client, method, path, body):
    assert body["examples"]
    for example in body["examples"].values():
        answer = client.request(method, path, json=example["value"])
        assert answer.is_success, answer.text


@pytest.mark.parametrize("path", [p for p in PATHS if "get" in PATHS[p] and "{" not in p])
def test_every_plain_route_answers(client, path):
    assert client.get(path).status_code == 200


def test_an_unknown_route_and_a_wrong_method_are_problems(client):
    assert client.get("/v2").json()["code"] == "not_found"
    assert client.patch("/v1/fits").json()["code"] == "method_not_allowed"


@pytest.mark.external
@pytest.mark.parametrize(
    "name", ["core", "models", "uncertainty", "bayes", "regional", "bulletin17c"]
)
def test_the_reference_cases_hold(client, name):
    check = runpy.run_path(str(shared_file("reference/check.py")))
    cases = json.loads(shared_file(f"reference/{name}.json").read_text("utf-8"))
    url = str(client.base_url).rstrip("/")
    assert cases
    assert {case["name"]: found for case in cases if (found := check["faults"](url, case))} == {}


@pytest.mark.parametrize("path", ["/health", "/ready"])
def test_a_load_balancer_may_probe_with_head(client, path):
    assert client.head(path).status_code == 200
