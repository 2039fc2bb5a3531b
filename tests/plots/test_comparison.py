import pytest

from riada.analyses.comparison.compute import compare
from riada.analyses.comparison.request import ComparisonRequest
from riada.views.comparison import figures as comparison
from tests.plots.sheets import Drawn
from tests.support.rivers import RIVERS


def compared(**options):
    request = ComparisonRequest.model_validate({"record": RIVERS["jucar"], **options})
    result = compare(request)
    return result, Drawn(comparison.draw, result)


def test_the_best_models_pass_through_their_tables_each_with_its_own_dashes():
    result, plot = compared(return_periods=[200])
    names = [f"{model.rank}. {model.label}," for model in result.models[:5]]
    for name, model in zip(names, result.models, strict=False):
        assert plot.reading(name, 200) == pytest.approx(model.quantiles[0].value)
    names.append("Recommended")
    assert plot.reading(names[-1], 200) == pytest.approx(result.recommended.quantiles[0].value)
    assert len({str(plot.artist(name)._unscaled_dash_pattern) for name in names}) == 6
    assert "6 other models" in plot.labels


def test_a_model_that_could_not_be_fitted_is_named():
    _, plot = compared(models=["gumbel", "wakeby"])
    assert "could not be fitted: wakeby" in plot.sheet.subtitle
