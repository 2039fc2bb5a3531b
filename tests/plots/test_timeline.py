import pytest

from riada.core.errors import AnalysisError
from riada.views.shared import timeline
from tests.plots.sheets import Drawn
from tests.support.rivers import RIVERS, fitted

JUCAR = RIVERS["jucar"]


def drawn(record):
    return Drawn(timeline.draw, fitted(record, "gumbel", interval="none"), "auto")


def test_a_threshold_covers_the_years_of_its_period():
    plot = drawn("jucar")
    corners = plot.artist("Threshold").get_paths()[0].vertices
    assert (*corners.min(axis=0), *corners.max(axis=0)) == (1791.5, 0, 1945.5, 6200)
    assert list(plot.artist("Historical flood").get_xdata()) == [1805, 1814, 1864]


def test_a_million_years_leave_the_history_and_the_gauge_their_own_panels():
    ancient = {"type": "largest", "start": -998_000, "end": 1791, "values": [40_000, 32_000]}
    plot = drawn(JUCAR | {"periods": [*JUCAR["periods"], ancient]})
    assert [axes.get_xlim()[0] for axes in plot.panels[1:]] == [1791.5, 1945.5]
    assert [
        segment[0, 1] for segment in plot.artist("Among the period's largest").get_segments()
    ] == [32_000, 40_000]


def test_undated_exceedances_are_written_over_their_period():
    assert drawn("turia_long").notes() == ["7 undated floods above"]


def test_a_record_without_years_is_drawn_in_its_order():
    plot = drawn("huites")
    assert "no years" in plot.axes.get_xlabel()
    assert list(plot.artist("Systematic flood").get_ydata()) == RIVERS["huites"]["observations"]


def test_floods_without_a_year_are_not_lost_among_dated_ones():
    last = drawn(JUCAR | {"observations": [*JUCAR["observations"], 77, 88]}).panels[-1]
    assert last.get_xlabel() == "No year"
    assert list(last.lines[0].get_ydata()) == [77, 88]


def test_a_fit_that_kept_no_record_says_so():
    with pytest.raises(AnalysisError, match="does not keep its record"):
        Drawn(timeline.draw, fitted("jucar").model_copy(update={"record": None}), "auto")
