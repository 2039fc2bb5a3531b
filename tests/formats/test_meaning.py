"""What a column is taken to mean, what is asked about, and how a user says otherwise."""

import gzip
import io
import json

import openpyxl
import pytest

from riada.records.record import Record
from tests.support.files import cautions, days, flows, only, read, refusal, warned

PEAKS = dict(zip(range(2001, 2013), (412, 198, 655, 230, 871, 305, 144, 520, 267, 733, 389, 176), strict=True))  # fmt: skip
DAYS = days("2000-10-01", "2002-09-30")
MAXIMA = {2001: 231.5, 2002: 148.25}


def annual(heading, row=lambda year, flow: f"{year},{flow}"):
    return "\n".join([heading, *(row(*own) for own in PEAKS.items())])


def flow_on(day):
    return {"2000-11-10": 231.5, "2002-03-03": 148.25}.get(str(day), 2.5 + day.day / 4)


def daily(heading, row=lambda day, flow: f"{day},{flow}"):
    return "\n".join([heading, *(row(day, flow_on(day)) for day in DAYS)])


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(content := io.BytesIO())
    return content.getvalue()


def three(year, flow):
    return f"{year},{flow / 1000:.4f},{flow}"


class TestOneWordDoesNotMakeFloods:
    @pytest.mark.parametrize("index", ["Base flow", "Baseflow (m3/s)", "Flow index", "Q95", "Zero flow days", "Qmin"])  # fmt: skip
    def test_an_index_gives_way_to_the_maxima(self, index):
        assert flows(only(annual(f"Year,{index},1-day max", three))) == PEAKS

    def test_the_largest_flow_of_one_day_is_a_daily_mean(self):
        assert "daily_mean_flows" in cautions(only(annual("Year,1-day max")))

    def test_a_vague_flow_beside_maxima_is_asked_about_with_a_sample_of_each(self):
        error = refusal(annual("Year,Spring flow,Winter max", three))
        assert error.field == "flow_column"
        assert "'Winter max' (412; 198; 655) and 'Spring flow' (0.4120; 0.1980;" in error.message

    @pytest.mark.parametrize("heading", ["Ano,Minima", "year,Minimum flow", "year,low flow", "Jahr,NQ", "Caudales mínimos\naño,valor"])  # fmt: skip
    def test_minima_are_refused_unless_their_column_is_named(self, heading):
        assert "minima" in refusal(annual(heading)).message
        assert flows(only(annual(heading), flow_column="2")) == PEAKS

    @pytest.mark.parametrize("heading", ["date,Prec ERA-5", "date,PRCP", "date,Tmax", "date,x (°C)", "date,P (mm/d)", "Air temperature\ndate,value"])  # fmt: skip
    def test_weather_is_no_flow(self, heading):
        assert refusal(daily(heading)).code in ("no_flows", "levels_not_flows")

    def test_nor_is_what_is_left_beside_it(self):
        error = refusal(daily("date,Rain,ERA5", lambda day, flow: f"{day},1.5,{flow}"))
        assert (error.field, "'ERA5' (2.75; 3.0; 3.25)" in error.message) == ("flow_column", True)

    def test_nor_an_unknown_column_that_is_mostly_dry(self):
        rain = daily("date,Sonnblick", lambda day, flow: f"{day},{flow * (day.day % 3 == 0)}")
        assert "as those of rain" in refusal(rain).message

    @pytest.mark.parametrize("cell", [lambda year: "", lambda year: "7" * (year == 2003)])
    def test_an_empty_column_is_not_picked(self, cell):
        text = annual("year,flow,AMQ", lambda year, flow: f"{year},{cell(year)},{flow}")
        assert "'AMQ' (412; 198; 655)" in refusal(text).message

    def test_a_depth_over_the_basin_gives_way_and_alone_keeps_its_unit(self):
        both = only(annual("year,Discharge (mm/d),Discharge (m3/s)", three))
        assert (flows(both), both.record.units) == (PEAKS, "m3/s")
        assert only(annual("year,Discharge (mm/d)")).record.units == "mm/d"


@pytest.mark.parametrize("heading", ["NM7Q [m³/s]", "QMNA (m3/s)", "VCN10 (m3/s)", "7-day ALF (m3/s)", "最小流量(m3/s)", "peak_doy", "Number of floods", "Flood damage (USD)", "Sediment discharge (t/day)"])  # fmt: skip
def test_a_unit_or_a_word_of_floods_does_not_make_other_things_floods(heading):
    assert refusal(annual(f"year,{heading}")).code == "no_flows"


def test_annual_flows_that_are_known_only_by_their_unit_are_doubted():
    assert "possibly_not_peaks" in cautions(only(annual("Jahr,MQ [m³/s]")))
    assert "column_assumed" in cautions(only(annual("year,DCE (m3/s)")))
    assert not cautions(only(annual("year,DCE (m3/s)"), flow_column="DCE"))
    assert not cautions(only(annual("year,Ebro max (m3/s)")))
    assert "column_assumed" not in cautions(only(daily("date,Ebro (m3/s)")))


def test_values_that_are_mostly_zero_need_a_unit():
    text = daily("date,value", lambda day, flow: f"{day},{flow * (flow > 9)}")
    assert refusal(text).field == "units"
    assert flows(only(text, units="m3/s")) == MAXIMA


def test_facts_in_a_table_of_their_own_are_not_the_heading():
    facts = "Namn,Nummer,Latitud,Longitud\nABISKO,2357,68.19,19.98\n"
    assert flows(only(facts + daily("Dygn,Flöde (m³/s)"))) == MAXIMA
    assert refusal(facts + daily("Datum (svensk tid),Vattenstånd")).code == "no_flows"


def test_a_row_of_units_may_stand_below_another_row_of_words():
    found = only(daily("Date,FLOW\n,RUN:1\nUnits,CFS\nType,PER-AVER"), units="m3/s")
    assert flows(found) == pytest.approx({year: q * 0.3048**3 for year, q in MAXIMA.items()})


def test_numbers_that_close_their_gaps_stay_apart():
    text = daily("  MO DA   YR    FLOW", lambda d, q: f"{d.month:4}{d.day:3}{d.year:5}{q:8.2f}")
    assert flows(only(text, day_column="DA")) == MAXIMA


@pytest.mark.parametrize("form", ["{:02}:00", "h{}", "{}時"])
def test_a_column_for_each_hour_is_one_series(form):
    def row(day, flow):
        return ",".join([str(day), *(str(flow / (1 + abs(hour - 7))) for hour in range(24))])

    assert flows(only(daily(",".join(["date", *map(form.format, range(1, 25))]), row))) == MAXIMA
    assert refusal(daily(",".join(["date", *map(str, range(24))]), row)).field == "flow_column"


def test_the_date_may_follow_its_times():
    text = daily("00:00,12:00,date", lambda day, flow: f"{flow / 2},{flow},{day}")
    assert flows(only(text)) == MAXIMA


@pytest.mark.parametrize("heading", ["tsd_date,tsd_q_mm,tsd_q_l", "DatesR,Qmm,Qls"])
def test_french_series_are_in_litres(heading):
    found = only(daily(heading, three))
    assert (flows(found), found.record.units) == (MAXIMA, "l/s")


@pytest.mark.parametrize("names", ["Observed,Simulated", "Winter,Summer"])
def test_versions_and_seasons_of_one_river_are_no_stations(names):
    assert refusal(annual(f"year,{names}", three)).field == "flow_column"


def test_a_wide_tables_mapping_leaves_out_the_same_columns():
    text = annual("year,Aire (m3/s),Nidd (m3/s),NAO", lambda y, q: f"{y},{q},{2 * q},{q / 400}")
    again = read(text, mapping=json.dumps(read(text).mapping))
    assert [own.id for own in again.stations] == ["Aire", "Nidd"]
    text = annual("year,Ure (cms),Aire (cms),Nidd (cms),NAO", lambda y, q: f"{y},{q},{q},{q},0.5")
    again = read(text, mapping=json.dumps(read(text, ignore_columns="Ure").mapping))
    assert [own.id for own in again.stations] == ["Aire", "Nidd"]


def test_a_name_that_is_the_id_stays_a_name_by_the_mapping():
    text = annual("name,year,flow", lambda year, flow: f"Aire,{year},{flow}")
    assert only(text, mapping=json.dumps(read(text).mapping)).name == "Aire"


@pytest.mark.parametrize(
    "text",
    [
        "stage_ft,discharge_cfs\n" + "".join(f"{100 + n / 2},{n**3}\n" for n in range(9)),
        "station,Recurrence_Interval,flood\nA,2,50\nA,10,90\nB,2,40\nB,10,75",
        "method,T_years,Qp_m3s\na,10,2.6\na,25,3.5\nb,10,2.9\nb,25,3.9",
        "id,mean,std,min,max\nMainz,41,11,12,69\nKaub,43,12,11,71\nRees,66,18,20,119",
    ],
)
def test_flows_that_were_worked_out_are_no_floods(text):
    assert "These are results" in refusal(text).message


def test_an_unnamed_column_among_named_numbers_is_asked_about():
    assert (
        refusal(",count a,count b\n6814000,10,4\n6845000,4,2\n6846500,3,1").field == "flow_column"
    )


def test_maxima_have_no_rival_in_means_and_a_unit_may_touch_its_q():
    assert flows(only(annual("Year,Annual Mean (cfs),Peak Daily (cfs)", three))) == PEAKS
    found = only(annual("year,gap,Qm3_s", three))
    assert (flows(found), found.record.units) == (PEAKS, "m3/s")


def test_a_missing_date_is_no_year():
    found = read("date,flow\n2001-01-05,10\n-99,20\n2003-02-01,30")
    assert flows(found.stations[0]) == {2001: 10, 2003: 30}
    assert [own.lines for own in found.warnings if own.code == "row_not_used"] == [[3]]


def test_coordinates_may_name_the_rows_of_a_table_with_a_column_a_year():
    text = "LAT,LON,2001,2002,2003,2004\n34.5,32.5,5,9,7,3\n37.5,13.5,8,2,6,4"
    assert [own.id for own in read(text, station_column="LAT,LON").stations] == ["34.5.32.5", "37.5.13.5"]  # fmt: skip


class TestNotAllNumbersAreStations:
    @pytest.mark.parametrize("heading", ["Year,S_x^2,AMQ", "Year,(x-m)2,AMQ", "Year,sorted,AMQ", "Year,24h,1h"])  # fmt: skip
    def test_working_columns(self, heading):
        assert refusal(annual(heading, three)).field == "flow_column"

    def test_columns_beside_ranks_or_weather(self):
        for other in ("Rank", "Temperature"):
            text = annual(
                f"Year,A,B,{other}", lambda year, flow: f"{three(year, flow)},{flow % 13}"
            )
            assert "flow_column=A,B" in refusal(text).message
            assert [own.id for own in read(text, flow_column="A,B").stations] == ["A", "B"]

    def test_a_table_of_results(self):
        results = "T years,K,flow\n2,0.1,380\n10,1.3,720\n50,2.1,990\n100,2.4,1100"
        assert "results" in refusal(results).message
        assert "results" in refusal("AEP (%),flow\n50,380\n20,560\n10,720\n1,1100").message
        imported = read(workbook(data=annual("year,flow"), lp3=results))
        assert ([*map(flows, imported.stations)], imported.mapping["sheet"]) == ([PEAKS], "data")

    def test_a_sheet_of_another_variable(self):
        book = workbook(Ebro=annual("year,value"), Rainfall=annual("year,value"))
        assert "sheet_not_used" in warned(imported := read(book))
        assert len(imported.stations) == 1

    def test_sheets_that_do_not_say_are_asked_about(self):
        book = workbook(a=annual("year,flow"), b=annual("year,foo"), c=annual("year,flow"))
        assert refusal(book).field == "sheet"
        assert [own.id for own in read(book, sheet="a,c").stations] == ["a", "c"]

    def test_a_name_may_hold_a_comma_or_a_word_of_levels(self):
        book = workbook(**dict.fromkeys(["Ebro, Tortosa", "Stage Road"], annual("year,max")))
        assert len(read(book, mapping=read(book).mapping).stations) == 2

    def test_frost_is_not_just_called_a_gap_and_its_sheet_is_named(self):
        frost = daily("date,value", lambda day, _: f"{day},{day.day - 3}")
        message = refusal(workbook(a=daily("date,value"), b=frost)).message
        assert all(own in message for own in ("Sheet 'b'", "temperatures", "sheet=NAMES"))


class TestIdentity:
    GAUGES = "\n".join(
        ["area,number,year,flow"]
        + [f"{a},{n},{y},{q + n}" for a, n in ((2, 1), (2, 10), (3, 1)) for y, q in PEAKS.items()]
    )

    @pytest.mark.parametrize("options", [{}, {"station_column": "area", "repeated_years": "largest"}])  # fmt: skip
    def test_the_advice_names_every_column_of_the_id(self, options):
        assert "station_column=area,number" in refusal(self.GAUGES, **options).message

    def test_several_columns_make_one_id(self):
        found = read(self.GAUGES, station_column="area,number").stations
        assert {own.id: flows(own)[2001] for own in found} == {"2.1": 413, "2.10": 422, "3.1": 413}

    def test_one_gauge_among_many_is_not_merged_in_silence(self):
        ids = [(a, 1) for a in range(1, 60)] + [(59, 2)]
        rows = (f"{a},{n},{y}-0{m}-1{y % 9},{q + m}" for a, n in ids for y, q in PEAKS.items() for m in (2, 7))  # fmt: skip
        text = "\n".join(["station,sub,date,flow", *rows])
        assert "station,sub" in refusal(text, repeated_years="largest").message

    def test_reviewed_rows_come_before_raw_ones_when_told(self):
        raw = daily("date,flow,status", lambda day, flow: f"{day},{flow * 2},raw")
        text = raw + daily("", lambda day, flow: f"{day},{flow},checked" * (day.year < 2002))
        assert refusal(text).field == "prefer"
        assert flows(only(text, prefer="status=checked|raw")) == {2001: 231.5, 2002: 296.5}
        assert flows(only(text, where="status!=checked")) == {2001: 463, 2002: 296.5}
        assert "'raw' and 'checked'" in refusal(text, where="status=final").message

    def test_a_filter_knows_the_station_of_a_blank_cell(self):
        text = "station,year,flow,flag\nA,1981,651\n,1982,518\nB,1983,37,E\n,1984,77"
        assert flows(only(text, where="station!=B")) == {1981: 651, 1982: 518}
        assert flows(read(text, where="flag!=E").stations[1]) == {1984: 77}

    def test_among_peaks_only_those_of_one_day_are_rivals(self):
        text = "date,flow,status\n1981-02-03,651,ok\n1981-02-03,700,raw\n1981-06-13,900,raw"
        peaks = only(text, prefer="status=ok", peaks_over=250, record_years="1981").record.peaks
        assert [own.value for own in peaks.floods] == [651, 900]


class TestALayoutCanBeDescribed:
    @pytest.mark.parametrize(
        "form",
        [
            "%Y|%j",
            "%d%m%Y",
            "%y%m%d",
            "%Y%m%d-%Hh%M",
            "%a %d %b %Y",
            "%Y%m%d%H",
            "%Y-%m-%dT00:30+10:00",
        ],
    )
    def test_by_the_form_of_its_dates(self, form):
        text = daily("when;flow", lambda day, flow: f"{day.strftime(form)};{flow}")
        assert (
            flows(
                only(text, date_column="when", date_format=form.replace("00:30+10:00", "%H:%M%z"))
            )
            == MAXIMA
        )

    def test_but_not_by_a_wrong_one(self):
        for form in ("%d.%m.%Y", "%Q", "x"):
            assert refusal(daily("date,flow"), date_format=form).field == "date_format"

    def test_by_the_parts_of_its_dates(self):
        def row(day, flow):
            return f"7;{day.day};{flow};{day.year + (day.month > 10)};99.9;{day.month}"

        parts = {"water_year_column": 4, "month_column": 6, "day_column": 2, "flow_column": 3}
        station = only(daily("", row), water_year_start=11, **parts)
        assert flows(station) == MAXIMA
        assert station.water_year.start == 11

    @pytest.mark.parametrize("pack", [str, lambda text: workbook(only=text)])
    def test_by_the_lines_to_skip(self, pack):
        text = 'year,flow\n1900,"5\n' + annual("year,flow") + "\nyear,level\n1901,3"
        assert flows(only(pack(text), skip_lines="1-2,16-")) == PEAKS

    def test_whose_own_mark_of_a_gap_is_still_doubted(self):
        text = annual("year,flow", lambda y, q: f"{y},{99999.999 if y == 2003 else q}")
        assert "missing_values=99999.999" in " ".join(own.message for own in read(text).warnings)

    def test_by_what_its_flows_are(self):
        assert cautions(only(daily("date,flow"), flow_kind="peaks")) == {}
        assert "daily_mean_flows" in cautions(only(annual("year,peak"), flow_kind="daily_means"))


class TestColumnsCanBePassedOver:
    def test_errors_and_labels_that_were_detected_go(self):
        text = annual("year,flow,error,season", lambda year, flow: f"{year},{flow},0.2,wet")
        assert only(text).record.observations[0].error == 0.2
        found = read(text, ignore_columns="error,4")
        assert found.stations[0].record == only(annual("year,flow")).record
        assert "without 'error', without '4'" in found.understood
        assert read(text, mapping=json.dumps(found.mapping)).stations == found.stations

    def test_a_rival_leaves_the_flows_to_the_other_column(self):
        assert flows(only(annual("year,Q a,Q b", three), ignore_columns="Q a")) == PEAKS

    def test_the_rest_of_a_wide_table_are_stations(self):
        text = annual("year,mean,Ebro,Tajo", lambda year, flow: f"{year},{flow / 9},{flow},7{flow}")
        assert [own.id for own in read(text, ignore_columns="mean").stations] == ["Ebro", "Tajo"]

    def test_those_of_a_grid_are_the_files_own(self):
        heading = "year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Max"
        text = annual(heading, lambda year, flow: f"{year},1,{flow},{flow + 1}" + ",5" * 10)
        options = {"min_coverage": 0, "ignore_columns": ["Max", "4"]}
        assert flows(only(text, **options)) == PEAKS
        assert refusal(text, ignore_columns="year,Max").code == "undated_series"

    def test_a_column_that_is_not_there_is_refused(self):
        assert refusal(annual("year,flow"), ignore_columns="eror").field == "ignore_columns"

    @pytest.mark.parametrize("heading", ["time", "Time (h)", "hour"])
    def test_a_hydrograph_is_no_record_unless_its_times_are_passed_over(self, heading):
        text = annual(f"{heading},flow", lambda year, flow: f"{(year - 2001) / 2},{flow}")
        assert f"ignore_columns={heading}" in refusal(text).message
        assert only(text, ignore_columns=heading).record.observations == [*PEAKS.values()]


class TestUnits:
    @pytest.mark.parametrize("times", [1000, 35.3, 0.001])
    def test_a_change_in_mid_record_is_doubted(self, times):
        text = annual("year,flow", lambda y, q: f"{y},{q * (times if y > 2008 else 1):.4f}")
        assert cautions(only(text))["possible_unit_change"] == [2009, 2010, 2011, 2012]

    def test_until_the_floods_are_corrected(self):
        text = annual("year,flow", lambda y, q: f"{y},{q * (1000 if y > 2008 else 1)}")
        record = only(text).record.model_dump()
        record["observations"][-1]["value"] = 176.0
        assert Record(**record).cautions[0].years == [2009, 2010, 2011]

    def test_one_year_in_another_unit_is_doubted_too(self):
        text = annual("year,flow", lambda y, q: f"{y},{q / (1000 if y == 2006 else 1):.4f}")
        assert cautions(only(text))["possible_unit_change"] == [2006]

    def test_but_not_dry_years_here_and_there(self):
        text = annual("year,flow", lambda y, q: f"{y},{q / (1 if y % 3 else 1000):.4f}")
        assert cautions(only(text)) == {}

    def test_rows_in_other_known_units_are_converted_to_the_first(self):
        text = "year,flow,unit\n2001,4.5,m3/s\n2002,2500,l/s\n2003,-1,l/s\n2004,100,cfs"
        imported = read(text, missing_values="-1")
        assert flows(imported.stations[0]) == {2001: 4.5, 2002: 2.5, 2004: 2.8316846592}
        assert warned(imported)["units_converted"] == [3, 4, 5]
        assert refusal(f"{text}\n2005,<90,l/s", missing_values="-1").code == "mixed_units"

    @pytest.mark.parametrize("unit", ["l/s/km2", "m3/day", "lakh cusecs", "cfs x 100", "mgd"])
    def test_an_unknown_one_stays_as_written_and_does_not_convert(self, unit):
        assert only(text := annual(f"year,flow ({unit})")).record.units == unit
        assert refusal(text, units="m3/s").field == "units"

    def test_nor_does_one_that_a_title_only_mentions(self):
        text = "Converted from cfs\n" + annual("year,flow")
        assert refusal(text, units="m3/s").field == "units"
        assert flows(only(text, units="m3/s", skip_lines=1)) == PEAKS

    def test_a_threshold_is_in_the_unit_that_is_asked_for(self):
        text = daily("date,flow (l/s)", lambda day, flow: f"{day},{flow * 1000}")
        peaks = only(text, units="m3/s", peaks_over=150).record.peaks
        assert (peaks.threshold, [own.value for own in peaks.floods]) == (150, [231.5])

    @pytest.mark.parametrize(
        ("text", "kind"),
        [(annual("year,peak"), "peaks"), (annual("year,flow"), None), (daily("date,flow"), "daily_means")],
        ids=range(3),
    )  # fmt: skip
    def test_a_record_knows_whether_it_holds_peaks(self, text, kind):
        assert only(text).record.flow_kind == kind


class TestTheMapping:
    TEXT = "Gauge 7\n" + annual("Year,Rain,Peak (m3/s)", three)

    def test_is_in_every_answer_with_a_line_of_what_was_understood(self):
        imported = read(self.TEXT)
        assert imported.mapping == {"flow_column": "Peak (m3/s)", "year_column": "Year", "units": "m3/s"}  # fmt: skip
        assert imported.understood == (
            "Read as table in utf-8; lines 3 to 14, flow in 'Peak (m3/s)', year in 'Year'; "
            "12 floods as peaks, 2001 to 2012; the largest is 871 m3/s in 2005."
        )

    def test_settles_the_next_file_and_gives_way_to_other_options(self):
        saved = json.dumps(read(annual("Year,K^2,AMQ", three), flow_column="AMQ").mapping)
        later = "AMQ,Year,K^2\n90,2013,4\n70,2014,9"
        assert flows(only(later, mapping=saved)) == {2013: 90, 2014: 70}
        assert flows(only(later, mapping=saved, flow_column="3")) == {2013: 4, 2014: 9}
        assert refusal("Year,Q\n2013,90", mapping=saved).field == "flow_column"

    def test_is_sent_to_the_service_as_a_parameter_or_a_file(self, client):
        text, saved = annual("Year,K^2,AMQ", three), '{"flow_column": "AMQ"}'
        for sent in (
            {"params": {"mapping": saved}, "content": text},
            {"files": {"file": ("a.csv", text), "mapping": ("m.json", saved)}},
        ):
            answer = client.post("/v1/imports", **sent).json()
            assert answer["mapping"] == {"flow_column": "AMQ", "year_column": "Year"}

    @pytest.mark.parametrize("saved", ["[1]", "{", '{"save": true}', '{"mapping": "{}"}'])
    def test_holds_only_options_of_reading(self, client, saved):
        answer = client.post("/v1/imports", params={"mapping": saved}, content=self.TEXT)
        assert answer.status_code == 422
        assert "A mapping" in answer.text

    def test_a_preview_shows_the_columns_of_a_file_that_was_refused(self, client):
        book = workbook(a="Title\n" + annual("Year,x,x", three))
        [table] = client.post("/v1/imports/preview", content=book).json()["tables"]
        assert (table["sheet"], table["above"], table["columns"]) == ("a", ["Title"], ["Year", "2", "3"])  # fmt: skip
        assert table["rows"]["3"] == ["2001", "0.4120", "412"]


@pytest.mark.parametrize(
    "content",
    [b"1," * 9_500_000, b"1," * 500_000, b"1 " * 500_000, b"[" + b"[]," * 3_000_001 + b"[]]", b"\n" * 20_000_001 + b"1"],
    ids=["a long line", "many columns", "many spaces", "many lists", "many lines"],
)  # fmt: skip
def test_a_small_gzip_of_a_vast_table_is_refused_by_its_limit(content):
    assert refusal(gzip.compress(content, 1)).code == "limit_exceeded"
