"""What the routes add to the analyses: stations, stored fits, and the limit on direct work."""

import pytest

from tests.support.rivers import RIVERS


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
        (
            "regional-fits",
            {"method": "frances", "sites": [{"station_id": "jucar"}, {"station_id": "turia"}]},
        ),
    ],
)
def test_long_work_is_pointed_to_the_jobs(client, route, body):
    problem = client.post(
        f"/v1/{route}", json=body | {"interval": {"method": "bootstrap", "replicates": 100_000}}
    ).json()
    assert problem["code"] == "too_large_for_direct_answer"
    assert "/v1/jobs" in problem["detail"]
