"""A record's floods at their observed frequencies."""

import math

from pydantic import Field

from riada.core.fields import RowReturnPeriod
from riada.core.schema import Schema, finite, optional
from riada.frequency.diagnostics.plotting_positions import plotting_positions
from riada.frequency.record import YearTable


class PlottingPosition(Schema):
    """A flood's empirical frequency. `aep_min` and `aep_max` differ where its rank is unknown."""

    year: int | None = Field(description="Null if the flood has no date.")
    value: float | None = Field(
        description="The flow, in the record's unit. Null for a flood known only by bounds."
    )
    lower: float | None = Field(description="The flood's lower bound. Null for an exact flow.")
    upper: float | None = Field(
        description="The flood's upper bound. Null for an exact flow, or if it has none."
    )
    count: int = Field(
        description="How many floods the row stands for: above 1 for the undated exceedances of a "
        "period."
    )
    historical: bool = Field(
        description="Whether it lies in a period, and so is not a gauged year."
    )
    aep: float = Field(
        description="Its annual exceedance probability, from its rank and not from the fitted "
        "curve."
    )
    return_period: RowReturnPeriod
    aep_min: float = Field(description="The least `aep` among the ranks that it may have.")
    aep_max: float = Field(description="The greatest `aep` among the ranks that it may have.")
    peak: bool = Field(
        False,
        description="Whether it is a peak over a threshold. `aep` is still the annual one.",
    )
    population: str | None = optional("Its cause, if the record labels it.")
    extended: bool = Field(
        False,
        description="Whether it is an added year: estimated from a neighbour, and not measured.",
    )


def positions_of(table: YearTable) -> list[PlottingPosition]:
    """Largest flood first."""
    positions = plotting_positions(table)
    order = positions.aep.argsort(kind="stable")
    rows = positions.rows[order]
    columns = (table.year, table.lower, table.upper, table.floods.astype(int), table.historical)
    marks = (table.peak, table.population, table.extended)
    labels = (*table.population_names, None)  # The last is UNLABELLED's.
    return [
        PlottingPosition(
            year=None if math.isnan(year) else int(year),
            value=low if low == high else None,
            lower=None if low == high else low,
            upper=None if low == high else finite(high),
            count=count,
            historical=historical,
            aep=aep,
            return_period=1 / aep,
            aep_min=least,
            aep_max=greatest,
            peak=peak,
            population=labels[cause],
            extended=added,
        )
        for year, low, high, count, historical, peak, cause, added, aep, least, greatest in zip(
            *[column[rows].tolist() for column in (*columns, *marks)],
            *[column[order].tolist() for column in positions[1:]],
            strict=True,
        )
    ]
