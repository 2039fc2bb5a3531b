import csv
import io
import json

import pytest

from riada.records import made_up
from tests.analyses.test_years_and_cautions import FILE as CAUTIONED
from tests.formats.test_peaks import river
from tests.support.files import daily_csv, days
from tests.support.rivers import ROOT
from tests.support.spec import SPEC

JUCAR = (ROOT / "examples/jucar.csv").read_bytes()


def save(client, text, **options):
    return client.post("/v1/imports", content=text, params={"save": True, **options})


def table(answer):
    assert answer.headers["content-type"].startswith("text/csv")
    return list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"), newline="")))


def test_the_documented_example_imports(client):
    body = SPEC["paths"]["/v1/imports"]["post"]["requestBody"]
    text = body["content"]["text/plain"]["examples"]["example"]["value"]
    [station] = client.post("/v1/imports", content=text).json()["stations"]
    assert len(station["record"]["observations"]) == 4


@pytest.mark.parametrize(
    "kind", ["text/csv", "application/json", "application/x-www-form-urlencoded"]
)
def test_a_raw_body_and_a_form_give_the_same_record_and_store_nothing(client, kind):
    raw = client.post("/v1/imports", content=JUCAR, headers={"Content-Type": kind}).json()
    form = client.post("/v1/imports", files={"file": ("río unsaved.csv", JUCAR)}).json()
    expected = client.get("/v1/stations/jucar").json()["record"]
    assert raw["stations"][0]["record"] == form["stations"][0]["record"] == expected
    assert form["stations"][0]["id"] == "río unsaved"
    assert client.get("/v1/stations/río unsaved").status_code == 404


def test_a_doubt_names_its_option_which_a_query_or_a_form_may_set(client):
    text = "año;caudal\n1946;6.200"
    problem = client.post("/v1/imports", content=text).json()
    assert (problem["status"], problem["code"], problem["field"]) == (
        422,
        "ambiguous_number",
        "decimal",
    )
    for answer in (
        client.post("/v1/imports?decimal=comma", content=text),
        client.post("/v1/imports", files={"file": (None, text)}, data={"decimal": "comma"}),
    ):
        assert answer.json()["stations"][0]["record"]["observations"][0]["value"] == 6200


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        ({"content": b""}, "file"),
        ({"content": bytes(range(256))}, "file"),
        ({"content": JUCAR, "params": {"decimals": "comma"}}, "decimals"),
        ({"content": JUCAR, "params": {"latitude": 39}}, "file"),
        ({"files": {"file": JUCAR}, "data": {"water_year_start": "13"}}, "water_year_start"),
        ({"files": [("file", JUCAR), ("file", JUCAR)]}, "file"),
    ],
)
def test_a_bad_import_is_a_problem_that_names_its_field(client, arguments, field):
    problem = client.post("/v1/imports", **arguments).json()
    assert (problem["status"], problem["field"]) == (422, field)


def test_saving_is_all_or_nothing_and_overwrites_only_when_told(client):
    first, second = "site,year,flow\nimp-b,1946,1", "site,year,flow\nimp-a,1946,1\nimp-b,1946,2"
    assert save(client, first).status_code == save(client, first).status_code == 200
    refused = save(client, second)
    assert refused.status_code == 409
    assert "'imp-b'" in refused.json()["detail"]
    assert client.get("/v1/stations/imp-a").status_code == 404
    for station in save(client, second, replace=True).json()["stations"]:
        assert client.get(f"/v1/stations/{station['id']}").json() == station


@pytest.mark.parametrize("extension", ["csv", "geojson"])
def test_exported_stations_import_again_unchanged(client, extension):
    ids = ["jucar", "turia"]
    export = client.get(f"/v1/exports/stations.{extension}", params={"station_id": ids})
    again = client.post("/v1/imports", content=export.content).json()
    assert again["stations"] == [client.get(f"/v1/stations/{id}").json() for id in ids]
    assert again["warnings"] == []


def test_a_fits_table_has_the_columns_of_its_peaks_and_populations(client):
    request = {"record": made_up.peaks_record(), "distribution": "gumbel", "by_population": True}
    fit = client.post("/v1/fits", json=request | {"return_periods": [100]}).json()
    [row] = table(client.get(f"/v1/fits/{fit['id']}/quantiles.csv"))
    assert float(row["mean_recurrence"]) == pytest.approx(99.4992, abs=1e-4)
    assert float(row["value:rain"]) == fit["populations"]["rain"]["quantiles"][0]["value"]
    assert row["governing_population"] == fit["quantiles"][0]["governing_population"]


def test_a_table_of_measured_annual_maxima_has_no_column_of_peaks_or_populations(client):
    fit = client.post("/v1/fits", json={"station_id": "jucar", "distribution": "gumbel"}).json()
    first, *_ = table(client.get(f"/v1/fits/{fit['id']}/quantiles.csv"))
    assert list(first)[-5:] == ["warnings", "fit_id", "median", "crlb_lower", "crlb_upper"]


def test_exports_keep_text_as_text_and_hold_the_fits_numbers(client):
    record = client.get("/v1/stations/jucar").json()["record"] | {"units": "@m3"}
    station = {"id": "=imp", "name": "+Río", "longitude": -1, "latitude": 39, "record": record}
    save(client, json.dumps(station))
    request = {"station_id": "=imp", "distribution": "gumbel", "return_periods": [75, 100]}
    fit = client.post("/v1/fits", json=request).json()
    selected = {"station_id": "=imp"}
    for path in (f"/v1/fits/{fit['id']}/quantiles.csv", "/v1/exports/quantiles.csv"):
        rows = table(client.get(path, params=selected))
        assert [
            {k: float(row[k]) for k in ("return_period", "value", "upper")} for row in rows
        ] == [
            {k: quantile[k] for k in ("return_period", "value", "upper")}
            for quantile in fit["quantiles"]
        ]
        assert rows[0]["units"] == "'@m3"
    assert [rows[0][k] for k in ("station_id", "name", "longitude")] == ["'=imp", "'+Río", "-1.0"]
    assert table(client.get("/v1/exports/stations.csv", params=selected))[0]["station"] == "'=imp"
    [point] = client.get("/v1/exports/quantiles.geojson", params=selected).json()["features"]
    assert point["properties"]["q100"] == fit["quantiles"][1]["value"]


@pytest.mark.parametrize(
    "path", ["/v1/fits/no/quantiles.csv", "/v1/exports/stations.csv?station_id=no"]
)
def test_an_export_of_nothing_is_not_found(client, path):
    assert client.get(path).status_code == 404


def test_cautions_reach_the_fit_its_report_its_csv_and_the_layers(client):
    save(client, CAUTIONED, station_id="cautioned")

    def shown(**options):
        request = {"station_id": "cautioned", "distribution": "gumbel", **options}
        path = f"/v1/fits/{client.post('/v1/fits', json=request).json()['id']}"
        layer = client.get("/ogc/collections/flood-quantiles/items/cautioned")
        assert layer.json()["properties"]["stale"] is False
        assert client.get(f"{path}/plot.svg?kind=record").is_success
        return [client.get(f"{path}/{name}").text for name in ("report.html", "quantiles.csv")] + [
            layer.text
        ]

    assert all("regulated_flows" in text for text in shown())
    natural = shown(years={"end": 1962})
    assert not any("regulated_flows" in text.partition("Reproducing")[0] for text in natural)
    assert all("years_left_out" in text for text in natural)
    assert "the floods of 1963 to 1966" in natural[0]
    station = client.get("/ogc/collections/stations/items/cautioned").json()
    assert "regulated_flows" in station["properties"]["cautions"]


def test_a_station_that_was_stored_without_cautions_gains_them_with_no_conflict(client):
    [station] = client.post("/v1/imports?station_id=gains", content=CAUTIONED).json()["stations"]
    bare = station | {"record": station["record"] | {"cautions": []}}
    assert client.post("/v1/stations", json=bare).status_code == 201
    client.post("/v1/fits", json={"station_id": "gains", "distribution": "gumbel"})
    assert save(client, CAUTIONED, station_id="gains").is_success
    assert save(client, json.dumps(bare)).is_success
    assert client.get("/v1/stations/gains").json() == station
    shown = client.get("/ogc/collections/flood-quantiles/items/gains").json()["properties"]
    assert (shown["stale"], "regulated_flows" in shown["warnings"]) == (False, True)
    heading, _, *rows = client.get("/v1/exports/stations.csv?station_id=gains").text.splitlines()
    [cut] = client.post("/v1/imports", content="\n".join([heading, *rows])).json()["stations"]
    assert "regulated_flows" in [caution["code"] for caution in cut["record"]["cautions"]]


def test_a_stored_id_is_found_in_either_unicode_form(client):
    stored, typed = "Ene\u0301z", "Enéz"
    text = "year,flow\n" + "".join(f"{year},{year % 17 + 1}\n" for year in range(1950, 1970))
    save(client, text, station_id=stored)
    assert save(client, text, station_id=typed).is_success
    assert save(client, text.replace("1950,13", "1950,5"), station_id=typed).status_code == 409
    station = client.get(f"/v1/stations/{typed}").json()
    assert station["id"] == stored
    assert client.post("/v1/stations", json=station | {"id": typed}).status_code == 409
    assert client.put(f"/v1/stations/{typed}", json=station).status_code == 200
    fit = client.post("/v1/fits", json={"station_id": typed, "distribution": "gumbel"}).json()
    assert client.get(f"/v1/stations/{typed}/adopted-fit").json()["fit_id"] == fit["id"]
    assert client.delete(f"/v1/stations/{typed}").status_code == 204
    assert client.get(f"/v1/stations/{stored}").status_code == 404


def test_a_list_of_months_may_be_one_value_or_many(client):
    text = daily_csv({day: day.month for day in days("2000-10-01", "2001-09-30")})
    for answer in (
        client.post("/v1/imports?months=7,3", content=text),
        client.post("/v1/imports?months=7&months=3", content=text),
        client.post("/v1/imports", files={"file": ("a", text)}, data={"months": ["7", "3"]}),
    ):
        assert answer.json()["stations"][0]["record"]["observations"][0]["value"] == 7
    assert client.post("/v1/imports?months=13", content=text).json()["field"] == "months"


def test_labelled_peaks_are_stored_exported_and_read_back(client):
    options = {"station_id": "peaks", "peaks_over": "40", "seasons": "snow=4-6,rain=7-3"}
    sent = client.post("/v1/imports?save=true", files={"file": daily_csv(river())}, data=options)
    [station] = sent.json()["stations"]
    # The partial first and last years count, as no min_coverage was given.
    assert (station["record"]["peaks"]["years"], len(station["record"]["peaks"]["floods"])) == (
        6,
        18,
    )
    for kind in ("csv", "geojson"):
        exported = client.get(f"/v1/exports/stations.{kind}?station_id=peaks").content
        assert client.post("/v1/imports", content=exported).json()["stations"] == [station]
    shown = client.get("/ogc/collections/stations/items/peaks").json()["properties"]
    assert (shown["peaks"], shown["peak_years"], shown["populations"]) == (18, 6, "rain, snow")
    assert save(client, "year,flow\n1950,4", station_id="peaks").status_code == 409


@pytest.mark.parametrize(
    "query", ["peaks_over=1&peaks_per_year=2", "seasons=4-6", "peaks_over=nan"]
)
def test_options_for_peaks_that_make_no_sense_are_refused(client, query):
    assert client.post(f"/v1/imports?{query}", content=JUCAR).status_code == 422
