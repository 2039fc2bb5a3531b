import numpy as np
import pytest

from riada.core.errors import AnalysisError
from riada.views.files import plot_of
from riada.views.regional_fit import flood_map
from riada.views.regional_fit.digest import RegionDigest
from riada.views.regional_fit.figures import FIGURES
from riada.views.shared.options import Focus
from tests.plots.sheets import Drawn, gumbel_variate
from tests.plots.valley import PLACES, gauged, place, valley


def mapped(region, **focus):
    drawn = Drawn(flood_map.draw, RegionDigest.of(region, Focus(**focus)))
    return drawn, drawn.panels[-1]


def sites_with(**changes):
    return [own.model_copy(update=changes) for own in gauged().sites]


def test_a_larger_river_is_wider_and_darker_and_a_bad_place_is_grey():
    drawn, axes = mapped(valley(), place="below")
    reaches, points, gauges = axes.collections
    assert [line[-1].tolist() for line in reaches.get_segments()] == [
        [10, 60.4], [10.5, 60.2], [10.5, 60.2], [10.5, 60.1],
    ]  # fmt: skip
    assert (np.diff(reaches.get_linewidths()) > 0).all()
    assert (np.diff(reaches.get_colors()[:, :3] @ [0.3, 0.6, 0.1]) < 0).all()
    assert np.ptp(points.get_facecolors()[0, :3]) == 0
    assert len(gauges.get_offsets()) == 3
    assert "No floods" in drawn.labels
    assert np.ravel(drawn.artist("below Old bridge").get_data()).tolist() == [10.5, 60.1]


@pytest.mark.parametrize(("asked", "years", "least"), [(None, 100, 100), (10, 10, 50)])
def test_the_colour_bar_is_of_the_flood_asked_for(asked, years, least):
    _, axes = mapped(valley(), return_period=asked)
    [bar] = axes.child_axes
    assert bar.get_ylabel().startswith(f"{years}-year flood (m³/s)")
    assert 0.8 * least < bar.get_ylim()[0] < least


def test_at_60_degrees_north_a_degree_of_longitude_is_half_as_long():
    _, axes = mapped(valley())
    across, up = np.diff(axes.transData.transform([(10, 60), (11, 61)]), axis=0)[0]
    assert across / up == pytest.approx(0.5, abs=0.01)


def test_a_region_across_the_date_line_is_not_torn_apart():
    reach = place("a", 100, line=[[179.5, -17], [-179.5, -17.5]])
    _, axes = mapped(valley([reach], sites=sites_with(descriptors={})))
    assert np.ptp(axes.get_xlim()) < 2


def test_an_svg_does_not_grow_with_the_reaches():
    starts = np.random.default_rng(0).uniform([10, 60], [11, 60.5], (2500, 2))
    many = [place(f"p{i}", 50, line=[[*x], [*x + 0.01]]) for i, x in enumerate(starts)]
    assert plot_of(valley(many), "svg", kind="map").count(b"<path") < 200


@pytest.mark.parametrize(
    ("sites", "code"),
    [
        (lambda: sites_with(descriptors={}), "no_coordinates"),
        (lambda: sites_with(descriptors={"longitude": 5e5, "latitude": 6e6}), "no_coordinates"),
        (lambda: [*sites_with(units="mm")[:1], *gauged().sites[1:]], "mixed_units"),
    ],
)
def test_a_map_that_cannot_be_drawn_is_refused(sites, code):
    with pytest.raises(AnalysisError) as refusal:
        plot_of(valley([place("a", 100)], sites=sites()), "svg", kind="map")
    assert refusal.value.code == code


def test_a_places_curve_passes_through_its_table():
    drawn = Drawn(FIGURES["curve"], RegionDigest.of(valley(), Focus(PLACES[-1].id)))
    assert drawn.reading("Regional curve", 100) == pytest.approx(1400)
    bar = drawn.axes.collections[0].get_segments()[-1]
    assert bar.ravel() == pytest.approx([gumbel_variate(100), 1050, gumbel_variate(100), 2100])


def test_a_gauges_curve_has_its_floods_and_a_bad_place_has_no_curve():
    drawn = Drawn(FIGURES["curve"], RegionDigest.of(valley(), Focus("town")))
    assert len(drawn.points("Systematic flood")[0]) == 40
    with pytest.raises(AnalysisError, match="Its area is 0"):
        plot_of(valley(), "svg", focus=Focus("bad"))
