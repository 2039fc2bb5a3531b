"""Peaks, populations, thresholds, extensions and volumes, in Python and through the client."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import riada
from riada.client import Client
from tests.support.planted import DAILY, FLOODS, SEASONS, YEARS, gumbel_flood, of_cause
from tests.support.rivers import ROOT, codes, values
from tests.support.server import environment

GUMBEL = {"distribution": "gumbel", "return_periods": [100]}
MAXIMA = FLOODS.loc[FLOODS.groupby(FLOODS.index.year).flow.idxmax()]
NEIGHBOURS = pd.read_csv(ROOT / "examples/neighbours.csv", comment="#")
BOTH = NEIGHBOURS.pivot(index="year", columns="station", values="flow (m3/s)")
SHORT, LONG = BOTH.short.dropna(), BOTH.long


@pytest.fixture(params=["here", "service"])
def either(request):
    """The package, and then a client: their functions take the same arguments."""
    if request.param == "here":
        yield riada
    else:
        with Client(str(request.getfixturevalue("client").base_url)) as service:
            yield service


@pytest.fixture
def path(tmp_path):
    DAILY.to_csv(tmp_path / "daily.csv")
    return tmp_path / "daily.csv"


def peaks(floods):
    return {"peaks": {"threshold": 50, "years": YEARS, "floods": floods}}


@pytest.mark.parametrize(
    ("record", "options"),
    [
        (DAILY, {"peaks_over": 50}),
        (DAILY, {"peaks_threshold": np.float32(50)}),
        (DAILY.reset_index(), {"peaks_over": 50}),
        (FLOODS, {"peaks_over": 50, "record_years": YEARS}),
        (peaks(FLOODS), {}),
        (peaks(FLOODS.flow), {}),
        (peaks(FLOODS.flow.to_dict()), {}),
        (peaks(FLOODS.flow.to_numpy()), {}),
    ],
)
def test_every_way_to_give_peaks_gives_the_exponential_flood(record, options):
    fit = riada.fit(record, **GUMBEL, **options)
    assert values(fit) == pytest.approx([gumbel_flood(100, FLOODS.flow)], rel=1e-3)
    assert fit.quantiles[0].mean_recurrence == pytest.approx(-1 / np.log(0.99))


def test_a_file_is_fitted_by_population_and_keeps_what_reading_found(either, path):
    fit = either.fit(path, peaks_over=50, seasons=SEASONS, by_population=True, **GUMBEL)
    rain, snow = of_cause("rain"), of_cause("snow")
    assert values(fit) == pytest.approx([gumbel_flood(100, rain, snow)], rel=1e-3)
    assert values(fit.populations["snow"]) == pytest.approx([gumbel_flood(100, snow)], rel=1e-3)
    assert (fit.name, codes(fit)[0]) == ("daily", "series_read")


@pytest.mark.parametrize(
    ("record", "options"),
    [
        (FLOODS, {}),
        (FLOODS.set_index("cause", append=True).flow, {}),
        (FLOODS.astype({"cause": "category"}).reset_index(), {}),
        (FLOODS.rename(columns={"cause": "weather"}), {"population_column": "weather"}),
    ],
)
def test_a_frames_labels_may_be_a_column_or_a_level_of_its_index(record, options):
    fit = riada.fit(record, peaks_over=50, by_population=True, **GUMBEL, **options)
    assert {name: own.floods for name, own in fit.populations.items()} == {"rain": 24, "snow": 24}
    assert fit.quantiles[0].governing_population == "rain"


def test_annual_maxima_keep_their_labels_with_no_option():
    for record in (MAXIMA, MAXIMA.set_index("cause", append=True).flow):
        assert riada.fit(record, **GUMBEL).record.labels() == [*MAXIMA.cause]


def test_a_comparison_gives_by_population_to_each_model(either):
    found = either.compare(peaks(FLOODS), ["gumbel"], by_population=True, return_periods=[100])
    expected = gumbel_flood(100, of_cause("rain"), of_cause("snow"))
    assert values(found.models[0]) == pytest.approx([expected], rel=1e-3)


def test_a_batch_takes_the_peaks_of_each_column():
    found = riada.batch(pd.DataFrame({"a": DAILY, "b": 2 * DAILY}), peaks_per_year=2, **GUMBEL)
    a, b = (entry.fit for entry in found.results)
    assert (a.record_summary.peaks, values(b)) == (24, pytest.approx([2 * values(a)[0]]))


def test_thresholds_reads_a_series_as_low_as_it_must(either, path):
    for series in (DAILY, path):
        tried = either.thresholds(series, thresholds=iter([60, 45]))
        assert [row.peaks for row in tried.thresholds] == [48, (FLOODS.flow > 60).sum()]


def test_an_extension_stands_for_its_record_and_reads_back_marked(either, tmp_path):
    longer = either.extend(SHORT, {"record": LONG, "name": "Long River"})
    assert longer.correlation == pytest.approx(np.log(BOTH).corr().iloc[0, 1])
    riada.to_csv(longer, tmp_path / "longer.csv")
    (tmp_path / "longer.json").write_text(longer.model_dump_json())
    for record in (longer, tmp_path / "longer.csv", tmp_path / "longer.json"):
        fit = either.fit(record, **GUMBEL)
        added = {own.year: own.extended_from for own in fit.record.observations}
        assert added == dict.fromkeys(range(1980, 2006), "Long River") | dict.fromkeys(SHORT.index)
        assert "26 added from a neighbour" in str(fit)


def test_a_choice_of_years_or_small_floods_reaches_each_analysis(either):
    years, pooled = (
        {"exclude": [int(SHORT.index[0])]},
        {"method": "index_flood", "interval": "none"},
    )
    assert either.extend(SHORT, LONG, years=years).shared_years == len(SHORT) - 1
    region = either.fit_region({"a": SHORT, "b": LONG}, years=years, **pooled)
    cut = either.fit_region({"a": SHORT[1:], "b": LONG.drop(SHORT.index[0])}, **pooled)
    assert region.growth_curve == cut.growth_curve
    small = {"method": "threshold", "value": LONG.median()}
    [model] = either.compare(LONG, ["gumbel"], low_outliers=small).models
    assert model.parameters == pytest.approx(
        riada.fit(LONG, "gumbel", low_outliers=small).parameters
    )


def test_options_for_reading_apply_to_both_gauges():
    longer = riada.extend(SHORT, LONG, units="cfs")
    assert (longer.units, longer.index_units) == ("cfs", "cfs")


def test_volumes_of_a_series_are_those_of_its_running_means(either):
    maxima = {days: DAILY.rolling(days).mean().resample("YS-OCT").max() for days in (1, 7)}
    floods = [stats.gumbel_r(*stats.gumbel_r.fit(own)).isf(0.01) for own in maxima.values()]
    for found in (
        either.volumes(DAILY, np.array([1, 7]), **GUMBEL),
        either.volumes(maxima, **GUMBEL),
    ):
        volumes = [curve.volumes[0].value for curve in found.curves]
        assert volumes == pytest.approx([floods[0] * 0.0864, floods[1] * 7 * 0.0864])


def test_the_client_extends_stored_stations_and_stores_the_result(client):
    with Client(str(client.base_url)) as service:
        service.put_station("python-short", SHORT)
        service.put_station("python-long", LONG)
        service.put_station("python-longer", service.extend("python-short", "python-long"))
        assert service.fit("python-longer", **GUMBEL).record_summary.extended_years == 26


@pytest.mark.parametrize(
    ("call", "field", "words"),
    [
        (lambda: riada.fit("dialy.csv", peaks_over=50), "record", "no file 'dialy.csv'"),
        (lambda: riada.fit(riada.read(DAILY), peaks_over=50), "peaks_over", "riada.read"),
        (lambda: riada.fit(DAILY, peaks_per_year=-1), "peaks_per_year", "greater"),
        (lambda: riada.fit(DAILY, peaks_threshold=True), "peaks_threshold", "number"),
        (lambda: riada.fit(LONG, peaks_per_year=2), "peaks_per_year", "annual maxima"),
        (lambda: riada.fit(LONG, peaks_threshold=300), "peaks_threshold", "no peaks"),
        (lambda: riada.fit(LONG, by_population=True), "by_population", "Label them"),
        (lambda: riada.fit(peaks(FLOODS.flow.shift())), "record.peaks.floods.0.value", "number"),
        (lambda: riada.fit(peaks(FLOODS.assign(value=1))), "record.peaks.floods", "one column"),
        (lambda: riada.thresholds(LONG), "record.peaks", "no peaks"),
        (lambda: riada.thresholds(FLOODS), "repeated_years", "peaks_over"),
        (lambda: riada.thresholds(DAILY, seasons=SEASONS), "seasons", "no effect"),
        (lambda: riada.batch(DAILY.to_frame(), seasons=SEASONS), "seasons", "by_population"),
        (lambda: riada.extend(SHORT, "lang.csv"), "index", "no file"),
        (lambda: riada.extend(LONG, SHORT), "index", "longer record"),
        (lambda: riada.extend(SHORT, [*LONG]), "index.record.observations", "no year"),
        (lambda: riada.extend(SHORT, dict(LONG), units="cfs"), "units", "option of reading"),
        (lambda: riada.volumes(LONG), "source", "need a series"),
        (lambda: riada.volumes(riada.read(DAILY)), "source", "series itself"),
        (lambda: riada.volumes({1: LONG, 3: LONG}, [1, 3]), "source", "no days"),
        (lambda: riada.volumes(DAILY, 7), "days", "2 to 12"),
        (lambda: riada.volumes(DAILY, [1, 3, 3]), "days", "different"),
        (lambda: riada.volumes(DAILY, duration_days=3), "duration_days", "as days"),
    ],
)
def test_a_refusal_names_its_argument_and_the_cause(call, field, words):
    with pytest.raises(riada.InputError, match=words) as raised:
        call()
    assert raised.value.field == field


def test_files_need_no_pandas(path):
    script = (
        "import sys; sys.modules['pandas'] = None; import riada; "
        "print(riada.thresholds(sys.argv[1], thresholds=[50]).suggested.peaks, "
        "len(riada.volumes(sys.argv[1], [1, 3], distribution='gumbel').curves))"
    )
    command = [sys.executable, "-c", script, str(path)]
    assert subprocess.check_output(command, env=environment()).split() == [b"48", b"2"]
