"""PeakFQ's specifications, with made-up peaks unless a river is named.

The rules are those of version 8.1 (readPSF, siteQT, peakfq and emafit), and of 7 (RUNEMA).
"""

import json

import pytest

import riada
from riada.cli import main
from riada.client import Client
from riada.core.errors import AnalysisError
from riada.formats.options import ReadOptions
from tests.formats.test_agency_files import rdb, watstore
from tests.frequency.bulletin17c.test_intervals import BIG_SANDY
from tests.support.files import cautions, flows, periods, read, read_files, refusal, warned

SIZES = [2310, 1480, 4720, 3050, 2890, 1120, 3390, 4410, 1790, 2520, 9860, 1530, 2050, 3720]
GAUGED = dict(enumerate(SIZES, start=2001))
PEAKS = [("1960-03-01", 12000, "7"), *((f"{year}-03-11", flow) for year, flow in GAUGED.items())]
PSF = r"""I ASCI C:\Floods\Mill.TXT
O ConfInterval 0.9
' A comment
Station 01234567
     Analyze EMA
     PCPT_Thresh 1950 2014 0 1E+20 Default
     PCPT_Thresh 1950 2000 8000 1E+20 Historic period
     PCPT_Thresh 1970 1979 1E+20 1E+20 Nobody was there
     Interval 2002 0 1480 Below base
     Interval 1990 9000 11000
     Peak 2003 4800
     BegYear 1950
     EndYear 2014
     SkewOpt Weighted
     GenSkew -0.2
     SkewSE 0.5
     WeightOpt HWN
     LOType MGBT
"""
FLOWS = {1960: 12000, 1990: "9000-11000"} | GAUGED | {2002: "<1480", 2003: 4800}
WITHOUT_THRESHOLDS = "I ASCI mill.txt\nStation 01234567\nGenSkew -0.2\nSkewSE 0.5\n"


def specified(psf=PSF, peaks=None):
    files = [("a.psf", psf.encode()), ("mill.txt", (peaks or watstore(*PEAKS)).encode())]
    return read_files(files, ReadOptions())


@pytest.mark.parametrize("layout", [watstore, rdb])
def test_a_specification_gives_the_record_and_the_fit(layout):
    imported = specified(peaks=layout(*PEAKS))
    [station], [fit] = imported.stations, imported.fits
    assert flows(station) == FLOWS
    assert periods(station) == [(1950, 1969, 8000), (1980, 2000, 8000)]
    assert cautions(station) == {}
    assert fit.model_dump(exclude_defaults=True) == {
        "station_id": "01234567",
        "distribution": "lp3",
        "method": "ema",
        "low_outliers": {"method": "mgbt"},
        "regional_skew": {"value": -0.2, "mse": 0.25, "weighting": "hwn"},
        "interval": {"level": 0.9},
    }


@pytest.mark.parametrize(("line", "kept"), [("", False), ("Urb/Reg Yes", True)])
def test_regulated_peaks_go_unless_the_specification_keeps_them(line, kept):
    peaks = watstore(*PEAKS[:-2], ("2013-03-11", 2050, "6"))
    assert (2013 in flows(specified(PSF + line, peaks).stations[0])) == kept


@pytest.mark.parametrize(
    ("lines", "field", "expected"),
    [
        ("SkewOpt Station", "regional_skew", None),
        ("SkewOpt Regional", "regional_skew", {"value": -0.2, "mse": 0.25, "weighting": "imposed"}),
        (
            "SkewOpt Generalized",
            "regional_skew",
            {"value": -0.2, "mse": 0.25, "weighting": "imposed"},
        ),
        (
            "WeightOpt INV",
            "regional_skew",
            {"value": -0.2, "mse": 0.25, "weighting": "inverse_variance"},
        ),
        ("LOType FIXED\nLoThresh 1500", "low_outliers", {"method": "threshold", "value": 1500}),
        ("LOType FIXED\nLoThresh 0", "low_outliers", {"method": "mgbt", "value": None}),
        ("LOType NONE", "low_outliers", {"method": "none", "value": None}),
    ],
)
def test_each_setting_reaches_the_fit(lines, field, expected):
    assert specified(PSF + lines).fits[0].model_dump()[field] == expected


@pytest.mark.parametrize("line", ["Analyze B17B", "O EMA NO", "LOType GBT", "WeightOpt ERL"])
def test_a_fit_that_peakfq_would_make_otherwise_is_warned_of(line):
    assert "fit_differs" in warned(specified(PSF.replace("Analyze EMA", "") + line))


@pytest.mark.parametrize("line", ["Something 3", "O Confidence 0.8"])
def test_a_line_that_is_not_followed_stays_with_the_record(line):
    assert "setting_not_used" in cautions(specified(PSF + line).stations[0])


@pytest.mark.parametrize(
    "line",
    [
        *("BegYear 2003", "BegYear 1900", "EndYear 2010", "HistPeriod 200", "HiThresh 9000"),
        *("GageBase 2000", "'NO Historic Period", "LoThresh 1500"),
    ],
)
def test_what_version_8_ignores_changes_nothing_and_is_named(line):
    imported = specified(PSF + line)
    [station] = imported.stations
    assert (flows(station), imported.fits) == (FLOWS, specified().fits)
    assert periods(station) == [(1950, 1969, 8000), (1980, 2000, 8000)]
    [warning] = (own for own in imported.warnings if own.code == "setting_not_used")
    assert line.strip("' 0123456789") in warning.message


def test_version_8_has_90_percent_limits_and_hwn_unless_told_otherwise():
    imported = specified(PSF.replace("O ConfInterval 0.9", "").replace("WeightOpt HWN", ""))
    [fit] = imported.fits
    assert (fit.interval.level, fit.regional_skew.weighting) == (0.9, "hwn")
    assert "weighting_assumed" in warned(imported)
    assert specified(PSF + "O ConfInterval 0.8").fits[0].interval.level == 0.8


def test_without_thresholds_the_rules_are_those_of_version_7():
    lines = (
        "BegYear 2002\nEndYear 2013\nGageBase 1200\nLOType MGBT\nLoThresh 1500\nSkewOpt Regional"
    )
    imported = specified(WITHOUT_THRESHOLDS + lines)
    [station], [fit] = imported.stations, imported.fits
    assert flows(station) == {year: GAUGED[year] for year in range(2002, 2014)} | {2006: "<1200"}
    assert (fit.low_outliers.value, fit.regional_skew.mse, fit.interval.level) == (1500, 0, 0.95)
    assert "weighting_assumed" in warned(imported)
    assert specified(WITHOUT_THRESHOLDS).fits[0].regional_skew.weighting == "inverse_variance"


@pytest.mark.parametrize(
    ("row", "line"),
    [
        *(((30000, code), "") for code in "3O6C"),
        ((30000, ""), "Interval 1955 0 1E+20"),
        ((30000, ""), "Peak 1955 -8888"),
        (("", "7"), "Interval 1955 0 1E+20"),
        (None, "Interval 1955 0 1E+20"),
    ],
)
def test_a_year_that_peakfq_drops_is_not_below_the_threshold(row, line):
    peaks = watstore(*[("1955-03-01", *row)] if row else [], *PEAKS)
    [station] = specified(PSF + line, peaks).stations
    assert flows(station) == FLOWS
    assert periods(station) == [(1950, 1954, 8000), (1956, 1969, 8000), (1980, 2000, 8000)]


def test_a_year_with_only_a_stage_is_below_the_threshold_with_a_caution():
    [station] = specified(peaks=watstore(("1955-03-01", ""), *PEAKS)).stations
    assert periods(station) == [(1950, 1969, 8000), (1980, 2000, 8000)]
    assert cautions(station) == {"flood_left_out": [1955]}


def test_an_interval_brings_back_the_year_of_a_dam_failure():
    peaks = watstore(("1955-03-01", 30000, "3"), *PEAKS)
    [station] = specified(PSF + "Interval 1955 9000 15000", peaks).stations
    assert (flows(station)[1955], periods(station)[0]) == ("9000-15000", (1950, 1969, 8000))


def test_the_big_sandy_river_keeps_the_floods_of_peakfq_8_1_whatever_years_it_drops():
    """Its analysis starts in 1890. Here forty years come before, all of which PeakFQ drops."""
    rows = [(year, 30000, "3O6C"[year % 4]) for year in range(1850, 1890)]
    rows += [(1897, 25000, "7"), (1919, 21000, "7"), (1927, 18500, "7")]
    rows += enumerate(BIG_SANDY, start=1930)
    psf = (
        "I ASCI mill.txt\nStation 01234567\nPCPT_Thresh 1850 1973 0 1E+20\n"
        "PCPT_Thresh 1850 1929 18000 1E+20\nSkewOpt Weighted\nGenSkew -0.5\nSkewSE 0.55\nLOType MGBT"
    )
    imported = specified(psf, watstore(*((f"{year}-03-01", *rest) for year, *rest in rows)))
    [flood] = riada.fit(imported, return_periods=[100]).quantiles
    assert flood.value == pytest.approx(22959, rel=0.003)
    assert (flood.lower, flood.upper) == pytest.approx((17903, 32591), rel=0.01)


@pytest.mark.parametrize("after", ["H", "HIGH WATER MARK", "OLD PAPER", "USGS", "1960 flood", "'G"])
def test_a_comment_on_a_peak_is_not_read_as_codes(after):
    assert flows(specified(f"{PSF}Peak 1960 13000 {after}").stations[0])[1960] == 13000


def test_a_flood_that_only_the_specification_gives_is_never_lost_in_silence():
    assert cautions(specified(PSF + "Peak 1927 15000").stations[0])["flood_left_out"] == [1927]


@pytest.mark.parametrize(
    ("psf", "words"),
    [
        (PSF + "PCPT_Thresh 1950 1960 8,000 1E+20", "Line 19"),
        (PSF + "Interval 1950 900 800", "Line 19"),
        (PSF + "PCPT_Thresh 1900 1910 9000 1E+20\nPeak 1927 12000", "covers the floods of 1927"),
        (PSF + "SkewOpt Other", "weighted"),
        (PSF + "GenSkew 55", "regional_skew.value"),
        (PSF + "Station 07654321\n Analyze EMA", "07654321"),
        (PSF + "Station 01234567", "second time"),
    ],
)
def test_a_faulty_specification_is_refused(psf, words):
    with pytest.raises(AnalysisError, match=words):
        specified(psf)


def test_a_specification_alone_asks_for_its_peaks():
    assert "'Mill.TXT'" in refusal(PSF).message


def test_an_i_card_gives_the_history_the_years_and_the_skew():
    card = f"I01234567       {-0.2:8}{64:8}{8000:8}{1200:8}{'':8}{0.5:8}{'':6}{'':4}2013"
    imported = read(watstore(*PEAKS).replace("\n3", f"\n{card}\n3", 1))
    [station], [fit] = imported.stations, imported.fits
    assert (periods(station), max(flows(station))) == ([(1950, 2000, 8000)], 2013)
    assert (fit.regional_skew.value, fit.regional_skew.mse, fit.low_outliers.value) == (
        -0.2,
        0.25,
        1200,
    )
    assert {"weighting_assumed", "i_card_followed"} <= warned(imported).keys()
    alone = read(watstore(*PEAKS).replace("\n3", f"\n{card}\n3", 1), i_cards="ignore")
    assert (alone.stations, alone.fits) == (read(watstore(*PEAKS)).stations, [])


def test_hwn_gives_the_regional_skew_less_weight_only_where_years_are_censored():
    def skew(record, weighting):
        regional = {"value": -0.5, "mse": 0.1, "weighting": weighting}
        return riada.fit(record, "lp3", method="ema", regional_skew=regional, interval="none").skew

    record = specified().stations[0].record
    usual, hwn = skew(record, "inverse_variance"), skew(record, "hwn")
    assert -0.5 < usual.weighted < hwn.weighted < hwn.station
    assert skew(SIZES, "hwn").weighted == pytest.approx(skew(SIZES, "inverse_variance").weighted)


def test_the_command_line_and_the_service_make_the_same_fit(client, tmp_path, capsys):
    (psf := tmp_path / "a.psf").write_text(PSF.replace("01234567", "01234599"))
    (peaks := tmp_path / "mill.txt").write_text(watstore(*PEAKS).replace("01234567", "01234599"))
    main(["fit", str(psf), "--json"])
    printed = json.loads(capsys.readouterr().out)
    with Client(str(client.base_url)) as service:
        imported = service.import_file(peaks.read_bytes(), specification=psf, save=True)
    served = client.post("/v1/fits", json=imported.fits[0].model_dump(mode="json")).json()
    assert printed["parameters"] == pytest.approx(served["parameters"])
    assert (printed["skew"]["regional"], printed["interval"]["level"]) == (-0.2, 0.9)
    main(["fit", str(psf), "--json", "--skew-weighting", "imposed"])
    assert json.loads(capsys.readouterr().out)["parameters"]["skew"] == pytest.approx(-0.2)
    main(["import", str(peaks), str(psf), "--dry-run"])
    assert "2 periods" in capsys.readouterr().out
    (other := tmp_path / "other.csv").write_text("year,flow\n2001,4")
    main(["import", str(psf), str(other), "--dry-run", "--json"])
    stations = json.loads(capsys.readouterr().out)["stations"]
    assert [station["id"] for station in stations] == ["01234599", "other"]
    (rival := tmp_path / "b.psf").write_text(psf.read_text().replace("2003 4800", "2003 4900"))
    assert main(["import", str(psf), str(rival), "--dry-run"]) == 1
    assert "both hold a station" in capsys.readouterr().err
