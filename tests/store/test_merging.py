"""An import adds to a stored station and loses nothing of it, on both databases."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riada.application.files import import_document, import_list, listed_documents
from riada.application.layers import STATIONS
from riada.application.saving import Saving
from riada.callers import ANYONE
from riada.core.errors import AnalysisError
from riada.formats.options import ReadOptions
from riada.formats.read import File, read_any
from riada.formats.stations.merge import MergeOptions, merged
from riada.records.differences import record_difference
from riada.records.hashing import record_hash
from riada.records.station import Station, StationFields
from riada.store import tables
from riada.store.errors import AlreadyExistsError, ConflictError
from tests.store.test_races import together
from tests.support.register import mapped, save, saving

HISTORY = {"type": "threshold", "start": 1800, "end": 1899, "threshold": 900}
OCTOBER, JANUARY = {"start": 10, "label": "end"}, {"start": 1, "label": "end"}
MEANS = {"code": "daily_mean_flows", "message": "Daily means."}


def gauge(flows, id="a", **fields):
    """`fields` are of the record, or else of the station."""
    of_record = {n: fields.pop(n) for n in ("units", "periods", "cautions", "left_out", "peaks", "flow_kind") if n in fields}  # fmt: skip
    floods = [{"year": y, **(q if isinstance(q, dict) else {"value": q})} for y, q in flows.items()]
    return {"id": id, "record": {"observations": floods, **of_record}, **fields}


def stored(store, name="a"):
    return json.loads(store.stations.document(name))


def flows_of(station):
    return {own["year"]: own.get("value") for own in station["record"]["observations"]}


CENTURY = {year: 100.0 + year % 37 for year in range(1925, 2023)}


@pytest.mark.parametrize("options", [{}, {"replace": True}])
def test_a_file_with_only_the_new_year_adds_it_and_keeps_all_else(any_store, options):
    facts = {"name": "Ebro", "longitude": -1, "latitude": 41, "descriptors": {"rain": 600}}
    old = gauge(CENTURY | {1930: {"value": 5, "note": "checked"}}, units="m3/s", periods=[HISTORY], left_out=[{"year": 1910, "value": 3}], **facts)  # fmt: skip
    save(any_store, old)
    before = stored(any_store)
    [change] = save(any_store, gauge({2023: 250, 1930: 5, 1910: 3}), **options)
    assert (change.outcome, change.added, change.changed) == ("changed", [2023], [])
    before["record"]["observations"].append({"type": "exact", "year": 2023, "value": 250})
    assert stored(any_store) == before


def test_keep_stored_adds_what_is_new_and_passes_over_what_differs(any_store):
    save(any_store, gauge({1950: 1, 1951: 2}, name="Ebro", units="m3/s", periods=[HISTORY]))
    periods = [HISTORY | {"threshold": 5}]
    revised = gauge({1950: 1, 1951: 20, 1952: 3}, name="Iber", area_km2=9, periods=periods)
    save(any_store, revised, keep_stored=True)
    station = stored(any_store)
    assert flows_of(station) == {1950: 1, 1951: 2, 1952: 3}
    assert (station["name"], station["area_km2"]) == ("Ebro", 9)
    assert station["record"]["periods"][0]["threshold"] == 900
    depths = gauge({1950: 35, 1951: 71, 1952: 106, 1953: 140}, units="mm")
    with pytest.raises(ConflictError, match="are in mm"):
        save(any_store, depths, keep_stored=True)


def test_values_change_only_with_replace_and_years_go_only_with_replace_record(any_store):
    save(any_store, gauge({1950: 1, 1951: {"value": 2, "error": 0.2}, 1952: 3}, note="x"))
    revised = gauge({1951: 20, 1953: 4})
    with pytest.raises(AlreadyExistsError, match=r"Adds 1953\. Changes 1951 from 2 .* to 20"):
        save(any_store, revised)
    assert flows_of(stored(any_store)) == {1950: 1, 1951: 2, 1952: 3}
    [change] = save(any_store, revised, replace=True)
    assert change.summary.endswith("Keeps 1952, which the file lacks.")
    assert flows_of(stored(any_store)) == {1950: 1, 1951: 20, 1952: 3, 1953: 4}
    assert stored(any_store)["record"]["observations"][1]["error"] == 0.2
    [change] = save(any_store, revised, replace_record=True)
    assert (change.dropped, flows_of(stored(any_store))) == ([1950, 1952], {1951: 20, 1953: 4})
    assert stored(any_store)["note"] == "x"


@pytest.mark.parametrize("options", [{}, {"replace": True}])
@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ({"units": "m3/s"}, {"units": "mm"}, "mixed_units"),
        ({"water_year": JANUARY}, {"water_year": OCTOBER}, "mixed_water_years"),
        ({"water_year": {"start": 4, "label": "start"}}, {"water_year": OCTOBER}, "mixed_water_years"),
        ({"flow_kind": "peaks"}, {"flow_kind": "daily_means"}, "mixed_flow_kinds"),
        ({}, {"cautions": [MEANS]}, "mixed_flow_kinds"),
        ({"cautions": [MEANS]}, {}, "mixed_flow_kinds"),
        ({"cautions": [{"code": "n_day_means", "message": "7 days"}]}, {"cautions": [{"code": "n_day_means", "message": "3 days"}]}, "mixed_flow_kinds"),
        ({"periods": [HISTORY]}, {"periods": [HISTORY | {"start": 1850}]}, "cannot_merge"),
    ],
)  # fmt: skip
def test_flows_that_do_not_go_together_are_refused_with_nothing_stored(any_store, old, new, code, options):  # fmt: skip
    save(any_store, gauge(CENTURY, **old))
    with pytest.raises(ConflictError) as refusal:
        save(any_store, gauge({1950: 1}, "b"), gauge({2023: 250}, **new), **options)
    assert refusal.value.code == code
    assert (any_store.stations.ids(), flows_of(stored(any_store))) == (["a"], CENTURY)


def test_a_new_year_that_may_be_in_another_unit_is_pointed_out(any_store):
    save(any_store, gauge(CENTURY, units="m3/s"))
    [change] = saving(any_store, gauge({2023: 120 * 35.3, 2024: 120})).changes
    assert change.summary.endswith("Check 2023: far outside the earlier floods, 100 to 136.")


def merge(old, new, **options):
    old, new = (Station(**own).model_dump(mode="json") for own in (old, new))
    fields, overwrites = merged(old, new, MergeOptions(**options))
    return Station(**fields).model_dump(mode="json"), overwrites


def test_flows_are_of_one_kind_if_their_shared_years_agree_or_the_user_says_so():
    old, last = gauge(CENTURY), {year: CENTURY[year] for year in (2020, 2021, 2022)}
    for new, options in (({2023: 9} | last, {}), ({2023: 9}, {"same_kind": True})):
        station, _ = merge(old, gauge(new, cautions=[MEANS], units="cumecs"), **options)
        assert flows_of(station) == CENTURY | {2023: 9}
    assert merge(gauge(CENTURY, units="m³/s"), gauge({2023: 9}, units="m3/s"))[0]["record"]["units"] == "m³/s"  # fmt: skip


def test_a_file_with_every_year_may_correct_the_unit_and_the_water_year():
    old = gauge({1950: 1, 1951: 2}, units="cfs", water_year=JANUARY, cautions=[MEANS])
    new = gauge({1950: 3, 1951: 4}, units="m3/s", water_year=OCTOBER)
    assert merge(old, new) == (Station(**new).model_dump(mode="json"), True)


def test_a_period_that_a_reader_assumed_gives_way_to_the_stored_one():
    guess = {"code": "period_assumed", "message": "A guess.", "years": [*range(1850, 1900)]}
    new = gauge({2023: 9}, periods=[HISTORY | {"start": 1850, "threshold": 500}], cautions=[guess])
    station, overwrites = merge(gauge(CENTURY, periods=[HISTORY]), new)
    assert ([p["threshold"] for p in station["record"]["periods"]], overwrites) == ([900], False)
    assert station["record"]["cautions"] == []


def test_floods_with_no_years_may_grow_but_neither_shrink_nor_meet_dated_ones():
    def bare(*flows):
        return {"id": "a", "record": {"observations": flows}}

    assert merge(bare(1, 2), bare(1, 2, 3)) == (Station(**bare(1, 2, 3)).model_dump(), False)
    assert merge(bare(1, 2), bare(1, 5))[1]
    for old, new in ((bare(1, 2), bare(3)), (bare(1, 2), gauge({2000: 2})), (gauge({2000: 2}), bare(1, 2))):  # fmt: skip
        with pytest.raises(AnalysisError, match="replace_record=true"):
            merge(old, new, replace=True)


def test_a_year_of_peaks_is_added_at_the_stored_threshold():
    def peaks(threshold, *floods):
        years = dict.fromkeys((year for year, _ in floods), 1)
        listed = [{"year": year, "value": flow} for year, flow in floods if flow]
        return gauge({}, peaks={"threshold": threshold, "years": len(years), "coverage": years, "floods": listed})  # fmt: skip

    old = peaks(10, (2000, 12), (2000, 15), (2001, None))
    station, overwrites = merge(old, peaks(5, (2002, 7), (2002, 30)))
    whole = peaks(10, (2000, 12), (2000, 15), (2001, None), (2002, 30))
    assert (station, overwrites) == (Station(**whole).model_dump(mode="json"), False)
    with pytest.raises(AnalysisError, match="peaks_over=10"):
        merge(old, peaks(20, (2002, 30)))


_RECORDS = st.dictionaries(st.integers(1990, 2005), st.integers(1, 3), min_size=1)


@given(_RECORDS, _RECORDS)
def test_a_merge_has_the_years_of_both_and_a_second_changes_nothing(old, new):
    station, overwrites = merge(gauge(old), gauge(new))
    assert flows_of(station) == old | new
    assert overwrites == any(old.get(year, flow) != flow for year, flow in new.items())
    assert merge(station, gauge(new)) == (station, False)


def test_imports_at_one_moment_each_keep_their_year(any_store):
    names = [f"{number:03}" for number in range(30)]
    together(lambda n: save(any_store, *(gauge({2000 + n: n + 1}, name) for name in np.roll(names, n))), 6)  # fmt: skip
    for name in names:
        assert flows_of(stored(any_store, name)) == {2000 + n: n + 1 for n in range(6)}
        assert [own.number for own in any_store.versions.page(name, 9, 0)[0]] == [6, 5, 4, 3, 2, 1]


def test_an_edit_between_the_reading_and_the_writing_of_an_import_stays(any_store):
    save(any_store, gauge({2000: 1}))
    late = saving(any_store, gauge({2001: 2}), replace=True)
    any_store.stations.put(Station(**gauge({2000: 5}, note="edited")))
    late.save(ANYONE)
    assert (flows_of(stored(any_store)), stored(any_store)["note"]) == (
        {2000: 5, 2001: 2},
        "edited",
    )


def test_two_lists_that_were_read_together_keep_each_others_facts_and_an_edit(any_store):
    save(any_store, gauge({2000: 1}) | {"name": "Old"})

    def read(text):
        found = import_document([File("list.csv", text.encode())], None, ReadOptions(), True)
        sent = import_list(found, listed_documents(any_store, found), True).sent
        return Saving(any_store, sent, MergeOptions(replace=True))

    lists = [
        read("station,lon,lat,river\na,1,2,Ebro\n"),
        read("station,area_km2,owner\na,50,CHE\n"),
    ]
    any_store.stations.put(Station(**gauge({2000: 1, 2001: 2}) | {"name": "New"}))
    together(lambda number: lists[number].save(ANYONE), 2)
    station = stored(any_store)
    assert (station["name"], station["longitude"], station["area_km2"]) == ("New", 1, 50)
    assert (station["attributes"], len(flows_of(station))) == ({"river": "Ebro", "owner": "CHE"}, 2)


def test_the_name_of_an_attribute_that_would_get_no_column_is_refused(any_store):
    def with_names(number):
        return gauge({2000: 1}, f"s{number}", attributes={f"n{number}_{i}": "x" for i in range(50)})

    save(any_store, *map(with_names, range(4)))
    extra = gauge({2000: 1}, attributes={"river": "Ebro"})
    for store_it in (lambda: save(any_store, extra), lambda: any_store.stations.put(Station(**extra))):  # fmt: skip
        with pytest.raises(AnalysisError, match=r"'river'.* 201 names"):
            store_it()
    assert "a" not in any_store.stations.ids()
    save(any_store, gauge({2000: 1}, attributes={"n3_49": "y"}))
    assert mapped(any_store, collection=STATIONS, n3_49="y").keys() == {"a"}


def read(text, **options):
    [station] = read_any([File("a.csv", text.encode())], ReadOptions(**options)).stations
    return station.model_dump(mode="json")


def test_years_such_as_2005_06_are_named_as_the_stored_ones_are(any_store):
    save(any_store, gauge(CENTURY, water_year=OCTOBER | {"label": "start"}))
    file = read("year,flow\n2023-24,120\n")
    assert flows_of(file) == {2024: 120}
    [change] = save(any_store, file)
    assert (change.added, "named by their start" in change.summary) == ([2023], True)
    assert stored(any_store)["record"]["water_year"] == {"start": 10, "label": "start"}
    assert save(any_store, file)[0].outcome == "unchanged"


def test_a_file_in_another_unit_is_converted_once(any_store):
    save(any_store, gauge(CENTURY, units="m³/s"))
    file = gauge({2023: 1000}, units="cfs", periods=[HISTORY])
    assert "converted from cfs to m³/s" in save(any_store, file)[0].summary
    record = stored(any_store)["record"]
    assert (record["units"], record["observations"][-1]["value"]) == ("m³/s", 28.316846592)
    assert record["periods"][0]["threshold"] == 25.4851619328
    assert save(any_store, file)[0].outcome == "unchanged"


def test_flows_that_were_converted_there_and_back_have_not_changed(any_store):
    old = gauge({year: 9000.0 + 7 * year % 997 for year in CENTURY}, units="cfs")
    save(any_store, old)
    record = Station(**old).record.in_units("m3/s")
    assert save(any_store, {"id": "a", "record": record})[0].outcome == "unchanged"


@pytest.mark.parametrize(
    ("said", "code"),
    [({"units": "cfs"}, "mixed_units"), ({"water_year": OCTOBER | {"label": "start"}}, "mixed_water_years")],
)  # fmt: skip
def test_the_same_numbers_under_another_label_are_not_converted(any_store, said, code):
    save(any_store, gauge(CENTURY, units="m3/s", water_year=OCTOBER))
    with pytest.raises(ConflictError) as refusal:
        save(any_store, gauge({y: CENTURY[y] for y in (2000, 2001, 2002)}, **said), replace=True)
    assert refusal.value.code == code
    save(any_store, gauge(CENTURY, **said), replace=True)
    assert flows_of(stored(any_store)) == CENTURY
    assert said.items() <= stored(any_store)["record"].items()


@pytest.mark.parametrize("options", [{}, {"replace_record": True}])
@pytest.mark.parametrize(("cautions", "kind"), [([], "peaks"), ([MEANS], "daily_means")])
def test_a_station_of_an_earlier_release_is_unchanged_by_its_own_file(any_store, cautions, kind, options):  # fmt: skip
    save(any_store, gauge(CENTURY, water_year=OCTOBER, cautions=cautions))
    old = stored(any_store)
    del old["record"]["water_year"]
    with any_store.engine.begin() as connection:
        connection.execute(tables.stations.update().values(document=json.dumps(old)))
    file = gauge(CENTURY, water_year=OCTOBER, cautions=cautions, flow_kind=kind)
    assert save(any_store, file, **options)[0].outcome == "unchanged"
    any_store.stations.put(Station(**old))
    assert any_store.versions.page("a", 10, 0)[1] == 1


def test_to_describe_a_record_makes_no_fit_stale(any_store):
    save(any_store, gauge(CENTURY))
    before = stored(any_store)
    [change] = save(any_store, gauge(CENTURY, water_year=OCTOBER, flow_kind="daily_means"))
    after = stored(any_store)
    assert sorted(change.fields) == ["flow_kind", "water_year"]
    assert record_hash(Station(**before).record) == record_hash(Station(**after).record)
    assert record_difference(before, after).only_adds_years


@pytest.mark.parametrize("in_record", [True, False])
def test_a_water_year_may_be_edited_in_either_place(any_store, in_record):
    save(any_store, gauge(CENTURY, water_year=OCTOBER))
    edited = stored(any_store)
    (edited["record"] if in_record else edited)["water_year"] = JANUARY
    any_store.stations.put(any_store.stations.replacing("a", StationFields(**edited)))
    assert stored(any_store)["water_year"] == stored(any_store)["record"]["water_year"] == JANUARY


def test_correcting_one_flood_keeps_what_is_known_of_the_others():
    station, _ = merge(gauge(CENTURY, cautions=[MEANS]), gauge(CENTURY | {1950: 7}), replace=True)
    assert [own["code"] for own in station["record"]["cautions"]] == ["daily_mean_flows"]


def test_one_new_year_does_not_give_its_unit_to_a_record_that_has_none():
    assert merge(gauge(CENTURY), gauge({2023: 9}, units="cfs"))[0]["record"]["units"] is None


def test_a_new_id_that_may_have_lost_its_zeros_is_pointed_out(any_store):
    save(any_store, gauge(CENTURY, "007"))
    assert [own.like for own in save(any_store, gauge({2023: 9}, "7"), gauge({2023: 9}, "70"))] == [
        "007",
        None,
    ]


FLOOD_DAYS = {"2001-03-01": 500, "2002-02-01": 400, "2002-09-30": 900, "2002-10-02": 800, "2002-12-19": 700, "2003-05-01": 600, "2004-04-01": 300}  # fmt: skip


def series(first, end, peaks_over=100):
    days = np.arange(first, end, dtype="datetime64[D]").astype(str)
    text = "date,flow\n" + "".join(
        f"{day},{FLOOD_DAYS.get(day, 10 + n % 3)}\n" for n, day in enumerate(days)
    )
    return read(text, **({"peaks_over": peaks_over, "separation_days": 7} if peaks_over else {}))


@pytest.mark.parametrize(("cut", "resumed"), [("2002-10-01", "2002-10-01"), ("2003-01-01", "2002-10-01"), ("2003-01-01", "2000-10-01")])  # fmt: skip
def test_peaks_that_come_in_two_files_are_those_of_the_whole_series(cut, resumed):
    old, whole = series("2000-10-01", cut), series("2000-10-01", "2004-10-01")
    station, overwrites = merge(old, series(resumed, "2004-10-01"))
    assert (station["record"]["peaks"], overwrites) == (whole["record"]["peaks"], False)
    assert record_difference(old, station).only_adds_years


def test_the_rest_of_a_year_of_peaks_or_a_year_of_maxima_is_not_taken_for_all_its_peaks():
    old = series("2000-10-01", "2003-01-01")
    with pytest.raises(AnalysisError, match="only part of water year 2003"):
        merge(old, series("2003-01-01", "2004-10-01"), replace=True)
    with pytest.raises(AnalysisError, match="all the peaks over a threshold"):
        merge(old, series("2003-10-01", "2004-10-01", peaks_over=None))
