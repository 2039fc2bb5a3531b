import pytest

import riada
from riada.analyses.gains.compute import KINDS_OF_HISTORY, compute_gains
from riada.analyses.gains.request import GainsRequest
from riada.views.gains import figures as gains
from tests.plots.sheets import Drawn
from tests.support.rivers import fitted


def test_each_kind_of_history_passes_through_its_gain():
    request = GainsRequest(
        distribution="gumbel", parameters={"location": 100.0, "scale": 40.0}, systematic_years=40,
        historical_years=200, threshold_return_period=50.0, return_periods=[75.0],
    )  # fmt: skip
    result = compute_gains(request)
    plot, [row] = Drawn(gains.draw, result), result.gains
    for kind in KINDS_OF_HISTORY:
        assert plot.reading(kind.title(), 75) == pytest.approx(getattr(row, kind))


def test_a_bounded_rivers_curve_needs_its_lower_limit_and_falls_back_on_the_table_without():
    fit = fitted("jucar", "ev4", upper_limit={"method": "fixed", "value": 30_000}, lower_limit=20)
    result = riada.gains(
        fit, systematic_years=40, historical_years=200, threshold_return_period=50,
        return_periods=[10, 100],
    )  # fmt: skip
    assert len(Drawn(gains.draw, result).points("Censored")[0]) > 100
    older = Drawn(gains.draw, result.model_copy(update={"lower_limit": 0.0}))
    assert list(older.points("Censored")[1]) == [row.censored for row in result.gains]
