"""A table of stations and their flows."""

import pytest

from riada.core.errors import AnalysisError
from riada.formats.measured_flows import read_flows


def flows(text, decimal=None):
    return [tuple(dict(own).values()) for own in read_flows(text.encode(), decimal)]


@pytest.mark.parametrize(
    "text",
    [
        "station,flow (m3/s)\n08089,464.5\nRío,\n08089,12",
        "Avenida de ayer\n\nFecha;Estación;Nivel (m);Caudal (m³/s)\n1/2/26;08089;3,1;464,5\n1/2/26;Río;;-999\n2/2/26;08089;1;12",
        "name\tstation_id\tflow\tunits\na\t08089\t464.5\tm3/s\nb\tRío\tNA\tm3/s\na\t08089\t12 m3/s\t",
    ],
)
def test_a_table_is_read_as_people_write_it(text):
    assert flows(text) == [("08089", 464.5, "m3/s"), ("Río", None, "m3/s"), ("08089", 12, "m3/s")]


def test_an_option_settles_the_decimal_mark():
    assert flows("station;flow\na;1.200", "comma") == [("a", 1200, None)]


@pytest.mark.parametrize(
    ("text", "code", "cause"),
    [
        ("", "empty_file", "empty"),
        ("a,5,1\nb,6,2", "unknown_column", "heading"),
        ("station,flow", "no_flows", "no rows"),
        ("station,peak,mean flow\na,5,3", "ambiguous_columns", "'peak' and 'mean flow'"),
        ("station;flow\na;1.200", "ambiguous_number", "decimal=comma"),
        ("station,flow\na,464,5", "ragged_row", "Line 2"),
        ("station,flow\na,5\nb,>600", "unreadable_flow", "Line 3"),
        ("station,flow\na,1e99", "invalid_value", "Line 2"),
        ("station,flow\n,5", "missing_field", "Line 2"),
        ("station,flow\n" + "a,5\n" * 5001, "limit_exceeded", "5,000"),
        ('{"flows": []}', "unknown_format", "application/json"),
    ],
    ids=lambda value: value[:20],
)
def test_what_would_be_a_guess_is_refused(text, code, cause):
    with pytest.raises(AnalysisError, match=cause) as caught:
        flows(text)
    assert caught.value.code == code


def test_two_columns_need_no_heading():
    found = read_flows(b"007\t5\nElm at Ford\t6.5")
    assert [(own.station_id, own.flow) for own in found] == [("007", 5), ("Elm at Ford", 6.5)]
