import numpy as np
import pytest

from riada.analyses.comparison.compute import compare
from riada.analyses.comparison.request import ComparisonRequest
from riada.core.errors import AnalysisError
from tests.support.rivers import as_record, codes, fitted, values


def compared(record, **options):
    return compare(ComparisonRequest(record=as_record(record), **options))


@pytest.mark.parametrize("criterion", ["aic", "bic", "standard_error_of_fit"])
def test_models_are_ranked_by_the_scores_of_their_own_fits(criterion):
    names = ["gumbel", "gev", "tcev", "lognormal"]
    alone = {name: fitted("jucar", name) for name in names}
    result = compared("jucar", models=names, rank_by=criterion)
    assert [m.distribution for m in result.models] == sorted(
        names, key=lambda n: getattr(alone[n], criterion)
    )
    assert [m.rank for m in result.models] == [1, 2, 3, 4]
    assert all(values(m) == values(alone[m.distribution]) for m in result.models)


def test_weights_are_akaikes_and_close_models_that_disagree_are_pointed_out():
    result = compared("jucar", models=["tcev", "gev"])
    assert result.models[0].weight == pytest.approx(
        1 / (1 + np.exp((686.2328 - 686.4182) / 2)), abs=1e-3
    )
    assert codes(result) == ["models_disagree"]


def test_a_failing_model_does_not_fail_the_rest():
    result = compared("turia", models=["ev4", "wakeby", "tcev"])
    assert [(m.rank, m.error and m.error.code) for m in result.models] == [
        (1, None),
        (None, "largest_flood_unknown"),
        (None, "censored_data_unsupported"),
    ]
    with pytest.raises(AnalysisError, match="No model can be fitted"):
        compared([1, 2, 3])


@pytest.mark.parametrize(
    ("odd", "words"),
    [
        ({"distribution": "gev", "method": "lmoments"}, "maximizes"),
        (
            {"distribution": "gev", "low_outliers": {"method": "threshold", "value": 900}},
            "other data",
        ),
        ({"distribution": "ev4", "upper_limit": "max_observed"}, "end point"),
    ],
)
def test_a_likelihood_that_is_not_comparable_is_shown_but_not_ranked(odd, words):
    *ranked, last = compared("huites", models=[odd, "gumbel", "lp3"]).models
    assert ([m.rank for m in ranked], last.rank) == ([1, 2], None)
    assert words in last.not_ranked_because
    assert last.quantiles


def test_a_pmf_adds_the_bounded_families_to_the_default():
    def names(**options):
        return {m.distribution for m in compared("jucar", **options).models if m.rank}

    assert names(upper_limit={"method": "fixed", "value": 34435}) - names() == {"ev4", "ln4", "tdf"}
