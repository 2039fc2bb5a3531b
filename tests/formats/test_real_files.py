"""Files as agencies and users saved them, against a plain reading of each one's own layout."""

import csv
import json
import runpy
from datetime import datetime

import pytest
import xlrd

from tests.support.files import flows, only, periods, read, warned
from tests.support.rivers import shared_file

pytestmark = pytest.mark.external


def water_year(year, month):
    return int(year) + (int(month or 0) >= 10)


def rdb_peaks(path):
    rows = [line.split("\t") for line in path.read_text().splitlines() if line.startswith("USGS")]
    return [(r[1], water_year(r[2][:4], r[2][5:7]), r[4]) for r in rows]


def watstore_peaks(path):
    cards = [card for card in path.read_text().splitlines() if card[:1] == "3"]
    return [
        (c[1:9], water_year(c[16:20], c[20:22].strip()), "" if "3" in c[31:43] else c[24:31])
        for c in cards
    ]


def nrfa_peaks(path):
    rows = [line.split(",") for line in path.read_text().splitlines() if line.count(",") == 2][1:]
    days = [datetime.strptime(row[0], "%d %b %Y") for row in rows]
    years = [water_year(day.year, day.month) - 1 for day in days]
    return [("17002", y, "" if y == 2002 else r[1]) for y, r in zip(years, rows, strict=True)]


def xls_peaks(path):
    sheet = xlrd.open_workbook(path).sheet_by_index(0)
    rows = [sheet.row_values(n) for n in range(1, sheet.nrows)]
    return [(None, water_year(row[4], row[3]), row[1]) for row in rows]


def column_peaks(separator, column):
    def peaks(path):
        rows = [line.split(separator) for line in path.read_text().splitlines()[1:] if line]
        return [(None, int(row[0]), row[column]) for row in rows]

    return peaks


def missouri_peaks(path):
    rows = list(csv.reader(path.read_text("utf-8").splitlines()))[1:]
    return [(r[1], water_year(r[2][-4:], r[2].split("/")[0]), r[4].strip("NA")) for r in rows]


@pytest.mark.parametrize(
    ("name", "peaks", "count", "history"),
    [
        ("01542500_shortened.rdb", rdb_peaks, 18, [(1936, 1939, 135000)]),
        ("01594440_patuxent.txt", rdb_peaks, 20, []),
        ("03335500_wabash.txt", rdb_peaks, 116, [(1829, 1900, 190000), (1903, 1903, 190000), (1905, 1906, 190000)]),
        ("06813500_shortened.rdb", rdb_peaks, 4, []),
        ("08167000_2008_format.txt", rdb_peaks, 69, []),
        ("04115000_watstore.txt", watstore_peaks, 68, []),
        ("04131500_watstore.txt", watstore_peaks, 30, []),
        ("11169000_watstore.txt", watstore_peaks, 74, []),
        ("17002.AM", nrfa_peaks, 37, []),
        ("USGS02489000.xls", xls_peaks, 113, []),
        ("australia_AMS.csv", column_peaks(",", 2), 55, []),
        ("congaree_peak.txt", column_peaks("\t", 1), 131, []),
        ("nwis_Mo_peak_1960_2020.csv", missouri_peaks, 9314, []),
    ],
)  # fmt: skip
def test_every_peak_is_imported_or_reported(name, peaks, count, history):
    path = shared_file(f"data/files/{name}")
    rows, imported = peaks(path), read(path.read_bytes())
    expected = sorted((station, year, float(flow)) for station, year, flow in rows if flow)
    found = sorted(
        (rows[0][0] and station.id, o.year, max(o.flood()[:2], key=lambda x: abs(x) < 1e18))
        for station in imported.stations
        for o in station.record.observations
    )
    assert found == expected
    assert len(found) == count
    assert len(warned(imported).get("row_not_used", [])) == len(rows) - count
    assert periods(imported.stations[0]) == history


@pytest.mark.parametrize("name", ["moose_01134500_daily.csv", "st_john_01AD002_daily.csv"])
def test_daily_flows_give_the_maxima_of_their_whole_water_years(name):
    path, years = shared_file(f"data/daily/{name}"), {}
    for day, flow in list(csv.reader(path.read_text().splitlines()))[1:]:
        years.setdefault(water_year(day[:4], day[5:7]), []).extend([float(flow)] if flow else [])
    whole = {year: max(own) for year, own in years.items() if len(own) >= 0.9 * 366}
    assert flows(only(path.read_bytes())) == whole


@pytest.mark.parametrize("name", ["files", "meaning"])
def test_the_reference_files_are_read_as_they_should_be(client, name):
    check = runpy.run_path(str(shared_file("reference/check.py")))
    cases = json.loads(shared_file(f"reference/{name}.json").read_text("utf-8"))
    url = str(client.base_url).rstrip("/")
    assert cases
    assert {case["name"]: found for case in cases if (found := check["faults"](url, case))} == {}
