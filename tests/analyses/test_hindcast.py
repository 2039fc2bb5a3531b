import numpy as np
import pytest
from scipy import stats

import riada
from benchmarks.hindcast import stations
from tests.support.rivers import RIVERS, codes, shared_file

YEARS = np.arange(1950, 2010)
LAW = stats.gumbel_r(100, 30)
TRUTH = {"distribution": "gumbel", "method": "given", "parameters": {"location": 100, "scale": 30}}


def region(count, seed=0):
    flows = LAW.rvs((count, len(YEARS)), random_state=seed)
    return {f"{n}": dict(zip(YEARS.tolist(), row, strict=True)) for n, row in enumerate(flows)}


def by_plain_loop(sites, flood_of, period):
    """The exceedance ratio and the quantile score."""
    above, losses = [], []
    for flows in sites.values():
        for fold in range(3):
            flood = flood_of([x for year, x in flows.items() if year % 3 == fold])
            for x in (x for year, x in flows.items() if year % 3 != fold):
                above.append(x > flood)
                losses.append(
                    (x - flood) * (1 - 1 / period - (x <= flood)) / np.mean(list(flows.values()))
                )
    return [period * np.mean(above), np.mean(losses)]


def test_the_scores_are_those_of_a_plain_loop_over_scipys_fits():
    sites = region(6)
    result = riada.hindcast(sites, ["gumbel", TRUTH], return_periods=[20])
    fitted, true = (model.scores[0] for model in result.models)
    expected = by_plain_loop(sites, lambda x: stats.gumbel_r(*stats.gumbel_r.fit(x)).isf(0.05), 20)
    assert [fitted.exceedance_ratio, fitted.quantile_score] == pytest.approx(expected, rel=1e-5)
    ratio, score = by_plain_loop(sites, lambda x: LAW.isf(0.05), 20)
    assert [true.exceedance_ratio, true.relative_score] == pytest.approx(
        [ratio, score / expected[1]], rel=1e-5
    )
    assert (result.sites, result.fits, result.test_years) == (6, 18, 720)


def test_limits_resample_whole_years_so_copies_of_a_site_add_nothing():
    [one] = region(1).values()

    def width(sites):
        [score] = riada.hindcast(sites, [TRUTH], return_periods=[10]).models[0].scores
        return score.exceedance_ratio_upper - score.exceedance_ratio_lower

    assert width({f"{n}": one for n in range(25)}) == pytest.approx(width({"one": one}))
    # For independent sites the count of exceedances is binomial.
    assert width(region(25)) == pytest.approx(2 * 1.96 * 10 * np.sqrt(0.09 / 1500), rel=0.25)


def test_a_refusal_is_counted_and_scored_as_the_training_years_own_quantile():
    sites = region(3)
    too_low = {"distribution": "ev4", "upper_limit": {"method": "fixed", "value": 50}}
    result = riada.hindcast(sites, ["gumbel", too_low], return_periods=[10])
    model = result.models[1]
    assert (model.refused, model.refusals[0].code) == (9, "upper_limit_too_low")
    expected = by_plain_loop(sites, lambda x: stats.mstats.mquantiles(x, 0.9, 0, 0)[0], 10)
    assert [model.scores[0].exceedance_ratio, model.scores[0].quantile_score] == pytest.approx(
        expected
    )
    assert "model_refused" in codes(result)


def test_a_region_sees_no_test_year_at_any_site():
    sites = region(4)
    result = riada.hindcast(sites, ["index_flood"], return_periods=[10], folds=2)
    above = 0
    for fold in range(2):
        training = {n: {y: x for y, x in own.items() if y % 2 == fold} for n, own in sites.items()}
        pooled = riada.fit_region(
            training, method="index_flood", return_periods=[10], interval="none"
        )
        for site in pooled.sites:
            above += sum(
                x > site.quantiles[0].value for y, x in sites[site.id].items() if y % 2 != fold
            )
    assert result.models[0].scores[0].exceedances == above


def test_history_is_fitted_on_in_every_fold_and_never_scored():
    result = riada.hindcast({"jucar": RIVERS["jucar"]}, ["tcev"], min_training_years=5)
    gauged = [o for o in RIVERS["jucar_systematic"]["observations"] if "value" in o]
    assert result.test_years == 2 * len(gauged)
    plain = riada.hindcast({"jucar": RIVERS["jucar_systematic"]}, ["tcev"], min_training_years=5)
    assert result.models[0].scores != plain.models[0].scores
    assert codes(result) == ["few_exceedances"]


def test_gauged_years_known_only_by_bounds_are_said_not_to_be_scored():
    observations = [{"year": y, "value": x} for y, x in region(1)["0"].items()]
    observations[5] = {"type": "lower_bound", "year": 1955, "lower": 250}
    result = riada.hindcast({"a": observations}, ["gumbel"])
    assert result.test_years == 2 * 59
    assert "censored_years_left_out" in codes(result)


def test_undated_gauged_years_beside_dated_history_go_by_their_order():
    period = {"type": "threshold", "start": 1800, "end": 1899, "threshold": 300}
    record = {
        "observations": [{"year": 1850, "value": 400}, *region(1)["0"].values()],
        "periods": [period],
    }
    result = riada.hindcast({"a": record}, ["gumbel"])
    assert result.test_years == 120
    assert "undated_observation" in codes(result)


def test_short_sites_are_named_and_a_file_of_them_is_refused():
    sites = region(2) | {"short": dict.fromkeys(range(1990, 1996), 5.0)}
    assert [site.id for site in riada.hindcast(sites, ["gumbel"]).excluded_sites] == ["short"]
    with pytest.raises(riada.InputError, match="the most is 2"):
        riada.hindcast({"short": sites["short"]}, ["gumbel"])


@pytest.mark.parametrize(
    ("model", "field"),
    [
        ("gev:ema", "models.1"),
        ({"distribution": "gev", "covariates": {"location": ["year"]}}, "models.1.covariates"),
        ({"prior": {"regional_fit_id": "seen"}}, "models.1.prior"),
        ({"method": "frances", "distribution": "gev"}, "models.1.distribution"),
    ],
)
def test_a_model_that_cannot_be_tried_is_refused_by_name(model, field):
    with pytest.raises(riada.InputError) as caught:
        riada.hindcast(region(1), ["gumbel", model])
    assert caught.value.field.startswith(field)


@pytest.mark.external
@pytest.mark.parametrize(
    ("rivers", "score", "ratios", "scores"),
    [
        ("Midwest", 0.08082, [2.39, 4.41, 2.77], [1, 1.07, 0.95]),
        ("Norway", 0.01686, [2.38, 1.83, 2.77], [1, 0.92, 1.05]),
    ],
)
def test_the_first_rows_of_the_trial_on_real_rivers_are_reproduced(rivers, score, ratios, scores):
    shared_file("data/bulk")
    result = riada.hindcast(
        stations(rivers), ["lp3:ema", "gumbel", "gev:lmoments"], return_periods=[100]
    )
    rows = [model.scores[0] for model in result.models]
    assert rows[0].quantile_score == pytest.approx(score, abs=5e-6)
    assert [row.exceedance_ratio for row in rows] == pytest.approx(ratios, abs=0.01)
    assert [row.relative_score for row in rows] == pytest.approx(scores, abs=0.01)
