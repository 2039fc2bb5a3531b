"""Fits of peaks over a threshold, in plots and reports."""

import numpy as np
import pytest

import riada
from riada.core.errors import AnalysisError
from riada.views.comparison import figures as comparison
from riada.views.fit import frequency
from riada.views.shared import lmoments, timeline
from tests.plots.made_up import FLOODS, PEAKS, PEAKS_AND_HISTORY, with_peaks
from tests.plots.pages import Page
from tests.plots.sheets import Drawn
from tests.support.rivers import fitted

FALLING = np.sort([flood["value"] for flood in FLOODS])[::-1]
UNRECORDED = "Under the threshold: not recorded"


@pytest.mark.parametrize("method", ["ml", "bayes"])
def test_the_ith_peak_of_t_years_stands_where_i_in_t_years_pass_it(method):
    plot = Drawn(frequency.draw, fitted(PEAKS, "gumbel", method=method))
    periods, flows = plot.points("Peak")
    rates = np.arange(1, len(FLOODS) + 1) / 30
    assert flows == pytest.approx(FALLING)
    assert periods == pytest.approx(1 / (1 - np.exp(-rates)))
    assert list(plot.artist("Threshold of the peaks, 100").get_ydata()) == [100, 100]
    assert plot.axes.get_ylabel() == "Flood (m³/s)"


def test_the_curve_is_faded_under_the_threshold_unless_floods_were_recorded_there():
    assert UNRECORDED in Drawn(frequency.draw, fitted(PEAKS, "gumbel")).labels
    mixed = PEAKS | {"observations": [{"year": 1980, "value": 60}]}
    assert UNRECORDED not in Drawn(frequency.draw, fitted(mixed, "gumbel")).labels


def test_peaks_too_common_for_the_paper_are_counted_in_the_legend():
    flows = [flood["value"] for flood in FLOODS]
    plot = Drawn(frequency.draw, fitted(with_peaks(years=10, floods=flows), "gumbel"))
    shown = int(10 * -np.log(0.01))
    assert len(plot.points("Peak")[0]) == shown
    assert any(f"({len(flows) - shown} small floods left" in label for label in plot.labels)


def test_peaks_stand_at_their_dates_in_time():
    x, flows = Drawn(timeline.draw, fitted(PEAKS, "gumbel")).artist("Peak").get_data()
    days = np.array([flood["date"] for flood in FLOODS], dtype="datetime64[D]").astype(float)
    # A year's number stands in its middle.
    assert x == pytest.approx(1969.5 + days / 365.25, abs=0.02)
    assert list(flows) == [flood["value"] for flood in FLOODS]


def test_a_gap_breaks_the_threshold_and_is_not_shown_as_quiet_years():
    coverage = {year: 1 for year in range(1995, 2025) if not 2000 <= year < 2004}
    floods = [flood for flood in FLOODS if int(flood["date"][:4]) in coverage]
    fit = fitted(with_peaks(years=26, coverage=coverage, floods=floods), "gumbel")
    plot = Drawn(timeline.draw, fit)
    ends = plot.artist("Threshold of the peaks").get_xdata()
    assert list(ends[np.isfinite(ends)]) == [1994.5, 1999.5, 2003.5, 2024.5]
    assert "Years with no data" in plot.labels
    assert "Missing or left out: 2000–2003." in Page(fit).text


def test_the_report_has_the_rate_the_mean_recurrence_and_the_gain():
    fit = fitted(PEAKS, "gumbel", return_periods=[2, 10], flows=[150])
    page = Page(fit)
    assert page.facts["Peaks"] == "87 over a threshold of 100 m³/s in 30 years: 2.90 a year"
    # An exponential's scale is the mean excess.
    assert f"excesses is {FALLING.mean() - 100:.4g} m³/s" in page.facts["At the threshold"]
    rows = np.array(page.numbers("quantiles"))
    assert list(rows[:, 2]) == [1.44, 9.49]  # Langbein (1949).
    assert list(rows[:, -1]) == [round(100 * q.gain_over_annual_maxima) for q in fit.quantiles]
    [[_, _, percent, recurrence]] = page.numbers("flows")
    assert recurrence == pytest.approx(-1 / np.log(1 - percent / 100), abs=0.01)
    assert "peaks_per_year" not in page.text


def test_a_comparison_shows_only_the_peaks_over_its_own_threshold_and_can_be_run_again():
    asked = {"record": PEAKS_AND_HISTORY, "models": ["gumbel"], "peaks_threshold": 150}
    result = riada.run("comparison", asked | {"return_periods": [100]})
    plot, page, over = Drawn(comparison.draw, result), Page(result), FALLING[FALLING > 150]
    assert plot.points("Peak")[1] == pytest.approx(over)
    assert list(plot.points("Historical flood")[1]) == [520, 430]
    assert "Threshold of the peaks, 150" in plot.labels
    assert page.facts["Peaks"].startswith(f"{len(over)} over a threshold of 150 ")
    assert riada.run("comparison", page.request) == result


def test_peaks_have_no_place_on_the_ratio_diagram_of_annual_maxima():
    with pytest.raises(AnalysisError, match="peaks over a threshold"):
        Drawn(lmoments.draw_station, fitted(PEAKS, "gumbel"))
