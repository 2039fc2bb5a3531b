"""What an extension answers with."""

from pydantic import Field

from riada.core.fields import StudyOfRecord
from riada.core.schema import Schema, optional
from riada.records.record import Record


class PairedYear(Schema):
    """One year's flood at both gauges."""

    year: int = Field(description="As the short record names it.")
    index_year: int | None = optional("The neighbour's name for it, where that is another.")
    value: float = Field(description="At the short gauge, in its unit.")
    index_value: float = Field(description="At the neighbour, in its own unit.")
    added: bool = Field(description="Whether `value` was estimated, and not measured.")


class Extension(StudyOfRecord):
    """The longer record, and how it was made. Statistics are of base-10 logarithms."""

    index_name: str = Field(description="The neighbour's name or id, as the added years carry it.")
    index_units: str | None = Field(description="Of the neighbour's flows, if it names one.")
    correlation: float = Field(description="Of the two gauges, in the years that both measured.")
    shared_years: int = Field(description="How many years both measured.")
    available_years: int = Field(description="How many more years the neighbour has.")
    years_added: int = Field(
        description="How many years of measurement those are worth to the variance. The latest so "
        "many are added."
    )
    slope: float = Field(description="Of the line that gives an added flood from the neighbour's.")
    intercept: float = Field(description="Of that line.")
    pairs: list[PairedYear] = Field(description="The shared and the added years, in order.")
    record: Record = Field(
        description="The longer record, in the order of its years, to fit or to store. Each added "
        "year has `extended_from`."
    )
