"""The estimate that a request with no family gets, and what other fits say of it."""

import numpy as np
import pytest

import riada
from tests.support.rivers import RIVERS, bulk_stations, codes

# Seven years whose GEV by maximum likelihood has a very heavy tail.
SHORT = [410, 415, 430, 520, 900, 2400, 6400]


def test_no_family_means_the_average_by_bayes_and_says_so():
    result = riada.fit(RIVERS["segura"], return_periods=[100])
    assert (result.distribution, result.method, result.interval.method) == (
        "average",
        "bayes",
        "credible",
    )
    assert result.description.startswith("The recommended estimate: ")
    assert sum(family.weight for family in result.families) == pytest.approx(1)
    named = riada.fit(RIVERS["segura"], "average", method="bayes", return_periods=[100])
    assert named.quantiles == result.quantiles
    assert riada.run("fit", result.reproducing_request()).quantiles == result.quantiles


def test_an_average_of_other_families_is_not_called_recommended():
    result = riada.fit(SHORT, families=["gumbel", "gev"])
    assert result.description.startswith("An average of families: ")


def test_a_method_other_than_bayes_still_needs_its_family():
    with pytest.raises(riada.InputError) as caught:
        riada.fit(SHORT, method="ml")
    assert (caught.value.code, caught.value.field) == ("missing_field", "distribution")


def test_a_batch_with_no_family_gives_each_site_what_it_gets_alone():
    [entry] = riada.run("batch", {"sites": {"short": SHORT}}).results
    assert entry.fit.quantiles == riada.fit(SHORT).quantiles


def test_a_wild_likelihood_fit_says_so_alone_and_in_a_batch():
    wild, advised = (riada.fit(SHORT, name, return_periods=[100]) for name in ("gev", None))
    assert wild.quantiles[0].value > 2 * advised.quantiles[0].upper
    assert "far_from_recommended" in codes(wild)
    batch = riada.run(
        "batch", {"distribution": "gev", "return_periods": [100], "sites": {"a": SHORT}}
    )
    assert batch.results[0].fit.warnings == wild.warnings
    assert "far_from_recommended" not in codes(riada.fit(SHORT, "lognormal"))


def test_a_comparison_shows_it_beside_the_ranking_and_marks_what_lies_far_outside():
    asked = {"return_periods": [10_000]}
    comparison = riada.compare(RIVERS["jucar_systematic"], ["tcev", "gumbel"], **asked)
    assert (
        comparison.recommended.quantiles == riada.fit(RIVERS["jucar_systematic"], **asked).quantiles
    )
    assert "poor guide to rare floods" in comparison.advice
    tcev, gumbel = comparison.models
    assert "far_from_recommended" not in codes(tcev)
    assert any("far below the lower credible limit" in w.message for w in gumbel.warnings)


@pytest.mark.external
def test_on_real_rivers_that_warning_is_true():
    request = {"distribution": "gev", "return_periods": [100], "interval": "none"}
    fits = riada.run("batch", request | {"sites": dict(list(bulk_stations().items())[::4])}).results
    warned = [e for e in fits if e.fit and "far_from_recommended" in codes(e.fit)]
    assert len(warned) > 5
    for entry in warned:
        [advised] = riada.fit(bulk_stations()[entry.id], return_periods=[100]).quantiles
        assert np.isfinite(advised.upper)
        assert entry.fit.quantiles[0].value > advised.upper
