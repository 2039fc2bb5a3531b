import io
from xml.etree import ElementTree

import pytest
from matplotlib.image import imread

from tests.support.rivers import RIVERS

GAINS = {"systematic_years": 42, "historical_years": 154, "threshold_return_period": 50}


@pytest.fixture(scope="module")
def fit_url(client):
    body = {"station_id": "jucar", "distribution": "tcev", "return_periods": [321]}
    return f"/v1/fits/{client.post('/v1/fits', json=body).json()['id']}"


def text_of(answer):
    assert answer.headers["content-type"] == "image/svg+xml", answer.text
    return " ".join(ElementTree.fromstring(answer.content).itertext())


def test_a_fit_is_drawn_as_a_curve_unless_its_record_is_asked_for(client, fit_url):
    assert "Flood frequency curve: jucar" in text_of(client.get(f"{fit_url}/plot.svg"))
    assert "Flood record: jucar" in text_of(client.get(f"{fit_url}/plot.svg?kind=record"))


def test_the_flow_axis_can_be_made_logarithmic(client, fit_url):
    assert "log scale" not in text_of(client.get(f"{fit_url}/plot.svg"))
    assert "log scale" in text_of(client.get(f"{fit_url}/plot.svg?scale=log"))


def test_a_png_is_wide_enough_to_print(client, fit_url):
    answer = client.get(f"{fit_url}/plot.png")
    assert answer.headers["content-type"] == "image/png"
    assert imread(io.BytesIO(answer.content)).shape[1] == 1600


@pytest.mark.parametrize(
    ("query", "code", "field"),
    [
        ("kind=covariate", "no_covariates", "kind"),
        ("kind=pie", "invalid_value", "kind"),
        ("scale=cubic", "invalid_value", "scale"),
    ],
)
def test_a_plot_that_does_not_apply_is_refused_by_name(client, fit_url, query, code, field):
    answer = client.get(f"{fit_url}/plot.svg?{query}")
    assert (answer.status_code, answer.json()["code"], answer.json()["field"]) == (422, code, field)


@pytest.mark.parametrize(
    "path", ["fits/x/plot.svg", "fits/x/plot.png", "fits/x/report.html", "regional-fits/x/plot.svg"]
)
def test_an_unknown_fit_has_no_plot(client, path):
    answer = client.get(f"/v1/{path}")
    assert (answer.status_code, answer.json()["code"]) == (404, "not_found")


@pytest.mark.parametrize("name", ["plot.svg", "report.html"])
def test_a_browser_may_load_and_run_nothing_for_a_plot_or_report(client, fit_url, name):
    headers = client.get(f"{fit_url}/{name}").headers
    assert headers["content-security-policy"].startswith("default-src 'none';")
    assert "script-src" not in headers["content-security-policy"]
    assert headers["x-content-type-options"] == "nosniff"


def test_the_report_names_its_fit(client, fit_url):
    answer = client.get(f"{fit_url}/report.html")
    assert answer.headers["content-type"] == "text/html; charset=utf-8"
    assert fit_url.rpartition("/")[2] in answer.text


def test_a_stored_region_is_drawn_with_its_sites(client):
    sites = [{"station_id": "jucar"}, {"id": "Túria", "record": RIVERS["turia"]}]
    region = client.post("/v1/regional-fits", json={"sites": sites}).json()
    text = text_of(client.get(f"/v1/regional-fits/{region['id']}/plot.svg"))
    assert "Site jucar" in text
    assert "Site Túria" in text


def test_a_comparison_is_drawn_in_the_order_of_its_ranks(client):
    body = {"station_id": "jucar", "models": ["gumbel", "gev", "tcev"]}
    text = text_of(client.post("/v1/comparisons/plot.svg", json=body))
    for model in client.post("/v1/comparisons", json=body).json()["models"]:
        assert f"{model['rank']}. {model['label']}, ΔAIC {model['difference']:.1f}" in text


def test_gains_are_drawn_for_a_stored_fit(client, fit_url):
    body = GAINS | {"fit_id": fit_url.rpartition("/")[2]}
    assert "Two-component" in text_of(client.post("/v1/gains/plot.svg", json=body))
    refusal = client.post("/v1/gains/plot.svg", json=GAINS | {"fit_id": "none"}).json()
    assert (refusal["code"], refusal["field"]) == ("fit_not_found", "fit_id")
