"""Fits by population, in plots and reports."""

import numpy as np
import pytest
from scipy import stats

import riada
from riada.views.fit import frequency
from riada.views.shared import timeline
from tests.plots.made_up import FLOODS, PEAKS, PEAKS_AND_HISTORY, with_peaks
from tests.plots.pages import Page
from tests.plots.sheets import Drawn, gumbel_variate
from tests.support.rivers import fitted

CURVES = {"rain": stats.gumbel_r(100, 60), "snow": stats.gumbel_r(150, 20)}
GIVEN = {"rain.location": 100, "rain.scale": 60, "snow.location": 150, "snow.scale": 20}


def by_population(record=PEAKS, distribution="gumbel", **options):
    return fitted(record, distribution, by_population=True, **options)


@pytest.fixture(scope="module")
def given():
    return by_population(method="given", parameters=GIVEN, return_periods=[1.25, 100])


@pytest.fixture(scope="module")
def bayesian():
    return by_population(PEAKS_AND_HISTORY, method="bayes", return_periods=[5, 100])


@pytest.mark.parametrize("kept", [True, False], ids=["with its record", "as in a batch"])
def test_each_population_has_its_curve_and_the_combined_one_is_their_product(given, kept):
    plot = Drawn(frequency.draw, given if kept else given.model_copy(update={"record": None}))
    for label, curve in CURVES.items():
        periods, flows = plot.points(f"Curve of {label} alone")
        assert flows == pytest.approx(curve.isf(1 / periods))
    periods, flows = plot.points("Combined curve")
    assert len(periods) > 100
    assert CURVES["rain"].cdf(flows) * CURVES["snow"].cdf(flows) == pytest.approx(1 - 1 / periods)


@pytest.mark.parametrize("draw", [frequency.draw, timeline.draw])
def test_each_flood_has_the_symbol_of_its_cause(draw):
    plot = Drawn(draw, by_population(PEAKS_AND_HISTORY))
    for label in CURVES:
        flows = [flood["value"] for flood in FLOODS if flood["population"] == label]
        assert sorted(plot.artist(f"Peak: {label}").get_ydata()) == sorted(flows)
    assert plot.artist("Peak: rain").get_marker() != plot.artist("Peak: snow").get_marker()
    assert list(plot.artist("Historical flood: rain").get_ydata()) == [430]
    assert list(plot.artist("Historical flood, cause not known").get_ydata()) == [520]


def test_predictive_curves_are_smooth_and_pass_through_their_tables(bayesian):
    plot, rarest = Drawn(frequency.draw, bayesian), bayesian.quantiles[-1]
    for label, own in bayesian.populations.items():
        assert len(plot.points(f"Curve of {label}")[0]) > 30
        assert plot.reading(f"Curve of {label}", 100) == pytest.approx(own.quantiles[-1].value)
    assert plot.reading("Combined predictive curve", 100) == pytest.approx(rarest.value)
    band = plot.extent("95% limits", gumbel_variate(100))
    assert band == pytest.approx((rarest.lower, rarest.upper))


@pytest.mark.parametrize("record", [PEAKS, PEAKS_AND_HISTORY], ids=["peaks", "history"])
def test_a_long_legend_keeps_within_the_margins(record):
    fit = by_population(record, method="bayes", return_periods=[100])
    figure = Drawn(frequency.draw, fit).sheet.figure
    left, right = figure.legends[0].get_window_extent().intervalx / figure.dpi
    assert 0.2 < left < right < figure.get_figwidth() - 0.2


def test_a_posterior_that_was_stored_with_no_curves_gives_only_its_tables(bayesian):
    bare = {"curves": []}
    causes = {label: own.model_copy(update=bare) for label, own in bayesian.populations.items()}
    plot = Drawn(frequency.draw, bayesian.model_copy(update=bare | {"populations": causes}))
    _, flows = plot.points("Curve of snow alone (straight between the table's rows)")
    assert list(flows) == [q.value for q in bayesian.populations["snow"].quantiles]


def test_the_report_tells_each_populations_floods_and_which_governs(given):
    page = Page(given)
    common, rare = page.rows["populations"][1:]
    assert (common[-2], rare[-2]) == ("snow", "rain")
    assert [float(rare[1]), float(rare[3])] == pytest.approx(
        [curve.isf(0.01) for curve in CURVES.values()], abs=0.5
    )
    rain, snow = (curve.logcdf(given.quantiles[0].value) for curve in CURVES.values())
    assert common[-1] == f"{snow / (rain + snow):.0%}"
    assert common[1].endswith("*")  # 71 is under the threshold.
    assert [row[1] for row in page.rows["parameters"] if row] == ["100", "60", "150", "20"]


def test_the_report_of_an_average_has_the_parameters_of_each_family_and_population():
    families = ["gumbel", "lognormal"]
    fit = by_population(distribution="average", families=families, return_periods=[100])
    rows = Page(fit.model_copy(update={"record": None})).rows["parameters"][1:]
    assert [row[:2] for row in rows] == [[f.title(), label] for f in families for label in CURVES]
    assert rows[1][2].startswith(f"location = {fit.families[0].parameters['snow.location']:.4g};")


def test_labels_stay_text_and_long_ones_stay_apart():
    names = {label: f"<b>$x$ floods.of a cause with a long name: {label}" for label in CURVES}
    floods = [flood | {"population": names[flood["population"]]} for flood in FLOODS]
    fit = by_population(with_peaks(floods=floods))
    page, plot = Page(fit), Drawn(frequency.draw, fit)
    assert "b" not in dict(page.tags)
    assert all(name in page.text for name in names.values())
    assert page.rows["populations"][-1][-2].endswith("… [1]")
    assert len({label for label in plot.labels if label.startswith("Curve of <b>$x$")}) == 2
    assert len(plot.points("Combined curve")[0]) > 100


def test_a_batch_names_the_population_that_governs():
    options = {"distribution": "gumbel", "by_population": True, "return_periods": [100]}
    batch = riada.run("batch", {"sites": [{"id": "a", "record": PEAKS}], **options})
    [row] = Page(batch).rows["sites"][1:]
    assert (row[1], row[3]) == ("30 87 peaks", "rain")
    assert np.isclose(float(row[2].split()[0]), batch.results[0].fit.quantiles[0].value, atol=0.5)
