"""Floods labelled by a column, by a split of numbers, or by their season."""

import json

import pytest
from pydantic import ValidationError

from riada.formats.options import ReadOptions
from tests.formats.test_agency_files import GAUGED, watstore
from tests.formats.test_peaks import AM, FLOODS, PT, river
from tests.support.files import daily_csv, only, read, refusal, warned
from tests.support.rivers import shared_file


def labels(text, **options):
    return only(text, **options).record.labels()


def table(heading, *cells):
    rows = (f"{1950 + n};{40 + n};{cell}\n" for n, cell in enumerate(cells))
    return f"year;flow;{heading}\n{''.join(rows)}"


@pytest.mark.parametrize(
    "heading", ["population", "Cause", "flood_type", "Mechanism", "season", "Tipo de avenida"]
)
def test_a_column_labels_the_floods_whatever_their_case(heading):
    text = table(heading, "Rain", "snow", "rain ", "NA", "", "rain")
    assert labels(text) == ["rain", "snow", "rain", None, None, "rain"]


@pytest.mark.parametrize(
    "text",
    [table("season", "1949-50", "1950-51"), table("population", 5000, 5100), table("x", "a", "b")],
)
def test_a_column_that_may_mean_something_else_labels_nothing(text):
    assert labels(text) == [None, None]


def test_any_column_can_be_asked_for():
    text = table("type", "frontal", "convective")
    assert labels(text, population_column="type") == ["frontal", "convective"]
    assert warned(read(text, population_column="3")) == {}
    assert refusal(text, population_column="cause").field == "population_column"
    assert refusal(AM, population_column="cause").field == "population_column"


def test_numbers_are_split_with_the_cut_in_the_upper_label():
    text, column = table("share", "0,669", "0,67", "1", "NA"), {"population_column": "share"}
    assert labels(text, **column, population_split="snow,0.67,rain") == [
        "snow",
        "rain",
        "rain",
        None,
    ]
    assert labels(text, **column, population_split="a,0.67,b,1,c")[:3] == ["a", "b", "c"]
    assert refusal(text, **column).field == "population_split"
    assert refusal(text, **column, population_split="snow,67,rain").field == "population_split"
    assert refusal(text, population_split="snow,0.67,rain").field == "population_column"


def test_each_station_of_a_long_table_has_its_labels():
    text = "station,year,flow,cause\na,1950,4,Snow\na,1951,5,rain\nb,1950,6,rain\nb,1951,7,Snow"
    assert [s.record.labels() for s in read(text).stations] == [["Snow", "rain"], ["rain", "Snow"]]


def test_a_series_and_a_table_of_peaks_take_the_label_on_the_floods_row():
    def text(flows):
        causes = {"04": "snow", "05": "mixed"}
        rows = (f"{d},{q},{causes.get(d[5:7], 'rain') * (q > 10)}\n" for d, q in flows.items())
        return "date,flow,cause\n" + "".join(rows)

    assert labels(text(river()), water_year_start=1) == ["snow"] * 6
    for flows in (river(), FLOODS):
        assert labels(text(flows), peaks_over=50) == ["snow", "mixed", "rain"] * 6


def test_seasons_label_maxima_and_peaks_by_their_months():
    seasons = {"seasons": "snow=4,5,rain=6-3"}
    assert labels(daily_csv(river()), peaks_over=50, **seasons) == ["snow", "snow", "rain"] * 6
    assert labels(daily_csv(river()), water_year_start=1, **seasons) == ["snow"] * 6
    for text in (
        "date,flow\n1950-04-01,5\n1951-07-01,6\n1952-00-00,7",
        "water year,date,flow\n1950,1950-04-01,5\n1951,1950-11-21,6\n1952,,7",
        "year,month,flow\n1950,April,5\n1951,July,6\n1952,,7",
    ):
        assert labels(text, **seasons) == ["snow", "rain", None]
    assert labels(AM, **seasons) == ["rain"]
    assert set(labels(PT, **seasons)) == {"rain"}
    assert None not in labels(watstore(*GAUGED), **seasons)


def test_a_flood_with_no_certain_season_is_refused():
    assert refusal("date,flow\n1950-08-01,5\n1951-04-01,6", seasons="snow=4-6").field == "seasons"
    assert refusal("year,flow\n1950,5\n1951,6", seasons="a=1-6,b=7-12").field == "seasons"
    either = "date,flow\n04/08/1950,5\n03/07/1951,6"
    assert refusal(either, seasons="a=1-6,b=7-12").field == "date_order"


@pytest.mark.parametrize(
    "options",
    [
        {"seasons": "4-6"},
        {"seasons": "a=1-6,b=6-12"},
        {"seasons": "a=1-12", "population_column": "cause"},
        {"population_split": "a,2,b,1,c"},
        {"population_split": "snow<0.67"},
        {"record_years": "2000-1990"},
    ],
)
def test_options_that_make_no_sense_are_refused(options):
    with pytest.raises(ValidationError):
        ReadOptions(**options)


def test_python_may_give_options_as_its_own_values():
    options = ReadOptions(seasons={"snow": [4, 5], "rain": "6-3"}, record_years=47.6)
    assert (options.seasons, options.record_years) == ("snow=4,5,rain=6-3", "47.6")
    assert ReadOptions(**options.model_dump()) == options


@pytest.mark.external
def test_norways_rain_fractions_label_its_floods():
    heading, *rows = shared_file("data/bulk/norway_amax.csv").read_text().splitlines()
    text = "\n".join([heading, *(row for row in rows if row.startswith("156.8,"))])
    station = only(text, population_column="rain_fraction", population_split="snow,0.67,rain")
    expected = json.loads(shared_file("reference/records.json").read_text("utf-8"))[
        "norway_labelled"
    ]
    assert station.record.model_dump()["observations"] == expected["observations"]
