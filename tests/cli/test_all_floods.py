"""Peaks, populations, thresholds, extensions and volumes, from the command line."""

import io
import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from riada.analyses.registry import ANALYSES
from tests.support.planted import DAILY, FLOODS, SEASONS, gumbel_flood, of_cause
from tests.support.rivers import shared_file

GUMBEL = "-d gumbel -T 100"
NEIGHBOURS = "examples/neighbours.csv"
RAIN_AND_SNOW = "--population-column rain_fraction --population-split snow,0.67,rain"


@pytest.fixture(autouse=True)
def _files(beside_the_examples, monkeypatch, tmp_path):
    monkeypatch.setenv("RIADA_DATABASE_URL", f"sqlite:///{tmp_path}/store.db")
    DAILY.to_csv("daily.csv")
    FLOODS.to_csv("floods.csv")
    for name, own in pd.read_csv(NEIGHBOURS, comment="#").groupby("station"):
        own.to_csv(f"{name}.csv", index=False)


def table(text):
    return pd.read_csv(io.StringIO(text), dtype={"id": str})


@pytest.mark.parametrize(
    ("line", "threshold"),
    [
        ("fit daily.csv --peaks-over 50", 50),
        ("fit daily.csv --peaks-threshold 60", 60),
        ("fit daily.csv --set peaks_threshold=60", 60),
        ("fit daily.csv --peaks-per-year 3.9 --peaks-threshold 60", 60),
        ("fit daily.csv --peaks-per-year 2", sorted(FLOODS.flow)[-25]),
        ("fit floods.csv --peaks-over 50 --record-years 2001-2012", 50),
        ("batch daily.csv --peaks-threshold 60", 60),
    ],
)
def test_every_way_to_ask_for_peaks_gives_the_exponential_flood(run, line, threshold):
    [flood] = table(run(f"{line} {GUMBEL} --csv -")).value
    assert flood == pytest.approx(gumbel_flood(100, FLOODS.flow, threshold=threshold), rel=1e-3)


def test_a_fit_of_peaks_prints_its_peaks_mean_recurrence_and_gain(run):
    printed = run("fit daily.csv --peaks-over 50 -d gumbel -T 2")
    assert "48 peaks over 50 in 12.0 years, 4 a year" in printed
    assert re.search(r"mean recurrence +gain\n.* 1\.443 +\d+%\n", printed)  # 1 / ln 2
    assert "mean recurrence" not in run(f"fit daily.csv {GUMBEL}")


@pytest.mark.parametrize("source", [f"daily.csv --seasons {SEASONS}", "floods.csv"])
def test_a_fit_by_population_prints_each_curve_and_which_governs(run, source):
    line = f"fit {source} --peaks-over 50 {GUMBEL}"
    assert "rain and snow are fitted as one; --by-population" in run(line)
    printed = run(f"{line} --by-population")
    row = re.search(r"rain, 24 floods +snow, 24 floods +governing\n(.*)", printed)[1]
    rain, snow = of_cause("rain"), of_cause("snow")
    shown = [float(own) for own in re.findall(r"([\d.]+) \(\d", row)]
    assert shown == pytest.approx([gumbel_flood(100, rain), gumbel_flood(100, snow)], rel=2e-3)
    assert re.search(r"rain \(\d+%\)$", row)
    [both] = table(run(f"{line} --by-population --csv -")).value
    assert both == pytest.approx(gumbel_flood(100, rain, snow), rel=1e-3)


def test_floods_with_no_label_are_counted_in_the_text(run):
    FLOODS.assign(cause=[None] * 3 + [*FLOODS.cause[3:]]).to_csv("some.csv")
    assert "3 floods with no label" in run(f"fit some.csv --peaks-over 50 --by-population {GUMBEL}")


def test_a_comparison_fits_each_model_by_population_and_says_what_it_does_not(run):
    printed = run("compare floods.csv --peaks-over 50 --by-population -m gumbel,gev -T 100")
    assert len(re.findall(r"^\w+ \(by population\) .* (rain|snow)$", printed, re.MULTILINE)) == 2
    assert "The recommended estimate here takes all floods as one" in printed


def test_the_suggested_threshold_fits_as_its_row_shows(run):
    printed = run("thresholds daily.csv --thresholds 45,55,60 --csv t.csv")
    tried = pd.read_csv("t.csv")
    excesses = [FLOODS.flow[FLOODS.flow > own] - own for own in (45, 55, 60)]
    assert [*tried.peaks] == [*map(len, excesses)]
    assert [*tried.mean_excess] == pytest.approx([own.mean() for own in excesses])
    [best] = tried[tried.suggested].itertuples()
    assert re.search(rf"^> +{best.threshold:g} ", printed, re.MULTILINE)
    advice = re.search(r"Fit with (--peaks-threshold [\d.]+),", printed)[1]
    [flood] = table(run(f"fit daily.csv {advice} -d gev -T 100 --csv -")).value
    assert flood == pytest.approx(best.flood)


def test_a_river_with_few_floods_a_year_still_gets_its_thresholds(run):
    assert table(run("thresholds daily.csv --csv -")).peaks_per_year[0] == pytest.approx(3)


@pytest.mark.parametrize(
    "files",
    [
        f"{NEIGHBOURS} --station short",
        f"{NEIGHBOURS} --index long",
        "short.csv long.csv",
        "long.csv short.csv --station short",
    ],
)
def test_the_short_record_is_the_one_that_is_extended(run, files):
    found = json.loads(run(f"extend {files} --json"))
    both = pd.read_csv(NEIGHBOURS, comment="#").pivot(
        index="year", columns="station", values="flow (m3/s)"
    )
    assert (found["name"], found["index_name"]) == ("Short Creek", "Long River")
    assert found["correlation"] == pytest.approx(np.log(both).corr().iloc[0, 1])


def test_an_extension_is_written_fitted_and_stored_with_its_added_years_marked(run):
    printed = run(f"extend {NEIGHBOURS} --index long --csv longer.csv --json")
    flows = [own["value"] for own in json.loads(printed)["record"]["observations"]]
    fit = json.loads(run(f"fit longer.csv {GUMBEL} --json"))
    expected = stats.gumbel_r(*stats.gumbel_r.fit(flows)).isf(0.01)
    assert fit["quantiles"][0]["value"] == pytest.approx(expected)
    assert "extended_record" in [own["code"] for own in fit["warnings"]]
    assert "26 added from a neighbour" in run(f"fit longer.csv {GUMBEL}")
    assert re.search(r"added years.*\n.* 26 ", run(f"batch longer.csv long.csv {GUMBEL}"))
    assert "26 of the years added" in run("import longer.csv --station-id longer")


def test_only_the_chosen_years_of_the_neighbour_are_added(run):
    printed = run("extend short.csv long.csv --index-years 1990-")
    added = [int(year) for year in re.findall(r"^ +(\d{4}) ", printed, re.MULTILINE)]
    assert "The neighbour's 16 other years" in printed
    assert 1990 <= added[0] < added[-1] == 2005


def test_volumes_are_the_floods_of_running_means_times_their_days(run):
    found = table(run(f"volumes daily.csv --days 7,1 {GUMBEL} --csv -"))
    assert [*found.days] == [1, 7]
    for row in found.itertuples():
        maxima = DAILY.rolling(int(row.days)).mean().resample("YS-OCT").max()
        flood = stats.gumbel_r(*stats.gumbel_r.fit(maxima)).isf(0.01)
        assert (row.value, row.volume) == pytest.approx((flood, flood * row.days * 0.0864))
    assert run(f"volumes daily.csv --days 1,7 {GUMBEL}").count("(series_read)") == 1


def test_an_import_stores_peaks_and_labels_and_publishes_their_fit(run):
    reading = f"daily.csv --peaks-over 50 --seasons {SEASONS}"
    printed = run(f"import {reading} --by-population {GUMBEL} --publish")
    assert re.search(r"48 peaks over 50 .* populations: rain and snow", printed)
    run("export floods.gpkg")
    with closing(sqlite3.connect("floods.gpkg")) as layers:
        [(flood,)] = layers.execute("SELECT q100 FROM flood_quantiles")
    assert flood == pytest.approx(gumbel_flood(100, of_cause("rain"), of_cause("snow")), rel=1e-3)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("fit daily.csv --peaks 2", "give --peaks-over or --peaks-per-year"),
        ("fit daily.csv --peaks-over 50 --peaks-per-year 2", "option --peaks-over or the option"),
        ("fit daily.csv --peaks-over 60 --peaks-threshold 55", "--peaks-threshold: .* above 60"),
        ("fit daily.csv --peaks-threshold 5000", "No peak passes 5,000"),
        ("fit daily.csv --peaks-threshold -1", "--peaks-threshold: .* greater than 0"),
        ("fit daily.csv --separation-days 5", "--separation-days is for peaks"),
        ("fit floods.csv --peaks-threshold 60", "set --peaks-over FLOW"),
        ("fit long.csv --peaks-threshold 300", "--peaks-threshold .* annual maxima"),
        ("fit daily.csv --by-population", "--by-population .* --seasons"),
        ("fit examples/jucar.json --peaks-per-year 2", "--peaks-per-year would have no effect"),
        (f"batch daily.csv --seasons {SEASONS}", "--seasons has no effect. Add --by-population"),
        (f"thresholds daily.csv --seasons {SEASONS}", "--seasons has no effect"),
        ("thresholds long.csv", "long.csv: .* no peaks"),
        ("thresholds daily.csv --peaks-over 60 --thresholds 55", "--thresholds: .* above 60"),
        ("thresholds daily.csv --plot p.svg --paper normal", "leave out --paper"),
        (f"extend {NEIGHBOURS}", "--station, .* --index"),
        (f"extend {NEIGHBOURS} --index lang", "no station 'lang'"),
        ("extend short.csv", "needs a neighbour"),
        ("extend long.csv short.csv", "neighbour short: .* the longer record"),
        ("extend short.csv long.csv --index-years 1800-1810", "--index-years: "),
        ("extend examples/rivers.csv --index jucar", "neighbour jucar: The correlation"),
        ("volumes long.csv", "Volumes need a series"),
        ("volumes daily.csv --duration-days 3", "--days"),
        ("volumes daily.csv --peaks-threshold 60", "give --peaks-per-year"),
        ("import daily.csv --peaks-threshold 60", "--peaks-over FLOW"),
        ("import daily.csv --by-population", "--population-column"),
        ("import floods.csv --peaks-over 50 --by-population --publish --method hierarchical", "leave out --by-population"),
    ],
)  # fmt: skip
def test_a_refusal_names_the_flag_or_the_file_and_stores_nothing(run, line, words):
    assert re.search(words, run(line, 1))
    assert not Path("store.db").exists()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("volumes daily.csv --days 3", "2 to 12 different"),
        ("volumes daily.csv --days 1,1.5", "whole numbers"),
        ("thresholds daily.csv -T 10 100", "one design flood"),
        ("thresholds daily.csv --thresholds 1,000", "no thousands commas"),
    ],
)
def test_a_list_that_cannot_be_read_shows_its_form(run, line, words):
    assert words in run(line, 2)


def test_a_request_with_its_own_flows_refuses_flags_that_choose_from_files(run):
    Path("r.json").write_text(json.dumps(ANALYSES["volumes"].example))
    assert "--days would have no effect" in run("volumes r.json --days 1,3", 1)


def test_a_request_may_name_the_stations_of_other_files(run):
    Path("r.json").write_text('{"station_id": "short", "index": {"station_id": "long"}}')
    assert run(f"extend r.json {NEIGHBOURS}") == run("extend short.csv long.csv")


@pytest.mark.external
def test_real_daily_flows_give_a_threshold_and_volumes_that_grow_with_their_days(run):
    moose = shared_file("data/daily/moose_01134500_daily.csv")
    assert "Suggested threshold" in run(f"thresholds {moose} --thresholds 1000,1200")
    found = table(run(f"volumes {moose} --days 1,7 {GUMBEL} --csv -"))
    assert [*found.volume] == pytest.approx([*found.value * found.days * 1.98347], rel=1e-5)
    assert found.value.is_monotonic_decreasing
    assert found.volume.is_monotonic_increasing


@pytest.mark.external
def test_an_nrfa_file_of_peaks_needs_no_flag(run):
    path = shared_file("data/awkward/nrfa_pot.PT")
    assert "6 peaks over 14 in 3.9 years" in run(f"fit {path} {GUMBEL}")


@pytest.mark.external
def test_snow_governs_inland_norway_and_an_unlabelled_station_costs_only_its_own_row(run):
    stations = f"{shared_file('data/bulk/norway_amax.csv')} --station 2.11,22.4"
    found = table(run(f"batch {stations} {RAIN_AND_SNOW} --by-population {GUMBEL} --csv -"))
    assert (found.governing_population[0], found.error_code[1]) == ("snow", "too_few_populations")
