import base64
import hashlib
import json
from html.parser import HTMLParser

import pytest

from riada.analyses.fitting.fit import fit
from riada.analyses.fitting.request import FitRequest
from riada.plots.report import report
from riada.plots.report_style import POLICY
from tests.plots.test_covariate import RECORD as TRENDING
from tests.support.rivers import RIVERS, fitted


class Page(HTMLParser):
    """`texts` are by the last tag or id opened; `rows` are the cells of each table, by its id."""

    def __init__(self, result):
        super().__init__()
        self.tags, self.texts, self.rows, self.text = [], {}, {}, ""
        self._open = self._table = None
        self.feed(report(result))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self._open = dict(attributes).get("id", tag)
        if tag == "table":
            self._table = self.rows.setdefault(self._open, [])
        elif tag == "tr":
            self._table.append([])

    def handle_endtag(self, tag):
        self._open = None

    def handle_data(self, data):
        self.text += data
        self.texts.setdefault(self._open, []).append(data)
        if self._open == "td":
            self._table[-1].append(data)

    def numbers(self, table):
        return [
            [float(cell.strip("%").replace(",", "")) for cell in row]
            for row in self.rows[table]
            if row
        ]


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
            100 * q.gain,
            q.equivalent_years,
        ]
        assert cells == pytest.approx(expected, abs=0.5)
    assert "90% limits" in page.text


def test_warnings_come_before_the_numbers(page):
    assert page.text.index(SEGURA.warnings[0].message) < page.text.index("Design floods")
    assert page.rows["parameters"][-1] == ["1,000-year flood", "1,377", "2,202"]


def test_the_printed_request_gives_the_same_fit(page):
    assert fit(FitRequest.model_validate(json.loads(page.texts["request"][0]))) == SEGURA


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
    assert f"1950: {text}" in page.texts["p"]
    assert json.loads(page.texts["request"][0])["record"]["units"] == text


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
    page = Page(result)
    facts = dict(zip(page.texts["dt"][2:], page.texts["dd"][1:], strict=False))
    assert facts["Low outliers"].startswith("2 years censored below 593 (multiple Grubbs-Beck")
    assert facts["Regional skew"] == "0.100 (mean squared error 0.3)"
    assert float(facts["Weighted skew, used"]) == pytest.approx(result.parameters["skew"], abs=5e-4)


def test_a_missing_upper_limit_is_not_a_blank():
    row = SEGURA.quantiles[0].model_copy(update={"upper": None})
    assert (
        Page(SEGURA.model_copy(update={"quantiles": [row]})).rows["quantiles"][1][4] == "none found"
    )
