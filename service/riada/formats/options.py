"""What settles a file that can be read in more than one way."""

from typing import Annotated, Literal

from pydantic import Field

from riada.analyses.schema import Identifier, Label, Schema


class ReadOptions(Schema):
    """All are optional. A file that needs one is refused with its name."""

    station_id: Identifier | None = Field(None, description="The id of a file's only station.")
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = Field(
        None, description="The longitude of a file's only station."
    )
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = Field(
        None, description="The latitude of a file's only station."
    )
    units: Label | None = Field(None, description="The flows' unit, if the file gives none.")
    decimal: Literal["point", "comma"] | None = Field(None, description="The decimal mark.")
    date_order: Literal["dmy", "mdy"] | None = Field(
        None, description="Whether 3/10/1961 has the day or the month first."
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
    flow_column: Label | None = Field(None, description="A heading, or a number from 1.")
    year_column: Label | None = Field(None, description="The column of years or dates.")
    station_column: Label | None = Field(None, description="The column of station ids.")
    layout: Literal["wide"] | None = Field(None, description="Each column of flows is a station.")
    sheet: Label | None = Field(None, description="The one sheet of a workbook to read.")
    encoding: Label | None = Field(None, description="The text encoding, such as cp1250.")
