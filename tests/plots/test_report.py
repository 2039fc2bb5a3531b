import base64
import hashlib

import pytest

from riada.analyses.fit.compute import fit
from riada.analyses.fit.request import FitRequest
from riada.views.shared.report_style import POLICY
from tests.plots.pages import Page
from tests.plots.test_covariate import RECORD as TRENDING
from tests.support.rivers import RIVERS, fitted

SEGURA = fitted("segura", return_periods=[100, 1000], flows=[900], interval={"level": 0.9})


@pytest.fixture(scope="module")
def page():
    return Page(SEGURA)


def test_the_table_is_that_of_the_fit(page):
    for cells, q in zip(page.numbers("quantiles"), SEGURA.quantiles, strict=True):
        expected = [
            q.return_period,
            100 * q.aep,
            q.value,
            q.lower,
            q.upper,
            q.standard_error,
            q.crlb_lower,
            q.crlb_upper,
            100 * q.gain,
            q.equivalent_years,
        ]
        assert cells == pytest.approx(expected, abs=0.5)
    assert "90% limits" in page.text


def test_a_report_says_when_its_floods_have_no_unit(page):
    record = RIVERS["segura"] | {"units": None}
    assert "Not stated" in Page(fit(FitRequest(distribution="gumbel", record=record))).facts["Unit"]
    assert "Unit" not in page.facts


def test_warnings_come_before_the_numbers(page):
    assert page.text.index(SEGURA.warnings[0].wordings["plain"]) < page.text.index("Design floods")
    assert page.rows["parameters"][-1] == ["1,000-year flood", "1,377", "2,202"]


def test_the_attached_request_gives_the_same_fit(page):
    assert fit(FitRequest.model_validate(page.request)) == SEGURA


def test_every_flood_is_listed(page):
    listed = dict(zip(page.texts["span"][::2], page.texts["span"][1::2], strict=True))
    assert len(listed) == len(RIVERS["segura"]["observations"])
    assert (listed["1834"], listed["1912"]) == ("above 800", "56")


def test_it_loads_nothing_and_its_policy_admits_its_own_style(page):
    links = [
        value for _, named in page.tags for name, value in named.items() if name in ("src", "href")
    ]
    assert [link.partition(",")[0] for link in links] == [
        "data:",
        *["data:image/svg+xml;base64"] * 2,
        "data:application/json;base64",
    ]
    digest = base64.b64encode(hashlib.sha256(page.texts["style"][0].encode()).digest()).decode()
    assert f"style-src 'sha256-{digest}'" in POLICY
    assert ("meta", {"http-equiv": "Content-Security-Policy", "content": POLICY}) in page.tags


def test_a_users_text_stays_text():
    text = '"></pre><script>{{ 7 * 7 }} %s'
    observations = [
        o | {"note": text, "covariates": {text: o["covariates"]["rain"]}} for o in TRENDING
    ]
    result = fitted(
        {"units": text, "observations": observations}, "gumbel", covariates={"location": [text]}
    )
    page = Page(result.model_copy(update={"station_id": text}))
    assert "script" not in {tag for tag, _ in page.tags}
    assert page.texts["h1"] == [f"Flood frequency report: {text}"]
    assert page.rows["remarks"][1:] == [["Note", text, "1950–2009"]]
    assert page.request["record"]["units"] == text


def test_a_trend_has_its_tests_and_its_plot():
    result = fitted(TRENDING, "gumbel", covariates={"location": ["year"]})
    page = Page(result)
    assert float(page.rows["trend"][1][3]) == pytest.approx(
        result.trend.slopes[0].statistic, abs=0.005
    )
    assert (
        f"likelihood-ratio statistic is {result.trend.likelihood_ratio.statistic:.2f}" in page.text
    )
    assert sum(tag == "img" for tag, _ in page.tags) == 3


def test_bulletin_17c_has_its_skews_and_low_outliers():
    result = fitted(
        [0, 3, *RIVERS["huites"]["observations"]],
        "lp3",
        method="ema",
        regional_skew={"value": 0.1, "mse": 0.3},
    )
    facts = Page(result).facts
    assert facts["Low outliers"].startswith("2 years censored below 593 (multiple Grubbs-Beck")
    assert facts["Regional skew"] == "0.100 (mean squared error 0.3)"
    assert float(facts["Weighted skew, used"]) == pytest.approx(result.parameters["skew"], abs=5e-4)


def test_an_imposed_skew_is_not_called_weighted():
    regional = {"value": 0.1, "mse": 0.3, "weighting": "imposed"}
    result = fitted(RIVERS["huites"]["observations"], "lp3", method="ema", regional_skew=regional)
    facts = Page(result).facts
    assert facts["Skew used"] == "0.100 (the regional skew, imposed)"
    assert "Weighted skew, used" not in facts


def test_a_missing_upper_limit_is_not_a_blank():
    row = SEGURA.quantiles[0].model_copy(update={"upper": None})
    assert (
        Page(SEGURA.model_copy(update={"quantiles": [row]})).rows["quantiles"][1][4] == "none found"
    )


def test_each_code_and_note_is_explained_once_with_its_years():
    said = {1951: {"codes": ["2"]}, 1953: {"codes": ["2"]}, 1960: {"note": "Ice"}}
    said[1952] = {"codes": ["2", "Bd"], "note": "Ice"}
    observations = [o | said.get(o["year"], {}) for o in TRENDING if o["year"] != 1955]
    page = Page(fitted(observations, "gumbel", years={"exclude": [1970, 1971]}))
    assert page.rows["remarks"][1:] == [
        ["USGS 2", "An estimate", "1951–1953"],
        ["USGS Bd", "The day is unknown or not exact", "1952"],
        ["Note", "Ice", "1952, 1960"],
    ]
    assert "Missing or left out: 1955 and 1970–1971." in page.text


def test_a_caution_keeps_all_its_years_and_equal_periods_share_a_row():
    years = list(range(1950, 2010, 2))
    periods = [
        {"type": "threshold", "start": start, "end": start + 9, "threshold": threshold}
        for start, threshold in ((1800, 2000), (1850, 2000), (1900, 1500))
    ]
    caution = {"code": "flagged_peaks", "message": "Doubtful.", "years": years}
    record = {"observations": TRENDING, "periods": periods, "cautions": [caution]}
    page = Page(fitted(record, "gumbel"))
    assert page.items[0] == f"Doubtful. Years: {', '.join(map(str, years))}."
    assert page.rows["periods"][1:] == [
        ["1800–1809, 1850–1859", "20", "Years not listed stayed below 2,000."],
        ["1900–1909", "10", "Years not listed stayed below 1,500."],
    ]
