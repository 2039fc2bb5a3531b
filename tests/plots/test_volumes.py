import numpy as np
import pytest
from scipy import stats

import riada
from riada.records.made_up import durations
from riada.views.volumes import figures as volumes
from tests.plots.pages import Page
from tests.plots.sheets import Drawn, gumbel_variate

HM3_A_DAY = 0.0864


def fitted_volumes(own):
    return riada.run("volumes", {"durations": own, "distribution": "gumbel"})


def test_each_duration_is_drawn_as_a_mean_flow_and_as_that_times_its_days():
    result = fitted_volumes(durations())
    plot, page = Drawn(volumes.draw, result), Page(result)
    curves = [[line for line in axes.lines if len(line.get_xdata()) > 100] for axes in plot.panels]
    hundred = next(row for row in page.rows["volumes"] if row[:1] == ["100"])
    for own, flow, water, cell in zip(result.curves, *curves[:2], hundred[1::2], strict=True):
        location, scale = own.fit.parameters.values()
        assert flow.get_ydata() == pytest.approx(location + scale * flow.get_xdata())
        assert water.get_ydata() == pytest.approx(flow.get_ydata() * own.days * HM3_A_DAY)
        expected = stats.gumbel_r.isf(0.01, location, scale) * own.days * HM3_A_DAY
        assert float(cell) == pytest.approx(expected, abs=0.05)
    assert plot.labels == ["1-day", "3-day", "7-day"]
    assert "keep that order" in page.text


def test_curves_that_cross_are_hatched_from_where_they_meet():
    variates = stats.gumbel_r.ppf((np.arange(40) + 0.5) / 40)
    result = fitted_volumes(
        [
            {"days": days, "record": {"observations": (location + scale * variates).tolist()}}
            for days, location, scale in ((1, 200, 30), (3, 140, 50))
        ]
    )
    plot, page = Drawn(volumes.draw, result), Page(result)
    hatched = plot.artist("Curves cross: 3-day flow above 1-day")
    corners = hatched.get_patch_transform().transform(hatched.get_path().vertices)[:, 0]
    assert hatched.axes is plot.panels[0]
    assert corners.min() == pytest.approx((200 - 140) / (50 - 30), abs=0.35)
    assert corners.max() == pytest.approx(gumbel_variate(1000))
    assert "has a higher mean flow" in page.items[0]
    assert "break that order" in page.text
