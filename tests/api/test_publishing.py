"""From a batch or a region to the map, and back. Each test has stations of its own."""

import csv
import io

import httpx
import numpy as np
import pyogrio
import pytest

from tests.support.jobs import ended, record, result, submit
from tests.support.server import serving

LAYER = "/ogc/collections/flood-quantiles/items"
WRITE, ANALYSE = "write-0123456789abcdef", "analyse-0123456789abcdef"
AS_ANALYST = {"X-API-Key": ANALYSE}
HUNDRED = {"return_periods": [100]}


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    keys = {"RIADA_WRITE_KEYS": WRITE, "RIADA_ANALYSIS_KEYS": ANALYSE}
    with (
        serving(tmp_path_factory.mktemp("publishing"), **keys) as url,
        httpx.Client(base_url=url, timeout=120, headers={"X-API-Key": WRITE}) as client,
    ):
        yield client


def stored(service, prefix, lengths, **fields):
    """Their sites."""
    for number, years in enumerate(lengths):
        station = {"record": record(number, "m3/s", years), "longitude": number, "latitude": 40}
        service.put(f"/v1/stations/{prefix}{number}", json=station | fields).raise_for_status()
    return [{"station_id": f"{prefix}{number}"} for number in range(len(lengths))]


def shown(service, station):
    answer = service.get(f"{LAYER}/{station}")
    return answer.json()["properties"] if answer.is_success else None


def batch(service, sites, **options):
    """Its id, and its entries."""
    url = submit(service, "batch", HUNDRED | {"distribution": "gumbel", "sites": sites} | options)
    return url.rpartition("/")[2], result(service, url)["results"]


def fit(service, station, distribution, **sent):
    request = {"station_id": station, "distribution": distribution}
    return service.post("/v1/fits", json=request, **sent).raise_for_status().json()


def test_a_published_batch_is_on_the_map_with_its_failures_and_trials_leave_it_alone(service):
    sites = stored(service, "a", [30, 12, 2])
    strangers = [{"id": "inline", "record": record(9)}, {"station_id": "nowhere"}]
    job, entries = batch(service, sites + strangers, publish=True)
    fit(service, "a0", "gev")
    fit(service, "a1", "gev")

    for entry, years in zip(entries[:2], (30, 12), strict=True):
        own, [row] = shown(service, entry["id"]), entry["fit"]["quantiles"]
        assert [own[f"q100{end}"] for end in ("", "_lower", "_upper")] == [row["value"], row["lower"], row["upper"]]  # fmt: skip
        assert (own["marked"], own["publication_id"], own["record_years"]) == (True, job, years)
        kept = service.get(f"/v1/fits/{own['fit_id']}").json()
        assert kept["record"] == service.get(f"/v1/stations/{entry['id']}").json()["record"]
    assert [shown(service, f"a{n}")["quality"] for n in range(3)] == ["good", "fair", "not_fitted"]
    failed = shown(service, "a2")
    assert (failed["q100"], failed["quality_reason"]) == (
        None,
        entries[2]["error"]["wordings"]["plain"],
    )
    assert service.get("/v1/stations/a2/adopted-fit").status_code == 404
    publication = service.get(f"/v1/publications/{job}").json()
    assert (publication["fitted"], publication["not_fitted"]) == (2, 1)
    assert [site["id"] for site in publication["left_out"]] == ["inline", "nowhere"]
    table = service.get("/v1/exports/quantiles.csv", params={"publication_id": job}).text
    rows = [(row["station_id"], row["quality"]) for row in csv.DictReader(io.StringIO(table))]
    assert rows == [("a0", "good"), ("a1", "fair"), ("a2", "not_fitted")]
    service.put("/v1/stations/a2", json={"record": record()})
    assert (failed["stale"], shown(service, "a2")["stale"]) == (False, True)


def test_withdrawing_in_any_order_uncovers_what_would_have_been_shown(service):
    sites = stored(service, "b", [30, 30, 30])
    latest, adopted = (fit(service, name, "gev")["id"] for name in ("b0", "b1"))
    service.put("/v1/stations/b1/adopted-fit", json={"fit_id": adopted}).raise_for_status()
    first, _ = batch(service, sites, publish=True)
    second, _ = batch(service, sites[1:], distribution="lognormal")

    def state():
        every = (shown(service, f"b{n}") for n in range(3))
        return [own and (own["publication_id"] or own["fit_id"]) for own in every]

    def send(method, job):
        return service.request(method, f"/v1/publications/{job}").raise_for_status().json()

    assert state() == [first, adopted, first]
    send("PUT", f"{second}?replace_adopted=true")
    assert state() == [first, second, second]
    withdrawn = send("DELETE", first)
    assert state() == [latest, second, second]
    send("DELETE", second)
    assert state() == [latest, adopted, None]
    assert send("DELETE", first) == withdrawn != withdrawn | {"withdrawn_at": None}
    assert send("PUT", first)["withdrawn_at"] is None
    assert state() == [first, adopted, first]
    assert service.get("/v1/fits?station_id=b2").json()["total"] == 2
    service.delete("/v1/stations/b2")
    stored(service, "b", [30, 30, 30])
    assert state() == [first, adopted, None]


def test_a_result_goes_only_to_stations_that_have_the_record_that_was_fitted(service):
    stored(service, "c", [30, 30, 30])
    sites = [{"id": "c0", "record": record(0, "m3/s", 30)}, {"id": "c1", "record": record(7)}]
    job, _ = batch(service, [*sites, {"id": "renamed", "station_id": "c2"}])
    assert shown(service, "c0") is None
    assert service.put(f"/v1/publications/{job}").json()["fitted"] == 2
    service.delete(f"/v1/publications/{job}")
    service.put("/v1/stations/c2", json={"record": record(8)})
    publication = service.put(f"/v1/publications/{job}").json()
    assert [own["fitted"] for own in publication["history"]] == [2, None, 1]
    left_out = publication["left_out"]
    assert [(own["id"], own["code"]) for own in left_out] == [("c1", "record_changed")]  # fmt: skip
    assert [bool(shown(service, f"c{n}")) for n in range(3)] == [True, False, False]


@pytest.mark.parametrize(
    ("options", "as_job"),
    [
        ({"method": "hierarchical", "distribution": "gev"}, True),
        ({"method": "index_flood", "estimator": "ml"}, False),
    ],
)
def test_a_published_region_gives_each_station_its_regional_floods(service, options, as_job):
    prefix = options["method"]
    sites = stored(service, prefix, [30, 25, 20, 2], name="Río <b>")
    request = HUNDRED | options | {"sites": sites}
    if as_job:
        region = result(service, submit(service, "regional_fit", request | {"publish": True}))
    else:
        region = service.post("/v1/regional-fits", json=request | {"publish": True}).json()
    assert service.post("/v1/regional-fits", json=request).json()["id"] == region["id"]
    assert len(region["sites"]) == 3
    for site in region["sites"]:
        own, [row] = shown(service, site["id"]), site["quantiles"]
        assert (own["q100"], own["q100_lower"], own["method"]) == (row["value"], row["lower"], prefix)  # fmt: skip
    kept = service.get(f"/v1/fits/{own['fit_id']}").json()
    assert (kept["region"]["id"], kept["quantiles"]) == (region["id"], site["quantiles"])
    assert "Río &lt;b&gt;" in service.get(f"/v1/fits/{own['fit_id']}/report.html").text
    assert shown(service, f"{prefix}3")["quality_reason"] == region["excluded_sites"][0]["message"]
    service.delete(f"/v1/publications/{region['id']}").raise_for_status()
    assert shown(service, site["id"]) is None


def test_what_would_put_no_flood_on_the_map_is_refused(service):
    request = {"distribution": "gumbel", "publish": True, "sites": [{"id": "x", "record": record()}]}  # fmt: skip
    problem = service.post("/v1/jobs", json={"kind": "batch", "request": request}).json()
    assert (problem["code"], problem["field"]) == ("nothing_to_publish", "request.publish")
    sites = stored(service, "d", [6])
    first, _ = batch(service, sites, publish=True)
    url = submit(service, "batch", {"distribution": "tcev", "publish": True, "sites": sites})
    assert ended(service, url)["error"]["code"] == "nothing_to_publish"
    assert shown(service, "d0")["publication_id"] == first
    assert service.put(url.replace("jobs", "publications")).status_code == 422
    assert service.put("/v1/publications/nonesuch").status_code == 404


def test_an_analysis_key_moves_nothing_on_the_map(service):
    sites = stored(service, "e", [30, 30])
    gumbel, gev = (fit(service, "e0", name)["id"] for name in ("gumbel", "gev"))
    assert fit(service, "e0", "gumbel", headers=AS_ANALYST)["id"] == gumbel
    trial = fit(service, "e1", "gumbel", headers=AS_ANALYST)["id"]
    asked = {"kind": "fit", "request": {"station_id": "e0", "distribution": "glo"}}
    job = service.post("/v1/jobs", json=asked, headers=AS_ANALYST).headers["Location"]
    result(service, job)
    assert service.post("/v1/imports", content="year,flow\n1950,1", headers=AS_ANALYST).is_success
    done, _ = batch(service, sites)

    publishing = {"sites": sites, "publish": True}
    for method, path, body in [
        ("POST", "/v1/jobs", {"kind": "batch", "request": publishing}),
        ("POST", "/v1/regional-fits", publishing),
        ("PUT", f"/v1/publications/{done}", None),
        ("DELETE", f"/v1/publications/{done}", None),
        ("POST", "/v1/imports?save=true", {"id": "e9", "record": record()}),
        ("POST", "/v1/stations", {"id": "e9", "record": record()}),
        ("PUT", "/v1/stations/e0", {"record": record()}),
        ("DELETE", "/v1/stations/e0", None),
        ("PUT", "/v1/stations/e0/adopted-fit", {"fit_id": gumbel}),
        ("DELETE", "/v1/stations/e0/adopted-fit", None),
        ("DELETE", f"/v1/fits/{gumbel}", None),
        ("DELETE", f"/v1/jobs/{done}", None),
    ]:
        answer = service.request(method, path, json=body, headers=AS_ANALYST)
        assert (answer.status_code, answer.json()["code"]) == (403, "analysis_only_key"), path
    assert (shown(service, "e0")["fit_id"], shown(service, "e1")) == (gev, None)
    assert fit(service, "e1", "gumbel")["id"] == shown(service, "e1")["fit_id"] == trial

    assert fit(service, "e0", "gumbel")["id"] == shown(service, "e0")["fit_id"] == gumbel
    service.delete(f"/v1/fits/{gumbel}").raise_for_status()
    fit(service, "e0", "gumbel", headers=AS_ANALYST)
    assert shown(service, "e0")["fit_id"] == gev


@pytest.fixture(scope="module")
def mapped(service):
    """The 100-year floods of f0 and f1. f2 has none."""
    sites = stored(service, "f", [30, 12], attributes={"river": "Glomma", "opened": 1901, "code": "007", "Name": "x"})  # fmt: skip
    service.put("/v1/stations/f2", json={"record": record(years=2), "attributes": {"river": "Otra"}})  # fmt: skip
    _, entries = batch(service, [*sites, {"station_id": "f2"}], publish=True)
    return [entry["fit"]["quantiles"][0]["value"] for entry in entries[:2]]


@pytest.mark.parametrize(
    ("query", "ids"),
    [
        ("river=Glomma", "f0 f1"),
        ("river=Glomma&river=Otra&quality=fair&quality=not_fitted", "f1 f2"),
        ("opened=1901&record_years=20/..", "f0"),
        ("code=007&warnings=short_record&stale=false", "f1"),
        ("code=7", ""),
        ("river=Otra&q100=../1e9", ""),
    ],
)
def test_any_column_filters_the_layer_on_every_page(service, mapped, query, ids):
    url, found = f"{LAYER}?limit=1&{query}", []
    while url:
        page = service.get(url).json()
        assert page["numberMatched"] == len(ids.split())
        found += [feature["id"] for feature in page["features"]]
        url = next((link["href"] for link in page["links"] if link["rel"] == "next"), None)
    assert found == ids.split()


@pytest.mark.parametrize("query", ["quality=best", "q100=much", "q100=9/1", "q100=nan", "stale=2"])
def test_a_filter_that_cannot_match_is_refused(service, query):
    problem = service.get(f"{LAYER}?{query}").json()
    assert (problem["status"], problem["field"]) == (400, query.partition("=")[0])


def test_gdal_reads_the_geopackage_with_its_types_and_nulls(service, mapped, tmp_path):
    path = tmp_path / "floods.gpkg"
    path.write_bytes(service.get("/v1/exports/floods.gpkg?river=Glomma&river=Otra").content)
    assert pyogrio.list_layers(path).tolist() == [["flood_quantiles", "Point"], ["stations", "Point"]]  # fmt: skip
    meta, _, points, columns = pyogrio.raw.read(path, layer="flood_quantiles")
    table, types = (dict(zip(meta["fields"], own, strict=True)) for own in (columns, meta["dtypes"]))  # fmt: skip
    np.testing.assert_array_equal(table["q100"], [*mapped, np.nan])
    assert [types[name] for name in ("q2", "opened", "code", "stale")] == ["float64", "int64", "object", "bool"]  # fmt: skip
    assert list(table["attribute_Name"]) == ["x", "x", None]
    assert meta["crs"] == "EPSG:4326"
    assert [own and np.frombuffer(own[5:]).tolist() for own in points] == [[0, 40], [1, 40], None]
    assert service.get("/v1/exports/floods.gpkg?rivr=Otra").json()["field"] == "rivr"
    assert service.get("/v1/exports/quantiles.csv?_=1").is_success


def test_a_list_alone_joins_the_stored_stations_and_outlasts_new_records(service):
    def send(text, **options):
        return service.post("/v1/imports", content=text, params={"save": True} | options)

    def station():
        return service.get("/v1/stations/007").json()

    records, listing = "station,year,flow\n007,1950,5\n", "station,name,lon,lat,river\n7,Bond,1,2,Thames\n"  # fmt: skip
    assert send(listing).json()["code"] == "station_not_found"
    send(records)
    assert send(listing, save=False).json()["stations"][0]["name"] == "Bond"
    assert station()["name"] is None
    assert [own["code"] for own in send(listing).json()["warnings"]] == ["kept_as_attributes", "leading_zeros_lost"]  # fmt: skip
    joined = station()
    assert (joined["longitude"], joined["attributes"]) == (1, {"river": "Thames"})
    assert (send(records).status_code, station()) == (200, joined)
    assert send(listing.replace("Bond", "Moved")).status_code == 409
    send(records + "007,1951,6\n", replace=True)
    assert station() | {"record": joined["record"]} == joined != station()
    renamed = service.post("/v1/imports?save=true&replace=true", files={"station_list": ("list.csv", "nr,name\n007,Moved")})  # fmt: skip
    assert (renamed.status_code, station()["name"], station()["latitude"]) == (200, "Moved", 2)
