"""Edits, stored stations, and the addresses that outlast a tab."""

import json

import pytest
from playwright.sync_api import expect

from tests.web.steps import (
    add_row,
    answer,
    button,
    design_flood,
    downloaded,
    drop,
    edit,
    expect_fault,
    field,
    fit_each_station,
    fit_gumbel,
    gumbel_flood,
    link,
    made_up_flows,
    records_csv,
    station_popup,
    store,
    stored_flows,
)

FLOWS = made_up_flows(1)


def test_edited_and_left_out_years_reach_the_fit_and_outlast_a_reload(page):
    drop(page, "a.csv", records_csv({"edited": FLOWS}))
    edit(page, 1971, "1,500")
    field(page, "Use 1972").uncheck()
    expect(page.locator("#record-values .error")).to_contain_text("plain number")
    button(page, "Fit").click()
    expect(page.locator("#analysis-error")).to_contain_text("The flow of 1971")
    edit(page, 1971, "1500")
    field(page, "Return periods (years)").fill("100, 200")
    fit_gumbel(page)
    expected = pytest.approx(gumbel_flood([1500, *FLOWS[2:]]), abs=0.5)
    assert design_flood(page, "100") == expected
    expect(page.locator("#result")).to_contain_text("1972: Left out by the analyst")
    add_row(page, "period", First_year=1900, Threshold="not typed yet")
    page.reload()
    assert design_flood(page, "100") == expected
    expect(page.locator("#stale")).to_be_visible()
    expect(field(page, "Distribution")).to_have_value("gumbel")
    expect(field(page, "Return periods (years)")).to_have_value("100, 200")
    expect(page.get_by_role("textbox", name="Threshold")).to_have_value("not typed yet")
    expect(page.locator("#record-facts")).to_contain_text("1,500 in 1971")
    button(page, "Undo all edits").click()
    button(page, "Fit").click()
    assert design_flood(page, "100") == pytest.approx(gumbel_flood(FLOWS), abs=0.5)


def test_a_stored_station_is_fitted_by_its_id_and_replaced_only_when_confirmed(page, client):
    drop(page, "a.csv", records_csv({"kept": FLOWS}))
    page.get_by_text("Store this station").click()
    field(page, "Longitude (degrees east)").fill("10.250")
    store(page)
    expect_fault(field(page, "Latitude (degrees north)"), "both coordinates")
    field(page, "Longitude (degrees east)").fill("")
    field(page, "River and gauge").fill("Alder at Mill")
    store(page)
    page.wait_for_url("**/#/stations/kept")
    with page.expect_request("**/v1/fits") as sent:
        fit_gumbel(page)
    assert sent.value.post_data_json["station_id"] == "kept"
    edit(page, 1971, "900")
    with page.expect_request("**/v1/fits") as sent:
        button(page, "Fit").click()
    assert sent.value.post_data_json["name"] == "Alder at Mill (kept)"
    store(page)
    expect(page.get_by_role("dialog")).to_contain_text(f"1971 from {FLOWS[0]:g} to 900")
    answer(page, "Change what is stored?", "Cancel")
    assert stored_flows(client, "kept") == FLOWS
    store(page)
    answer(page, "Change what is stored?", "Store the changes")
    expect(page.locator("#record-standing .tag")).to_have_text("Stored")
    assert stored_flows(client, "kept") == [900, *FLOWS[1:]]


def test_results_have_addresses_for_going_back_and_for_a_colleague(page, visit, home):
    flows = made_up_flows(2)
    drop(page, "a.csv", records_csv({"Birch at Ford": flows}))
    fit_gumbel(page)
    fit = page.url
    field(page, "Record tests").check()
    button(page, "Test the record").click()
    title = page.locator("#result-title")
    expect(title).to_have_text("Tests of Birch at Ford")
    tests = page.url
    page.go_back()
    expect(title).to_have_text("Design floods of Birch at Ford")
    # The form no longer describes it.
    expect(page.locator("#analysis")).to_be_hidden()
    page.go_forward()
    expect(button(page, "Test the record")).to_be_visible()

    other = visit(home, tests.removeprefix(home))
    expect(other.locator("#result-title")).to_have_text("Tests of Birch at Ford")
    link(other, "Saved work").click()
    link(other, "Birch at Ford").click()
    assert design_flood(other, "100") == pytest.approx(gumbel_flood(flows), abs=0.5)
    assert other.url == fit
    assert "Birch at Ford" in downloaded(other, button(other, "Report (HTML)").click)[1]
    button(other, "Work on this record").click()
    expect(field(other, "Distribution")).to_have_value("gumbel")
    expect(other.locator("#record-facts")).to_contain_text(f"{max(flows):,.0f} in")
    for path, words in (("fits/0", "Nothing is stored"), ("file/x", "never stored")):
        other.goto(f"{home}#/{path}")
        expect(other.get_by_role("alert")).to_contain_text(words)


def test_a_fit_waits_for_its_own_check_and_a_later_edit_stays_in_hand(page):
    drop(page, "a.csv", records_csv({"checked": FLOWS}))
    held = []
    page.route("**/v1/records/checks", lambda route: held.append(route))
    field(page, "Distribution").select_option("gumbel")
    edit(page, 1971, "1500")
    field(page, "Use 1972").uncheck()
    button(page, "Fit").click()
    edit(page, 1971, "3000")
    expect(page.locator("#result")).to_be_hidden()
    while held:
        held.pop().continue_()
    page.unroute("**/v1/records/checks")
    assert design_flood(page, "100") == pytest.approx(gumbel_flood([1500, *FLOWS[2:]]), abs=0.5)
    expect(page.locator("#result")).to_contain_text("1972: Left out by the analyst")
    expect(page.locator("#stale")).to_be_visible()
    expect(field(page, "Flow of 1971")).to_have_value("3000")


def test_a_changed_flow_keeps_its_codes(page):
    floods = [{"year": year, "value": flow} for year, flow in enumerate(FLOWS, 1971)]
    floods[0]["codes"] = ["6"]
    drop(page, "a.json", json.dumps({"id": "coded", "record": {"observations": floods}}))
    edit(page, 1971, "1500")
    field(page, "Peaks coded regulated or urban").select_option("yes")
    fit_gumbel(page)
    assert design_flood(page, "100") == pytest.approx(gumbel_flood(FLOWS[1:]), abs=0.5)


def test_the_years_to_use_apply_to_every_station_of_a_region(page):
    drop(page, "a.csv", records_csv({f"r{seed}": made_up_flows(seed) for seed in range(3)}))
    field(page, "A region").check()
    button(page, "Pick all").click()
    field(page, "Regional method").select_option("index_flood")
    field(page, "Confidence limits").select_option("none")
    field(page, "First year to use").fill("1981")
    with page.expect_response("**/v1/regional-fits") as fitted:
        button(page, "Fit the region").click()
    assert [len(own["plotting_positions"]) for own in fitted.value.json()["sites"]] == [20] * 3


def test_doubts_about_edits_are_in_the_report_until_they_are_mended(page):
    drop(page, "a.csv", records_csv({"doubted": FLOWS}))
    add_row(page, "flood", Year=1850, Flow=1100)
    add_row(page, "period", First_year=1900, Last_year=1971, Threshold=1000)
    page.get_by_text("Check, edit or leave out years").click()
    field(page, "Use 1971").uncheck()
    expect(page.locator("#history-warnings li")).to_contain_text(["1850: ", "1971: "])
    store(page)
    page.wait_for_url("**/#/stations/doubted")
    fit_gumbel(page)
    expect(page.locator("#result")).not_to_contain_text("Someone has changed")
    _, report = downloaded(page, button(page, "Report (HTML)").click)
    assert all(words in report for words in ("add the period", "split the period"))

    page.get_by_role("textbox", name="First year", exact=True).fill("1800")
    page.get_by_role("textbox", name="Last year", exact=True).fill("1970")
    with page.expect_response("**/v1/fits") as mended:
        button(page, "Fit").click()
    assert [own["code"] for own in mended.value.json()["record"]["cautions"]] == ["flood_left_out"]


def test_a_colleague_sees_no_stored_name_on_a_files_station_of_the_same_id(
    page, client, visit, home
):
    drop(page, "a.csv", records_csv({"twin": FLOWS, "elm": FLOWS}))
    drop(page, "list.csv", "station,name,River,area_km2\nelm,Ford,Elm,100")
    fit_each_station(page)
    expect(page.locator("#result")).to_be_visible()
    station = {"id": "twin", "name": "Another river", "record": {"observations": FLOWS[:12]}}
    client.put("/v1/stations/twin", json=station).raise_for_status()
    other = visit(home, page.url.removeprefix(home))
    assert other.get_by_role("rowheader").first.inner_text() == "twin"
    expect(link(other, "twin")).to_have_count(0)
    assert "Elm at Ford" in downloaded(other, button(other, "Report (HTML)").click)[1]


def test_a_files_stored_stations_follow_the_store(page, client):
    drop(page, "a.csv", records_csv({"gone": FLOWS, "placed": FLOWS}))
    button(page, "Store all these stations").click()
    expect(page.locator("#import-status")).to_contain_text("All are stored")
    edit(page, 1971, "1500")
    client.delete("/v1/stations/gone").raise_for_status()
    placed = {"id": "placed", "longitude": 1, "latitude": 40, "record": {"observations": FLOWS}}
    client.put("/v1/stations/placed", json=placed).raise_for_status()
    page.reload()
    expect(page.locator("#starting")).to_be_hidden()
    expect(page.locator("#start-error")).to_be_hidden()
    link(page, "Map").click()
    expect(page.locator("#map-summary")).to_contain_text("on the map")
    expect(station_popup(page, "placed")).to_contain_text("It has no fit yet")


def test_working_on_a_fit_keeps_no_option_of_the_form(page, client, home):
    station = {"id": "reopened", "record": {"observations": FLOWS}}
    client.put("/v1/stations/reopened", json=station).raise_for_status()
    request = {"station_id": "reopened", "distribution": "lp3", "method": "ema"}
    fit = client.post("/v1/fits", json=request).json()
    page.goto(f"{home}#/stations/reopened")
    field(page, "Distribution").select_option("lp3")
    field(page, "Method").select_option("ema")
    field(page, "Low outliers").select_option("none")
    field(page, "Years to leave out").fill("1980")
    page.goto(f"{home}#/fits/{fit['id']}")
    button(page, "Work on this record").click()
    expect(field(page, "Low outliers")).to_have_value("mgbt")
    expect(field(page, "Years to leave out")).to_have_value("")


def test_many_stations_do_not_get_the_envelope_of_one_basin(page):
    button(page, "Júcar").click()
    field(page, "Distribution").select_option("ev4")
    field(page, "Upper limit").select_option("francou_rodier")
    field(page, "Many stations").check()
    expect(field(page, "Upper limit")).to_have_value("generic_equation")
    expect(field(page, "Basin area (km²)")).to_be_hidden()
