"""Records in other units, with other names for their years, or of another kind of flow."""

from functools import cache

import numpy as np
import pytest

import riada
from riada.core.errors import AnalysisError
from riada.core.units import factor
from riada.formats.options import ReadOptions
from riada.formats.read import File, read_any
from riada.records.record import Record
from riada.records.water_year import WaterYear, years_later

FOOT = 0.028316846592
BY_END, BY_START = {"start": 10, "label": "end"}, {"start": 10, "label": "start"}
CALENDAR = {"start": 1, "label": "end"}


@pytest.mark.parametrize(
    ("units", "size"),
    [
        *((own, 1) for own in ("m3/sec", "m³/s", "m³ s⁻¹", "M^3/S", "cumecs", "m3 / s", "mc/s")),
        *(("ft3/s", FOOT), ("c.f.s.", FOOT), ("1000 cfs", 1000 * FOOT), ("kcfs", 1000 * FOOT)),
        *(("thousands of cfs", 1000 * FOOT), ("l/s", 0.001), ("ML/d", 1 / 86.4)),
        *((own, None) for own in ("mm", "cm/s", "m3/s/km2", "100 cfs", "m3/d", "", None)),
    ],
)
def test_a_unit_has_its_size_however_it_is_spelled(units, size):
    assert factor(units, "m3/s") == (size and pytest.approx(size, rel=1e-14))


def whole_record(times, later=0):
    def y(year):
        return year + later

    return {
        "observations": [
            7 * times,
            {"year": y(1950), "value": 999 * times, "error": 0.2, "covariates": {"value": 3}},
            {"type": "interval", "year": y(1951), "lower": 2 * times, "upper": 3 * times},
        ],
        "left_out": [{"type": "lower_bound", "year": y(1952), "lower": 4 * times}],
        "periods": [
            {"type": "threshold", "start": y(1800), "end": y(1899), "threshold": 50 * times, "threshold_sd": 5 * times, "earliest_start": y(1790)},
            {"type": "largest", "start": y(1500), "end": y(1700), "values": [80 * times]},
        ],
        "rating_errors": [{"start": y(1950), "end": y(1951), "error": 0.1}],
        "peaks": {"threshold": times, "years": 1, "coverage": {y(1990): 1}, "floods": [{"date": "1990-11-02", "value": 6 * times} | ({"year": 1991} if later else {})]},
        "cautions": [{"code": "possible_missing_value", "message": "Nines.", "years": [y(1950)], "flow": 999 * times}],
    }  # fmt: skip


def test_every_flow_is_converted_and_every_year_renamed_and_nothing_else():
    record = Record(**whole_record(1), units="m3/s")
    assert record.in_units("l/s") == Record(**whole_record(1000), units="l/s")
    assert record.shifted(1) == Record(**whole_record(1, later=1), units="m3/s")


def test_the_option_units_converts_a_file_of_another_known_unit():
    def read(units):
        file = File("a.csv", b"year,flow (cfs)\n1950,1000\n1951,3\n")
        return read_any([file], ReadOptions(units=units))

    imported = read("m3/s")
    assert [own.value for own in imported.stations[0].record.observations] == [
        28.316846592,
        0.084950539776,
    ]
    assert "units_converted" in codes(imported) - codes(read("ft3/s"))
    with pytest.raises(AnalysisError, match="only known units"):
        read("mm")


@pytest.mark.parametrize(
    ("own", "other", "later"),
    [
        (BY_START, BY_END, 1),
        (CALENDAR, BY_END, 0),  # 2000 shares January to September with 1999-2000.
        (CALENDAR, BY_START, -1),
        (CALENDAR, {"start": 4, "label": "start"}, 0),  # April to December.
        (CALENDAR, {"start": 4, "label": "end"}, 1),
        ({"label": "start"}, {"start": 2, "label": "end"}, 1),
    ],
)
def test_years_pair_by_their_greatest_overlap(own, other, later):
    own, other = WaterYear(**own), WaterYear(**other)
    assert (years_later(own, other), years_later(other, own)) == (later, -later)


def codes(result):
    return {own.code for own in result.warnings}


@cache
def floods(count=12, years=40):
    """Of rivers that flood together, in m³/s."""
    rng = np.random.default_rng(3)
    scores = 0.95 * rng.normal(size=years) + 0.3 * rng.normal(size=(count, years))
    return (areas(count) ** 0.8)[:, None] * np.exp(0.5 * scores + rng.normal(0, 0.2, (count, 1)))


def areas(count):
    return np.geomspace(50, 5000, count)


def record(flows, first=1960, **fields):
    rows = [{"year": year, "value": float(flow)} for year, flow in enumerate(flows, first)]
    return {"observations": rows, "units": "m3/s"} | fields


def sites(odd=None, count=12):
    """Every third has the record that `odd` makes of its flows."""
    return [
        {
            "id": f"s{n:02}",
            "descriptors": {"area_km2": areas(count)[n], "longitude": n * 7 % 12 / 9, "latitude": 40 + n % 4 / 9},
            "record": odd(flows) if odd and n % 3 == 0 else record(flows, water_year=BY_END),
        }
        for n, flows in enumerate(floods(count))
    ]  # fmt: skip


def by_start(flows):
    return record(flows, 1959, water_year=BY_START)


def in_feet(flows):
    return record(flows / FOOT, units="cfs", water_year=BY_END)


def extension(index):
    short = record(floods()[0][25:], 1985, water_year=BY_END)
    return riada.run("extension", {"record": short, "index": {"record": index}})


def test_an_extension_pairs_the_same_floods_whatever_their_years_are_called():
    short, long = floods()[:2]
    found, alike = extension(by_start(long)), extension(record(long, water_year=BY_END))
    assert found.correlation == pytest.approx(np.corrcoef(np.log([short, long])[:, 25:])[0, 1])
    assert found.record == alike.record
    assert (found.pairs[-1].year, found.pairs[-1].index_year) == (1999, 1998)
    assert codes(found) - codes(alike) == {"years_aligned"}


def test_an_extension_warns_of_other_months_and_of_means():
    found = extension(record(floods()[1], water_year=CALENDAR, flow_kind="daily_means"))
    assert {"extension_years_differ", "mixed_flow_kinds"} <= codes(found)


QUICK = {"method": "index_flood", "interval": "none", "return_periods": [100], "simulations": 100}


def region(every, **options):
    return riada.run("regional_fit", {"sites": every} | options)


def test_a_regions_correlation_is_that_of_the_same_floods():
    found, alike = region(sites(by_start), **QUICK), region(sites(), **QUICK)
    assert found.homogeneity.mean_cross_correlation > 0.85
    assert found.homogeneity == alike.homogeneity
    assert found.sites[0].record.known_years()[0] == 1959
    assert codes(found) - codes(alike) == {"years_aligned"}


@pytest.mark.parametrize(
    "said",
    [{"flow_kind": "daily_means"}, {"cautions": [{"code": "n_day_means", "message": "7 days."}]}],
)
def test_a_region_warns_of_means_among_peaks(said):
    found = region(sites(lambda flows: record(flows, **said)), **QUICK)
    [told] = (own for own in found.warnings if own.code == "mixed_flow_kinds")
    assert told.values["sites"] == ["s00", "s03", "s06", "s09"]
    assert codes(found.sites[0]) & {"daily_mean_flows", "n_day_means"}


@pytest.mark.parametrize(
    "options",
    [
        {"models": ["gumbel:lmoments", "index_flood"]},
        {"models": ["gumbel:lmoments"], "split": "future", "last_training_year": 1980},
        {"models": ["least_squares", "index_flood"], "split": "sites", "folds": 3},
    ],
)
def test_a_hindcast_scores_the_same_whatever_the_units_and_the_names(options):
    def odd(flows):
        return by_start(flows / FOOT) | {"units": "cfs"}

    found, alike = (
        riada.run("hindcast", {"sites": own, "return_periods": [10]} | options)
        for own in (sites(odd), sites())
    )
    for ours, theirs in zip(found.models, alike.models, strict=True):
        assert dict(ours.scores[0]) == pytest.approx(dict(theirs.scores[0]), rel=1e-6)
    assert "years_aligned" in codes(found)


PLACE = {"id": "p", "descriptors": {"area_km2": 300, "longitude": 0.3, "latitude": 40.1}}


def in_metres(fits):
    return np.array(
        [
            np.array([row.value, row.lower, row.upper]) * (FOOT if own.units == "cfs" else 1)
            for own in fits
            for row in own.quantiles
        ]
    )


@cache
def regions(method):
    """Partly in feet, and all in metres."""
    count = 21 if method == "hierarchical" else 12
    both = sites(in_feet, count), sites(count=count)
    both[0][1]["record"]["units"] = "cumecs"
    for every, size in zip(both, (FOOT, 1), strict=True) if method == "hierarchical" else ():
        every[0]["upper_limit"] = {"method": "fixed", "value": 1.5 * floods(count)[0].max() / size}
        every[3]["low_outliers"] = {
            "method": "threshold",
            "value": np.median(floods(count)[3]) / 1.5 / size,
        }
    options = {"method": method, "distribution": "gev", "return_periods": [100]}
    return [region(every, ungauged=[PLACE], **options) for every in both]


@pytest.mark.parametrize("method", ["hierarchical", "index_flood"])
def test_a_region_in_several_units_is_the_one_that_was_converted_by_hand(method):
    found, alike = regions(method)
    assert [own.units for own in (*found.sites[:3], *found.ungauged)] == [
        "cfs",
        "cumecs",
        "m3/s",
        "m3/s",
    ]
    ours, theirs = (in_metres([*own.sites, *own.ungauged]) for own in (found, alike))
    assert ours == pytest.approx(theirs, rel=1e-4)
    assert codes(found) - codes(alike) == {"units_converted"}


def test_a_site_with_no_unit_among_two_units_is_not_guessed_at():
    every = sites(in_feet)
    every[1]["record"]["units"] = None
    with pytest.raises(riada.InputError, match="different units"):
        region(every, ungauged=[PLACE], **QUICK)


def test_a_regional_prior_serves_a_record_in_another_unit():
    learned = regions("hierarchical")[1].learned
    assert "median flood" in [own.name for own in learned.regressors]
    prior = {"region": learned.model_dump(mode="json"), "descriptors": PLACE["descriptors"]}
    options = {"distribution": "gev", "method": "bayes", "prior": prior}
    found, alike = (
        riada.run("fit", options | {"record": own(floods()[5][:8])}) for own in (in_feet, record)
    )
    assert in_metres([found]) == pytest.approx(in_metres([alike]), rel=1e-4)
    assert codes(found) == codes(alike)


def test_volumes_take_durations_in_other_units_and_years():
    def volumes(longer):
        first = {"days": 1, "record": record(floods()[0], water_year=BY_END)}
        durations = [first, {"days": 3, "record": longer}]
        return riada.run("volumes", {"durations": durations, "distribution": "gumbel"})

    means = 0.7 * floods()[0]
    found, alike = volumes(by_start(means / FOOT) | {"units": "cfs"}), volumes(record(means))
    for ours, theirs in zip(found.curves[1].volumes, alike.curves[1].volumes, strict=True):
        assert ours.value == pytest.approx(theirs.value, rel=1e-6)
    assert codes(found) - codes(alike) == {"units_converted", "years_aligned"}
