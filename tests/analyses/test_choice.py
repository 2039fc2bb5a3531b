"""What is used of a record is chosen at its source, for every analysis alike."""

import pytest

import riada
from riada.analyses.registry import ANALYSES
from riada.records.made_up import durations, short_and_long
from tests.support.jobs import record
from tests.support.rivers import codes, fitted, values


def dated(seed, first=1960, years=45):
    flows = record(seed, years=years)["observations"]
    return [{"year": year, "value": flow} for year, flow in enumerate(flows, first)]


def sites_of(keep=lambda site, year: True):
    return [
        {"id": f"s{n}", "descriptors": {"area_km2": 50.0 * (n + 1)}, "record": {"observations": [o for o in dated(n) if keep(n, o["year"])]}}
        for n in range(3)
    ]  # fmt: skip


def chosen(site, year):
    return year >= 1966 and not (site == 1 and (year == 1990 or year > 2000))


@pytest.mark.parametrize(
    ("kind", "options", "numbers"),
    [
        ("regional_fit", {"method": "frances"}, lambda r: [*map(values, r.sites)]),
        ("regional_fit", {"distribution": "gumbel"}, lambda r: [*map(values, r.sites)]),
        ("region_suggestion", {"regions": 1, "simulations": 100}, lambda r: r.regions),
        ("hindcast", {"models": ["gumbel"], "return_periods": [10]}, lambda r: r.models),
        ("batch", {"distribution": "gumbel"}, lambda r: [values(e.fit) for e in r.results]),
    ],
)
def test_years_for_all_and_a_sites_own_give_what_the_cut_records_give(kind, options, numbers):
    sites = sites_of()
    sites[1]["years"] = {"start": 1950, "end": 2000, "exclude": [1990]}
    asked = riada.run(kind, options | {"sites": sites, "years": {"start": 1966}})
    assert numbers(asked) == numbers(riada.run(kind, options | {"sites": sites_of(chosen)}))
    assert numbers(asked) != numbers(riada.run(kind, options | {"sites": sites_of()}))
    assert "years_left_out" in asked.model_dump_json()


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("regional_fit", {"method": "frances"}),
        ("regional_fit", {"distribution": "gumbel"}),
        ("hindcast", {"models": ["gumbel"]}),
    ],
)
def test_a_site_with_none_of_the_years_is_left_out_alone(kind, options):
    closed = {"id": "closed", "record": {"observations": dated(9, first=1900)}}
    result = riada.run(kind, options | {"sites": [*sites_of(), closed], "years": {"start": 1960}})
    assert [(own.id, own.code) for own in result.excluded_sites] == [("closed", "empty_record")]


@pytest.mark.parametrize("options", [{"method": "joint_ml"}, {"distribution": "gumbel"}])
def test_a_sites_low_outliers_count_in_a_region_only_as_small(options):
    sites = sites_of()
    floods = sites[0]["record"]["observations"]
    threshold = sorted(own["value"] for own in floods)[2]
    sites[0]["low_outliers"] = {"method": "threshold", "value": threshold}
    first = riada.fit_region(sites, **options)
    whole = riada.fit_region(sites_of(), **options)
    min(floods, key=lambda own: own["value"])["value"] /= 3
    second = riada.fit_region(sites, **options)
    assert first.sites[0].low_outliers.count == 2
    assert values(second.sites[0]) == pytest.approx(values(first.sites[0]), rel=1e-6)
    assert values(whole.sites[0]) != pytest.approx(values(first.sites[0]), rel=1e-6)


@pytest.mark.parametrize(
    ("kind", "more", "field"),
    [
        ("extension", {"low_outliers": "mgbt"}, "low_outliers"),
        ("thresholds", {"low_outliers": "mgbt"}, "low_outliers"),
        ("regional_fit", {"method": "index_flood", "low_outliers": "mgbt"}, "low_outliers"),
        ("region_suggestion", {"sites": [s | {"low_outliers": "mgbt"} for s in sites_of()]}, "sites.0.low_outliers"),
    ],
)  # fmt: skip
def test_an_analysis_of_moments_refuses_censored_floods(kind, more, field):
    with pytest.raises(riada.InputError) as refusal:
        riada.run(kind, ANALYSES[kind].example | more)
    assert (refusal.value.code, refusal.value.field) == ("censored_data_unsupported", field)


def test_an_extension_neither_uses_nor_loses_nor_estimates_a_year_that_is_left_out():
    request = short_and_long()
    result = riada.run("extension", request | {"years": {"exclude": [2022]}})
    [flood] = [own for own in request["record"]["observations"] if own["year"] == 2022]
    assert result.shared_years == riada.run("extension", request).shared_years - 1
    assert 2022 not in [pair.year for pair in result.pairs]
    assert [(own.year, own.value) for own in result.record.left_out] == [(2022, flood["value"])]
    assert "years_left_out" in codes(result)


def test_each_duration_has_its_own_years():
    asked = durations()
    asked[1]["years"] = {"start": 2000}
    result = riada.run("volumes", {"distribution": "gumbel", "durations": asked})
    alone = fitted(asked[1]["record"], "gumbel", years={"start": 2000})
    assert values(result.curves[1].fit) == values(alone)
    assert [own.fit.record_summary.years for own in result.curves] == [30, 25, 30]


def test_a_comparisons_low_outliers_are_those_of_its_models_and_its_recommended_estimate():
    floods, low = (
        dated(1),
        {"method": "threshold", "value": sorted(o["value"] for o in dated(1))[5]},
    )
    result = riada.compare(floods, ["gumbel"], low_outliers=low)
    assert values(result.models[0]) == values(fitted(floods, "gumbel", low_outliers=low))
    assert result.recommended.low_outliers.count == 5


def test_regulated_years_are_known_by_their_codes_and_never_by_a_note():
    floods = dated(2)
    floods[3]["note"] = "Not USGS code 6: checked"
    floods[4]["codes"], floods[5]["codes"], floods[6]["codes"] = ["2", "6"], ["C"], ["5"]
    result = fitted(floods, "gumbel", years={"exclude_regulated": True})
    assert values(result) == values(fitted(floods[:4] + floods[6:], "gumbel"))
