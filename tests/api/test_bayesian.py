"""Bayesian fits, hierarchical regions and hindcasts, through the service."""

import csv

import pytest

from riada.analyses.batch.result import Batch
from riada.views.files import plot_of
from tests.support.jobs import record, result, submit


def test_a_fit_with_no_family_is_stored_listed_drawn_and_exported(client):
    fit = client.post("/v1/fits", json={"record": record(41), "return_periods": [100]}).json()
    path = f"/v1/fits/{fit['id']}"
    listed = client.get("/v1/fits", params={"distribution": "average"}).json()["items"]
    assert fit["id"] in [item["id"] for item in listed]
    assert "Predictive curve" in client.get(f"{path}/plot.svg").text
    assert "The recommended estimate" in client.get(f"{path}/report.html").text
    [row] = csv.DictReader(
        client.get(f"{path}/quantiles.csv").content.decode("utf-8-sig").splitlines()
    )
    assert float(row["median"]) == fit["quantiles"][0]["median"]
    scenario = {"systematic_years": 40, "historical_years": 200, "threshold_return_period": 50}
    assert (
        client.post("/v1/gains", json=scenario | {"fit_id": fit["id"]}).json()["field"] == "fit_id"
    )


def test_a_stored_fit_has_its_stations_envelope_and_is_read_later(client):
    client.put("/v1/stations/small", json={"record": record(5, "m3/s"), "area_km2": 30})
    fit = client.post("/v1/fits", json={"station_id": "small", "return_periods": [70]}).json()
    assert (fit["request"]["area_km2"], fit["upper_limit"]["source"]) == (30, "envelope")
    flood, path = fit["quantiles"][0]["value"], f"/v1/fits/{fit['id']}/curve"
    read = client.get(path, params={"return_periods": [70, 200], "flows": flood}).json()
    assert read["quantiles"][0]["value"] == pytest.approx(flood, rel=1e-5)
    assert read["flows"][0]["return_period"] == pytest.approx(70, rel=1e-3)
    refused = client.get(path, params={"return_periods": 1})
    assert (refused.status_code, refused.json()["field"]) == (422, "return_periods.0")


def test_a_stored_region_is_the_prior_of_a_station_of_a_job_and_of_a_batch(client):
    sites = [
        {"id": f"{n}", "record": record(n), "descriptors": {"area_km2": 10.0 + n}} for n in range(5)
    ]
    asked = {"method": "hierarchical", "distribution": "gumbel", "descriptors": ["area_km2"]}
    region = client.post("/v1/regional-fits", json=asked | {"sites": sites}).json()
    assert (
        "Growth curve of a new site"
        in client.get(f"/v1/regional-fits/{region['id']}/plot.svg").text
    )
    short = record(9, years=3)
    client.put("/v1/stations/newcomer", json={"record": short, "area_km2": 12})
    options = {"prior": {"regional_fit_id": region["id"]}}
    fit = client.post("/v1/fits", json=options | {"station_id": "newcomer"}).json()
    assert fit["warnings"] == []
    bare = client.post("/v1/fits", json=options | {"record": short}).json()
    assert [warning["code"] for warning in bare["warnings"]] == ["missing_descriptors"]
    assert result(client, submit(client, "fit", options | {"station_id": "newcomer"})) == fit
    batch = result(
        client, submit(client, "batch", options | {"sites": [{"station_id": "newcomer"}]})
    )
    assert batch["results"][0]["fit"]["quantiles"] == fit["quantiles"]
    assert b"Predictive" in plot_of(Batch.model_validate(batch).results[0].fit, "svg")
    compared = client.post("/v1/comparisons", json={"record": short, "models": [options]}).json()
    assert compared["models"][0]["quantiles"] == bare["quantiles"]
    client.delete(f"/v1/regional-fits/{region['id']}")
    assert "credible" in client.get(f"/v1/fits/{fit['id']}/plot.svg").text


@pytest.mark.parametrize("stored", [False, True])
def test_only_a_stored_hierarchical_region_can_be_a_prior(client, stored):
    sites = [{"station_id": "jucar"}, {"station_id": "turia"}]
    asked = {"method": "frances", "sites": sites}
    other = client.post("/v1/regional-fits", json=asked).json()["id"] if stored else "none"
    answer = client.post(
        "/v1/fits", json={"station_id": "segura", "prior": {"regional_fit_id": other}}
    )
    assert (answer.status_code, answer.json()["field"]) == (422, "prior.regional_fit_id")


def test_a_hindcast_job_of_stored_stations_has_a_plot(client):
    asked = {
        "sites": [{"station_id": "jucar"}, {"station_id": "segura"}],
        "models": ["gumbel", "frances"],
    }
    url = submit(client, "hindcast", asked)
    assert [model["label"] for model in result(client, url)["models"]] == ["gumbel", "frances"]
    assert "1. gumbel" in client.get(f"{url}/plot.svg").text
    url = submit(client, "hindcast", asked | {"split": "future", "last_training_year": 1970})
    assert [result(client, url)[name] for name in ("split", "folds")] == ["future", 1]
    assert "up to 1970" in client.get(f"{url}/plot.svg").text
