"""Errors, uncertain thresholds and uncertain starts in tables."""

import pytest

from tests.support.files import only, read, refusal, warned


def errors(station):
    return [getattr(o, "error", None) for o in station.record.observations]


@pytest.mark.parametrize(
    "table",
    [
        "year,flow,error\n1950,464,0.15\n1951,1200,\n1952,310,0.05",
        "year,flow,error\n1950,464,15%\n1951,1200,NA\n1952,310,±5 %",
        "year,flow,Error (%)\n1950,464,15\n1951,1200,0\n1952,310,5",
        "año;caudal;error relativo\n1950;464;0,15\n1951;1200;\n1952;310;0,05",
    ],
)
def test_a_column_of_errors_is_read_however_it_is_written(table):
    assert errors(only(table)) == [0.15, None, 0.05]


def test_bare_shares_are_said_to_be_read_as_shares():
    assert "column_assumed" in warned(read("year,flow,error\n1950,4.6,0.3\n1951,12,0.8"))


@pytest.mark.parametrize(
    "table",
    [
        "year,flow,error\n1950,464,70\n1951,1200,0.9",
        "year,flow (m3/s),error (m3/s)\n1950,4.6,0.7\n1951,12,0.9",
        "year,flow,error (%)\n1950,464,0.15\n1951,1200,0.05",
        "year,flow,error\n1950,464,1\n1951,1200,0",
        "year,flow,error\n1950,464,0\n1951,1200,gauge failed",
        "year,flow,error\n1950,464,high\n1951,1200,low",
    ],
)
def test_errors_that_may_not_be_shares_are_left_out_with_a_warning(table):
    imported = read(table)
    assert errors(imported.stations[0]) == [None, None]
    assert "column_not_used" in warned(imported)


TABLE = """type,year,flow,error,start,end,threshold,threshold_sd,earliest_start
threshold,,,,1792,1945,6200,1000,1700
rating_error,,,20%,1946,1960,,,
,1864,13000,0.3,,,,,
,1946,464,,,,,,
"""


def test_periods_and_ratings_carry_their_doubts():
    imported = read(TABLE)
    record = imported.stations[0].record
    assert (record.periods[0].threshold_sd, record.periods[0].earliest_start) == (1000, 1700)
    assert [own.rating() for own in record.rating_errors] == [(1946, 1960, 0.2)]
    assert errors(imported.stations[0]) == [0.3, None]
    assert not imported.warnings


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("rating_error,,,", "rating_error,1950,555,", "Line 3: A rating_error has no flow"),
        ("13000,0.3,,", "13000,0.3,1860,1870", "Line 4: An error beside start and end"),
        ("20%", "", "Line 3: A rating_error needs"),
        ("1946,1960", "1990,1999", "Line 3: No dated flood"),
        ("threshold,,,,", "threshold,,,0.1,", "Line 2: A period takes no error"),
        ("0.3", "0.3x", "Line 4: '0.3x' is not an error"),
        ("0.3", "130%", "Line 4: Year 1864: An error is a share"),
    ],
)
def test_a_doubt_that_cannot_be_used_is_refused_by_its_line(old, new, words):
    assert words in refusal(TABLE.replace(old, new)).message


def test_the_error_of_a_bound_is_reported_as_unused():
    assert warned(read("year,flow,error\n1950,>464,10%\n1951,1200,5%"))["limits_not_used"] == [2]
