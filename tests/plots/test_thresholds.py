import numpy as np
import pytest

import riada
from riada.views.thresholds import figures as thresholds
from tests.plots.made_up import FLOODS, PEAKS, with_peaks
from tests.plots.pages import Page
from tests.plots.sheets import Drawn

FLOWS = np.array([flood["value"] for flood in FLOODS])
YEARS = np.array([int(flood["date"][:4]) for flood in FLOODS])
TRIED = [100, 120, 150]


@pytest.fixture(scope="module")
def result():
    # No peak passes the last.
    return riada.run("thresholds", {"record": PEAKS, "thresholds": [*TRIED, 400]})


def test_each_panel_follows_its_quantity_and_marks_the_suggestion(result):
    panels = Drawn(thresholds.draw, result).panels[:5]
    excess, shape, flood, p_value, dispersion = (axes.lines[0].get_ydata() for axes in panels)
    assert excess[:3] == pytest.approx([FLOWS[u < FLOWS].mean() - u for u in TRIED])
    counts = [np.bincount(YEARS[u < FLOWS] - 1995, minlength=30) for u in TRIED]
    assert dispersion[:3] == pytest.approx([own.var(ddof=1) / own.mean() for own in counts])
    rows = [(row.shape.value, row.flood.value, row.fit_p_value) for row in result.thresholds[:3]]
    assert list(zip(shape, flood, p_value, strict=True))[:3] == rows
    assert np.isnan([excess[3], shape[3], flood[3]]).all()
    for axes in panels:
        assert list(axes.lines[-1].get_xdata()) == [result.suggested_threshold] * 2


def test_undated_peaks_have_no_panel_of_counts():
    asked = {"record": with_peaks(floods=FLOWS.tolist()), "thresholds": [120]}
    plot = Drawn(thresholds.draw, riada.run("thresholds", asked))
    assert not any("Dispersion" in axes.get_ylabel() for axes in plot.panels)


def test_the_report_has_the_suggestion_and_a_row_for_each_threshold(result):
    page = Page(result)
    rows = page.rows["thresholds"][1:]
    assert [row[:2] for row in rows] == [[f"{u}", f"{(u < FLOWS).sum()}"] for u in (*TRIED, 400)]
    assert set(rows[-1][3:]) == {"–"}
    assert page.texts["strong"] == [f"{result.suggested_threshold:g} m³/s"]
    assert result.reason in page.text
