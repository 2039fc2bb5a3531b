import pytest

from riada.records.examples import example_stations
from tests.support.files import flows, only, periods, read, refusal, warned
from tests.support.rivers import ROOT

THREE = {1946: 464, 1947: 2142.5, 1948: 12000}

# fmt: off
SPELLINGS = {
    "plain": "year,flow\n1946,464\n1947,2142.5\n1948,12000",
    "spanish": "Año;Caudal máximo\r\n1946;464\r\n1947;2.142,5\r\n1948;12.000\r\n;\r\n",
    "mexican": "AÑO\tGASTO\r1946\t464\r1947\t2,142.5\r1948\t12,000\r",
    "quoted": '"Year", "Peak"\n"1946", "464"\n"1947", "2,142.5"\n"1948", "12,000"',
    "no heading": "1946,464\n1947,2142.5\n1948,12000",
    "no heading, years last": "464;1946\n2142,5;1947\n12000;1948",
    "spaces": "Water year Peak flow\n1946 464\n1947 2 142.5\n1948 12000",
    "aligned": "Water Year   Gage Height   Peak Flow\n1946   3.2   464\n1947   4   2142.5\n1948   9   12000",
    "no-break spaces": "year;flow\n1946;464\n1947;2\xa0142,5\n1948;12\u202f000",
    "titles": "Annual peak flows\nStart year,1946\n\nyear,q\n1946,464\n\n1947,2142.5\n1948,12000\nMean,4868.8",
    "title for a heading": "Peak flows, Júcar\n1946,464\n1947,2142.5\n1948,12000",
    "excel hint": "sep=;\nyear;flow\n1946;464\n1947;2142.5\n1948;12000",
    "pandas": ",year,flow\n0,1946.0,4.64e2\n1,1947.0,2142.5\n2,1948.0,1.2E+04",
    "r": '"year" "flow"\n"1" 1946 464\n"2" 1947 2142.5\n"3" 1948 12000',
    "numpy": "# year,flow\n1946,464\n1947,2142.5\n1948,12000",
    "markdown": "```\n| year | flow |\n|---|---|\n| 1946 | 464 |\n| 1947 | 2142.5 |\n| 1948 | 12000 |\n```",
    "stage beside": "year,peak stage,flow_m3s,rank\n1946,3,464,3\n1947,4,2142.5,2\n1948,9,12000,1",
    "level beside a bare unit": "Year,Peak (mAOD),Cumecs\n1946,3,464\n1947,4,2142.5\n1948,9,12000",
    "comma flows, point degrees": "year;flow;lat;lon\n1946;464;39.25;0.5\n1947;2142,5;\n1948;12000;",
    "a note on one row": "year,flow,note\n1946,464,estimated\n1947,2142.5\n1948,12000",
    "historical flags": "year,flow,historical\n1946,464,0\n1947,2142.5,0.0\n1948,12000,no",
    "two blocks": "Año;Caudal;Año;Caudal\n1946;464;1948;12000\n1947;2142,5;;",
    "monthly": "Year,Jan,Feb,Mar,Max\n1946,1,2,464,464\n1947,1,2142.5,3,2142.5\n1948,12000,2,3,12000",
    "split years": "año,caudal\n1945-46,464\n1946/47,2142.5\n1947–1948,12000",
    "dates": "date,flow\n1945-10-01,464\n1947-00-00,2142.5\n1948-09-30T23:00:00Z,12000",
    "day first": "fecha;gasto\n20/10/1945;464\n01/03/1947;2142,5\n02/01/1948;12000",
    "month first": "date,flow\n10/20/1945,464\n3/1/1947,2142.5\n12/1/1947,12000",
    "month names": "date,flow\n20 de octubre de 1945,464\n1-Mar-1947,2142.5\n\"Dec 1, 1947\",12000",
    "date in parts": "año,mes,día,gasto\n1945,10,20,464\n1947,3,1,2142.5\n1947,12,1,12000",
    "calendar maxima": "year,date,flow\n1946,1946-10-20,464\n1947,1947-03-01,2142.5\n1948,1948-01-02,12000",
    "json rows": '[{"year": 1946, "flow": 464}, {"year": 1947, "flow": 2142.5}, {"year": 1948, "flow": 12000}]',
    "json columns": '{"year": [1946, 1947, 1948], "flow": [464, 2142.5, 12000]}',
}
REFUSALS = [
    ("año;caudal\n1946;464\n1947;6.200", "ambiguous_number", "decimal", "Line 3"),
    ("year\tflow\n1946\t464\n1947\t6,200", "ambiguous_number", "decimal", "6200"),
    ("year;flow\n1946;2 142.0\n1947;12.000\n1948;464.5", "ambiguous_number", "decimal", "12000"),
    ("year\tflow\n1946\t135,0007\n1947\t50,900\n1948\t19,600\n1949\t22,600", "ambiguous_number", "decimal", "50900"),
    ("year\tstage\tflow\n1950\t25.35\t90,000\n1951\t22.10\t50,6005\n1952\t20.10\t41,900", "ambiguous_number", "decimal", "'25.35'"),
    ("year\tstage\tflow\n1950\t25.35\t900\n1951\t22.10\t50,6005", "ambiguous_number", "decimal", "Line 3"),
    ("year\tflow\n1950\t90,000\n1951\t50,6005\n1952\t41,900", "ambiguous_number", "decimal", "'50,6005' (line 3)"),
    ("Año;Caudal;Histórico\n1864;;13000\n1951;600;\n1952;7;\n1953;8;", "invalid_value", "file", "'Histórico'"),
    ("year,flow,historical\n1792-1945,,<6200\n1951,600,", "invalid_value", "file", "Line 2"),
    ("Año;Caudal medio (m3/s);Máximo instantáneo (m3/s)\n1950;4;464", "ambiguous_columns", "flow_column", "instantáneo"),
    ("Year,Mean flow,Annual max\n1950,4,464", "ambiguous_columns", "flow_column", "'Annual max'"),
    ("Año;Caudal máximo;\n;Diario;Instantáneo\n1950;4;464\n1951;5;447", "ambiguous_columns", "flow_column", "flow_column=3"),
    (";Caudal máximo;\nAño;Diario;Instantáneo\n1950;4;464\n1951;5;447", "ambiguous_columns", "flow_column", "'Diario'"),
    ("Year,Peak,Cumecs\n1950,4,464", "ambiguous_columns", "flow_column", "'Cumecs'"),
    ("Year,Flow,Notes\n1950,1,464\n1951,447\n1952,880", "ragged_row", "file", "'1,464'"),
    ("Year,Flow,Notes\n1950,1,464\n1951,2,447\n1952,880", "ragged_row", "file", "Line 2"),
    ("Year,Flow,Source\n1950,1,464.5\n1951,447", "ragged_row", "flow_column", "Line 2"),
    ("Year,Flow,Notes\n1950,1,464\n1951,2,447\n1952,12,880", "ragged_row", "flow_column", "'1,464'"),
    ("Year,Flow,Notes\n1950,1,464\n1951,2,447\n1952,880,", "ragged_row", "flow_column", "'1,464'"),
    ("Year,Flow,\n1950,1,464\n1951,2,447", "ragged_row", "flow_column", "'1,464'"),
    ("Year,Flow,Stage\n1950,1,464\n1951,2,047", "ragged_row", "flow_column", "'1,464'"),
    ("Year,Peak\n,mAOD\n1950,3.2\n1951,4", "no_flows", "flow_column", "mAOD"),
    ("year;flow\n1946;4.5\n1947;4,5", "mixed_decimal_marks", "file", "line 3"),
    ("year,flow\n1946,464,5\n1947,447,2", "ragged_row", "file", "Line 2"),
    ("year,flow,note\n1946,464,\n1947,1,234,\n1948,300,", "ragged_row", "file", "Line 3"),
    ("year flow stage\n1946 464 3.2\n1947 3.1\n1948 880 4", "ragged_row", "file", "Line 3"),
    ("year;flow\n1946;464\n1947,447\n1948;3", "ragged_row", "file", "Line 3"),
    ("year,peak flow,daily flow\n1946,464,300", "ambiguous_columns", "flow_column", "'daily flow'"),
    ("464 447 880\n181 860 315", "ambiguous_columns", "flow_column", "column 3"),
    ("year,stage\n1946,3.2\n1947,4", "no_flows", "flow_column", "'stage'"),
    ("year,peak (m)\n1946,3.2\n1947,4", "no_flows", "flow_column", "'peak (m)'"),
    ("1946\n1947\n1948", "no_flows", "flow_column", "column 1"),
    ("date,flow\n02/10/1946,464\n01/03/1949,447", "ambiguous_date", "date_order", "Line 2"),
    ("date,flow\n20/10/1946,464\n10/20/1949,447", "mixed_date_orders", "file", "line 3"),
    ("date,flow\n1946-10-20,464\n1947-03-01,447", "repeated_year", "repeated_years", "water_year_start=1"),
    ("year,flow\n1946,464\n1946,447", "repeated_year", "repeated_years", "lines 2 and 3"),
    ("year,flow\n1946,464¹\n1947,447", "unreadable_flow", "file", "Line 2"),
    ("year,flow\n1946,464\n1947,-5", "negative_value", "file", "Line 3"),
    ("year,flow\n1946*,464\n1947,447", "unreadable_date", "file", "Line 2"),
    ("date,flow\n1946-02-30,464\n1947-01-01,447", "unreadable_date", "file", "Line 2"),
    ("year,flow\n1946,464\n1947,900-800", "lower_above_upper", "file", "Line 3"),
    ("year,flow\n1792-1945,6200\n1946,464", "invalid_period", "file", "<6200"),
    ("year,flow\n1946,464 m3/s\n1947,447 cfs", "mixed_units", "file", "Line 3"),
    ('year,flow,note\n1946,464,"\n1947,447,\n1948,4,"', "unreadable_file", "file", "Line 2"),
    ("year,flow\n1946,464\n1947,447\n\nT,Q\n100,2000", "several_tables", "file", "Line 5"),
    ("Júcar\nyear,flow\n1946,464\nTuria\nyear,flow\n1950,447", "several_tables", "file", "Line 4"),
    ("site,year,flow\n3.85E+14,1946,464", "invalid_value", "file", "rounded"),
    ("year,flow,type\n1946,464,exact\n1947,447,uper_bound", "invalid_value", "file", "Line 3"),
    ("year,flow\n", "no_flows", "file", "year flow"),
    (" \n", "empty_file", "file", "empty"),
    ("<html><table>", "unknown_format", "file", "CSV"),
]
# fmt: on


@pytest.mark.parametrize("text", SPELLINGS.values(), ids=SPELLINGS)
def test_a_table_reads_the_same_however_it_is_spelled(text):
    assert flows(only(text)) == THREE


@pytest.mark.parametrize(("text", "code", "field", "words"), REFUSALS)
def test_a_doubtful_table_is_refused_with_its_cause(text, code, field, words):
    error = refusal(text)
    assert (error.code, error.field) == (code, field)
    assert words in error.message


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("año;q\n1946;6.200", {"decimal": "comma"}, {1946: 6200}),
        ("año;q\n1946;6.200", {"decimal": "point"}, {1946: 6.2}),
        ("year,peak (cfs),daily flow\n1946,464,300", {"flow_column": "Peak"}, {1946: 464}),
        ("year,peak,daily flow\n1946,464,300", {"flow_column": "3"}, {1946: 300}),
        ("Year,Mean flow,Annual max\n1950,4,464", {"flow_column": "Annual max"}, {1950: 464}),
        ("Año;Caudal;\n;Diario;Punta\n1950;4;464", {"flow_column": "3"}, {1950: 464}),
        ("season,flow\n46,464", {"year_column": "season"}, {46: 464}),
        ("date,q\n02/10/1946,4", {"date_order": "dmy"}, {1947: 4}),
        ("date,q\n02/10/1946,4", {"date_order": "mdy"}, {1946: 4}),
        ("date,q\n1946-10-20,4\n1947-03-01,5", {"water_year_start": 1}, {1946: 4, 1947: 5}),
        ("date,q\n1946-04-01,4\n1946-03-31,5", {"water_year_start": 4}, {1947: 4, 1946: 5}),
        ("date,q\n1946-10-20,4\n1947-03-01,5", {"repeated_years": "largest"}, {1947: 5}),
        ("year,q\n1946-47,4\n1999-00,5", {"water_year_label": "start"}, {1946: 4, 1999: 5}),
    ],
)
def test_an_option_settles_a_doubt(text, options, expected):
    assert flows(only(text, **options)) == expected


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_text_survives_its_encoding(encoding):
    station = only("Estación;Año;Caudal\nJúcar;1946;464,5\n".encode(encoding))
    assert (station.id, flows(station)) == ("Júcar", {1946: 464.5})


def test_an_unusual_code_page_is_named_by_an_option_and_the_answer_says_which_was_used():
    content = "station,year,flow\nŁódź,1946,464".encode("cp1250")
    assert read(content).encoding == "cp1252"
    assert "in cp1250" in read(content, encoding="cp1250").understood
    assert "encoding=" in refusal("year,flow\n1946,464".encode("utf-16-be")).message
    assert only(content, encoding="cp1250").id == "Łódź"
    assert refusal(content, encoding="hex").field == "encoding"


@pytest.mark.parametrize(
    "text",
    ["464,5\n447\n2 142", "caudal\n464,5\n447\n2.142", "464.5, 447, 2142", "464,5 447 2142"],
)
def test_flows_alone_need_no_years(text):
    assert flows(only(text)) == [464.5, 447, 2142]


def test_a_blank_is_missing_and_every_unused_row_is_reported():
    imported = read("Title\nyear,flow\n1946,0\n1947,\n1948,NA\n\n1949,-9999\n,5\n#1950,7\nTotal,5")
    assert flows(imported.stations[0]) == {1946: 0}
    assert warned(imported) == {"row_not_used": [1, 4, 5, 7, 8, 9, 10]}


def test_bounds_and_periods_work_in_a_cell():
    station = only("year,flow\n1792-1945,<6200\n1870,> 6200\n1921,8000-10300\n1964,<200")
    assert flows(station) == {1870: ">6200", 1921: "8000-10300", 1964: "<200"}
    assert periods(station) == [(1792, 1945, 6200)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("site,year,flow\n007,1946,1\nB,1946,3\n007,1947,2\nB,1947,4", {}),
        ("site,year,flow\n007,1946,1\n,1947,2\nB,1946,3\n,1947,4", {}),
        ("river,year,flow\n007,1946,1\n007,1947,2\nB,1946,3\nB,1947,4", {}),
        ("where,year,flow\n007,1946,1\n007,1947,2\nB,1946,3\nB,1947,4", {"station_column": "1"}),
        ("year,007 (m3/s),B (m3/s)\n1946,1,3\n1947,2,4\n1948,,NA", {}),
        ("year,007,B\n1946,1,3\n1947,2,4", {"layout": "wide"}),
        ("station,1944,1945,1946,1947\n007,,,1,2\nB,,,3,4", {}),
    ],
)
def test_many_stations_may_be_long_or_wide_and_keep_their_zeros(text, options):
    found = {station.id: flows(station) for station in read(text, **options).stations}
    assert found == {"007": {1946: 1, 1947: 2}, "B": {1946: 3, 1947: 4}}


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ("year,Q (m³/s)\n1946,4", "m3/s"),
        ("year,flow\n,(cfs)\n1946,4", "cfs"),
        ("Units: l/s\nyear,flow\n1946,4", "l/s"),
        ("year,Discharge (1000 cfs)\n1946,4", "1000 cfs"),
        ("year,flow\n1946,4 m3/s", "m3/s"),
        ("year,flow\n1946,4", None),
    ],
)
def test_units_are_kept(text, units):
    assert only(text).record.units == units


def test_options_name_and_place_a_lone_station():
    station = only("year,q\n1946,4", station_id="01", longitude=-1, latitude=39, units="cfs")
    assert (station.id, station.longitude, station.latitude) == ("01", -1, 39)
    assert station.record.units == "cfs"
    assert refusal("year,q (m3/s)\n1946,4", units="mm").field == "units"
    assert refusal("year,A,B\n1946,4,5", station_id="01").field == "station_id"


def test_coordinates_may_be_in_degrees_and_minutes():
    station = only("estación;año;q;latitud;longitud\nA;1946;4;39°15'N;0°30'O")
    assert (station.longitude, station.latitude) == (-0.5, 39.25)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("year,flow\n1805,8400\n1946,464\n1947,447", "possible_historical_flood"),
        ("year,flow,censored\n1946,200,TRUE", "marks_not_used"),
        ("year,flow,lower,upper\n1921,9000,8000,10300", "limits_not_used"),
        ("year,Peak Creek,Mill Creek\n1946,464,3", "column_not_used"),
        ("year,lower,upper,best\n1946,4,6,5", "column_not_used"),
        ("year,flow,Drainage area\n1946,464,120", "column_not_used"),
        ("año;caudal;Área (ha)\n1946;464;120", "column_not_used"),
        ("year,mean flow\n1946,464", "possibly_not_peaks"),
        ("year,flow\n1946,9999", "possible_missing_value"),
        ("date,flow\n20/10/46,464", "century_assumed"),
        ('year,flow\n1946,464\n1947,"6,200"', "decimal_mark_assumed"),
        ("site,year,flow\nJúcar,1946,464\nJUCAR,1947,4", "similar_stations"),
    ],
)
def test_an_assumption_is_stated(text, code):
    assert list(warned(read(text))) == [code]


@pytest.mark.parametrize(
    "unit",
    [
        "(mAOD)",
        "(m AOD)",
        "mAOD",
        "[mASD]",
        "(m.s.n.m.)",
        "(masl)",
        "(metres)",
        "(ft NAVD88)",
        "ft",
    ],
)
def test_a_level_is_not_a_flow(unit):
    assert refusal(f"Year,Peak {unit}\n1946,3.2\n1947,4").code == "no_flows"


@pytest.mark.parametrize(
    ("headings", "cells", "place"),
    [
        ("Longitude (W),Latitude (N)", "99.12,19.4", (-99.12, 19.4)),
        ("Longitud Oeste,Latitud Norte", "99.12,19.4", (-99.12, 19.4)),
        ("Longitud (ºO),Latitud Sur", "70.6,33.4", (-70.6, -33.4)),
        ("West longitude,lat_s", "-70.6,-33.4", (-70.6, -33.4)),
        ("Longitude E,Latitude (deg S)", "151.2,33.9", (151.2, -33.9)),
        ("Longitud (º),Latitud (º)", "2.1,41.4", (2.1, 41.4)),
        ("Longitude (E/W),Latitude (negative south)", "2.1,41.4", (2.1, 41.4)),
    ],
)
def test_a_heading_may_give_the_side_of_a_coordinate(headings, cells, place):
    station = only(f"Station,Year,Flow,{headings}\nA,1946,464,{cells}")
    assert (station.longitude, station.latitude) == place


def test_a_record_past_the_limit_is_refused():
    assert refusal("5\n" * 10_001).code == "limit_exceeded"


def test_the_example_files_hold_the_example_rivers():
    rivers = read((ROOT / "examples/rivers.csv").read_bytes())
    assert rivers.warnings == []
    assert [station.id for station in rivers.stations] == ["jucar", "turia"]
    for station in rivers.stations:
        assert station.record == example_stations()[station.id].record
    assert only((ROOT / "examples/jucar.csv").read_bytes()).record == rivers.stations[0].record


def test_a_thousands_comma_is_found_whatever_the_block_beside_it_holds():
    rows = [f"{1950 + n},85,,{1970 + n},95," for n in range(20)]
    rows[3] = "1953,1,464,1973,1200,"
    error = refusal("\n".join(["year,flow,note,year,flow,note", *rows]))
    assert (error.code, error.message[:15]) == ("ragged_row", "Line 5: '1,464'")
