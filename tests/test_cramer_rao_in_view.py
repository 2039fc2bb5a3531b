"""The Cramér-Rao limits are shown wherever a likelihood's floods are."""

import csv
import re

import pytest

import riada
from riada.analyses.fit.result import Fit
from riada.analyses.registry import ANALYSES
from riada.views.fit import frequency
from tests.plots.made_up import PEAKS_AND_HISTORY
from tests.plots.pages import Page
from tests.plots.sheets import Drawn, gumbel_variate
from tests.support.rivers import RIVERS, fitted

GEV = {"distribution": "gev", "return_periods": [100]}
SITES = {river: RIVERS[river] for river in ("jucar", "turia")}


def a_fit():
    fit = fitted("jucar", **GEV)
    return fit, fit.quantiles[0], "{}"


def populations():
    fit = fitted(PEAKS_AND_HISTORY, **GEV, by_population=True)
    label, own = next(iter(fit.populations.items()))
    return fit, own.quantiles[0], f"{{}}:{label}"


def a_batch():
    batch = riada.batch(SITES, **GEV)
    return batch, batch.results[0].fit.quantiles[0], "{}"


def a_region():
    region = riada.fit_region(SITES, method="joint_ml", interval="profile", return_periods=[100])
    return region, region.sites[0].quantiles[0], "{}"


def a_comparison():
    comparison = riada.compare(RIVERS["jucar"], ["gev"], return_periods=[100])
    return comparison, comparison.models[0].quantiles[0], "{}"


def volumes():
    result = riada.run("volumes", ANALYSES["volumes"].example | GEV)
    return result, result.curves[0].volumes[0], "volume_{}"


def shows(text, flood):
    """Its two limits side by side, rounded to three figures or more."""
    pairs = re.findall(r"(?=\s([\d,.]*\d) +(?:to )?([\d,.]*\d)\s)", text)
    numbers = [tuple(float(end.replace(",", "")) for end in pair) for pair in pairs]
    return pytest.approx((flood.crlb_lower, flood.crlb_upper), rel=5e-3) in numbers


@pytest.mark.parametrize("make", [a_fit, populations, a_batch, a_region, a_comparison, volumes])
def test_they_are_in_the_text_the_csv_and_the_report(make, tmp_path):
    result, flood, column = make()
    assert flood.upper > 1.02 * flood.crlb_upper
    assert shows(f"{result}\n", flood)
    riada.to_csv(result, tmp_path / "floods.csv")
    rows = list(csv.DictReader((tmp_path / "floods.csv").read_text("utf-8-sig").splitlines()))
    for end in ("crlb_lower", "crlb_upper"):
        assert str(getattr(flood, end)) in [row[column.format(end)] for row in rows]
    riada.report(result, tmp_path / "report.html")
    page = Page((tmp_path / "report.html").read_text("utf-8"))
    assert shows(" ".join(f" {cell} " for rows in page.rows.values() for row in rows for cell in row), flood)  # fmt: skip
    assert "Cramér-Rao" in page.text


def test_they_are_in_the_export_of_all_stations(client):
    client.put("/v1/stations/bounded", json={"record": RIVERS["la_cuna"]})
    fit = client.post("/v1/fits", json=GEV | {"station_id": "bounded"}).json()
    exported = client.get("/v1/exports/quantiles.csv").content.decode("utf-8-sig")
    rows = csv.DictReader(exported.splitlines())
    [row] = [row for row in rows if row["station_id"] == "bounded"]
    for name in ("standard_error", "crlb_lower", "crlb_upper"):
        assert float(row[name]) == fit["quantiles"][0][name]


def test_a_fit_stored_when_they_were_the_default_is_shown_and_repeated_with_them():
    stored = fitted("jucar", **GEV, interval="crlb").model_dump(mode="json")
    stored["request"]["interval"]["method"] = None
    [row] = stored["quantiles"]
    limits = row.pop("crlb_lower"), row.pop("crlb_upper")
    fit = Fit.model_validate(stored)

    assert "95% limits by crlb" in str(fit)
    band = Drawn(frequency.draw, fit, "log").extent("95% limits (Cram", gumbel_variate(100))
    assert band == pytest.approx(limits, rel=2e-3)
    [again] = riada.run("fit", Page(fit).request).quantiles
    assert (again.lower, again.upper) == limits
