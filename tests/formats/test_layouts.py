"""One made-up river in each agency's layout."""

import calendar
import io
import json
from datetime import date, datetime

import openpyxl
import pytest

from tests.support.files import cautions, days, flows, only, periods, read, refusal, warned

DAYS = days("2000-07-01", "2003-01-01")
GAP = set(days("2002-01-01", "2002-01-05"))
MAXIMA = {2001: 231.5, 2002: 148.25}
_FLOODS = {date(2001, 6, 10): 231.5, date(2001, 11, 3): 148.25, date(2000, 8, 2): 90.5}
MONTH_NAMES = [name[:3] for name in calendar.month_name[1:]]


def flow_on(day, gap=""):
    return gap if day in GAP else _FLOODS.get(day, 2.5 + day.day / 4)


def lines(*heading, row, dates=DAYS):
    return "\n".join([*heading, *map(row, dates)])


def cell_of(year, month, day):
    real = day <= calendar.monthrange(year, month)[1] and date(year, month, day) in DAYS
    return str(flow_on(date(year, month, day))) if real else ""


def nwis_rdb(site="09999004", series="111"):
    names = [f"{series}_{code}" for code in ("00060_00002", "00060_00003", "00065_00003")]
    return lines(
        f"#    USGS {site} INVENTED RIVER",
        "\t".join(["agency_cd", "site_no", "datetime", *(f"{n}\t{n}_cd" for n in names)]),
        "5s\t15s\t20d" + "\t14n\t10s" * 3,
        row=lambda d: f"USGS\t{site}\t{d}\t1\tP\t{flow_on(d, 'Ice')}\tA\t900.5\tP",
    )


def water_data(dates=DAYS, **members):
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [-100.5, 40.25]},
            "properties": {
                "monitoring_location_id": "USGS-09999004",
                "parameter_code": code,
                "statistic_id": statistic,
                "time": str(day),
                "value": value and str(value),
                "unit_of_measure": unit,
                "approval_status": "Approved",
                "qualifier": None if value else ["ICE"],
            },
        }
        for day in sorted(dates, key=lambda day: (day.day, day))
        for code, statistic, value, unit in (
            ("00060", "00003", flow_on(day, None), "ft^3/s"),
            ("00060", "00002", 1, "ft^3/s"),
            ("00065", "00003", 900.5, "ft"),
            ("00095", "00003", 700, "uS/cm"),
        )
    ]
    return json.dumps({"type": "FeatureCollection", "features": features} | members)


def nwis_json():
    values = [
        {"value": str(flow_on(d, -999999)), "qualifiers": ["A"], "dateTime": f"{d}T00:00:00.000"}
        for d in DAYS
    ]
    series = {
        "name": "USGS:09999004:00060:00003",
        "sourceInfo": {"siteCode": [{"value": "09999004"}]},
        "variable": {"variableCode": [{"value": "00060"}], "unit": {"unitCode": "ft3/s"}},
        "values": [{"value": values}],
    }
    return json.dumps({"value": {"timeSeries": [series]}})


def hubeau(**members):
    rows = [
        {
            "code_site": "Z9990010",
            "code_station": "Z999001001",
            "date_obs_elab": str(day),
            "resultat_obs_elab": value,
            "date_prod": "2020-01-01T00:00:00Z",
            "grandeur_hydro_elab": code,
        }
        for day in DAYS
        for code, value in (("QmnJ", flow_on(day, None)), ("HIXnJ", 900))
    ]
    return json.dumps({"count": len(rows), "next": None, "data": rows} | members)


def ehyd(kind="Abfluss,I,Mit,T,1,F,Z,0,,,", unit="m³/s"):
    return lines(
        "Messstelle:     ;Erfundenau",
        "HZB-Nummer:     ;299999",
        "orogr.Einzugsgebiet [km²]: ;392,70",
        "   01.01.1952   ;440,48",
        "   01.01.1996   ;14 30 00   ;47 15 00",
        f"Exportzeitreihe: ;{kind}",
        f"Einheit:        ;{unit}",
        "Werte:",
        row=lambda d: f"{d:%d.%m.%Y} 00:00:00   ;  " + str(flow_on(d, "Lücke")).replace(".", ","),
    ).encode("cp1252")


def zrxp(name="Q", unit="m3/s"):
    return lines(
        f"#SANR999|*|SNAMEErfunden|*|CNAME{name}|*|CUNIT{unit}|*|",
        "#RINVAL-777|*|LAYOUT(timestamp,value,status)|*|",
        row=lambda d: f"{d:%Y%m%d}120000 {flow_on(d, '-777.0')} 200",
    )


def grdc(columns="Value", row=lambda d: f"{d};--:--;{flow_on(d, -999):11.3f}"):
    return lines(
        "# GRDC-No.:              9999999",
        "# Latitude (DD):       47.25",
        "# Longitude (DD):      14.5",
        "# Catchment area (km²):      392.7",
        "# Data Set Content:      MEAN DAILY DISCHARGE (Q)",
        f"# Data lines: {len(DAYS)}",
        f"YYYY-MM-DD;hh:mm; {columns}",
        row=row,
    )


def workbook():
    book = openpyxl.Workbook()
    book.active.append(["Time", "Flow (m3/s)"])
    for day in DAYS:
        for hour in (0, 12):
            book.active.append([datetime(day.year, day.month, day.day, hour), flow_on(day, None)])
    book.save(content := io.BytesIO())
    return content.getvalue()


WSC = "Daily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)"
YEAR_MONTHS = sorted({(day.year, day.month) for day in DAYS})
# fmt: off
DAILY = {
    "nwis rdb": (nwis_rdb, "cfs"),
    "nwis json": (nwis_json, "cfs"),
    "dataretrieval": (lambda: lines("datetime,00060_Mean,00060_Mean_cd,site_no", row=lambda d: f"{d} 00:00:00+00:00,{flow_on(d, -999999.0)},A,09999004"), "cfs"),
    "water data": (water_data, "cfs"),
    "wsc": (lambda: lines(WSC, " ID,PARAM,Date,Value,SYM", row=lambda d: f"09ZZ001,1,{d:%Y/%m/%d},{flow_on(d)},\n09ZZ001,2,{d:%Y/%m/%d},900.125,") + "\n\nDISCLAIMER\n\"NOTICE: as is.\"", "m3/s"),
    "wsc day of year": (lambda: lines(WSC, " ID,PARAM,YEAR,DD,Value,SYM", row=lambda d: f"09ZZ001,1,{d.year},{d:%j},{flow_on(d)},"), "m3/s"),
    "wsc months across": (lambda: lines(WSC, " ID,PARAM,TYPE,YEAR,DD," + ",".join(f"{m},SYM" for m in MONTH_NAMES), dates=[(y, d) for y in range(2000, 2004) for d in range(1, 32)], row=lambda k: f"09ZZ001,1,1,{k[0]},{k[1]}," + ",".join(f"{cell_of(k[0], m, k[1])}," for m in range(1, 13))), "m3/s"),
    "wsc service": (lambda: lines(" ID,Date,Parameter/Paramètre,Value/Valeur,Symbol/Symbole", row=lambda d: f"09ZZ001,{d},discharge/débit,{flow_on(d)},\n09ZZ001,{d},water level/niveau,900,"), "m3/s"),
    "geomet": (lambda: lines("x,y,IDENTIFIER,STATION_NUMBER,DATE,LEVEL,DISCHARGE,DISCHARGE_SYMBOL_EN,LEVEL_SYMBOL_EN", row=lambda d: f"-120.5,50.25,09ZZ001.{d},09ZZ001,{d},900,{flow_on(d)},,Estimated"), "m3/s"),
    "hydat": (lambda: lines("STATION_NUMBER,YEAR,MONTH,FULL_MONTH,MONTHLY_MEAN,MAX," + ",".join(f"FLOW{n},FLOW_SYMBOL{n}" for n in range(1, 32)), dates=YEAR_MONTHS, row=lambda k: f"09ZZ001,{k[0]},{k[1]},1,3,900," + ",".join(f"{cell_of(*k, n)}," for n in range(1, 32))), "m3/s"),
    "cedex": (lambda: lines("indroea;fecha;altura;caudal", row=lambda d: f"9901;{d:%d/%m/%Y};900.125;{flow_on(d)}"), "m3/s"),
    "cedex web": (lambda: lines("NOTA: El valor -100.00 indica que no existe dato.", " Estac.      Fecha Altura(m)Caudal(m3/s)", "-" * 40, row=lambda d: f"   9901 {d:%d/%m/%Y}   900.370 {flow_on(d, -100):9.2f}"), "m3/s"),
    "grdc": (grdc, "m3/s"),
    "old grdc": (lambda: grdc("Original; Calculated; Flag", lambda d: f"{d};--:--; {900 if d in _FLOODS else flow_on(d, -999):.3f}; {_FLOODS.get(d, -999):.3f}; -999"), "m3/s"),
    "old grdc, uncorrected": (lambda: grdc("Original; Calculated; Flag", lambda d: f"{d};--:--; {flow_on(d, -999):.3f}; -999.000; -999"), "m3/s"),
    "zrxp with remarks": (lambda: zrxp().replace("\n20010301120000", "\n## checked\n20010301120000").replace("200\n20000703", '200 "ice; est, 2"\n20000703'), "m3/s"),
    "like camels": (lambda: lines("station,year,month,day,flow (m3/s),quality", row=lambda d: f"6335020,{d:%Y,%m,%d},{flow_on(d, -999)},A"), "m3/s"),
    "cdec": (lambda: lines("date,flow", row=lambda d: f"{d:%Y%m%d} 0900,{flow_on(d)}"), None),
    "ehyd": (ehyd, "m3/s"),
    "zrxp": (lambda: zrxp("W", "cm") + "\n" + zrxp(), "m3/s"),
    "camels": (lambda: lines(row=lambda d: f"09999003 {d:%Y %m %d} {flow_on(d, -999):8.2f} {'M' if d in GAP else 'A'}"), "cfs"),
    "camels gb": (lambda: lines("date,precipitation,discharge_spec,discharge_vol", row=lambda d: f"{d},900,800,{flow_on(d, 'NaN')}"), "m3/s"),
    "lamah": (lambda: lines("YYYY;MM;DD;qobs;ckhs", row=lambda d: f"{d:%Y;%m;%d};{flow_on(d, -999)};1"), None),
    "hubeau": (hubeau, "l/s"),
    "nrfa": (lambda: lines("file,timestamp,2024-03-05T18:11:35", "database,id,nrfa-public-30", "station,id,99001", "dataType,parameter,Flow", "dataType,units,m3/s", "data,first,2000-07-01", row=lambda d: f"{d},{flow_on(d)}" + ",M" * (d in GAP)), "m3/s"),
    "nve": (lambda: lines("#RTIM 20130105/0900", "#DCHA 901.1.0.1001.1  -9999 3.1001.0", row=lambda d: f"{d:%Y%m%d}/1200 {flow_on(d, -9999):.6f}"), "m3/s"),
    "ehyd with spaces": (lambda: lines("HZB-Nummer:   299999", "Einheit:   m³/s", "Werte:", row=lambda d: f"{d:%d.%m.%Y} 00:00:00   " + ("Lücke" if d in GAP else f"{flow_on(d):.3f}")), "m3/s"),
    "berlin": (lambda: lines('Datum;Tagesmittelwert;"Stationsnummer: 5899999";"Durchfluss in m³/s";"Fehlwerte: -777"', row=lambda d: f"{d:%d.%m.%Y};{flow_on(d, -777)}".replace(".", ",").replace(",", ".", 2)), "m3/s"),
    "bom": (lambda: lines("#parametertype_name;Water Course Discharge", "#ts_unitsymbol;cumec", "#Timestamp;Value;Quality Code", row=lambda d: f"{d}T00:00:00.000+10:00;" + (";255" if d in GAP else f"{flow_on(d):.3f};10")), "m3/s"),
    "ana": (lambda: lines("EstacaoCodigo;NivelConsistencia;Data;" + ";".join(f"Vazao{n:02}" for n in range(1, 32)), dates=[(level, *k) for level in (1, 2) for k in YEAR_MONTHS], row=lambda k: f"99;{k[0]};01/{k[2]:02}/{k[1]};" + ";".join(cell_of(*k[1:], n) and ("900" if k[0] == 1 else cell_of(*k[1:], n)) for n in range(1, 32))), "m3/s"),
    "no heading": (lambda: lines(row=lambda d: f"{d:%d %m %Y} {flow_on(d, 'NA')}"), None),
    "days across": (lambda: lines("año,mes," + ",".join(f"d{n:02}" for n in range(1, 32)), dates=YEAR_MONTHS, row=lambda k: f"{k[0]},{k[1]}," + ",".join(cell_of(*k, n) for n in range(1, 32))), None),
}
# fmt: on


@pytest.mark.parametrize(("write", "units"), DAILY.values(), ids=DAILY)
def test_each_daily_layout_gives_the_same_maxima_with_no_option(write, units):
    station = only(write())
    assert (flows(station), station.record.units) == (MAXIMA, units)
    found = cautions(station)
    # A grid of calendar years has blank cells for the start of 2004.
    assert found.pop("incomplete_years") in ([2000, 2003], [2000, 2003, 2004])
    assert found == {"daily_mean_flows": []}
    assert dict(station.water_year) == {"start": 10, "label": "end"}


@pytest.mark.parametrize("name", DAILY)
def test_the_mapping_of_each_reads_it_the_same_again(name):
    imported = read(content := DAILY[name][0]())
    assert read(content, mapping=imported.mapping).stations == imported.stations


def test_a_polish_year_starts_in_november():
    def row(day):
        year, place = day.year + (day.month > 10), (day.month + 1) % 12 + 1
        return f'"149999999","A","B","{year}","{place:02}","{day:%d}",64,{flow_on(day, 99999.999):.3f},99.9,"{day.month}"'

    station = only(lines(row=row), missing_values="-1")
    assert (station.id, flows(station), station.water_year.start) == ("149999999", MAXIMA, 11)


@pytest.mark.parametrize(
    "write",
    [
        workbook,
        lambda: lines("Date,Time,Flow", row=lambda d: f"{d},00:00,{flow_on(d)}\n{d},12:00,1"),
        lambda: lines("Date,Flow", row=lambda d: f"{d} 12:00 AM,{flow_on(d)}\n{d} 12:00 PM,1"),
        lambda: lines("year,month,day,hour,Q", row=lambda d: f"{d:%Y,%m,%d},0,{flow_on(d)}\n{d:%Y,%m,%d},12,1"),
    ],
)  # fmt: skip
def test_times_of_day_are_read_wherever_they_stand(write):
    imported = read(write())
    assert flows(imported.stations[0]) == MAXIMA
    assert "12-hour" in imported.stations[0].record.cautions[0].message
    assert "row_not_used" not in warned(imported)


@pytest.mark.parametrize("write", [grdc, ehyd])
def test_the_facts_above_a_series_place_its_station(write):
    station = only(write())
    assert (station.longitude, station.latitude, station.area_km2) == (14.5, 47.25, 392.7)


def test_several_stations_may_share_a_series_file():
    for text in (
        nwis_rdb() + "\n" + nwis_rdb("09999005", "222"),
        lines("date,A,B", row=lambda d: f"{d},{flow_on(d)},{flow_on(d)}"),
        grdc() + "\n" + grdc().replace("9999999", "9999998"),
        grdc() + "\n" + DAILY["old grdc"][0]().replace("9999999", "9999998"),
    ):
        assert [flows(station) for station in read(text).stations] == [MAXIMA, MAXIMA]


@pytest.mark.parametrize(
    "content",
    [
        ehyd("(7001055,Wasserstand,I,Mit,T,1,F,Z,0,,,)", "[cm]"),
        zrxp("W", "cm"),
        zrxp("W", ""),
        zrxp("v", "m/s"),
        lines("#DCHA 901.1.0.1000.1", row=lambda d: f"{d:%Y%m%d}/1200 1.25"),
        lines(WSC, " ID,PARAM,Date,Value,SYM", row=lambda d: f"09ZZ001,2,{d:%Y/%m/%d},1.25,"),
        lines("agency_cd\tsite_no\tdatetime\t1_00065_00003", row=lambda d: f"USGS\t09999004\t{d}\t2"),
        lines("#Parameter Type Name,Water Course Level", "#Timestamp,Value", row=lambda d: f"{d},2"),
        "year,value,unit\n2001,9.5,ft\n2002,7.4,ft",
        "year,parameter,peak\n2001,Stage,9.5\n2002,Stage,7.4",
    ],
    ids=range(10),
)  # fmt: skip
def test_levels_alone_are_refused_as_levels(content):
    assert "level" in refusal(content).message


def test_levels_may_be_asked_for_by_their_unit():
    assert flows(only("year,value,unit\n2001,9.5,ft\n2001,40,cfs", units="ft")) == {2001: 9.5}


def test_a_file_that_does_not_say_what_it_holds_is_doubted():
    assert "flows_assumed" in cautions(only(zrxp("*", "")))
    assert "flows_assumed" not in cautions(only(zrxp("*", ""), units="m3/s"))


def test_minima_are_refused():
    assert "minima" in refusal("#ts_name;Merged.DailyMin.24HR\n" + DAILY["bom"][0]()).message
    assert "minima" in refusal(ehyd("Abfluss,M,Min,M,1,F,Z,0,,,")).message


def test_a_flag_on_a_years_largest_flow_stays_with_it():
    text = nwis_rdb().replace("231.5\tA", "231.5\tA:e").replace("148.25\tA", "148.25\tA:>")
    station = only(text)
    assert flows(station) == {2001: 231.5, 2002: ">148.25"}
    assert cautions(station)["flagged_peaks"] == [2001]
    assert "A:e" in station.record.observations[0].note


def test_a_first_page_does_not_pass_as_the_whole():
    assert "more_pages" in cautions(only(water_data(links=[{"rel": "next"}])))
    assert "more_pages" in cautions(only(hubeau(count=99_999)))
    assert "more_pages" not in cautions(only(water_data(links=[{"rel": "self"}])))
    scattered = water_data(
        [date(year, 3, 9) for year in range(1950, 2000, 5)], links=[{"rel": "next"}]
    )
    assert "one page" in refusal(scattered).message


def test_a_grdc_file_that_was_cut_short_says_so():
    assert "file_cut_short" in cautions(only(grdc().rpartition("\n2002-12-01")[0]))


def api_peaks(*rows):
    """Each is a water year, a parameter, a value and its qualifiers."""
    heading = "monitoring_location_id,parameter_code,unit_of_measure,value,water_year,qualifier"
    unit = {"00060": "ft^3/s", "00065": "ft"}
    written = (f'USGS-1,{code},{unit[code]},{x},{y},"{own or ""}"' for y, code, x, *own in rows)
    return "\n".join([heading, *written])


def test_the_water_data_apis_qualifiers_are_the_peak_codes():
    station = only(
        api_peaks(
            (1916, "00060", 14000, "ESTIMATED", "HISTORIC"),
            (1916, "00065", 22.5),
            (1950, "00065", 25.5, "HISTORIC"),
            (2001, "00060", 2310, "GHNOTASSCPKQ"),
            (2002, "00060", 1480, "LESSTHAN"),
            (2003, "00060", 4410, "GREATERTHAN", "REGULATED"),
            (2004, "00060", 9860, "DAMFAILURE"),
            (2005, "00060", 1530, "NEWWORD"),
        )
    )
    assert flows(station) == {1916: 14000, 2001: 2310, 2002: "<1480", 2003: ">4410", 2005: 1530}
    assert periods(station) == [(1916, 1949, 14000), (1951, 2000, 14000)]
    found = cautions(station)
    assert (found["flood_left_out"], found["regulated_flows"]) == ([1950, 2004], [2003])
    assert found["unknown_code"] == [2005]


def test_ten_rows_of_the_water_data_api_may_be_its_first_page():
    rows = [(year, "00060", year) for year in range(2001, 2012)]
    assert cautions(only(api_peaks(*rows))) == {}
    assert cautions(only(api_peaks(*rows[:10]))) == {"more_pages": []}


def test_a_thousand_rows_of_hubeau_may_be_its_first_page():
    def text(count):
        rows = days("2000-10-01", "2004-01-01")[:count]
        return lines("code_station,date_obs_elab,resultat_obs_elab", dates=rows, row=lambda d: f"Z9,{d},{flow_on(d)}")  # fmt: skip

    assert "more_pages" in cautions(only(text(1000)))
    assert "more_pages" not in cautions(only(text(1001)))


def test_canadian_peaks_are_of_calendar_years_and_lie_among_minima():
    rows = [
        "09ZZ001,discharge/débit,2001-11-17 05:40,maximum,76,",
        "09ZZ001,discharge/débit,2001-12-10 01:46,minimum,5,",
        "09ZZ001,water level/niveau,2001-11-17 05:40,maximum,900,",
        "09ZZ001,discharge/débit,2002-05-16 10:27,maximum,70,B",
        "09ZZ001,discharge/débit,2003-03-22 20:00,minimum,6,",
    ]
    heading = " ID,Parameter/Paramètre,Date,Type/Catégorie,Value/Valeur,Symbol/Symbole"
    station = only("\n".join([heading, *rows]))
    assert (flows(station), cautions(station)) == ({2001: 76, 2002: 70}, {"flagged_peaks": [2002]})


@pytest.mark.parametrize(("word", "expected"), [("Daily", {"daily_mean_flows": []}), ("Instantaneous", {})])  # fmt: skip
def test_the_title_of_a_canadian_table_says_whether_it_holds_peaks(word, expected):
    title = f"Annual Maximum and Minimum {word} Discharge (m3/s) (PARAM = 1)"
    text = f"{title}\n ID,PARAM,Year,MM--DD,MAX,SYM,MM--DD,MIN,SYM\n09ZZ001,1,2001,06--10,23.125,,02--03,1,B"
    assert (flows(only(text)), cautions(only(text))) == ({2001: 23.125}, expected)


def test_a_geomet_peak_with_no_date_takes_the_year_of_its_identifier():
    text = (
        "IDENTIFIER,STATION_NUMBER,DATA_TYPE_EN,DATE,PEAK_CODE_EN,PEAK\n"
        "09ZZ001.2001.discharge,09ZZ001,Discharge,,Maximum,23\n"
        "09ZZ001.2002.discharge,09ZZ001,Discharge,2002-11-11T14:30,Maximum,14"
    )
    assert flows(only(text)) == {2001: 23, 2002: 14}


def test_cedex_peaks_are_never_mixed_with_daily_means():
    text = "indroea;ano_hidr;qmedano;qc;qci;ano_ci\n9901;1976;4.221;24.6;;\n9901;1977;4.318;32.2;45.3;1978"
    station = only(text)
    assert (flows(station), cautions(station)) == ({1977: 45.3}, {"flood_left_out": [1976]})
    assert flows(only(text, water_year_label="end")) == {1978: 45.3}
    daily = only(text, flow_column="qc")
    assert (flows(daily), cautions(daily)) == ({1976: 24.6, 1977: 32.2}, {"daily_mean_flows": []})


def test_a_grid_keeps_its_rows_as_years_unless_others_are_asked_for():
    def grid(order):
        rows = (
            f"{y}," + ",".join(str(y % 100 * 10 * (m == 11) + m) for m in order)
            for y in (2001, 2002)
        )
        return "\n".join(["Year," + ",".join(MONTH_NAMES[m - 1] for m in order), *rows])

    assert flows(only(grid(range(1, 13)))) == {2001: 21, 2002: 31}
    assert flows(only(grid([10, 11, 12, *range(1, 10)]))) == {2001: 21, 2002: 31}
    assert flows(only(grid(range(1, 13)), water_year_start=10)) == {2002: 21}


BLOCKS = "1 2003 986 4 2001 252\n2 2005 472 5 2004 231\n3 2002 441"


@pytest.mark.parametrize("options", [{}, {"flow_column": "3"}])
def test_blocks_side_by_side_are_all_read(options):
    assert flows(only(BLOCKS, **options)) == {2001: 252, 2002: 441, 2003: 986, 2004: 231, 2005: 472}


def test_naming_a_column_does_not_hide_the_others():
    imported = read("year,Mill,Dale\n2001,4,5\n2002,6,7", flow_column="Mill")
    assert "'Dale'" in imported.warnings[0].message


@pytest.mark.parametrize("gap", [" ", "   "])
def test_a_heading_pasted_from_a_pdf_may_be_spaced_unlike_its_rows(gap):
    heading = gap.join(["YEAR", "WATER LEVEL (m AHD)", "FLOW (m³/s)"])
    assert flows(only(f"{heading}\n2001 114.46 23.1 \n2002 114.30 14.8")) == {
        2001: 23.1,
        2002: 14.8,
    }


def test_a_flike_report_gives_all_its_gauged_flows():
    report = """ FLIKE program version 5.0
 Gauged Annual Maximum Discharge Data
 Obs   Discharge Year AEP plot AEP
                      position 1 in Y yrs
 ----------------------------------------
   1     1998.60 2011  0.95082      20.33
   2       47.20 2003  0.86885       7.62

The following gauged flows were censored:
 Obs   Discharge Year
   3        0.02 1994

 Censored Data
   1    12525.00  1  117

 Parameter\0\0 Mean
   1     6.42 2000
"""
    station = only(report)
    assert flows(station) == {2011: 1998.6, 2003: 47.2, 1994: 0.02}
    assert cautions(station) == {"censored_in_flike": [1994], "history_not_read": []}


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"ZDSS\0\0\0\0", "HEC-DSS"),
        (b"SQLite format 3\0", "HYDAT"),
        (b"\x89HDF\r\n\x1a\n", "NetCDF"),
        (b"%PDF-1.7\n\xe2\xe3\0\1", "PDF"),
        ('<?xml version="1.0"?>\n<c xmlns="http://www.opengis.net/waterml/2.0">', "WaterML"),
        ("HydroYear\tDataType\tIsEqualTo\n2001\t0\t231", "HBay"),
        ("1\n  Program PeakFq   U. S. GEOLOGICAL SURVEY\n  Annual peak flow frequency analysis", "PeakFQ"),
    ],
)  # fmt: skip
def test_a_known_format_that_is_not_read_is_refused_by_its_name(content, name):
    assert name in refusal(content).message


def test_ids_that_differ_only_in_unicode_form_are_one_station():
    station = only("station,year,flow\nJúcar,1946,4\nJu\u0301car,1947,5")
    assert (station.id, flows(station)) == ("Júcar", {1946: 4, 1947: 5})


def test_an_agencys_decimal_point_does_not_hide_a_spreadsheets_thousands():
    text = api_peaks((2001, "00060", "2.310"), (2002, "00060", "14.000")).replace(",", ";")
    assert refusal(text).field == "decimal"


def year_by_month(names, extra=""):
    rows = (
        f"{year},"
        + ",".join(str(year % 100 * 10 * (m == 5) + 1) for m in range(1, 13))
        + ",99" * bool(extra)
        for year in range(2001, 2005)
    )
    return "\n".join([f"Year,{names.replace(' ', ',')}{extra}", *rows])


@pytest.mark.parametrize(
    "names",
    [
        "Jan Feb Mar Apr Maj Jun Jul Aug Sep Okt Nov Des",
        "Janvier Février Mars Avril Mai Juin Juillet Août Septembre Octobre Novembre Décembre",
        "I II III IV V VI VII VIII IX X XI XII",
    ],
)
def test_months_in_other_languages_are_known_by_their_places(names):
    assert flows(only(year_by_month(names))) == {2001: 11, 2002: 21, 2003: 31, 2004: 41}


def test_a_grid_may_have_a_column_a_year():
    rows = [line.split(",") for line in year_by_month(" ".join(MONTH_NAMES)).splitlines()]
    text = "\n".join(map(",".join, zip(*rows, strict=True)))
    assert flows(only(text)) == {2001: 11, 2002: 21, 2003: 31, 2004: 41}


def test_a_column_of_peaks_beside_a_grid_is_never_passed_over():
    names = " ".join(MONTH_NAMES)
    assert set(flows(only(year_by_month(names, ",Qci"))).values()) == {99}
    assert refusal(year_by_month(names, ",Máximo instantáneo")).field == "flow_column"
    assert set(flows(only(year_by_month(names, ",HQ"))).values()) == {99}
    assert "column_not_used" in warned(read(year_by_month(names, ",WWQ")))


def test_flows_of_two_kinds_are_rivals_only_in_the_same_years():
    text = "year,statistic,flow\n2001,max daily mean,4\n2002,peak,9\n2003,peak,8\n"
    assert flows(only(text)) == {2001: 4, 2002: 9, 2003: 8}
    assert "mixed_flows" in cautions(only(text))
    assert "mixed_flows" in cautions(only("year,variable,value\n2001,flow,4\n2002,lead,9"))
    assert flows(only("year,variable,value\n2001,flow,4\n2002,nitrate,9")) == {2001: 4}
    assert flows(only(f"{text}2001,peak,7")) == {2001: 7, 2002: 9, 2003: 8}


def test_a_column_that_repeats_one_word_is_no_series_with_a_long_gap():
    rows = "".join(f"{year},{year % 17},USGS\n" for year in range(1900, 2020))
    assert len(flows(only(f"year,flow,agency\n{rows}2020,4,"))) == 121


@pytest.mark.parametrize("ending", ["\r", "\r\n"])
def test_a_format_is_known_whatever_its_lines_end_with(ending):
    assert read(f"# Title: GRDC\n{grdc()}".replace("\n", ending)).format == "grdc"
