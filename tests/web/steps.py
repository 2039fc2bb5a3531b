"""What a user does on the page, and reads from it."""

from playwright.sync_api import expect

from tests.support.rivers import RIVERS

# Francés (1995), table 6.7: the Júcar's 100-year flood with its history.
JUCAR_100_YEARS = 9186.7


def jucar_csv():
    """Its gauged years."""
    rows = [["year", "flow (m3/s)"]]
    for flood in RIVERS["jucar_systematic"]["observations"]:
        rows.append([flood["year"], flood.get("value") or f"<{flood['upper']}"])
    return "\n".join(f"{year},{flow}" for year, flow in rows)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def field(page, label):
    return page.get_by_label(label, exact=True)


def drop(page, name, text):
    expect(button(page, "Júcar")).to_be_visible()
    transfer = page.evaluate_handle(
        """([name, text]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], name));
            return transfer;
        }""",
        [name, text],
    )
    page.get_by_text("Drop a file here").dispatch_event("drop", {"dataTransfer": transfer})
    expect(page.locator("#import-status")).to_contain_text(f"from {name}")


def add_row(page, noun, **values):
    button(page, f"Add a {noun}").click()
    row = page.get_by_role("group", name=f"Historical {noun}").last
    for label, value in values.items():
        row.get_by_role("textbox", name=label.replace("_", " ")).fill(str(value))
    return row


def cells(page, table, heading):
    """The texts of the row with that heading."""
    header = page.get_by_role("rowheader", name=heading, exact=True)
    row = page.get_by_role("table", name=table).get_by_role("row").filter(has=header)
    expect(row).to_be_visible()
    return row.get_by_role("cell").all_inner_texts()


def design_flood(page, years, table="Design floods"):
    return float(cells(page, table, years)[1].replace(",", ""))


def expect_plot(page, name):
    expect(page.get_by_role("img", name=name, exact=True)).to_be_visible()
    page.wait_for_function("() => document.querySelector('figure img').naturalWidth > 0")


def downloaded(page, act):
    """The name and text of the file that `act` saves."""
    with page.expect_download() as saving:
        act()
    return saving.value.suggested_filename, saving.value.path().read_text("utf-8-sig")


def expect_fault(control, words):
    expect(control).to_have_attribute("aria-invalid", "true")
    expect(control).to_be_focused()
    note = control.page.locator(f"#{control.get_attribute('aria-describedby')}")
    expect(note).to_contain_text(words)
    assert 0 < note.bounding_box()["y"] - control.bounding_box()["y"] < 100
