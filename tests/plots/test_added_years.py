"""An extension's own plots and report, and its added years in those of other analyses."""

import numpy as np
import pytest

import riada
from riada.records.made_up import short_and_long
from riada.views.comparison import figures as comparison
from riada.views.extension import figures as extension_figure
from riada.views.fit import covariate, frequency
from riada.views.regional_fit import figures as growth
from riada.views.shared import lmoments, timeline
from tests.plots.made_up import extension
from tests.plots.pages import Page
from tests.plots.sheets import Drawn
from tests.support.rivers import RIVERS, fitted

SHORT, LONG = (
    {flood["year"]: flood["value"] for flood in gauge["record"]["observations"]}
    for gauge in (short_and_long(), short_and_long()["index"])
)


@pytest.fixture(scope="module")
def record():
    return extension().record.model_dump(mode="json")


@pytest.fixture(scope="module")
def added(record):
    return {own["year"]: own["value"] for own in record["observations"] if own["year"] not in SHORT}


@pytest.fixture(scope="module")
def sites(record):
    return [{"id": "short", "record": record}, {"id": "huites", "record": RIVERS["huites"]}]


def test_the_added_years_lie_on_the_line_and_the_shared_ones_where_they_were_measured(added):
    plot = Drawn(extension_figure.draw, extension())
    shared = plot.artist("Year measured at both").get_xydata().tolist()
    assert shared == [[LONG[year], flow] for year, flow in SHORT.items()]
    x, y = plot.artist("Added year").get_data()
    assert (list(x), list(y)) == ([LONG[year] for year in added], list(added.values()))
    line = np.log(plot.artist("MOVE.3 line").get_data())
    assert np.interp(np.log(x), *line) == pytest.approx(np.log(y))


@pytest.mark.parametrize("draw", [frequency.draw, timeline.draw, covariate.draw, comparison.draw])
def test_no_added_year_is_drawn_as_a_measured_one(record, added, draw):
    if draw is comparison.draw:
        result = riada.run("comparison", {"record": record, "models": ["gumbel"]})
    else:
        trend = {"location": ["year"]} if draw is covariate.draw else None
        result = fitted(record, "gumbel", covariates=trend)
    plot = Drawn(draw, result)
    assert sorted(plot.artist("Added year").get_ydata()) == sorted(added.values())
    assert sorted(plot.artist("Systematic flood").get_ydata()) == sorted(SHORT.values())


def test_reports_mark_each_added_year_and_no_other(record, added):
    for page in (Page(extension()), Page(fitted(record, "gumbel"))):
        assert [int(item[:4]) for item in page.items if item.endswith(" added")] == list(added)
        assert f"{len(added)} of them added" in page.facts["Record"]
        assert "estimated from Long River" in page.items[0]


def test_the_largest_flood_is_not_called_known_if_it_was_added(record):
    flood = {"year": 1950, "value": 300, "extended_from": "Long River"}
    page = Page(fitted(record | {"observations": [flood, *record["observations"]]}, "gumbel"))
    assert "The highest flow, 300 m³/s, is that of an added year" in page.text


def test_a_region_and_a_batch_count_a_sites_added_years(sites, added):
    options = {"sites": sites, "distribution": "gev", "interval": "none"}
    region = riada.run("regional_fit", options | {"method": "index_flood"})
    for result in (region, riada.run("batch", options)):
        years = [row[1] for row in Page(result).rows["sites"][1:]]
        assert years == [f"{len(SHORT) + len(added)} {len(added)} added", "53"]
    plot = Drawn(growth.draw, region)
    assert len(plot.artist("Site short").get_xdata()) == len(SHORT)
    assert any(label.startswith("Added year") for label in plot.labels)
    assert f"count {len(added)} added years" in Drawn(growth.draw_ratios, region).sheet.remark


def test_the_ratios_of_a_station_are_those_of_its_measured_years(record):
    measured = Drawn(lmoments.draw_station, fitted(list(SHORT.values()), "gumbel"))
    for result in (fitted(record, "gumbel"), riada.run("diagnostics", {"record": record})):
        plot = Drawn(lmoments.draw_station, result)
        assert plot.labels == measured.labels
        assert "leave out" in plot.sheet.remark
