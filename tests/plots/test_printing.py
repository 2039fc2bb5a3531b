"""Reports in a real browser."""

import io
import json
import re

import numpy as np
import pytest

import riada
from riada.analyses.registry import ANALYSES
from riada.views.files import report_of
from tests.plots.made_up import PEAKS_AND_HISTORY
from tests.support.rivers import fitted
from tests.web.conftest import browser, home, visit  # noqa: F401

_SHARES = {"1": 0.1, "2": 0.25, "9": 0.08, "A": 0.02, "Bd": 0.1, "Bm": 0.05, "F": 0.05, "R": 0.05}


def coded_peaks(years):
    """A made-up NWIS peak file, with a historical flood and a dam."""
    rng = np.random.default_rng(1)
    lines = ["agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd", "5s\t15s\t10d\t8s\t33s"]
    lines.append(f"USGS\t0{years}\t1851-04-11\t520000\t2,7")
    for year in range(2020 - years, 2020):
        codes = [code for code, share in _SHARES.items() if rng.random() < share]
        codes += ["6"] * (year >= 1980) + ["C"] * (year > 1990) + ["8"] * (year == 1985)
        flow = round(10 ** rng.normal(5.1, 0.2), -2)
        lines.append(f"USGS\t0{years}\t{year}-04-11\t{flow:.0f}\t{','.join(codes)}")
    return "\n".join(lines)


def pages(page, paper):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))


@pytest.mark.parametrize("name", ["fit", "thresholds", "extension", "volumes"])
def test_reports_of_all_the_floods_print_on_two_or_three_pages_within_their_width(
    browser,  # noqa: F811
    name,
):
    if name == "fit":
        result = fitted(PEAKS_AND_HISTORY, "gev", by_population=True)
    else:
        result = riada.run(name, ANALYSES[name].example)
    # An A4 page, less its margins.
    with browser.new_page(viewport={"width": 673, "height": 1000}) as page:
        page.set_content(report_of(result))
        page.emulate_media(media="print")
        assert page.evaluate("document.documentElement.scrollWidth") <= 673
        assert {pages(page, "A4"), pages(page, "Letter")} <= {2, 3}


@pytest.mark.parametrize("years", [46, 150])
def test_a_coded_record_prints_on_two_or_three_pages_and_its_request_downloads(
    client,
    visit,  # noqa: F811
    home,  # noqa: F811
    years,
):
    [station] = riada.read(io.BytesIO(coded_peaks(years).encode())).stations
    asked = {"record": station.record.model_dump(), "distribution": "lp3", "method": "ema"}
    fit = client.post("/v1/fits", json=asked).json()
    page = visit(home, f"v1/fits/{fit['id']}/report.html")
    assert page.locator("#remarks tbody tr").count() >= 9
    for paper in ("A4", "Letter"):
        assert pages(page, paper) in (2, 3)
    with page.expect_download() as download:
        page.get_by_role("link", name="request.json").click()
    assert download.value.suggested_filename == "request.json"
    again = client.post("/v1/fits", json=json.loads(download.value.path().read_bytes()))
    assert again.json()["id"] == fit["id"]
