"""What settles a file that can be read in more than one way."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from riada.core.errors import AnalysisError
from riada.core.schema import LARGEST_NUMBER, Identifier, Label, Note, Schema
from riada.core.wording import say
from riada.formats.option_texts import (
    as_text,
    condition_in,
    items_in,
    lines_in,
    months_in,
    seasons_in,
    split_in,
    years_in,
)

#: Either asks for peaks, and the others say more of them.
FOR_PEAKS = ("peaks_over", "peaks_per_year", "separation_days", "trough_ratio", "record_years")
FOR_LABELS = ("population_column", "population_split", "seasons")
#: Each names the column that has this role.
FOR_COLUMNS = {
    "flow_column": "flow",
    "station_column": "station",
    "year_column": "year",
    "water_year_column": "water_year",
    "date_column": "date",
    "month_column": "month",
    "day_column": "day",
    "time_column": "hour",
    "unit_column": "units",
    "population_column": "population",
}

_Listing = Annotated[Label | None, BeforeValidator(as_text)]


def _read_by(read: Callable[[str], object]) -> AfterValidator:
    """The text is checked and kept, so that the options can be written out and read again."""

    def checked(text: str | None) -> str | None:
        if text:
            read(text)
        return text

    return AfterValidator(checked)


# A single name may hold a comma, so it stays as it is.
_Names = Annotated[
    Note | None, BeforeValidator(lambda given: given if isinstance(given, str) else as_text(given))
]
_Conditions = Annotated[
    list[Annotated[Label, _read_by(condition_in)]], Field(max_length=20), BeforeValidator(items_in)
]


def _code(given: Any) -> Any:
    return re.sub(r"(?i)^\s*epsg\W*", "", given) if isinstance(given, str) else given


_EpsgCode = Annotated[Annotated[int, Field(ge=1, le=999_999)] | None, BeforeValidator(_code)]


class PlaceOptions(Schema):
    """For a file of places. All are optional. A file that needs one is refused with its name."""

    epsg: _EpsgCode = Field(
        None, description="The EPSG code of the coordinates, if the file names no system."
    )
    decimal: Literal["point", "comma"] | None = Field(None, description="The decimal mark.")
    station_column: Label | None = Field(None, description="The column of the places' ids.")
    sheet: Label | None = Field(
        None, description="The sheet of a workbook, or the layer of a GeoPackage."
    )
    encoding: Label | None = Field(None, description="The text encoding, such as cp1250.")


class ReadOptions(Schema):
    """All are optional. A file that needs one is refused with its name."""

    mapping: str | None = Field(
        None,
        exclude=True,
        description="The `mapping` of an earlier import, as JSON. Other options override it.",
    )
    station_id: Identifier | None = Field(None, description="The id of a file's only station.")
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = Field(
        None, description="The longitude of a file's only station."
    )
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = Field(
        None, description="The latitude of a file's only station."
    )
    epsg: _EpsgCode = Field(
        None, description="The EPSG code of the file's coordinates, if they are not WGS 84 degrees."
    )
    units: Label | None = Field(
        None, description="The flows' unit. Those of a file that gives another are converted."
    )
    flow_kind: Literal["peaks", "daily_means"] | None = Field(
        None, description="What a table's or a series' flows are, whatever it says."
    )
    decimal: Literal["point", "comma"] | None = Field(None, description="The decimal mark.")
    date_order: Literal["dmy", "mdy"] | None = Field(
        None, description="Whether 3/10/1961 has the day or the month first."
    )
    date_format: Label | None = Field(
        None, description="How the dates are written, such as %Y%m%d/%H%M."
    )
    water_year_start: Annotated[int, Field(ge=1, le=12)] | None = Field(
        None, description="The first month of a water year: 10 by default, 1 for calendar years."
    )
    water_year_label: Literal["start", "end"] | None = Field(
        None, description="Whether 1946-47 is 1946 or, by default, 1947."
    )
    repeated_years: Literal["largest"] | None = Field(
        None, description="Keep the largest flow of a year that has several."
    )
    regulated: Literal["leave_out"] | None = Field(
        None, description="Leave out regulated and urban peaks (USGS codes 6 and C)."
    )
    i_cards: Literal["ignore"] | None = Field(
        None, description="Read WATSTORE's peaks without the options on their I cards."
    )
    min_coverage: Annotated[float, Field(ge=0, le=1)] | None = Field(
        None,
        description="The share of a year that a series must have data for. By default 0.9 for "
        "annual maxima, and any for peaks.",
    )
    missing_values: Annotated[list[Label], Field(max_length=50), BeforeValidator(items_in)] = Field(
        [], description="Further marks of a missing flow, separated by commas."
    )
    duration_days: Annotated[int, Field(ge=1, le=365)] | None = Field(
        None, description="Take a series' largest mean of so many days, dated by the last."
    )
    months: Annotated[list[int], BeforeValidator(months_in)] = Field(
        [], description="The season of a series' floods, such as 3,4,5 or 11-3."
    )
    peaks_over: Annotated[float, Field(gt=0, le=LARGEST_NUMBER)] | None = Field(
        None,
        description="Take the peaks over this flow, in place of annual maxima.",
    )
    peaks_per_year: Annotated[float, Field(ge=0.05, le=50)] | None = Field(
        None, description="Take the peaks over the threshold that gives so many a year."
    )
    separation_days: Annotated[float, Field(ge=0, le=365)] | None = Field(
        None,
        description="Peaks fewer days apart are one flood. For a series, by default 4 + ln of the "
        "area in km², or 10 if the file gives no area.",
    )
    trough_ratio: Annotated[float, Field(gt=0, le=1)] | None = Field(
        None,
        description="Two peaks of a series are one flood if the flow between them stays above "
        "this share of the smaller. By default 0.75.",
    )
    record_years: Annotated[_Listing, _read_by(years_in)] = Field(
        None,
        description="The water years that a table of peaks covers, such as 1950-1970,1975-2020; "
        "or their number, such as 47.6.",
    )
    population_column: Label | None = Field(
        None, description="The column that labels each flood with its cause or season."
    )
    population_split: Annotated[_Listing, _read_by(split_in)] = Field(
        None,
        description="Labels for a column of numbers: snow,0.67,rain is snow below 0.67, and rain "
        "from there on.",
    )
    seasons: Annotated[_Listing, _read_by(seasons_in)] = Field(
        None, description="Label each flood by its month, as in snow=4-6,rain=7-3."
    )
    flow_column: _Names = Field(
        None, description="A heading, or a number from 1. Of several, each is a station."
    )
    station_column: _Names = Field(None, description="The column of ids, or several: regine,main.")
    year_column: _Names = Field(None, description="The column of years or dates.")
    water_year_column: _Names = Field(None, description="The column of water years.")
    date_column: _Names = Field(None, description="The column of dates.")
    month_column: _Names = Field(None, description="The column of months, where January is 1.")
    day_column: _Names = Field(None, description="The column of days of the month, or of the year.")
    time_column: _Names = Field(None, description="The column of times of day, or of hours.")
    unit_column: _Names = Field(None, description="The column of each flow's unit.")
    ignore_columns: Annotated[list[Label], Field(max_length=1000), BeforeValidator(items_in)] = (
        Field([], description="Columns to pass over, whatever they hold, separated by commas.")
    )
    where: _Conditions = Field(
        [], description="Read only the rows that meet these, as in variable=Q,flag!=E|B."
    )
    prefer: _Conditions = Field(
        [], description="Of rows of one station and time, which comes first: status=checked|raw."
    )
    skip_lines: Annotated[_Listing, _read_by(lines_in)] = Field(
        None, description="Pass over so many lines at the top, or over these: 1-11,400-."
    )
    layout: Literal["wide"] | None = Field(None, description="Each column of flows is a station.")
    sheet: _Names = Field(
        None, description="The sheets of a workbook, or the layer of a GeoPackage, to read."
    )
    encoding: Label | None = Field(None, description="The text encoding, such as cp1250.")

    @model_validator(mode="before")
    @classmethod
    def _over_the_mapping(cls, given: Any) -> Any:
        if not isinstance(given, dict) or (saved := given.get("mapping")) is None:
            return given
        with suppress(ValueError, RecursionError):
            saved = json.loads(saved) if isinstance(saved, str) else saved
        if not isinstance(saved, dict):
            message = 'A mapping is a JSON object of options, such as {"flow_column": "Q"}.'
            raise AnalysisError("invalid_value", message, "mapping")
        if unknown := sorted(
            map(str, saved.keys() - (ReadOptions.model_fields.keys() - {"mapping"}))
        ):
            message = f"A mapping holds options of reading, and {unknown[0][:60]!r} is none."
            raise AnalysisError("invalid_value", message, "mapping")
        said = {name: own for name, own in given.items() if own not in (None, [])}
        return saved | said | {"mapping": None}

    @model_validator(mode="after")
    def _agree(self) -> Self:
        for one, other in (
            ("peaks_over", "peaks_per_year"),
            ("population_column", "seasons"),
            ("population_split", "seasons"),
            ("year_column", "water_year_column"),
        ):
            if getattr(self, one) and getattr(self, other):
                message = say(
                    "Give the option {one:option} or the option {other:option}, not both.",
                    one=one,
                    other=other,
                )
                raise AnalysisError("conflicting_fields", message, other)
        return self

    def first_given(self, *options: str) -> str:
        """Nothing if none is."""
        return next((name for name in options if getattr(self, name) not in (None, [])), "")

    @property
    def peaks_option(self) -> str:
        """The one that asks for peaks, if any does."""
        return self.first_given(*FOR_PEAKS[:2])

    @property
    def needs_days(self) -> bool:
        """Whether a flood's date matters beyond its water year."""
        return bool(self.peaks_option or self.seasons)

    @property
    def least_coverage(self) -> float:
        return 0.9 if self.min_coverage is None else self.min_coverage
