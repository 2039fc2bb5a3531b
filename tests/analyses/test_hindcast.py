import json

import numpy as np
import pytest
from scipy import stats

import riada
from benchmarks.hindcast import never_dry, stations
from riada.analyses.hindcast.definition import HINDCAST
from tests.support.rivers import RIVERS, codes, shared_file

YEARS = np.arange(1950, 2010)
LAW = stats.gumbel_r(100, 30)
TRUTH = {"distribution": "gumbel", "method": "given", "parameters": {"location": 100, "scale": 30}}
THIRDS = [set(YEARS[fold::3]) for fold in range(3)]
FUTURE = {"split": "future", "last_training_year": 1990}


def region(count, seed=0):
    flows = LAW.rvs((count, len(YEARS)), random_state=seed)
    return {f"{n}": dict(zip(YEARS.tolist(), row, strict=True)) for n, row in enumerate(flows)}


def dated(flows):
    return [{"year": year, "value": flow} for year, flow in flows.items()]


def trained_site(site, **options):
    """What the models are given of one site, in the first fold."""
    asked = {"sites": [{"id": "a"} | site], "models": ["gumbel"]} | options
    plan = HINDCAST.plan(HINDCAST.request.model_validate(asked))
    return json.loads(next(iter(plan.parts)))["trials"][0]["site"]


def by_plain_loop(sites, flood_of, period, folds=THIRDS):
    """The exceedance ratio and the quantile score."""
    above, losses = [], []
    for flows in sites.values():
        for fold in folds:
            flood = flood_of([x for year, x in flows.items() if year in fold])
            for x in (x for year, x in flows.items() if year not in fold):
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


@pytest.mark.slow
def test_dry_years_are_fitted_and_scored_by_every_usual_model():
    sites = {n: own | dict.fromkeys(range(1950, 1956), 0.0) for n, own in region(3).items()}
    sites["always dry"] = dict.fromkeys(YEARS.tolist(), 0.0)
    result = riada.hindcast(sites, return_periods=[10])
    assert (result.sites, result.test_years) == (3, 3 * 2 * 60)
    assert [model.refused for model in result.models] == [0] * 4
    [dry] = result.excluded_sites
    assert (dry.id, "are dry" in dry.message) == ("always dry", True)


def test_a_dry_test_year_is_scored_as_a_flow_of_zero():
    sites = {n: own | {1995: 0.0, 2001: 0.0} for n, own in region(2).items()}
    [score] = riada.hindcast(sites, [TRUTH], return_periods=[20], **FUTURE).models[0].scores
    expected = by_plain_loop(sites, lambda x: LAW.isf(0.05), 20, [range(1991)])
    assert [score.exceedance_ratio, score.quantile_score] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("count", "options", "rarest"),
    [
        (83, {}, 100),  # 83 x 60 years are 4,980.
        (84, {}, 500),
        (84, {"return_periods": [10, 25, 50, 100]}, 100),
        (99, {"split": "future", "last_training_year": 1959, "min_training_years": 5}, 100),
        (100, {"split": "future", "last_training_year": 1959, "min_training_years": 5}, 500),
    ],
)
def test_500_years_are_scored_unasked_where_ten_such_floods_are_due(count, options, rarest):
    result = riada.hindcast(region(count), [TRUTH], **options)
    assert result.models[0].scores[-1].return_period == rarest
    assert "few_exceedances" not in codes(result)


def test_the_future_is_scored_by_scipys_fits_to_the_past():
    sites = region(6)
    result = riada.hindcast(sites, ["gumbel"], return_periods=[20], **FUTURE)
    expected = by_plain_loop(
        sites, lambda x: stats.gumbel_r(*stats.gumbel_r.fit(x)).isf(0.05), 20, [range(1991)]
    )
    [score] = result.models[0].scores
    assert [score.exceedance_ratio, score.quantile_score] == pytest.approx(expected, rel=1e-5)
    assert (result.split, result.last_training_year, result.folds) == ("future", 1990, 1)
    assert (result.fits, result.test_years) == (6, 6 * 19)
    assert "In about 114 station-years" in result.warnings[0].message


def test_unasked_the_future_begins_after_the_median_year():
    result = riada.hindcast(region(2), ["gumbel"], split="future")
    assert (result.last_training_year, result.test_years) == (1979, 2 * 30)


def test_a_future_of_a_few_years_is_warned_of():
    result = riada.hindcast(region(2), ["gumbel"], split="future", last_training_year=2005)
    assert "few_test_years" in codes(result)


def test_the_past_keeps_its_history_and_knows_nothing_later():
    gauged = {year: flow for year, flow in region(1)["0"].items() if not 1985 <= year <= 1999}
    old = {"type": "largest", "start": 1800, "end": 1899, "values": [500.0]}
    across = {"type": "threshold", "start": 1985, "end": 1995, "threshold": 300.0}
    later = {"type": "threshold", "start": 1996, "end": 1999, "threshold": 300.0}
    record = {
        "observations": [*dated(gauged | {1987: 350.0, 1993: 900.0, 1997: 800.0}), 700.0],
        "periods": [old, across, later],
        "rating_errors": [
            {"start": 1950, "end": 1960, "error": 0.2},
            {"start": 1996, "end": 2009, "error": 0.1},
        ],
    }
    known = trained_site({"record": record}, **FUTURE)["record"]
    assert [own["year"] for own in known["observations"]] == [*range(1950, 1985), 1987]
    assert [(own["start"], own["end"]) for own in known["periods"]] == [(1800, 1899), (1985, 1990)]
    assert [own["start"] for own in known["rating_errors"]] == [1950]
    assert "evidence_left_out" in codes(riada.hindcast({"a": record}, ["gumbel"], **FUTURE))


@pytest.mark.parametrize(
    "period",
    [
        {"type": "threshold", "threshold": 300, "undated_exceedances": 1},
        {"type": "largest", "values": [350, 900]},
    ],
)
def test_a_period_that_cannot_be_cut_is_left_out_with_its_floods(period):
    gauged = {year: flow for year, flow in region(1)["0"].items() if not 1985 <= year <= 1995}
    record = {
        "observations": dated(gauged | {1987: 350.0}),
        "periods": [period | {"start": 1985, "end": 1995}],
    }
    known = trained_site({"record": record}, **FUTURE)["record"]
    assert [own["year"] for own in known["observations"]] == [*range(1950, 1985)]
    assert known["periods"] == []
    assert "evidence_left_out" in codes(riada.hindcast({"a": record}, ["gumbel"], **FUTURE))


def test_sites_with_no_past_no_future_or_no_years_are_named():
    [flows] = region(1).values()
    sites = {
        "whole": flows,
        "closed": {year: flow for year, flow in flows.items() if year <= 1990},
        "new": {year: flow for year, flow in flows.items() if year > 1985},
        "undated": list(flows.values()),
    }
    result = riada.hindcast(sites, ["gumbel"], **FUTURE)
    assert [(own.id, own.code) for own in result.excluded_sites] == [
        ("closed", "too_little_data"),
        ("new", "too_little_data"),
        ("undated", "undated_observation"),
    ]
    with pytest.raises(riada.InputError, match="need their years"):
        riada.hindcast({"undated": sites["undated"]}, ["gumbel"], split="future")


@pytest.mark.parametrize("options", [{}, FUTURE])
def test_a_site_with_peaks_beside_its_maxima_is_left_out(options):
    peaks = {"threshold": 100, "years": 5, "floods": [110, 150, 120, 300, 170, 130]}
    mixed = {"observations": dated(region(1, seed=1)["0"]), "peaks": peaks}
    result = riada.hindcast(region(1) | {"mixed": mixed}, ["gumbel"], **options)
    assert [(own.id, own.code) for own in result.excluded_sites] == [("mixed", "peaks_unsupported")]


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"last_training_year": 1990}, "last_training_year"),
        ({"split": "future", "folds": 3}, "folds"),
        ({"split": "future", "last_training_year": 2009}, "last_training_year"),
        ({"split": "future", "last_training_year": 1900}, "last_training_year"),
    ],
)
def test_a_split_that_cannot_be_made_is_refused_by_name(options, field):
    with pytest.raises(riada.InputError) as caught:
        riada.hindcast(region(1), ["gumbel"], **options)
    assert caught.value.field == field


def test_a_trial_knows_its_sites_area_limit_and_descriptors():
    site = {
        "record": {"observations": dated(region(1)["0"])},
        "descriptors": {"rain": 800},
        "area_km2": 120,
        "upper_limit": {"method": "fixed", "value": 900},
    }
    given = trained_site(site)
    assert (given["descriptors"], given["area_km2"]) == ({"rain": 800}, 120)
    assert given["upper_limit"]["value"] == 900


def test_a_job_and_a_result_from_before_there_were_splits_are_still_read():
    options = {"models": [TRUTH], "folds": 2, "return_periods": [10.0], "min_training_years": 5}
    design = {"sites": 1, "min_training_years": 5, "excluded_sites": [], "warnings": []}
    shared = json.dumps({"options": options, "design": design})
    flows = [90.0, 120.0, 100.0, 150.0, 80.0]
    trial = {
        "site": {"id": "a", "record": {"observations": flows}, "descriptors": {}},
        "training_flows": flows,
        "test_years": [2001, 2003],
        "test_flows": [100.0, 400.0],
        "mean_flood": 150.0,
    }
    output = HINDCAST.compute_part(shared, json.dumps({"model": 0, "trials": [trial]}))
    result = json.loads(HINDCAST.join(shared, iter([output.text])))
    assert (result["folds"], result["models"][0]["scores"][0]["exceedances"]) == (2, 1)
    del result["split"], result["last_training_year"]
    assert riada.Hindcast.model_validate(result).split == "years"


@pytest.mark.external
def test_the_studies_take_every_river_dry_or_not():
    shared_file("data/regions")
    assert [len(stations(name)) for name in ("Midwest", "US")] == [1098, 702]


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
    wet = never_dry(rivers)  # As that trial did.
    result = riada.hindcast(wet, ["lp3:ema", "gumbel", "gev:lmoments"], return_periods=[100])
    rows = [model.scores[0] for model in result.models]
    assert rows[0].quantile_score == pytest.approx(score, abs=5e-6)
    assert [row.exceedance_ratio for row in rows] == pytest.approx(ratios, abs=0.01)
    assert [row.relative_score for row in rows] == pytest.approx(scores, abs=0.01)
