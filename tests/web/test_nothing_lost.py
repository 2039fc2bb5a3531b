"""Files, edits and publishing never cost the store a year, a fact or a colleague's work."""

import json

import pytest
from playwright.sync_api import expect

from tests.web.steps import (
    add_row,
    answer,
    button,
    cells,
    design_flood,
    drop,
    edit,
    expect_stored,
    field,
    fit_each_station,
    fit_gumbel,
    gumbel_flood,
    link,
    made_up_flows,
    open_years,
    publish,
    records_csv,
    review,
    store,
    stored_flows,
)

FLOWS = made_up_flows(3)
FACTS = {"name": "Alder at Mill", "longitude": 1.5, "latitude": 41.0, "area_km2": 100.0}
FACTS |= {"descriptors": {"rain_mm": 900.0}, "attributes": {"river": "Alder"}}
PERIOD = {"type": "threshold", "start": 1900, "end": 1950, "threshold": 2000}
AGAINST = "The file against the stored stations"
CHANGE = "Also change stored values to the file's"
ALONE = "Use the file's record alone, and drop the stored years and history that it lacks"


def put(client, station_id, flows=FLOWS, periods=(), **facts):
    dated = enumerate(flows, start=1971)
    floods = [{"type": "exact", "year": year, "value": flow} for year, flow in dated]
    record = {"units": "m3/s", "observations": floods, "periods": list(periods)}
    station = FACTS | facts | {"record": record}
    client.put(f"/v1/stations/{station_id}", json=station).raise_for_status()


def stored(client, station_id):
    return client.get(f"/v1/stations/{station_id}").json()


def store_all(page):
    button(page, "Store all these stations").click()


def test_a_file_of_the_new_year_adds_it_and_keeps_all_else(page, client):
    put(client, "grown", periods=[PERIOD])
    drop(page, "2001.csv", records_csv({"grown": [777]}, 2001))
    assert cells(page, AGAINST, "Alder at Mill (grown)") == ["Adds 2001."]
    expect(page.locator("#record-facts")).to_contain_text("1971 to 2001")
    assert stored_flows(client, "grown") == FLOWS
    store(page)
    answer(page, "Change what is stored?", "Store the changes")
    expect_stored(page)
    station = stored(client, "grown")
    assert stored_flows(client, "grown") == [*FLOWS, 777]
    assert FACTS.items() <= station.items()
    assert PERIOD.items() <= station["record"]["periods"][0].items()


def test_a_nameless_file_stored_under_a_stations_id_is_added_to_it(page, client):
    put(client, "named")
    drop(page, "latest.csv", "year,flow (m3/s)\n2001,777")
    page.get_by_text("Store this station").click()
    field(page, "Its id").fill("named")
    store(page)
    answer(page, "Change what is stored?", "Store the changes")
    expect(page.locator("#record-name")).to_have_text("Alder at Mill (named)")
    assert stored_flows(client, "named") == [*FLOWS, 777]


@pytest.mark.parametrize(
    ("choice", "question", "expected"),
    [
        (None, None, [*FLOWS, 777]),
        (CHANGE, ("Change what is stored?", "Store the changes"), [*FLOWS[:-1], 666, 777]),
        (ALONE, ("Drop stored years?", "Drop 29 years and store"), [666, 777]),
    ],
    ids=["add", "change", "drop"],
)
def test_values_change_and_years_go_only_by_their_own_choices(
    page, client, choice, question, expected
):
    old, new = (f"{age}-{expected[-2]:g}-{len(expected)}" for age in ("old", "new"))
    put(client, old)
    drop(page, "a.csv", records_csv({old: [666, 777], new: [1, 2]}, 2000))
    expect(page.get_by_role("table", name=AGAINST)).to_contain_text(
        f"2000 from {FLOWS[-1]:g} to 666"
    )
    if choice:
        field(page, choice).check()
        expect(page.locator("#merging-summary")).to_contain_text("change 2000 at 1 station")
        store_all(page)
        answer(page, question[0], "Cancel")
        assert stored_flows(client, old) == FLOWS
    store_all(page)
    if question:
        answer(page, *question)
    expect(page.locator("#import-status")).to_contain_text("All are stored")
    assert (stored_flows(client, old), stored_flows(client, new)) == (expected, [1, 2])
    assert FACTS.items() <= stored(client, old).items()


def test_a_known_unit_is_converted_to_the_stored_one(page, client):
    put(client, "litres")
    drop(
        page, "a.csv", records_csv({"litres": [777_000], "brook": [5]}, 2001).replace("m3/s", "l/s")
    )
    [told] = cells(page, AGAINST, "Alder at Mill (litres)")
    assert "converted from l/s to m3/s" in told
    store_all(page)
    expect_stored(page)
    assert stored_flows(client, "litres") == [*FLOWS, 777]


def test_an_unknown_unit_is_refused_with_the_way_out_and_the_others_are_stored(page, client):
    put(client, "metric")
    text = "station,year,flow,units\nmetric,2001,777,m3/h\nimperial,2001,777,cfs"
    drop(page, "a.csv", text)
    [why] = cells(page, AGAINST, "Alder at Mill (metric)")
    assert all(words in why for words in ("m3/s", "Use the file's record alone"))
    store(page)
    expect(page.locator("#store-error")).to_contain_text("m3/s")
    store_all(page)
    field(page, "Station").select_option("file/imperial")
    expect_stored(page)
    assert stored_flows(client, "metric") == FLOWS


def test_flows_of_another_kind_are_merged_only_if_they_are_said_to_be_alike(page, client):
    put(client, "peaks")
    flood = {"type": "exact", "year": 2001, "value": 777}
    means = {"code": "daily_mean_flows", "message": "These are daily means."}
    station = {"id": "peaks", "record": {"observations": [flood], "cautions": [means]}}
    drop(page, "a.json", json.dumps(station))
    assert "are of the same kind”" in cells(page, AGAINST, "Alder at Mill (peaks)")[0]
    field(page, "The file's flows and the stored ones are of the same kind").check()
    expect(page.locator("#merging-summary")).to_contain_text("add 2001")
    button(page, "Store the changes to this station").click()
    expect(link(page, "refresh their publication")).to_be_visible()
    assert stored_flows(client, "peaks") == [*FLOWS, 777]


@pytest.mark.parametrize("source", ["file", "store", "question"])
def test_a_colleagues_newer_edit_is_named_and_both_edits_are_kept(page, client, home, source):
    def colleague_edits():
        put(client, name, [FLOWS[0], 1234, *FLOWS[2:]], [PERIOD], name="Alder at Weir")

    put(client, name := f"shared-{source}")
    if source == "file":
        drop(page, "a.csv", records_csv({name: [*FLOWS, 777]}))
    else:
        page.goto(f"{home}#/stations/{name}")
    edit(page, 1971, "900")
    add_row(page, "period", First_year=1800, Last_year=1850, Threshold=3000)
    page.get_by_text("Store this station").click()
    field(page, "Area (km²)").fill("120")
    if source != "question":
        colleague_edits()
    store(page)
    if source == "question":
        expect(page.get_by_role("dialog")).to_be_visible()
        colleague_edits()
        answer(page, "Change what is stored?", "Store the changes")
    told = page.get_by_role("dialog", name="Someone has changed this station")
    expect(told.get_by_role("listitem")).to_contain_text(["1972"])
    expect(told.get_by_role("listitem")).to_have_count(1)
    assert stored_flows(client, name)[:2] == [FLOWS[0], 1234]
    button(told, "Close").click()
    store(page)
    answer(page, "Change what is stored?", "Store the changes")
    expect_stored(page)
    station = stored(client, name)
    assert stored_flows(client, name) == [900, 1234, *FLOWS[2:], *[777] * (source == "file")]
    assert sorted(period["start"] for period in station["record"]["periods"]) == [1800, 1900]
    assert (station["name"], station["area_km2"]) == ("Alder at Weir", 120)


def test_an_unticked_year_stays_on_record_and_can_be_ticked_again(page, client, visit, home):
    drop(page, "a.csv", records_csv({"ticked": FLOWS}))
    open_years(page)
    field(page, "Use 1972").uncheck()
    store(page)
    expect_stored(page)
    [left_out] = stored(client, "ticked")["record"]["left_out"]
    assert (left_out["year"], left_out["value"]) == (1972, FLOWS[1])

    later = visit(home)
    drop(later, "a.csv", records_csv({"ticked": [*FLOWS, 777]}))
    open_years(later)
    expect(field(later, "Use 1972")).not_to_be_checked()
    expect(later.get_by_text("1972: Left out by the analyst")).to_have_count(1)

    later = visit(home, "#/stations/ticked")
    open_years(later)
    expect(field(later, "Use 1972")).not_to_be_checked()
    expect_stored(later)
    field(later, "Use 1972").check()
    store(later)
    answer(later, "Change what is stored?", "Store the changes")
    expect_stored(later)
    assert stored_flows(client, "ticked") == FLOWS
    record = stored(client, "ticked")["record"]
    assert (record["left_out"], record["cautions"]) == ([], [])


def test_publishing_stores_what_was_fitted_and_a_later_edit_stays_in_hand(page, client):
    drop(page, "a.csv", records_csv({"early": FLOWS, "plain": FLOWS}))
    edit(page, 1971, "900")
    fit_each_station(page)
    expect(button(page, "Review and publish")).to_be_visible()
    edit(page, 1972, "5000")
    field(page, "Station").select_option("file/plain")
    expect(page.locator("#record-name")).to_have_text("plain")
    edit(page, 1973, "6000")
    review(page)
    publish(page)
    expect(page.locator("#saved-item")).to_contain_text("In force at 2 stations")
    assert stored_flows(client, "early") == [900, *FLOWS[1:]]
    assert stored_flows(client, "plain") == FLOWS
    link(page, "Analysis").click()
    for name, year, typed in (("early", 1972, "5000"), ("plain", 1973, "6000")):
        field(page, "Station").select_option(f"file/{name}")
        expect(field(page, f"Flow of {year}")).to_have_value(typed)
        expect(page.locator("#record-standing .tag")).to_have_text("Your edits are not stored")


def test_analyses_of_a_dropped_file_have_the_stored_place_and_descriptors(page, client):
    for name in ("known-1", "known-2"):
        put(client, name)
    drop(page, "a.csv", records_csv({"known-1": [777], "known-2": [888]}, 2001))
    button(page, "Fit").click()
    # Francou and Rodier's envelope, with K = 6, at 100 km².
    expect(page.locator("#result .facts").first).to_contain_text("7,943, from the world's envelope")
    fit_gumbel(page)
    expect(page.locator("#result .facts").first).to_contain_text("Gumbel")
    assert design_flood(page, "100") == pytest.approx(gumbel_flood([*FLOWS, 777]), abs=0.5)
    with page.expect_request("**/v1/jobs") as batch:
        fit_each_station(page)
    field(page, "A region").check()
    field(page, "Regional method").select_option("index_flood")
    with page.expect_request("**/v1/regional-fits") as region:
        button(page, "Fit the region").click()
    expected = {"area_km2": 100, "longitude": 1.5, "latitude": 41, "rain_mm": 900}
    for request in (batch.value.post_data_json["request"], region.value.post_data_json):
        assert [site["descriptors"] for site in request["sites"]] == [expected] * 2


def test_a_version_is_restored_also_after_the_station_was_deleted(page, client, home):
    put(client, "mended")
    put(client, "mended", [900, *FLOWS[1:]])
    page.goto(f"{home}#/stations/mended")
    link(page, "Its versions").click()
    assert f"1971 from {FLOWS[0]:g} to 900" in cells(page, "Versions, newest first", "2")[2]
    button(page, "Restore").click()
    answer(page, "Restore version 1?", "Restore it")
    assert "Current" in cells(page, "Versions, newest first", "3")[3]
    assert stored_flows(client, "mended") == FLOWS

    client.delete("/v1/stations/mended").raise_for_status()
    link(page, "Stations").click()
    link(page.get_by_role("table", name="Deleted stations"), "Alder at Mill (mended)").click()
    button(page, "Restore").nth(1).click()
    answer(page, "Restore version 2?", "Restore it")
    link(page, "Open the station").click()
    open_years(page)
    expect(field(page, "Flow of 1971")).to_have_value("900")
