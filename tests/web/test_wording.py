"""The page shows the service's messages in its own words."""

from playwright.sync_api import expect

from tests.web.steps import drop


def test_an_option_is_named_by_its_field_and_its_choice(page):
    drop(page, "a.csv", "year;flow\n1971;1,500\n1972;2,250\n1973;1,125")
    fault = page.locator("#import-form .error:visible")
    expect(fault).to_contain_text("“Decimal mark” to “Point: 1,234.5”")
    expect(fault).not_to_contain_text("decimal=")
