import numpy as np
import pytest
from scipy import stats

from riada.frequency.distributions import FAMILIES
from riada.views.fit import frequency
from tests.plots.sheets import Drawn, gumbel_variate
from tests.support.rivers import RIVERS, codes, fitted

DRY = [0, 0, 0, 0, *RIVERS["huites"]["observations"]]


def drawn(fit, scale="auto"):
    return Drawn(frequency.draw, fit, scale)


def test_the_curve_of_a_one_row_table_is_the_whole_distribution():
    fit = fitted("la_cuna", "gev", return_periods=[100])
    periods, flows = drawn(fit, "log").points("Fitted curve")
    p = fit.parameters
    assert len(periods) > 100
    assert flows == pytest.approx(
        stats.genextreme.isf(1 / periods, -p["shape"], p["location"], p["scale"])
    )


@pytest.mark.parametrize("name", FAMILIES)
def test_every_family_draws_a_curve_through_its_table(name):
    fit = fitted(
        DRY, name, method=FAMILIES[name].methods[0], return_periods=[5, 100], interval="none"
    )
    plot = drawn(fit)
    assert len(plot.points("Fitted curve")[0]) > 100
    for row in fit.quantiles:
        assert plot.reading("Fitted curve", row.return_period) == pytest.approx(row.value)
    assert not any("limits" in label for label in plot.labels)


@pytest.mark.parametrize(
    ("distribution", "options"),
    [
        ("tcev", {"interval": "crlb"}),
        ("tcev", {"interval": "observed"}),
        ("tcev", {"interval": {"method": "profile", "level": 0.9}}),
        ("gumbel", {"interval": {"method": "bootstrap", "replicates": 100, "seed": 7}}),
        ("lp3", {"method": "ema"}),
    ],
)
def test_the_band_passes_through_the_limits_of_the_table(distribution, options):
    fit = fitted("jucar", distribution, return_periods=[321], **options)
    [row] = fit.quantiles
    band = drawn(fit, "log").extent(f"{100 * fit.interval.level:g}% limits", gumbel_variate(321))
    assert band == pytest.approx((row.lower, row.upper), rel=2e-3)


def bars(plot):
    return [(a[1], b[1]) for lines in plot.axes.collections for a, b in lines.get_segments()]


def test_limits_that_this_engine_would_not_give_are_drawn_as_stored():
    fit = fitted("jucar", return_periods=[100])
    older = fit.model_copy(
        update={"quantiles": [fit.quantiles[0].model_copy(update={"upper": 12345.0})]}
    )
    assert bars(drawn(older)) == [(fit.quantiles[0].lower, 12345.0)]


def test_a_costly_bootstrap_is_not_run_again():
    fit = fitted(
        "huites", "gumbel", method="lmoments", return_periods=[100], interval={"replicates": 50_000}
    )
    assert bars(drawn(fit)) == [(fit.quantiles[0].lower, fit.quantiles[0].upper)]


def test_a_limit_that_does_not_exist_leaves_the_band_open_to_the_top():
    fit = fitted("st_marys", return_periods=[1000], interval="profile")
    [row] = fit.quantiles
    assert row.upper is None
    plot = drawn(fit)
    assert plot.extent("No upper confidence limit", gumbel_variate(1000)) == pytest.approx(
        (row.lower, plot.axes.get_ylim()[1]), rel=2e-3
    )
    assert (
        "No upper confidence limit found" in drawn(fit.model_copy(update={"record": None})).labels
    )


def test_historical_floods_are_told_apart_by_shape():
    plot = drawn(fitted("jucar"))
    assert sorted(plot.points("Historical flood")[1]) == [6400, 8400, 13000]
    assert len(plot.points("Systematic flood")[1]) == 42
    assert (
        plot.artist("Historical flood").get_marker() != plot.artist("Systematic flood").get_marker()
    )


def test_floods_stand_at_cunnanes_positions():
    periods, flows = drawn(fitted("huites", "gumbel")).points("Systematic flood")
    assert list(flows) == sorted(RIVERS["huites"]["observations"], reverse=True)
    assert periods == pytest.approx(53.2 / (np.arange(1, 54) - 0.4))


def test_undated_exceedances_are_counted_and_not_drawn_as_exact_floods():
    plot = drawn(fitted("turia_long"))
    assert plot.notes() == ["7 floods"]
    assert "Historical flood above a bound" in plot.labels
    assert "Historical flood" not in plot.labels


def test_the_seguras_rival_maximum_has_its_own_curve():
    plot = drawn(fitted("segura"))
    assert plot.reading("Fitted curve", 1000) == pytest.approx(1377, abs=1)
    assert plot.reading("Rival maximum", 1000) == pytest.approx(2202, abs=1)


def test_a_tcev_that_reduced_to_gumbel_is_a_straight_line():
    x, y = drawn(fitted("st_marys")).artist("Fitted curve (reduced to Gumbel)").get_data()
    assert np.polyval(np.polyfit(x, y, 1), x) == pytest.approx(y)


def test_a_curve_is_drawn_although_a_parameter_overflowed():
    fit = fitted([1e6 + flow for flow in RIVERS["st_marys"]["observations"]], interval="crlb")
    assert "parameter_overflow" in codes(fit)
    plot = drawn(fit)
    assert len(plot.points("Fitted curve")[0]) > 50
    assert plot.axes.get_ylim()[0] > 999_000


def test_an_upper_limit_is_drawn_unless_it_ran_to_infinity():
    near, far = (
        drawn(fitted("jucar", "ev4", upper_limit={"method": "fixed", "value": v}), "linear")
        for v in (20_000, 5e6)
    )
    assert list(near.artist("Upper limit, 20,000").get_ydata()) == [20_000] * 2
    assert "Upper limit, 5,000,000 (above the plot)" in far.labels
    endless = drawn(fitted("turia_systematic", "ev4", upper_limit="ml"))
    assert [label for label in endless.labels if "pper limit" in label] == [
        "Fitted curve (its upper limit ran to infinity)"
    ]


def test_a_heavy_tail_gets_a_logarithmic_axis():
    assert drawn(fitted("jucar")).axes.get_yscale() == "linear"
    assert drawn(fitted("jucar", "gev", return_periods=[1e5])).axes.get_yscale() == "log"


def test_zero_flows_stay_in_view_on_a_logarithmic_axis():
    plot = drawn(fitted(DRY, "lognormal"))
    assert list(plot.points("Zero flow")[1]) == [plot.axes.get_ylim()[0]] * 4


def test_the_band_has_no_spike_where_the_curve_leaves_zero():
    wet = [55, 58, 60, 70, 82, 88, 99, 119, 143, 183, 207, 209, 217, 218, 220]
    fit = fitted([0] * 25 + wet, "gamma", return_periods=[5, 100])
    [band] = drawn(fit, "linear").artist("95% limits").get_paths()
    x, flow = band.vertices.T
    assert x.min() < gumbel_variate(4)
    assert flow[x < gumbel_variate(5) - 1e-6].max() < fit.quantiles[0].upper


def test_censored_low_floods_lie_under_their_threshold():
    plot = drawn(
        fitted("huites", "lp3", method="ema", low_outliers={"method": "threshold", "value": 1000})
    )
    low = sorted(flow for flow in RIVERS["huites"]["observations"] if flow < 1000)
    assert sorted(plot.points("Low flood")[1]) == low
    assert f"Low-outlier threshold, 1,000 ({len(low)} years below)" in plot.labels


def test_the_labels_of_a_million_years_do_not_touch():
    ancient = {"type": "largest", "start": -998_000, "end": 1791, "values": [40_000]}
    plot = drawn(
        fitted(RIVERS["jucar"] | {"periods": [*RIVERS["jucar"]["periods"], ancient]}, "gev")
    )
    labels = plot.axes.get_xticklabels()
    assert labels[-1].get_text() == "1,000,000"
    assert labels[-1].get_position()[0] == pytest.approx(gumbel_variate(1e6))
    boxes = [label.get_window_extent() for label in labels]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def on_screen(plot, label):
    """From 0 to 1 across the panel, and up it."""
    to_panel = plot.axes.transData - plot.axes.transAxes
    return to_panel.transform(plot.artist(label).get_xydata()).T


def test_a_lognormal_is_straight_on_its_own_paper_and_bent_on_gumbels():
    fit = fitted("huites", "lognormal", interval="none")
    bends = {}
    for paper in ("auto", "gumbel"):
        x, y = on_screen(Drawn(frequency.draw, fit, paper=paper), "Fitted curve")
        bends[paper] = np.abs(np.polyval(np.polyfit(x, y, 1), x) - y).max()
    assert bends["auto"] < 1e-6 < 0.02 < bends["gumbel"]


def test_the_lp3_has_normal_paper_with_probabilities_below_and_return_periods_above():
    below, above = drawn(fitted("huites", "lp3", method="ema")).panels
    places = {}
    for axes in (below, above):
        ticks = axes.transData.transform([(x, 1) for x in axes.get_xticks()])[:, 0]
        places |= dict(zip((own.get_text() for own in axes.get_xticklabels()), ticks, strict=True))
    assert below.get_xlabel() == "Annual exceedance probability, on a normal scale"
    assert (places["100"], places["2"]) == pytest.approx((places["1%"], places["50%"]))
    unit = (places["1%"] - places["50%"]) / stats.norm.isf(0.01)
    for percent in (99, 10, 0.2):
        z = stats.norm.isf(percent / 100)
        assert places[f"{percent}%"] == pytest.approx(places["50%"] + unit * z)
