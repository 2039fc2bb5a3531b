"""Publishing, the map and picking from it, on a service of their own with tiles."""

import base64

import pytest
from playwright.sync_api import expect
from pyproj import Transformer

from tests.support.server import server
from tests.web.steps import (
    answer,
    button,
    cells,
    design_flood,
    drop,
    expect_fault,
    field,
    fit_each_station,
    fit_gumbel,
    gumbel_flood,
    legend,
    link,
    made_up_flows,
    publish,
    records_csv,
    review,
    station_popup,
)

TAG = "<img src=x onerror=alert(1)>"
CREDIT = "<b>Tiles</b> & co"
TILES = "https://{s}.tiles.example.org/{z}/{x}/{y}.png"
ONE_PIXEL = base64.b64decode("R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==")

# Floods in proportion to the area, at stations that run from west to east.
AREAS = {"a": 100, "b": 200, "c": 400, "d": 800, "e": 1600}
FLOWS = {name: made_up_flows(area, area / 100) for name, area in AREAS.items()}
RECORDS = records_csv(FLOWS | {"short": [5, 6], "nowhere": made_up_flows(0)})
PLACES = {name: (10 + index, 60) for index, name in enumerate([*AREAS, "short"])}


def station_list(heading="longitude,latitude", place=lambda x, y: (x, y)):
    rows = [
        f"{name},{TAG if name == 'a' else name.upper()},{AREAS.get(name, '')},{x},{y}"
        for name, (x, y) in ((name, place(*degrees)) for name, degrees in PLACES.items())
    ]
    return "\n".join([f"station,name,area_km2,{heading}", *rows])


@pytest.fixture(scope="module")
def service(browser, tmp_path_factory):
    settings = {"RIADA_TILE_URL": TILES, "RIADA_TILE_ATTRIBUTION": CREDIT}
    with server(tmp_path_factory.mktemp("map"), **settings) as process:
        yield process


@pytest.fixture
def page(visit, service):
    page = visit(f"{service.url}/")
    page.route("https://*.tiles.example.org/**", lambda route: route.fulfill(body=ONE_PIXEL))
    yield page
    for station in service.client.get("/v1/stations").json()["items"]:
        service.client.delete(f"/v1/stations/{station['id']}")


def read_both(page):
    drop(page, "records.csv", RECORDS)
    expect(page.locator("#import-status")).to_contain_text("None has coordinates")
    drop(page, "list.csv", station_list())
    expect(page.locator("#import-status")).to_contain_text("6 have coordinates")


def test_a_batch_is_reviewed_published_and_withdrawn(page, service):
    service.client.post("/v1/imports?save=true", content=records_csv({"other": made_up_flows(9)}))
    page.reload()
    read_both(page)
    fit_each_station(page)
    expect(page.locator("#result-title")).to_have_text("Design floods of 7 stations")
    names = page.get_by_role("table", name="Design floods by station").get_by_role("rowheader")
    for _ in ("ascending", "descending"):
        button(page, "100 yr").click()
    expect(names.first).to_have_text("E (e)")
    expect(names.last).to_have_text("SHORT (short)")
    field(page, "Filter: Design floods by station").fill("(c)")
    expect(names).to_have_text(["C (c)"])
    link(page, "C (c)").click()
    expect(page.locator("#record-name")).to_have_text("C (c)")
    page.go_back()

    review(page)
    expect(page.locator("#saved-item")).to_contain_text("Not published")
    service.client.post("/v1/imports?save=true", content=records_csv({"e": [5000]}, 2001))
    button(page, "Publish").click()
    expect(page.get_by_role("alert")).to_contain_text("Look at the changes again")
    assert "another record" in cells(page, "Changes to the floods", "E (e)")[-1]
    publish(page)
    expect(page.get_by_role("table", name="History")).to_contain_text("5 stations, with 1 not")
    link(page, "See the map").click()
    expect(page.locator("#map-summary")).to_have_text(
        "6 stations on the map. 2 have no coordinates."
    )
    assert legend(page)["Could not be fitted"] == legend(page)["No fit yet"] == 1
    popup = station_popup(page, "a")
    expect(popup).to_contain_text(f"100-year flood: {gumbel_flood(FLOWS['a']):,.4g} m³/s")
    expect(popup.get_by_role("heading")).to_have_text(f"{TAG} (a)")
    expect(page.locator(".leaflet-control-attribution")).to_have_text(CREDIT)
    expect(page.locator("main :is(b, [onerror])")).to_have_count(0)
    page.wait_for_function("() => document.querySelector('.leaflet-tile-loaded')?.naturalWidth")

    link(page, "Saved work").click()
    link(page, "Publications").click()
    page.get_by_role("table", name="Publications").get_by_role("link").first.click()
    button(page, "Withdraw").click()
    answer(page, "Withdraw these floods?", "Withdraw them")
    expect(page.locator("#saved-item")).to_contain_text("Withdrawn on")
    layer = service.client.get("/ogc/collections/flood-quantiles/items").json()
    assert layer["features"] == []


def test_stations_picked_on_the_map_make_a_hierarchical_region_that_is_published(page):
    read_both(page)
    link(page, "Map").click()
    expect(page.locator("#map-summary")).to_contain_text("6 stations on the map")
    button(page, "Pick a region").click()
    area = page.locator("#map").bounding_box()
    x, y = area["x"] + area["width"] / 2, area["y"] + area["height"] / 2
    page.mouse.move(area["x"] + 5, y - 40)
    page.mouse.down()
    page.mouse.move(x, y + 40, steps=3)
    page.mouse.up()
    expect(page.locator("#map-picked")).to_have_text("3 picked")
    # Finding a station picks it and centres it, so that the click finds it too.
    station_popup(page, "e")
    expect(page.locator("#map-picked")).to_have_text("4 picked")
    page.locator("#map").click()
    expect(page.locator("#map-picked")).to_have_text("3 picked")
    station_popup(page, "d")
    button(page, "Analyse these stations").click()
    field(page, "Family").select_option("gev")
    page.get_by_text("Ungauged places", exact=True).click()
    button(page, "Add a place").click()
    place = page.get_by_role("group", name="Ungauged place").get_by_role("textbox")
    place.first.fill("Weir")
    place.last.fill("3,5")
    button(page, "Fit the region").click()
    expect_fault(place.last, "as a plain number")
    place.last.fill("300")
    button(page, "Fit the region").click()
    at_b, at_weir, at_c = (design_flood(page, "100", name) for name in ("B (b)", "Weir", "C (c)"))
    assert at_b < at_weir < at_c
    review(page)
    publish(page)
    link(page, "See the map").click()
    # While hidden, it still has the text of the first visit.
    expect(page.locator("#map-summary")).to_be_visible()
    expect(page.locator("#map-summary")).to_contain_text("6 stations on the map")
    expect(station_popup(page, "b")).to_contain_text("credible limits")
    link(page, "Its fit").click()
    expect(link(page, "a region of 4 stations")).to_be_visible()
    assert design_flood(page, "100") == at_b


def test_a_projected_list_dropped_first_places_a_station_whose_fit_is_then_mapped(page, service):
    to_metres = Transformer.from_crs(4326, 25833, always_xy=True).transform
    drop(page, "list.csv", station_list("easting,northing", to_metres))
    expect_fault(field(page, "EPSG code of the coordinates"), "Set “EPSG code of the coordinates”")
    field(page, "EPSG code of the coordinates").fill("25833")
    button(page, "Read it again").click()
    expect(page.locator("#import-status")).to_contain_text("Now drop the file of their records")
    drop(page, "records.csv", RECORDS)
    expect(page.locator("#import-status")).to_contain_text("6 have coordinates")
    field(page, "Station").select_option(label="B (b)")
    fit_gumbel(page)
    button(page, "Store the station and map this fit").click()
    expect(page.locator(".popup")).to_contain_text(f"{gumbel_flood(FLOWS['b']):,.0f} m³/s")
    [feature] = service.client.get("/ogc/collections/flood-quantiles/items").json()["features"]
    assert feature["properties"]["marked"]
    assert feature["geometry"]["coordinates"] == pytest.approx(PLACES["b"])


def test_floods_in_two_units_share_one_scale_and_those_in_a_third_stay_out_of_it(page):
    rows = [(flow, "l/s", flow / 1000) for flow in (1, 10, 100)]
    rows += [(0.3532, "ft3/s", 0.010002), (10, "mm", None)]
    labels = page.evaluate(
        """async (rows) => {
            const { byFlood } = await import("./static/page/map-colours.js");
            const points = rows.map(([q100, units, q100_m3s]) => ({ row: { q100, units, q100_m3s } }));
            const { classOf } = byFlood(points, 100, { perArea: false });
            return points.map((point) => classOf(point).label);
        }""",
        rows,
    )
    assert labels == ["Under 10", "10 to 100", "100 or more", "10 to 100", "In another unit"]


def test_a_late_answer_for_an_earlier_date_does_not_stop_the_map(page):
    expect(button(page, "Júcar")).to_be_visible()
    page.evaluate(
        """async () => {
            const { go } = await import("./static/page/router.js");
            const fetchNow = window.fetch, { promise: asked, resolve } = Promise.withResolvers();
            let earlier;
            // The earlier visit gets its stations only while the later one waits for its places.
            window.fetch = async (url, options) => {
                if (!earlier && `${url}`.includes("v1/stations")) await asked;
                if (`${url}`.includes("place-floods") && `${url}`.includes("as_of")) {
                    resolve();
                    await earlier;
                }
                return fetchNow(url, options);
            };
            earlier = go("#/map");
            await go("#/map-as-of/2020-01-01");
        }"""
    )
    assert page.locator("#map-summary").text_content() == "No flood was on the map then."


def test_the_policy_admits_images_from_the_tiles_origin_alone(service):
    rules = service.client.get("/").headers["Content-Security-Policy"].split("; ")
    assert [rule for rule in rules if "example.org" in rule] == [
        "img-src 'self' blob: data: https://*.tiles.example.org"
    ]
