import pytest

from riada.analyses.gains import KINDS_OF_HISTORY, GainsRequest, compute_gains
from riada.plots.figures import gains
from tests.plots.sheets import Drawn


def test_each_kind_of_history_passes_through_its_gain():
    request = GainsRequest(
        distribution="gumbel", parameters={"location": 100.0, "scale": 40.0}, systematic_years=40,
        historical_years=200, threshold_return_period=50.0, return_periods=[75.0],
    )  # fmt: skip
    plot, [row] = Drawn(gains.draw, request), compute_gains(request).gains
    for kind in KINDS_OF_HISTORY:
        assert plot.reading(kind.title(), 75) == pytest.approx(getattr(row, kind))
