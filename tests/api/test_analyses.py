"""What the routes add to the analyses: stations, stored fits, and the limit on direct work."""

import json
import runpy

import numpy as np
import pytest
from scipy import stats

from tests.support.rivers import RIVERS, shared_file


def test_gains_take_their_river_from_a_stored_fit(client):
    fit = client.post("/v1/fits", json={"station_id": "jucar", "distribution": "gev"}).json()
    scenario = {"systematic_years": 42, "historical_years": 154, "threshold_return_period": 50}
    by_id = client.post("/v1/gains", json=scenario | {"fit_id": fit["id"]})
    spelled = client.post(
        "/v1/gains", json=scenario | {"distribution": "gev", "parameters": fit["parameters"]}
    )
    assert (by_id.status_code, by_id.json()) == (200, spelled.json())
    assert client.post("/v1/gains", json=scenario | {"fit_id": "none"}).json()["field"] == "fit_id"


@pytest.mark.parametrize("route", ["comparisons", "diagnostics"])
def test_a_station_stands_for_its_record(client, route):
    by_id = client.post(f"/v1/{route}", json={"station_id": "turia"}).json()
    assert by_id == client.post(f"/v1/{route}", json={"record": RIVERS["turia"]}).json() | {
        "station_id": "turia"
    }


def test_a_stations_descriptors_reach_its_region(client):
    request = {
        "sites": [{"station_id": "jucar", "descriptors": {"rain": 500}}, {"station_id": "turia"}]
    }
    descriptors = client.post("/v1/regional-fits", json=request).json()["sites"][0]["descriptors"]
    assert (descriptors["area_km2"], descriptors["rain"]) == (22000, 500)


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("fits", {"station_id": "jucar", "distribution": "tcev"}),
        ("comparisons", {"station_id": "jucar"}),
        ("regional-fits", {"sites": [{"station_id": "jucar"}, {"station_id": "turia"}]}),
    ],
)
def test_long_work_is_pointed_to_the_jobs(client, route, body):
    problem = client.post(
        f"/v1/{route}", json=body | {"interval": {"method": "bootstrap", "replicates": 100_000}}
    ).json()
    assert problem["code"] == "too_large_for_direct_answer"
    assert "/v1/jobs" in problem["detail"]


@pytest.mark.external
def test_bulletin_17cs_cases_hold_but_for_three_that_are_themselves_wrong(client):
    check = runpy.run_path(str(shared_file("reference/check.py")))
    cases = {
        case["name"]: case
        for case in json.loads(shared_file("reference/bulletin17c.json").read_text("utf-8"))
    }
    # Its quantiles are those of the station skew, which it does not ask for.
    moose = cases["moose, weighted skew"]
    station = [expected["value"] for expected in cases["moose"]["expect"]]
    aep = 1 / np.array(moose["request"]["return_periods"])
    printed = [expected["value"] for expected in moose["expect"][1:]]
    assert printed == pytest.approx(
        10 ** stats.pearson3.isf(aep, station[2], *station[:2]), abs=0.6
    )
    moose["expect"] = moose["expect"][:1]
    # PeakFQ marks a peak that it left out with a minus sign; these records kept them as flows.
    for name in ("usgs 04099000", "usgs 04113000"):
        record = check["with_records"](cases[name]["request"]["record"])
        assert (
            client.post("/v1/fits", json=cases[name]["request"] | {"record": record}).json()["code"]
            == "negative_value"
        )
        cases[name]["request"]["record"] = {
            "observations": [o for o in record["observations"] if o["value"] > 0]
        }
    url = str(client.base_url).rstrip("/")
    assert {
        name: found for name, case in cases.items() if (found := check["faults"](url, case))
    } == {}
