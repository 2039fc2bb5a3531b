"""The reports of everything but an ordinary fit."""

from functools import cache

import numpy as np
import pytest

import riada
from riada.analyses.registry import ANALYSES
from riada.store.published_fits import region_outcomes
from riada.views.fit import frequency
from riada.views.shared import curves
from riada.views.simulation import figures as simulation
from tests.plots.pages import Page
from tests.plots.sheets import Drawn, gumbel_variate
from tests.plots.test_growth import region_of
from tests.support.rivers import RIVERS, fitted

THREE = {name: RIVERS[name] for name in ("huites", "la_cuna", "st_marys")}


@cache
def example(name):
    return riada.run(name, ANALYSES[name].example)


@pytest.mark.parametrize("name", ANALYSES)
def test_every_analysis_has_a_report_with_a_plot_and_its_attachment_gives_it_again(name):
    page = Page(example(name))
    assert page.texts["h2"][0] == "Cautions"
    assert "img" in dict(page.tags)
    assert "&#" not in page.text
    attached = ("fit", "comparison", "gains", "simulation", "volumes")
    assert (page.request is not None) == (name in attached)
    if page.request:
        assert riada.run(name, page.request) == example(name)


def test_a_simulations_bars_are_its_errors_over_the_true_flood():
    result = example("simulation")
    plot = Drawn(simulation.draw, result)
    for row in result.performance:
        assert plot.artist(row.record.title()).get_height() == row.rmse / row.true_value


def test_a_regions_report_has_each_sites_floods_and_says_why_one_was_left_out():
    sites = THREE | {"brief": {"observations": [1.0, 2.0, 4.0]}}
    region = region_of(sites, method="frances", simulations=100)
    page = Page(region)
    for cells, site in zip(page.rows["sites"][1:], region.sites, strict=True):
        [q] = site.quantiles
        assert cells[0].startswith(site.id)
        assert cells[1] == str(len(THREE[site.id]["observations"]))
        shown = [float(word.replace(",", "")) for word in cells[2].split() if word != "to"]
        assert shown == pytest.approx([q.value, q.lower, q.upper], abs=0.5)
    assert f"brief. {region.excluded_sites[0].message}" in page.items


def test_a_growth_curve_keeps_its_decimals_where_it_is_pinned_at_its_median():
    region = region_of(THREE, method="hierarchical", distribution="gumbel", return_periods=[2, 100])
    pinned = {"value": 0.99995, "median": 1, "lower": 0.9998, "upper": 1, "standard_error": 7e-8}
    median, rare = region.growth_curve
    region = region.model_copy(update={"growth_curve": [median.model_copy(update=pinned), rare]})
    assert Page(region).rows["quantiles"][1][2:] == ["1.000", "1.000", "1.000", "1.000", "0.000"]


def test_a_warning_that_many_sites_of_a_batch_share_is_told_once_and_marked_at_each():
    flows = 500 + 100 * np.random.default_rng(0).gumbel(size=(40, 40))
    sites = {f"s{n}": row[: 12 if n % 4 == 0 else 40].tolist() for n, row in enumerate(flows)}
    page = Page(riada.batch(sites | {"lone": [5.0]}, "gumbel", return_periods=[10]))
    starts = [item.partition(".")[0] for item in page.items]
    assert [*starts[:2], starts[-1]] == ["1 site could not be fitted", "[1] 10 sites", "lone"]
    assert page.text.count("The record covers 12 years") == 1
    marked = [row[0] for row in page.rows["sites"][1:] if "[1]" in row[-1]]
    assert marked == [f"s{n}" for n in range(0, 40, 4)]


def test_a_hindcasts_report_says_which_records_carry_cautions():
    doubted = THREE["huites"] | {"cautions": [{"code": "dam_built", "message": "In 1995."}]}
    sites = [{"id": name, "record": own} for name, own in (THREE | {"huites": doubted}).items()]
    result = riada.run("hindcast", {"sites": sites, "models": ["gumbel"]})
    assert "The records of huites carry cautions: dam built." in Page(result).items


@pytest.fixture
def no_refit(monkeypatch):
    monkeypatch.setattr(curves, "quantiles_alone", lambda *_: pytest.fail("It was fitted again"))


@pytest.mark.usefixtures("no_refit")
@pytest.mark.parametrize(
    "options",
    [
        {"method": "joint_ml", "return_periods": [10, 100]},
        {"method": "hierarchical", "distribution": "gumbel", "return_periods": [100]},
    ],
)
def test_a_fit_from_a_region_shows_its_table_and_points_to_the_region(options):
    region = region_of(THREE, simulations=100, **options).model_copy(update={"id": "abc123"})
    fit = next(region_outcomes(region)).result(region.sites[0].record)
    plot, page = Drawn(frequency.draw, fit), Page(fit)
    assert "a region of 3 sites" in plot.sheet.subtitle
    if fit.is_bayesian:
        limits = [plot.extent("95% limits", gumbel_variate(q.return_period)) for q in fit.quantiles]
    else:
        limits = [(a[1], b[1]) for lines in plot.axes.collections for a, b in lines.get_segments()]
    assert limits == [(q.lower, q.upper) for q in fit.quantiles]
    assert [row[2] for row in page.numbers("quantiles")] == [round(q.value) for q in fit.quantiles]
    assert "regional fit abc123" in page.text
    assert page.request is None


@pytest.mark.usefixtures("no_refit")
def test_a_fit_that_only_names_its_prior_region_is_drawn_from_its_stored_curve():
    fit = fitted("huites", "gumbel", method="bayes", return_periods=[10, 100])
    asked = fit.request.model_validate(dict(fit.request) | {"prior": {"regional_fit_id": "abc123"}})
    fit = fit.model_copy(update={"request": asked})
    plot = Drawn(frequency.draw, fit)
    assert len(plot.points("Predictive curve")[0]) > 100
    assert plot.reading("Predictive curve", 100) == pytest.approx(fit.quantiles[-1].value)
    assert "the service that holds its region" in Page(fit).text
