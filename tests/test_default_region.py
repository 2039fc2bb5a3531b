"""A region with no method is hierarchical, however it is asked for."""

import json

import pytest

import riada
from riada.analyses.regional_fit.definition import REGIONAL_FIT
from riada.cli import main
from riada.client import Client
from riada.records.sources import lookup_in
from tests.support.rivers import RIVERS

SITES = [{"id": river, "record": RIVERS[river]} for river in ("jucar", "turia")]
ASKED = {"sites": SITES, "distribution": "gumbel", "return_periods": [100]}


def test_python_the_command_the_client_and_the_process_agree(client, tmp_path, capsys):
    (tmp_path / "region.json").write_text(json.dumps(ASKED))
    assert main(["region", str(tmp_path / "region.json"), "--json"]) == 0
    with Client(str(client.base_url)) as service:
        by_client = service.fit_region(**ASKED)
    process = client.post("/ogc/processes/regional_fit/execution", json={"inputs": ASKED}).json()
    answers = [
        json.loads(capsys.readouterr().out),
        by_client.model_dump(mode="json"),
        riada.fit_region(**ASKED).model_dump(mode="json"),
        process.get("result", {}).get("value", process),
    ]
    named = riada.fit_region(**ASKED, method="hierarchical").model_dump(mode="json")
    for answer in answers:
        assert answer["method"] == "hierarchical"
        assert answer["sites"][0]["quantiles"] == named["sites"][0]["quantiles"]


@pytest.mark.parametrize(
    ("options", "field", "method"),
    [
        ({"interval": "crlb"}, "interval.method", "frances"),
        ({"interval": "profile"}, "interval.method", "joint_ml"),
        ({"interval": "bootstrap", "distribution": "gev"}, "interval.method", "index_flood"),
        ({"estimator": "ml"}, "estimator", "frances"),
        ({"estimator": "lmoments"}, "estimator", "index_flood"),
        ({"distribution": "wakeby"}, "distribution", "index_flood"),
    ],
)
def test_a_classical_option_is_refused_with_a_method_that_takes_it(options, field, method):
    with pytest.raises(riada.InputError, match=f"Name method {method}") as refusal:
        riada.fit_region(SITES, **options)
    assert refusal.value.field == field
    assert REGIONAL_FIT.request(sites=SITES, method=method, **options).method == method


def test_a_job_keeps_the_method_that_it_was_accepted_with():
    [shared] = REGIONAL_FIT.copies(REGIONAL_FIT.request(sites=SITES), lookup_in({}))
    assert REGIONAL_FIT.planned(shared).method == "hierarchical"
