"""A station says which years its floods are of only where that is known, and which are means."""

import json

import pytest

from riada.formats.options import ReadOptions
from riada.formats.writers.spreadsheet import csv_lines
from riada.formats.writers.station_table import station_table
from tests.formats.test_agency_files import AM, GAUGED, rdb, watstore
from tests.formats.test_layouts import DAILY, api_peaks
from tests.formats.test_peaks import PT
from tests.support.files import cautions, only, read, read_files

OCTOBER, NAMED_BY_START, CALENDAR = (10, "end"), (10, "start"), (1, "end")
DATED = "date,flow\n2001-03-04,5\n2001-11-20,7"
NUMBERED = "year,flow\n2001,5\n2002,7"
PAIRS = "year,flow\n1946-47,5\n1947-48,7"
BOTH = "water year,date,flow\n2001,2001-03-04,5\n2002,2001-11-20,7"
CEDEX = "indroea;ano_hidr;qc;qci\n9901;1976;24.6;30.1\n9901;1977;32.2;45.3"
HYDAT = "STATION_NUMBER,DATA_TYPE,YEAR,MAX_MONTH,MAX_DAY,MAX,MAX_SYMBOL\n09ZZ001,Q,2001,11,3,76,"


def years_of(station):
    return station.water_year and (station.water_year.start, station.water_year.label)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (DATED, {}, OCTOBER),
        (DATED, {"water_year_start": 7, "water_year_label": "start"}, (7, "start")),
        ("date,flow\n2001-11-20,7", {"water_year_start": 1, "water_year_label": "start"}, CALENDAR),
        (DATED + "\n1999,8", {}, OCTOBER),
        (DATED, {"peaks_over": 1, "record_years": "2001-2002"}, OCTOBER),
        ("year,month,flow\n2001,3,5\n2001,11,7", {}, OCTOBER),
        ("date,flow\n2001-01-01,5\n2002-01-01,7", {}, None),
        (NUMBERED, {}, None),
        (NUMBERED + "\n2003-03-04,8", {}, None),
        (NUMBERED, {"water_year_label": "start"}, None),
        (NUMBERED, {"water_year_start": 4}, (4, "end")),
        (PAIRS, {}, (None, "end")),
        (PAIRS, {"water_year_start": 9, "water_year_label": "start"}, (9, "start")),
        (PAIRS, {"water_year_start": 1}, (None, "end")),
        (BOTH, {}, None),
        (BOTH, {"water_year_start": 10}, OCTOBER),
        (BOTH, {"water_year_start": 12}, None),
        (BOTH, {"water_year_start": 1}, None),
        (rdb(*GAUGED), {}, OCTOBER),
        (watstore(*GAUGED), {}, OCTOBER),
        (api_peaks((2001, "00060", 2310), (2002, "00060", 1480)), {}, OCTOBER),
        (AM, {}, NAMED_BY_START),
        (AM, {"water_year_label": "end"}, OCTOBER),
        (PT, {}, NAMED_BY_START),
        (CEDEX, {}, NAMED_BY_START),
        (CEDEX, {"water_year_label": "end"}, OCTOBER),
        (CEDEX, {"water_year_start": 1}, NAMED_BY_START),
        (HYDAT, {}, CALENDAR),
        (DAILY["grdc"][0](), {"water_year_start": 1}, CALENDAR),
        (json.dumps({"observations": [1, 2]}), {}, None),
        (json.dumps({"observations": [1, 2]}), {"water_year_start": 4}, (4, "end")),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_water_year_is_stated_only_where_it_is_known(content, options, expected):
    assert years_of(only(content, **options)) == expected


def test_each_station_of_a_table_has_its_own_water_year():
    rows = "station,date,flow\na,2001-03-04,5\na,2001-11-20,7\nb,2001,5\nb,2002,7"
    assert [*map(years_of, read(rows).stations)] == [OCTOBER, None]


def test_a_list_of_stations_keeps_the_water_year():
    files = [("a.csv", DATED.encode()), ("list.csv", b"station,name,lon,lat\na,Mill Creek,1,40")]
    [station] = read_files(files, ReadOptions()).stations
    assert (station.name, years_of(station)) == ("Mill Creek", OCTOBER)


@pytest.mark.parametrize(
    ("heading", "code"),
    [
        ("daily mean flow", "daily_mean_flows"),
        ("max daily flow", "daily_mean_flows"),
        ("caudal máximo medio diario", "daily_mean_flows"),
        ("daily peak flow", "possibly_not_peaks"),
        ("mean flow", "possibly_not_peaks"),
    ],
)
def test_a_heading_tells_daily_means_from_other_doubtful_flows(heading, code):
    assert cautions(only(f"year,{heading}\n2001,5\n2002,7")) == {code: []}


def test_hydats_annual_extremes_and_the_peaks_of_a_daily_series_are_daily_means():
    assert "daily_mean_flows" in cautions(only(HYDAT))
    assert "daily_mean_flows" in cautions(only(DAILY["grdc"][0](), peaks_over=50))


def test_a_naming_with_no_first_month_is_exported_and_read_back():
    station = only("year,flow\n1946-47,5\n1947-48,7", water_year_label="start")
    assert years_of(station) == (None, "start")
    assert only("".join(csv_lines(station_table([station])))) == station
