"""What a region or a batch chose of each record is published, and is refreshed."""

import pytest

from tests.support.jobs import ended, record, result, submit
from tests.support.server import server

pytestmark = pytest.mark.slow

CENSORED = {"method": "threshold", "value": 430.0}
YEARS = range(1970, 2000)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with server(tmp_path_factory.mktemp("chosen")) as service:
        for seed, key in enumerate("abc"):
            flows = zip(YEARS, record(seed, years=30)["observations"], strict=True)
            dated = {"observations": [{"year": year, "value": flow} for year, flow in flows]}
            service.client.put(f"/v1/stations/{key}", json={"record": dated}).raise_for_status()
        peaks = {"threshold": 100, "years": 15, "floods": record(9, years=60)["observations"]}
        service.client.put("/v1/stations/p", json={"record": {"peaks": peaks}}).raise_for_status()
        yield service.client


def published(client, key):
    path = f"/v1/fits/{client.get(f'/v1/stations/{key}/adopted-fit').json()['fit_id']}"
    assert client.get(f"{path}/report.html").status_code == 200
    return client.get(path).json()


def plotted_years(fit):
    return sorted(row["year"] for row in fit["plotting_positions"])


def refreshed(client, url):
    job = client.post(f"/v1/publications/{url.rpartition('/')[2]}/refresh").raise_for_status()
    return result(client, job.headers["Location"])


@pytest.mark.parametrize("model", [{"distribution": "gumbel"}, {"method": "index_flood", "estimator": "ml"}])  # fmt: skip
def test_a_region_keeps_its_years_and_those_of_each_site(client, model):
    sites = [
        {"station_id": "a", "years": {"exclude": [1990]}},
        {"station_id": "b", "low_outliers": CENSORED},
        {"station_id": "c"},
    ]
    asked = {"years": {"start": 1980}, "sites": sites, "simulations": 100, "publish": True}
    url = submit(client, "regional_fit", model | asked)
    region = result(client, url)
    fit = published(client, "a")
    assert [own["year"] for own in fit["record"]["observations"]] == [*YEARS]
    assert plotted_years(fit) == [year for year in range(1980, 2000) if year != 1990]
    assert fit["record_summary"]["systematic_years"] == 19
    assert refreshed(client, url)["sites"] == region["sites"]


def test_a_batch_keeps_the_choice_of_each_site_even_where_that_gave_no_fit(client):
    sites = [
        {"station_id": "a", "years": {"start": 1985}},
        {"station_id": "b", "low_outliers": CENSORED},
        {"station_id": "c", "years": {"start": 1999}},
        {"station_id": "p", "peaks_threshold": 500},
    ]
    url = submit(client, "batch", {"distribution": "gumbel", "sites": sites, "publish": True})
    assert ended(client, url)["failed_sites"] == 1
    for site in (sites[0], sites[1], sites[3]):
        fit = published(client, site["station_id"])
        alone = client.post("/v1/fits", json=site | {"distribution": "gumbel"}).json()
        for name in ("record", "plotting_positions", "record_summary"):
            assert fit[name] == alone[name], (site, name)

    def outline(batch):
        fits = {own["id"]: own.get("fit") for own in batch["results"]}
        return {key: fit and (fit["request"], fit["record_summary"]) for key, fit in fits.items()}

    assert outline(refreshed(client, url)) == outline(result(client, url))
