"""Peaks, populations, extensions and volumes, from a file to their numbers."""

import csv
import datetime
import io

import pytest
from playwright.sync_api import expect

from riada.records import made_up
from tests.support.rivers import ROOT
from tests.web.steps import (
    add_row,
    answer,
    button,
    cells,
    design_flood,
    downloaded,
    drop,
    expect_fault,
    expect_plot,
    field,
    fit_gumbel,
    made_up_flows,
    records_csv,
    store,
)

DAILY, NEIGHBOURS = (
    (ROOT / "examples" / name).read_text("utf-8") for name in ("daily.csv", "neighbours.csv")
)
PEAKS = made_up.peaks_record()
GUMBEL_100 = {"distribution": "gumbel", "return_periods": [100], "interval": {"method": "profile"}}


def asked(client, route, **request):
    response = client.post(f"/v1/{route}", json=request)
    assert response.is_success, response.text
    return response.json()


def records_in(client, text, **options):
    stations = client.post("/v1/imports", content=text, params=options).json()["stations"]
    return [station["record"] for station in stations]


def estimate(cell):
    """Without its limits or a mark."""
    return float(cell.removeprefix("⚠ ").split()[0].replace(",", ""))


def rounded(flows):
    return pytest.approx(flows, abs=0.5)


def table_csv(page):
    return downloaded(page, button(page, "Table (CSV)").click)[1]


def rows_in(text):
    return list(csv.DictReader(io.StringIO(text)))


def peaks_csv():
    rows = [f"{own['date']},{own['value']},{own['population']}" for own in PEAKS["peaks"]["floods"]]
    return "\n".join(["date,flow (m3/s),cause", *rows])


def nrfa_peaks():
    rows = [
        f"{datetime.date.fromisoformat(own['date']):%d %b %Y},{own['value']:9.3f},    1.000"
        for own in PEAKS["peaks"]["floods"]
    ]
    heading = ["[STATION NUMBER]", "99902", "[END]", "[POT Details]"]
    details = ["Record Period,01 Oct 1994,30 Sep 2025", "Threshold,  100.000", "[End]"]
    return "\n".join([*heading, *details, "[POT Values]", *rows, "[END]"])


def test_a_series_gives_peaks_a_threshold_and_a_fit_with_history(page, client):
    drop(page, "daily.csv", DAILY)
    field(page, "Annual maxima").press("ArrowRight")
    expect(page.locator("#record-facts")).to_contain_text("Peaks a year")
    expect(field(page, "Peaks over a threshold")).to_be_focused()
    field(page, "Distribution").select_option("gumbel")
    field(page, "Choose the threshold").check()
    field(page, "Thresholds to try").fill("58, 63, 75")
    button(page, "Try thresholds").click()
    [record] = records_in(client, DAILY, peaks_per_year=3)
    tried = asked(client, "thresholds", record=record, thresholds=[58, 63, 75])
    suggested, floods = tried["suggested_threshold"], [row["flood"] for row in tried["thresholds"]]
    expect(page.get_by_role("rowheader", name="Suggested")).to_contain_text(f"{suggested:g}")
    assert estimate(cells(page, "Thresholds tried", "75")[5]) == rounded(floods[2]["value"])
    assert [float(row["flood_upper"]) for row in rows_in(table_csv(page))] == pytest.approx(
        [flood["upper"] for flood in floods]
    )
    expect_plot(page, "Stability")

    add_row(page, "period", First_year=1900, Last_year=1993, Threshold=300)
    add_row(page, "flood", Year=1940, Flow=420)
    button(page, "Fit at the suggested threshold").click()
    history = {
        "periods": [{"type": "threshold", "start": 1900, "end": 1993, "threshold": 300}],
        "observations": [{"year": 1940, "value": 420}],
    }
    fit = asked(client, "fits", record=record | history, peaks_threshold=suggested, **GUMBEL_100)
    [row] = fit["quantiles"]
    recurrence, flood, *_, gain = cells(page, "Design floods", "100")
    assert (recurrence, gain) == ("99.5", f"{row['gain_over_annual_maxima']:.0%}")
    assert estimate(flood) == rounded(row["value"])

    field(page, "Annual maxima").click()
    answer(page, "Read the file again?", "Cancel")
    expect(field(page, "Peaks over a threshold")).to_be_checked()
    expect(field(page, "Last year")).to_have_value("1993")


def test_editing_storing_and_reopening_keep_a_files_peaks(page, visit, home, client):
    drop(page, "99902.PT", nrfa_peaks())
    [record] = records_in(client, nrfa_peaks())
    first, second = record["peaks"]["floods"][:2]
    page.get_by_text("Check, edit or leave out peaks").click()
    field(page, f"Flow of {first['date']}").fill("90")
    expect(page.locator("#record-values .error")).to_contain_text("is below the threshold")
    field(page, f"Flow of {first['date']}").fill("190")
    field(page, f"Population of {second['date']}").fill("ice jam")
    page.reload()
    store(page)
    expect(page.locator("#record-standing")).to_contain_text("Its fits")
    first |= {"value": 190, "note": f"Changed from {first['value']:g}"}
    second |= {"population": "ice jam"}
    assert client.get("/v1/stations/99902").json()["record"] == record

    field(page, "Use only peaks over").fill("120")
    fit_gumbel(page)
    colleague = visit(home, page.url.removeprefix(home))
    button(colleague, "Work on this record").click()
    expect(field(colleague, "Use only peaks over")).to_have_value("120")
    expect(colleague.locator("#record-facts")).to_contain_text("ice jam 1")


def test_a_table_of_labelled_peaks_gives_each_populations_floods_on_a_phone(page, client):
    page.set_viewport_size({"width": 360, "height": 740})
    drop(page, "floods.csv", peaks_csv())
    expect(page.locator("#import-form .error:visible")).to_contain_text("“Threshold of the peaks”")
    field(page, "Peaks over a threshold").check()
    field(page, "Threshold of the peaks").fill("100")
    field(page, "Years that the table covers").fill("1995-2025")
    button(page, "Take these peaks").click()
    field(page, "Populations").select_option("yes")
    fit_gumbel(page)
    [record] = records_in(client, peaks_csv(), peaks_over=100, record_years="1995-2025")
    fit = asked(client, "fits", record=record, by_population=True, **GUMBEL_100)
    rows = [own["quantiles"][0] for own in (fit, *fit["populations"].values())]
    combined, governs, *alone = cells(page, "Floods by population", "100")
    assert [*map(estimate, [combined, *alone])] == rounded([row["value"] for row in rows])
    assert governs == f"rain ({rows[0]['population_shares']['rain']:.0%})"
    assert page.evaluate("() => document.documentElement.scrollWidth") <= 360


def test_typed_labels_stay_text_and_reach_the_fit(page, client):
    flows, labels = made_up_flows(5), ["<b>rain</b>"] * 6 + ["snow"] * 6
    drop(page, "a.csv", records_csv({"typed": flows}))
    page.get_by_text("Check, edit or leave out years").click()
    expect(field(page, "Populations")).to_be_hidden()
    for year, label in enumerate(labels, 1971):
        field(page, f"Population of {year}").fill(label)
    field(page, "Populations").select_option("yes")
    fit_gumbel(page)
    floods = [{"year": year, "value": flow} for year, flow in enumerate(flows, 1971)]
    for flood, label in zip(floods, labels, strict=False):
        flood["population"] = label
    fit = asked(client, "fits", record={"observations": floods}, by_population=True, **GUMBEL_100)
    assert design_flood(page, "100") == rounded(fit["quantiles"][0]["value"])
    expect(page.get_by_role("columnheader", name="<b>rain</b> alone (6 floods)")).to_be_visible()
    field(page, "Population of 1971").fill("")
    field(page, "Population of 1972").fill("")
    button(page, "Fit").click()
    expect_fault(field(page, "Populations"), "or fit all the floods together")


@pytest.mark.parametrize("case", ["peaks", "populations"])
def test_only_what_the_service_can_fit_is_offered(page, client, case):
    if case == "peaks":
        drop(page, "99902.PT", nrfa_peaks())
        request = {"record": PEAKS}
        expect(field(page, "Distribution")).to_be_visible()
        expect(field(page, "Record tests")).to_be_hidden()
    else:
        years = enumerate(made_up_flows(6), 1971)
        text = "\n".join(["year,flow,cause", *(f"{y},{x:g},{'ab'[y % 2]}" for y, x in years)])
        drop(page, "labelled.csv", text)
        field(page, "Populations").select_option("yes")
        request = {"record": records_in(client, text)[0], "by_population": True}
    request |= {"interval": {"method": "none"}}
    fitting = {
        name
        for name in (family["name"] for family in client.get("/v1/distributions").json()["items"])
        if client.post("/v1/fits", json=request | {"distribution": name}).is_success
    }
    options = field(page, "Distribution").get_by_role("option")
    expect(options).to_have_count(len(fitting) + 1)
    assert set(options.evaluate_all("all => all.map(({ value }) => value)")) == {
        *fitting,
        "average",
    }
    field(page, "Distribution").select_option("gev")
    expect(field(page, "Method").get_by_role("option")).to_have_text(
        ["Maximum likelihood", "Bayesian inference"]
    )


def test_a_record_is_extended_from_a_close_neighbour_only_and_its_added_years_stay_marked(
    page, client
):
    unrelated = "".join(f"far,{y},{x:g},\n" for y, x in enumerate(made_up_flows(7), 1994))
    drop(page, "neighbours.csv", NEIGHBOURS + unrelated)
    add_row(page, "period", First_year=1900, Last_year=1950, Threshold=400)
    field(page, "Distribution").select_option("gumbel")
    field(page, "Extend from a neighbour").check()
    field(page, "Neighbour").select_option("file/far")
    button(page, "Extend the record").click()
    expect_fault(field(page, "Neighbour"), "The correlation of the two gauges is")
    field(page, "Neighbour").select_option("file/long")
    button(page, "Extend the record").click()
    short, long = records_in(client, NEIGHBOURS)
    short["periods"] = [{"type": "threshold", "start": 1900, "end": 1950, "threshold": 400}]
    index = {"name": "Long River (long)", "record": long}
    extension = asked(client, "extensions", record=short, index=index)
    longer, added = extension["record"], extension["pairs"][0]
    shown = cells(page, "Added and shared years", f"{added['year']} Added")
    assert estimate(shown[0]) == pytest.approx(added["value"], rel=1e-3)
    assert records_in(client, table_csv(page)) == [longer]
    expect_plot(page, "Extension")
    address = page.url

    button(page, "Fit the longer record").click()
    [row] = asked(client, "fits", record=longer, **GUMBEL_100)["quantiles"]
    assert design_flood(page, "100") == rounded(row["value"])
    count = extension["years_added"]
    expect(page.locator("#result")).to_contain_text(f"18 gauged, {count} added from a neighbour")
    expect(page.locator("#record-facts")).to_contain_text(f"Added years{count}")
    field(page, "Last year").fill("1951")
    page.goto(address)
    button(page, "Check or store it").click()
    answer(page, "Open this record?", "Cancel")
    page.go_back()
    store(page)
    expect(page.locator("#record-standing")).to_contain_text("Its fits")
    stored = client.get("/v1/stations/short-extended").json()["record"]
    assert (stored["observations"], stored["periods"][0]["end"]) == (longer["observations"], 1951)


def test_volumes_stand_side_by_side_and_crossing_curves_are_marked(page, client):
    drop(page, "reservoir.csv", DAILY)
    add_row(page, "period", First_year=1900, Last_year=1950, Threshold=400)
    store(page)
    expect(page.locator("#record-standing")).to_contain_text("Its fits")
    field(page, "Flood volumes").check()
    field(page, "Durations (days)").fill("3, 7")
    field(page, "Distribution").select_option("gev")
    field(page, "Confidence limits").select_option("crlb")
    field(page, "Return periods (years)").fill("100, 10000")
    button(page, "Fit each duration").click()
    expect(page.locator("#durations-read")).to_contain_text("7 days: Read as table")
    durations = [
        {"days": days, "record": records_in(client, DAILY, duration_days=days)[0]}
        for days in (3, 7)
    ]
    curves = asked(
        client, "volumes", durations=durations, distribution="gev", return_periods=[100, 10_000]
    )["curves"]
    usual, rare = (cells(page, "Volumes (hm³", years) for years in ("100", "10,000"))
    assert [*map(estimate, usual)] == rounded([own["volumes"][0]["value"] for own in curves])
    assert ["⚠" in cell for cell in (*usual, *rare)] == [False, False, True, True]
    expect(page.locator("#result .warnings")).to_contain_text("7-day flood holds less water")
    expect(page.locator("#result .warnings")).to_contain_text("without your edits and the history")
    assert [float(row["volume"]) for row in rows_in(table_csv(page))] == pytest.approx(
        [row["value"] for own in curves for row in own["volumes"]]
    )
    expect_plot(page, "Curves by duration")
    page.reload()
    button(page, "Fit each duration").click()
    expect_fault(field(page, "Durations (days)"), "drop this station's series")
