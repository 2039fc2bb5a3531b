"""What reading a file warns of, and in whose words."""

import pandas as pd
import pytest

from riada.core.notices import catalogue
from riada.core.wording import VOICES, spoken
from riada.formats.findings import beyond_cautions
from riada.formats.frames import read_whole_frame
from riada.formats.options import ReadOptions
from riada.formats.stations.merge import MergeOptions, merged
from riada.records.cautions import Caution
from tests.formats.test_agency_files import GAUGED, rdb, watstore
from tests.formats.test_peakfq import PEAKS, PSF, specified
from tests.support.files import daily_csv, days, only, read, read_files, refusal

YEARS = range(1951, 1961)


def table(heading, row):
    return "\n".join([heading, *(row(year, 100 + year * 37 % 90) for year in YEARS)])


def river(
    first="1950-10-01", last="1956-09-30", keep=lambda day: True, flood=lambda n: 50 + n % 89
):
    """A flood every 23 days."""
    numbered = enumerate(days(first, last))
    return daily_csv({day: 1 if n % 23 else flood(n) for n, day in numbered if keep(day)})


MONTHS = table("year," + ",".join(map(str, range(1, 13))), lambda y, q: f"{y}" + f",{q}" * 12)
THOUSANDS = "year,flow,flag\n1950,850,\n1951,1,464\n1952,790,\n1953,2,310\n1954,905,"
NINES = table("year,flow", lambda y, q: f"{y},{9999 if y == 1955 else q}")
GAPPY = river(keep=lambda day: day.toordinal() // 10 % 3)
DATED = table("date,flow", lambda y, q: f"{y}-01-05,{q}\n{y}-03-05,{q + 3}")
ZRXP = "#SANR{}|*|CNAME{}|*|CUNIT{}|*|\n19500301120000 5\n19510301120000 7\n19520301120000 6\n"
CASES = {
    "area_not_read": (watstore(*GAUGED).replace("04050005100", "04050005102150"), {}, "area"),
    "blocks_assumed": ("1950,5,1953,8\n1951,6,1954,9\n1952,7,1955,4", {}, "blocks of 2"),
    "codes_missing": (rdb(*GAUGED).replace("peak_cd", "other"), {}, "peak_cd"),
    "columns_as_stations": (table("year,Ebro,Tajo", lambda y, q: f"{y},{q},{q * 2}"), {}, "'Tajo'"),
    "dates_assumed": (table("date,flow", lambda y, q: f"{(y - 1900) * 365 + 80},{q}"), {}, "1900"),
    "many_gaps": (GAPPY, {"peaks_over": 20}, "Only 66% of"),
    "months_assumed": (MONTHS, {}, "layout=wide"),
    "peaks_read": (DATED, {"peaks_over": 99}, "20 peaks in 10.00 years"),
    "populations_read": (table("year,flow,population", lambda y, q: f"{y},{q},{'ab'[y % 2]}"), {}, "'a', 'b'"),
    "possible_thousands_comma": (THOUSANDS, {}, "'1,464'"),
    "rate_not_met": (river(flood=lambda n: 50 + 40 * (n % 2)), {"peaks_per_year": 3}, "nearest to 3"),
    "seasonal_maxima": (river(), {"months": "3-5"}, "March, April and May"),
    "series_not_used": (ZRXP.format(1, "W", "cm") + ZRXP.format(2, "Q", "m3/s"), {}, "Line 2"),
    "station_not_used": ("station,year,flow\na,1950,5\na,1951,7\nb,1950,", {}, "Station b"),
    "uncertain_year": (rdb(*GAUGED, ("1950-03-01", 10, "A")), {}, "1950: The peaks may belong"),
    "years_with_gaps": (river(keep=lambda day: day not in days("1953-06-01", "1953-06-10")), {}, "1953"),
}  # fmt: skip


def told(imported, code):
    [notice] = [own for own in imported.warnings if own.code == code]
    return notice


@pytest.mark.parametrize("code", CASES)
def test_a_doubtful_file_is_warned_of(code):
    content, options, words = CASES[code]
    assert words in told(read(content, **options), code).message


def test_a_specification_tells_what_it_assumed():
    nameless = "year,flow\n" + "".join(f"{day[:4]},{flow}\n" for day, flow, *_ in PEAKS)
    assert "'01234567'" in told(specified(PSF, nameless), "station_assumed").message
    historic = specified("I ASCI mill.txt\nStation 01234567\nHistPeriod 60\nHiThresh 8000")
    assert told(historic, "period_stated").values["threshold"] == 8000


def test_a_place_at_the_origin_is_taken_for_unknown():
    files = [
        ("q.csv", b"station,year,flow\na,1950,5"),
        ("l.csv", b"station,longitude,latitude\na,0,0"),
    ]
    imported = read_files(files, ReadOptions())
    assert (told(imported, "place_not_used").lines, imported.stations[0].longitude) == ([2], None)


def test_a_frames_blanks_are_years_without_a_flow():
    frame = pd.DataFrame(
        {"a": [5, None, 7], "b": [1, 2, 3]}, pd.Index([1950, 1951, 1952], name="year")
    )
    imported = read_whole_frame(frame)
    assert told(imported, "blank_years").severity == "note"
    assert [own.years for own in imported.stations[0].record.cautions] == [[1951]]


def test_a_caution_is_stored_as_facts_and_advises_each_reader_in_their_words():
    imported = read(river(first="1950-06-01"))
    [caution] = [own for own in imported.stations[0].record.cautions if own.years == [1950]]
    assert caution.message == "Left out, since less than 90% of the year has data."
    stored = Caution.model_validate_json(caution.model_dump_json())
    assert [spoken(stored.notice().text, voice).partition("years, ")[2] for voice in VOICES] == [
        "set min_coverage=SHARE.",
        "set --min-coverage SHARE.",
        "set “Least share of a year with data”.",
    ]
    assert told(imported, "incomplete_years").text.voices == stored.notice().text.voices
    assert [own.code for own in beyond_cautions(imported)] == ["series_read"]


def test_a_refusal_keeps_its_voices_behind_its_line():
    message = refusal("year,flow\n1950,5\n1950,6\n1950,7").message
    assert "--repeated-years largest" in spoken(message, "command")
    assert "“Keep the largest”" in spoken(message, "plain")
    assert "--missing-values MARK" in spoken(
        refusal("year,flow\n1950,5\n1951,x=y").message, "command"
    )


# As the last release stored them.
EARLIER = {
    "incomplete_years": (river(first="1950-06-01"), {}, "Left out, since less than 90% of the year has data. To use more years, set min_coverage=SHARE."),
    "seasonal_maxima": (river(), {"months": "9-10"}, "Only October and September count, so the return periods are of floods in those months. A new year cuts this season in two: set water_year_start=9."),
    "possible_missing_value": (NINES, {}, "The flow 9999 is all nines. If that marks a missing flow, clear it or set missing_values=9999."),
}  # fmt: skip


@pytest.mark.parametrize("code", EARLIER)
def test_a_caution_of_an_earlier_release_is_worded_anew_and_is_no_change(code):
    content, options, message = EARLIER[code]
    sent, stored = (only(content, **options).model_dump(mode="json") for _ in range(2))
    [new], [old] = (
        [c for c in s["record"]["cautions"] if c["code"] == code] for s in (sent, stored)
    )
    old["message"] = message
    del old["advice"]
    old.pop("setting", None)
    assert Caution(**old).notice() == Caution(**new).notice()
    for choice in ({}, {"replace": True}, {"replace_record": True}):
        station, overwrites = merged(stored, sent, MergeOptions(**choice))
        assert (station["record"]["cautions"], overwrites) == (stored["record"]["cautions"], False)


def test_a_new_year_joins_a_season_that_an_earlier_release_stored():
    content, options, message = EARLIER["seasonal_maxima"]
    stored = only(content, **options).model_dump(mode="json")
    stored["record"]["cautions"][1] = {"code": "seasonal_maxima", "message": message, "years": []}
    sent = only(river("1956-10-01", "1957-09-30"), **options).model_dump(mode="json")
    assert (
        merged(stored, sent, MergeOptions()).station["record"]["observations"][-1]["year"] == 1957
    )


@pytest.mark.parametrize("code", ["own", "incomplete_years"])
def test_a_users_words_stay_as_they_are(code):
    message = "{@units} To use more years, set min_coverage=0.5."
    notice = Caution(code=code, message=message, advice="no such advice").notice()
    assert (notice.message, notice.wordings) == (message, None)
    assert Caution(code=code, message=message).notice() == notice


def test_any_advice_can_be_worded_from_a_caution_alone():
    advice = [(c, name) for c, kind in catalogue().items() for name in kind.templates if name.startswith("advice")]  # fmt: skip
    assert advice
    for code, name in advice:
        plain = spoken(Caution(code=code, message="Found.", advice=name).text, "plain")
        assert plain.startswith("Found. ")
        assert not {"=", "_"} & {*plain}


def test_a_merge_keeps_adds_and_compares_codes():
    def station(codes):
        return only(rdb(*GAUGED, ("1950-03-01", 10, codes))).model_dump(mode="json")

    def merging(stored, sent, **choice):
        result, overwrites = merged(station(stored), station(sent), MergeOptions(**choice))
        return result["record"]["observations"][-1]["codes"], overwrites

    assert merging("6", "") == merging("", "6") == merging("6", "6") == (["6"], False)
    assert merging("6", "5") == (["5"], True)
    assert merging("6", "5", keep_stored=True) == (["6"], False)
