"""What was understood of a file, the questions over its preview, and saved mappings."""

import io
import json

import pytest
from openpyxl import Workbook
from playwright.sync_api import expect

from tests.formats.test_series import river
from tests.support.files import daily_csv
from tests.web.steps import button, downloaded, drop, expect_fault, field

RIVALS = "Year,AMQ,S_x^2\n2001,1240,120640.5\n2002,1042,22300.5\n2003,1059,27666.5"
TWO_YEARS = "year,built,flow (m3/s)\n2001,1951,10\n2002,1952,30\n2003,1953,20"


def choose(page, **files):
    expect(button(page, "Júcar")).to_be_visible()
    page.locator("#file").set_input_files([as_file(*own) for own in files.items()])


def as_file(name, content):
    content = content if isinstance(content, bytes) else content.encode()
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def workbook(**sheets):
    book, content = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, (heading, *flows) in sheets.items():
        sheet = book.create_sheet(name)
        for row in [("year", heading), *enumerate(flows, start=2001)]:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def meaning(page, column):
    return field(page, f"Meaning of {column}")


def show_table(page):
    page.get_by_text("How the file is read", exact=True).click()
    button(page, "Show the table and choose its columns").click()


def expect_understood(page, words):
    expect(page.locator("#understood")).to_contain_text(words)


def read_again(page, words):
    button(page, "Read it again").click()
    expect_understood(page, words)


def save_mapping(page):
    return downloaded(page, button(page, "Save this mapping").click)


def use_mapping(page, text):
    with page.expect_file_chooser() as choosing:
        button(page, "Use a saved mapping").click()
    choosing.value.set_files(as_file("saved.json", text))
    expect(page.locator("#mapping-status")).to_contain_text("will be read with saved.json")


def test_the_services_line_outlasts_a_list_of_stations_and_a_reload(page, client):
    records = "station,year,flow (m3/s)\na,2001,10\na,2002,30\nb,2001,20\nb,2002,25"
    answer = client.post("/v1/imports", content=records).json()
    drop(page, "records.csv", records)
    drop(page, "list.csv", "station,longitude,latitude\na,10,60\nb,11,61")
    page.reload()
    expect(page.locator("#import-status")).to_contain_text("2 have coordinates")
    expect_understood(page, answer["understood"])
    name, text = save_mapping(page)
    assert (name, json.loads(text)) == ("records-mapping.json", answer["mapping"])
    drop(page, "rivals.csv", RIVALS)
    expect(page.locator("#understood")).to_be_hidden()


def test_an_import_that_was_a_job_shows_the_line(visit, home, client):
    job = client.post("/v1/imports", content=TWO_YEARS, headers={"Prefer": "respond-async"}).json()
    page = visit(home, f"#/jobs/{job['id']}")
    expect(page.get_by_text("3 floods, 2001 to 2003")).to_be_visible()


def test_a_weak_guess_is_settled_by_keyboard_on_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    drop(page, "rivals.csv", RIVALS.replace("S_x^2", "<b>S_x^2</b>"))
    expect(page.locator("#preview")).to_be_focused()
    expect(page.locator("#preview-question")).to_contain_text("Several columns")
    expect(page.get_by_role("columnheader").last).to_contain_text("<b>S_x^2</b>")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for key in ("Tab", "Tab", "ArrowDown"):
        page.keyboard.press(key)
    expect(field(page, "Column of flows")).to_have_value("AMQ")
    read_again(page, "the largest is 1,240")
    expect(page.locator("#preview")).to_be_hidden()


def test_two_columns_make_one_id(page):
    rows = [
        f"{area},{point},{year},{area * point + year - 2000}"
        for area, point in ((2, 11), (2, 12), (3, 11))
        for year in range(2001, 2005)
    ]
    drop(page, "ids.csv", "\n".join(["regine,main,year,flow", *rows]))
    for column in ("regine", "main"):
        meaning(page, column).select_option(label="Station")
    read_again(page, "12 floods at 3 stations")


def test_what_was_detected_is_preset_and_can_be_overruled(page):
    drop(page, "years.csv", TWO_YEARS)
    show_table(page)
    expect(meaning(page, "flow (m3/s)")).to_have_value("flow_column")
    expect(meaning(page, "year")).to_have_value("year_column")
    # On its way to a later meaning, a column passes through that of another.
    for label in ("Year", "Water year", "Not used"):
        meaning(page, "built").select_option(label=label)
    expect(meaning(page, "year")).to_have_value("year_column")
    meaning(page, "built").select_option(label="Year")
    expect(meaning(page, "year")).to_have_value("")
    read_again(page, "1951 to 1953")


def test_a_detected_column_can_be_switched_off(page):
    drop(page, "years.csv", TWO_YEARS)
    show_table(page)
    for column in ("year", "built"):
        meaning(page, column).select_option(label="Not used")
    read_again(page, "3 floods, with no years")


def test_a_column_without_a_plain_name_is_chosen_by_its_number(page):
    drop(page, "twins.csv", RIVALS.replace("S_x^2", '"S_x^2, in all"'))
    meaning(page, "S_x^2, in all").select_option(label="Flow")
    expect(field(page, "Column of flows")).to_have_value("3")
    read_again(page, "the largest is 120,640.5")


def test_a_workbooks_sheets_are_looked_at_and_ticked(page):
    choose(page, book=workbook(Work=("Zed", 7, 9, 8), Mill=("flow", 10, 30, 20)))
    expect(page.locator("#preview-question")).to_contain_text("Nothing says that sheet 'Work'")
    field(page, "Look at sheet").select_option("Mill")
    expect(page.get_by_role("table", name="The top of sheet Mill")).to_contain_text("30")
    field(page, "Mill").check()
    read_again(page, "3 floods, 2001 to 2003; the largest is 30")


def test_a_filter_is_mended_in_its_field_under_the_table(page):
    drop(page, "flags.csv", "year,flow,who\n2001,10,me\n2002,30,you\n2003,20,me")
    page.get_by_text("How the file is read", exact=True).click()
    page.get_by_text("Rows, dates and water years").click()
    where = field(page, "Only rows with")
    where.fill("who=us")
    button(page, "Read it again").click()
    expect_fault(where, "No row has")
    expect(page.get_by_role("table", name="The top of flags.csv")).to_contain_text("you")
    where.fill("who=me")
    read_again(page, "the largest is 20")


def test_of_two_files_the_records_are_shown(page):
    choose(page, list="station,longitude,latitude\na,10,60", records=RIVALS)
    expect(meaning(page, "AMQ")).to_be_visible()
    field(page, "Look at file").select_option(label="list")
    expect(meaning(page, "latitude")).to_be_visible()


def test_a_file_with_no_preview_is_asked_about_in_the_field(page):
    rows = [{"Year": 2001 + n, "AMQ": 90 - 7 * n, "S_x^2": 40.5 + n * n} for n in range(4)]
    drop(page, "rows.json", json.dumps(rows))
    expect_fault(field(page, "Column of flows"), "Several columns")


def test_a_saved_mapping_serves_one_file(page):
    drop(page, "first.csv", RIVALS)
    meaning(page, "AMQ").select_option(label="Flow")
    read_again(page, "1,240")
    saved = save_mapping(page)[1]
    use_mapping(page, saved)
    drop(page, "second.csv", RIVALS.replace("1240", "1300"))
    expect_understood(page, "1,300")
    drop(page, "third.csv", RIVALS.replace("1240", "1400"))
    expect(page.locator("#preview-question")).to_be_visible()
    use_mapping(page, saved)
    button(page, "Read third.csv with it").click()
    expect_understood(page, "1,400")


def test_a_saved_mappings_peaks_and_seasons_come_back_whole(page, client):
    series = daily_csv(river("2000-07-01"))
    options = {"peaks_over": 50, "trough_ratio": 0.5, "seasons": "a=1-6,b=7-12", "months": "1-11"}
    answer = client.post("/v1/imports", params=options, content=series).json()
    use_mapping(page, json.dumps(answer["mapping"]))
    drop(page, "daily.csv", series)
    expect_understood(page, answer["understood"])
    expect(field(page, "Peaks over a threshold")).to_be_checked()
    assert json.loads(save_mapping(page)[1]) == answer["mapping"]


def test_a_saved_sheet_that_the_next_workbook_lacks_is_chosen_anew(page):
    use_mapping(page, '{"sheet": "Mill"}')
    choose(page, book=workbook(Weir=("flow", 10, 30, 20)))
    field(page, "Weir").check()
    read_again(page, "the largest is 30")


@pytest.mark.parametrize(
    ("text", "words"), [("year,flow", "is a JSON object"), ('{"colour": 1}', "'colour' is none")]
)
def test_the_service_judges_what_is_no_mapping(page, text, words):
    use_mapping(page, text)
    drop(page, "years.csv", TWO_YEARS)
    expect_fault(button(page, "Use a saved mapping"), words)
