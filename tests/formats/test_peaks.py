"""Peaks over a threshold, from a series, a table of them, and a .PT file."""

import csv
import json
from datetime import date, datetime, timedelta

import pandas as pd
import pytest
from pydantic import ValidationError

from riada.core.errors import AnalysisError
from riada.formats.frames import read_frame
from riada.formats.options import ReadOptions
from riada.formats.read import File
from riada.formats.together import read_together
from tests.support.files import cautions, daily_csv, days, only, read, refusal, warned
from tests.support.rivers import shared_file

FLOODS = {
    f"{year}-{day}": size + year % 100
    for year in range(2001, 2007)
    for day, size in (("04-10", 100), ("05-20", 70), ("11-05", 50))
}


def river(changes=(), first="2001-01-01", last="2006-12-31"):
    return {str(day): 10 for day in days(first, last)} | FLOODS | dict(changes)


def gap(first, last):
    return {str(day): "" for day in days(first, last)}


def series(changes=(), **options):
    return only(daily_csv(river(changes)), **{"water_year_start": 1, "peaks_over": 40} | options)


def dated(station):
    return {str(peak.date): peak.value for peak in station.record.peaks.floods}


def test_a_series_gives_every_flood_with_its_water_year():
    station = only(daily_csv(river()), peaks_over=40)
    peaks = station.record.peaks
    assert (dated(station), station.record.observations) == (FLOODS, [])
    assert [peak.year for peak in peaks.floods[:3]] == [None, None, 2002]
    assert peaks.coverage[2001] == pytest.approx(273 / 365, abs=1e-4)
    assert peaks.coverage[2007] == pytest.approx(92 / 365, abs=1e-4)
    assert (peaks.threshold, peaks.years, peaks.separation_days) == (40, 6, 10)
    assert cautions(station) == {"daily_mean_flows": []}


def test_gaps_come_off_the_years_and_a_gappy_year_keeps_its_floods():
    station = series(gap("2003-01-01", "2003-03-14"))
    assert (station.record.peaks.years, dated(station)) == (pytest.approx(5.8), FLOODS)
    whole = series(gap("2003-01-01", "2003-03-14"), min_coverage=0.9)
    assert (whole.record.peaks.years, len(dated(whole))) == (5, 15)
    assert cautions(whole)["incomplete_years"] == [2003]


def test_a_rate_finds_its_threshold():
    station = series(peaks_over=None, peaks_per_year=2)
    assert (station.record.peaks.threshold, len(dated(station))) == (56, 12)
    assert refusal(daily_csv(river()), peaks_per_year=4).field == "peaks_per_year"


def test_the_area_sets_the_separation():
    rows = river({"2001-04-22": 90}).items()
    text = "date,flow,area_km2\n" + "".join(f"{day},{flow},22026\n" for day, flow in rows)
    assert only(text, peaks_over=40).record.peaks.separation_days == 14
    assert "2001-04-22" not in dated(only(text, peaks_over=40))
    assert "2001-04-22" in dated(series({"2001-04-22": 90}))


def test_a_season_counts_as_one_year():
    station = series(months="4-5")
    assert (station.record.peaks.years, len(dated(station))) == (6, 12)


def test_means_of_days_are_dated_by_their_last_and_never_overlap():
    station = series({"2001-04-11": 51}, duration_days=2, peaks_over=60)
    assert dated(station) == {"2001-04-11": 76}
    error = refusal(daily_csv(river()), peaks_over=9, duration_days=7, separation_days=3)
    assert error.field == "separation_days"


def test_hourly_flows_and_a_frame_give_peaks_too():
    hours = [datetime(2001, 1, 1) + timedelta(hours=n) for n in range(365 * 24)]
    flows = dict.fromkeys(hours, 5.0) | {hours[100]: 60.0, hours[124]: 50.0, hours[147]: 40.0}
    options = ReadOptions(peaks_over=20, separation_days=1)
    [station] = read_frame(pd.Series(flows), options).stations
    assert dated(station) == {"2001-01-05": 60, "2001-01-06": 50}
    assert (station.record.peaks.years, cautions(station)) == (1, {})


def test_a_gauge_that_is_shut_in_winter_needs_its_season():
    summer = daily_csv({day: flow for day, flow in river().items() if "03" < day[5:7] < "10"})
    error = refusal(summer, peaks_over=40)
    assert (error.field, "months=4,5,6,7,8,9" in error.message) == ("months", True)
    assert only(summer, peaks_over=40, months="4-9").record.peaks.years == 6


def test_gaps_in_one_season_are_cautioned_with_the_fair_rate():
    dry = gap("2002-06-01", "2002-10-31") | gap("2004-06-01", "2004-10-31")
    [message] = [c.message for c in series(dry).record.cautions if c.code == "seasonal_gaps"]
    assert "3.49 peaks a year, but month by month there are 3.00" in message


def test_a_long_gap_parts_two_floods_and_is_cautioned():
    station = series(gap("2002-04-11", "2003-04-09"))
    assert {"2002-04-10", "2003-04-10"} <= dated(station).keys()
    assert cautions(station)["gap_beside_peak"] == [2002, 2003]


def test_bounds_are_cautioned():
    station = series({"2002-04-10": ">150", "2003-08-01": "<90", "2004-08-01": "<5"})
    assert dated(station) == FLOODS | {"2002-04-10": 150}
    assert cautions(station)["bounded_peaks"] == [2002]
    assert cautions(station)["peaks_may_be_missing"] == [2003]


def test_a_threshold_outside_the_floods_is_cautioned_or_refused():
    assert "low_threshold" in cautions(series(peaks_over=5))
    assert "floods_merged" in cautions(series(trough_ratio=0.05))
    error = refusal(daily_csv(river()), peaks_over=106)
    assert (error.code, error.field) == ("no_peaks", "peaks_over")


MAXIMA = "year,flow\n" + "".join(f"{year},{year % 17 + 50}\n" for year in range(1950, 1980))
MONTHLY = daily_csv({date(2001 + n // 12, n % 12 + 1, 1): n % 7 + 1 for n in range(60)})
AM = "[STATION NUMBER]\n7\n[END]\n[AM Values]\n12 Jan 2001, 23.1, 1.2\n[END]\n"


@pytest.mark.parametrize(
    ("text", "options", "field"),
    [
        (MAXIMA, {"peaks_over": 5}, "peaks_over"),
        (MAXIMA, {"peaks_over": 5, "record_years": 30}, "peaks_over"),
        (MAXIMA, {"separation_days": 0}, "separation_days"),
        (AM, {"peaks_per_year": 1}, "peaks_per_year"),
        (MONTHLY, {"peaks_over": 2}, "peaks_over"),
        ('{"observations": [1, 2]}', {"peaks_over": 1}, "peaks_over"),
        (daily_csv(river()), {"peaks_over": 40, "record_years": 6}, "record_years"),
        (daily_csv(FLOODS), {"peaks_over": 40, "record_years": "2001-2006"}, "record_years"),
        (daily_csv(FLOODS), {"peaks_over": 40, "trough_ratio": 0.5}, "trough_ratio"),
        (daily_csv(FLOODS), {"peaks_over": 40, "repeated_years": "largest"}, "repeated_years"),
        ("flow\n50\n60\n70", {"peaks_over": 40}, "record_years"),
        ("date,flow\n1/2/2001,50\n3/4/2001,60\n5/6/2001,55", {"peaks_over": 40}, "date_order"),
    ],
    ids=range(12),
)
def test_what_cannot_give_peaks_is_refused_by_its_option(text, options, field):
    assert refusal(text, **options).field == field


def test_a_threshold_and_a_rate_exclude_each_other():
    with pytest.raises(ValidationError, match="not both"):
        ReadOptions(peaks_over=1, peaks_per_year=2)


def test_a_table_of_peaks_is_refused_with_the_way_to_read_it():
    assert "set peaks_over=FLOW and record_years=" in refusal(daily_csv(FLOODS)).message


def test_a_table_of_peaks_takes_its_years_or_cautions_that_they_are_assumed():
    text = daily_csv(FLOODS | {"2003-08-01": 12})
    stated = only(text, peaks_over=50, record_years="1998-1999,2001-2007")
    assert (dated(stated), stated.record.peaks.years, cautions(stated)) == (FLOODS, 9, {})
    counted = only(text, peaks_over=50, record_years=6.5).record.peaks
    assert (counted.years, counted.coverage) == (6.5, {})
    assumed = only(text, peaks_over=50)
    assert (assumed.record.peaks.years, [*cautions(assumed)]) == (7, ["record_years_assumed"])


def test_peaks_may_have_their_dates_in_parts_or_beside_their_water_years():
    parts = "year,month,day,flow\n" + "".join(
        f"{d.replace('-', ',')},{q}\n" for d, q in FLOODS.items()
    )
    beside = "water year,date,flow\n" + "".join(
        f"{int(day[:4]) + (day[5:7] > '09')},{day},{flow}\n" for day, flow in FLOODS.items()
    )
    for text in (parts, beside):
        station = only(text, peaks_over=50, record_years="2001-2007")
        assert (dated(station), station.record.peaks.floods[2].year) == (FLOODS, 2002)


def test_a_table_whose_threshold_or_years_cannot_be_right_is_cautioned():
    high = daily_csv({day: flow + 1000 for day, flow in FLOODS.items()})
    assert "threshold_below_list" in cautions(only(high, peaks_over=40))
    longer = only(daily_csv(FLOODS), peaks_over=50, record_years="1990-2007")
    assert cautions(longer) == {"possible_gap": [*range(1990, 2001)]}


@pytest.mark.parametrize("mark", ["", "n/a", "lost"])
def test_a_listed_peak_with_no_flow_is_a_caution_but_a_year_with_none_is_not(mark):
    options = {"peaks_over": 50, "record_years": "2001-2008", "missing_values": "lost"}
    station = only(daily_csv(FLOODS) + f"2003-11-20,{mark}\n2008,{mark}\n", **options)
    assert (dated(station), cautions(station)) == (FLOODS, {"peaks_left_out": [2004]})


def test_a_table_of_peaks_keeps_its_history_and_loses_repeats():
    text = daily_csv(FLOODS) + "2001-04-10,101\n2001-04-12,90\n1900-1950,<300\n1921-03-01,400\n"
    station = only(text, peaks_over=50, record_years="2001-2007", separation_days=5)
    assert (dated(station), len(station.record.peaks.floods)) == (FLOODS, 18)
    assert ([o.year for o in station.record.observations], len(station.record.periods)) == (
        [1921],
        1,
    )


PT = """[STATION NUMBER]
7
[END]
[POT Details]
Record Period,01 Oct 2000,30 Sep 2004
Threshold,   14.000
[End]
[POT Gaps]
01 Jul 2002,20 Jul 2002
11 Jul 2002,30 Jul 2002
01 Jan 1990,30 Sep 2000
[End]
[POT Rejected]
01 Oct 2002,30 Sep 2003
[End]
[POT Values]
12 Jan 2001,   23.100,    1.257
08 May 2001,   13.170,     .980
2001-10-01 06:15:00Z,   14.000,    1.100
01 Jul 2002,   19.000,    1.200
15 Jul 2002,   52.000,    1.600
12 Jan 2003,   47.200,    1.524
12 Jan 2004,   30.500,    1.339
[END]
"""


def test_a_pt_file_loses_its_gaps_once_and_its_rejected_time():
    imported = read(PT)
    [station] = imported.stations
    peaks = station.record.peaks
    assert peaks.coverage == {2000: 1, 2001: pytest.approx(335 / 365, abs=1e-4), 2003: 1}
    assert [(p.water_year, p.value) for p in peaks.floods] == [
        (2000, 23.1), (2000, 14), (2001, 19), (2003, 30.5),
    ]  # fmt: skip
    assert (peaks.threshold, station.record.units) == (14, "m3/s")
    assert (warned(imported)["row_not_used"], cautions(station)["peaks_left_out"]) == (
        [18, 22],
        [2001],
    )


def test_a_pt_file_that_was_copied_from_a_web_page_reads_the_same():
    assert only(PT.replace(" ", "\xa0")).record == only(PT).record


def test_a_pt_files_threshold_can_rise_but_not_fall():
    assert [*dated(only(PT, peaks_over=20)).values()] == [23.1, 30.5]
    assert refusal(PT, peaks_over=10).field == "peaks_over"
    assert "file_cut_short" in cautions(only(PT.removesuffix("[END]\n")))
    assert refusal(PT.replace("Record Period", "Period")).code == "missing_field"


def test_a_stations_maxima_and_peaks_never_count_together():
    assert [s.id for s in read(PT + PT.replace("\n7\n", "\n8\n")).stations] == ["7", "8"]
    assert "maxima_and_peaks" in warned(read(AM + PT))
    assert only(AM + PT).record.peaks is None
    assert only(AM + PT, peaks_over=14).record == only(PT).record
    with pytest.raises(AnalysisError, match="the same floods"):
        read_together([File("7.AM", AM.encode()), File("7.PT", PT.encode())], ReadOptions())


@pytest.mark.external
def test_the_st_john_has_the_peaks_that_floodnet_finds():
    text = shared_file("data/daily/st_john_01AD002_daily.csv").read_text()
    station = only(text, water_year_start=1, peaks_over=1000, separation_days=14)
    published = json.loads(shared_file("reference/records.json").read_text("utf-8"))[
        "st_john_peaks"
    ]
    assert dated(station) == {own["date"]: own["value"] for own in published["peaks"]["floods"]}
    rows = len([*csv.reader(text.splitlines())]) - 1
    assert station.record.peaks.years == pytest.approx(rows / 365.25, abs=0.01)
