import pytest
from playwright.sync_api import expect

import riada
from tests.analyses.test_years_and_cautions import FILE, NATURAL
from tests.formats.test_agency_files import watstore
from tests.formats.test_peakfq import PEAKS, PSF, specified
from tests.formats.test_series import river
from tests.support.files import daily_csv
from tests.web.steps import button, design_flood, downloaded, drop, expect_fault, field


def test_a_caution_reaches_the_fit_and_its_report_until_its_years_are_left_out(page):
    drop(page, "peaks.txt", FILE)
    expect(page.locator("#record")).to_contain_text("1963 to 1966: The peaks are affected")
    field(page, "Distribution").select_option("gumbel")
    button(page, "Fit").click()
    expect(page.locator("#result .warnings")).to_contain_text("1963 to 1966: The peaks")
    assert "The peaks are affected" in downloaded(page, button(page, "Report (HTML)").click)[1]
    field(page, "Peaks coded regulated or urban").select_option("yes")
    field(page, "Years to leave out").fill("1900-1950")
    button(page, "Fit").click()
    [expected] = riada.fit(NATURAL, "gumbel", return_periods=[100]).quantiles
    assert abs(design_flood(page, "100") - expected.value) <= 0.5
    expect(page.locator("#result")).not_to_contain_text("The peaks are affected")


def test_a_series_with_an_unknown_mark_is_settled_on_the_page(page):
    drop(page, "daily.csv", daily_csv(river("2000-07-01")).replace("2001-01-01,5", "2001-01-01,-1"))
    expect_fault(field(page, "Marks of a missing flow"), "-1 is not a flow")
    field(page, "Marks of a missing flow").fill("-1")
    button(page, "Read it again").click()
    expect(page.locator("#record-facts")).to_contain_text("104 in 2004")
    expect(page.locator("#record")).to_contain_text("daily means, not peaks")


@pytest.mark.parametrize(("line", "weighting"), [("", "hwn"), ("SkewOpt Regional", "imposed")])
def test_a_psf_file_with_its_peaks_sets_up_peakfqs_fit(page, line, weighting):
    expect(button(page, "Júcar")).to_be_visible()
    files = {"a.psf": PSF + line, "mill.txt": watstore(*PEAKS)}
    page.locator("#file").set_input_files(
        [{"name": n, "mimeType": "text/plain", "buffer": t.encode()} for n, t in files.items()]
    )
    expect(field(page, "Weighting of the skews")).to_have_value(weighting)
    button(page, "Fit").click()
    imported = specified(PSF + line)
    options = imported.fits[0].model_dump(exclude_unset=True, exclude={"station_id"})
    [expected] = riada.fit(imported.stations[0], **options, return_periods=[100]).quantiles
    assert abs(design_flood(page, "100") - expected.value) <= 0.5


def test_choosing_the_lp3_for_usgs_peaks_offers_bulletin_17c(page):
    drop(page, "peaks.txt", FILE)
    field(page, "Distribution").select_option("lp3")
    expect(field(page, "Method")).to_have_value("ema")
    field(page, "Method").select_option("ml")
    button(page, "Use Bulletin 17C").click()
    expect(field(page, "Method")).to_have_value("ema")
    field(page, "Method").select_option("ml")
    button(page, "Júcar").click()
    expect(button(page, "Use Bulletin 17C")).to_be_hidden()
