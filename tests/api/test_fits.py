import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.rivers import RIVERS

FLOWS = RIVERS["huites"]["observations"]
DATED = [{"year": 1950 + index, "value": flow} for index, flow in enumerate(FLOWS)]


def test_a_fit_is_stored_cached_listed_and_deleted(client):
    request = {"record": RIVERS["jucar"], "distribution": "tcev", "return_periods": [1000, 7]}
    first = client.post("/v1/fits", json=request)
    fit = first.json()
    assert first.status_code == 201
    assert fit["quantiles"][0]["value"] == pytest.approx(19933, rel=0.003)
    assert fit["units"] == "m3/s"
    again = client.post("/v1/fits", json=request | {"method": "ml", "return_periods": [1e3, 7.0]})
    assert (again.status_code, again.json()) == (200, fit)
    assert client.get(first.headers["Location"]).json() == fit
    assert client.get("/v1/fits").json()["items"][0]["id"] == fit["id"]
    assert client.delete(f"/v1/fits/{fit['id']}").status_code == 204
    assert client.get(f"/v1/fits/{fit['id']}").json()["code"] == "not_found"


def test_equal_requests_that_race_give_one_fit(client):
    request = {"station_id": "turia", "distribution": "gev", "return_periods": [123]}
    with ThreadPoolExecutor(8) as threads:
        answers = list(threads.map(lambda _: client.post("/v1/fits", json=request), range(8)))
    assert sorted(answer.status_code for answer in answers) == [200] * 7 + [201]
    assert len({answer.text for answer in answers}) == 1


def test_editing_a_station_gives_a_new_fit_and_leaves_the_old_one(client):
    request = {"station_id": "007", "distribution": "gumbel"}
    client.put("/v1/stations/007", json={"record": {"observations": FLOWS}})
    before = client.post("/v1/fits", json=request).json()
    client.put("/v1/stations/007", json={"record": {"observations": FLOWS[:30]}})
    after = client.post("/v1/fits", json=request).json()
    client.delete("/v1/stations/007")
    assert after["quantiles"] != before["quantiles"]
    assert client.get(f"/v1/fits/{before['id']}").json() == before
    assert before["record"]["observations"] == FLOWS
    assert client.get("/v1/fits?station_id=007").json()["total"] == 2


def threshold(start, end, **more):
    return {"type": "threshold", "start": start, "end": end, "threshold": 9000} | more


def with_flood(**flood):
    return {"observations": [*DATED, {"year": 1900} | flood]}


def with_periods(*periods):
    return {"observations": DATED, "periods": list(periods)}


BAD_RECORDS = [
    ({"observations": []}, "empty_record", "observations", "empty"),
    ({"observations": [5] * 30}, "constant_record", "observations", "constant"),
    ({"observations": [1, 2, 3]}, "too_little_data", "observations", "at least 8"),
    ({"observations": [0] * 30}, "too_little_data", "observations", "0 exact"),
    ({"observations": [{"type": "upper_bound", "upper": 9}] * 30}, "all_censored", "observations", "censored"),
    ({"periods": [threshold(1, 100)]}, "all_censored", "observations", "censored"),
    ({"observations": [1, "2"]}, "invalid_value", "observations.1", "number"),
    ({"observations": [1, True]}, "invalid_value", "observations.1", "number"),
    ({"observations": [1] * 10_001}, "limit_exceeded", "observations", "10,000"),
    (with_flood(value=float("nan")), "not_finite", "observations.53.value", "Year 1900"),
    (with_flood(value=float("inf")), "not_finite", "observations.53.value", "Year 1900"),
    (with_flood(value=-1), "negative_value", "observations.53.value", "Year 1900"),
    (with_flood(value=1, flow=1), "unknown_field", "observations.53.flow", "Year 1900"),
    (with_flood(type="lower_bound"), "missing_field", "observations.53.lower", "Year 1900"),
    (with_flood(type="guess"), "invalid_value", "observations.53", "upper_bound"),
    (with_flood(value=1, year=1982), "repeated_year", "observations.53.year", "1982"),
    (with_flood(type="interval", lower=2, upper=1), "lower_above_upper", "observations.53.lower", "1900"),
    (with_periods(threshold(9, 1)), "invalid_period", "periods.0.end", "before"),
    (with_periods(threshold(1, 9), threshold(9, 20)), "overlapping_periods", "periods.1.start", "9 to 20"),
    (with_periods(threshold(1, 3, undated_exceedances=4)), "too_many_exceedances", "periods.0.undated_exceedances", "3 years"),
    (with_periods(threshold(-(10**6), 5)), "limit_exceeded", "periods.0.end", "1,000,000"),
    (with_periods(dict(type="largest", start=1, end=1960, values=[99])), "contradictory_record", "periods.0.values", "among"),
]  # fmt: skip


@pytest.mark.parametrize(("record", "code", "field", "words"), BAD_RECORDS)
def test_a_bad_record_is_refused_by_name_and_nothing_is_stored(client, record, code, field, words):
    stored = client.get("/v1/fits").json()["total"]
    answer = client.post(
        "/v1/fits",
        content=json.dumps({"record": record, "distribution": "tcev"}),
        headers={"Content-Type": "application/json"},
    )
    problem = answer.json()
    assert answer.headers["Content-Type"] == "application/problem+json"
    assert (answer.status_code, problem["code"], problem["field"]) == (422, code, f"record.{field}")
    assert words in problem["detail"]
    assert client.get("/v1/fits").json()["total"] == stored


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"distribution": "normal"}, "distribution", "'gumbel'"),
        ({"return_periods": [1]}, "return_periods.0", "greater than 1"),
        ({"return_periods": [1e8]}, "return_periods.0", "10,000,000"),
        ({"return_periods": [2] * 201}, "return_periods", "200"),
        ({"station_id": "nowhere"}, "station_id", "nowhere"),
        ({"station_id": None}, "record", "station_id"),
        ({"record": {"observations": FLOWS}}, "station_id", "not both"),
        ({"method": "given"}, "parameters", "needs parameters"),
    ],
)
def test_a_bad_option_is_refused_by_name(client, change, field, words):
    request = {"station_id": "jucar", "distribution": "gev"} | change
    problem = client.post("/v1/fits", json=request).json()
    assert (problem["status"], problem["field"]) == (422, field)
    assert words in problem["detail"]


@pytest.mark.parametrize(
    ("content", "media_type", "status", "code"),
    [
        (b"{", "application/json", 422, "invalid_json"),
        (b"", "application/json", 422, "missing_body"),
        (b"[]", "application/json", 422, "invalid_value"),
        (b'{"\\ud800": 1}', "application/json", 422, None),
        (b"[" * 100_000, "application/json", 400, "malformed_body"),
        (b"{}", "application/x-www-form-urlencoded", 415, "unsupported_media_type"),
        (b" " * 20_000_001, "application/json", 413, "body_too_large"),
    ],
    ids=range(7),
)
def test_a_body_that_is_no_request_gets_a_problem(client, content, media_type, status, code):
    problem = client.post("/v1/fits", content=content, headers={"Content-Type": media_type}).json()
    assert problem["status"] == status
    assert code in (None, problem["code"])


def test_a_region_of_stored_stations_is_stored_and_cached(client):
    sites = [{"station_id": "jucar"}, {"station_id": "turia"}]
    request = {"method": "frances", "sites": sites, "return_periods": [1e3]}
    first, again = (client.post("/v1/regional-fits", json=request) for _ in range(2))
    assert (first.status_code, again.status_code) == (201, 200)
    region = client.get(first.headers["Location"]).json()
    floods = {site["id"]: site["quantiles"][0]["value"] for site in region["sites"]}
    assert floods == pytest.approx({"jucar": 22711, "turia": 5591.3}, rel=0.002)


@pytest.mark.parametrize(
    ("site", "code"),
    [
        ({"station_id": "jucar", "id": "again"}, "repeated_site"),
        ({"station_id": "nowhere"}, "station_not_found"),
        ({"id": "brief", "record": {"observations": [1, 2, 3]}}, "too_little_data"),
    ],
)
def test_a_region_names_the_site_that_it_cannot_use(client, site, code):
    problem = client.post(
        "/v1/regional-fits", json={"method": "frances", "sites": [{"station_id": "jucar"}, site]}
    ).json()
    assert problem["code"] == code
    assert problem["field"].startswith("sites.1")
