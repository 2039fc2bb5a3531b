"""A record's floods at their observed frequencies."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, cast

from pydantic import Field
from pydantic_core import to_json

from riada.core.fields import RowReturnPeriod
from riada.core.schema import Schema, absent, finite, unchecked_rows, unused
from riada.frequency.arrays import Array
from riada.frequency.diagnostics.plotting_positions import CUNNANE, by_rank, plotting_positions
from riada.frequency.record import YearTable
from riada.records.deferred import Columns, filled_in, written_numbers

# The text of the ranks is kept for each length of record up to this.
_USUAL_YEARS = 200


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
        exclude_if=unused,
        description="Whether it is a peak over a threshold. `aep` is still the annual one.",
    )
    population: str | None = Field(
        None, exclude_if=absent, description="Its cause, if the record labels it."
    )
    extended: bool = Field(
        False,
        exclude_if=unused,
        description="Whether it is an added year: estimated from a neighbour, and not measured.",
    )


@dataclass(eq=False, repr=False)
class GaugedPositions(Columns):
    """Of a `plain` table, in which a position depends only on the rank. Largest flood first."""

    flows: Array
    years: Array

    def __len__(self) -> int:
        return len(self.flows)

    def models(self) -> list[PlottingPosition]:
        unmarked = {"peak": False, "population": None, "extended": False}
        return unchecked_rows(PlottingPosition, [own | unmarked for own in self.documents()])

    def documents(self) -> list[dict[str, Any]]:
        return _documents(self._dates(), self.flows.tolist())

    def text(self) -> str:
        template = (_kept_template if len(self) <= _USUAL_YEARS else _template)(len(self))
        return filled_in(template, *map(written_numbers, (self._dates(), self.flows.tolist())))

    def _dates(self) -> list[Any]:
        years = self.years.tolist()
        if not math.isnan(sum(years)):
            return cast(list[int], self.years.astype(int).tolist())
        return [None if math.isnan(year) else int(year) for year in years]


def _documents(years: list[Any], flows: list[Any]) -> list[dict[str, Any]]:
    chances = by_rank(len(flows), CUNNANE)[::-1].tolist()
    return [
        {
            "year": year,
            "value": flow,
            "lower": None,
            "upper": None,
            "count": 1,
            "historical": False,
            "aep": aep,
            "return_period": 1 / aep,
            "aep_min": aep,
            "aep_max": aep,
        }
        for year, flow, aep in zip(years, flows, chances, strict=True)
    ]


def _template(length: int) -> list[str]:
    gaps = ["?"] * length
    return to_json(_documents(gaps, gaps)).decode().split('"?"')


_kept_template = lru_cache(_USUAL_YEARS)(_template)


def deferred_positions(table: YearTable) -> Any:
    """`positions_of`, for a field that is `Deferred`."""
    if table.plain:
        return GaugedPositions(table.lower[::-1], table.year[::-1])
    return positions_of(table)


def positions_of(table: YearTable) -> list[PlottingPosition]:
    """Largest flood first."""
    positions = plotting_positions(table)
    order = positions.aep.argsort(kind="stable")
    rows = positions.rows[order]
    columns = (table.year, table.lower, table.upper, table.floods.astype(int), table.historical)
    marks = (table.peak, table.population, table.extended)
    labels = (*table.population_names, None)  # The last is UNLABELLED's.
    fields = [
        {
            "year": None if math.isnan(year) else int(year),
            "value": low if low == high else None,
            "lower": None if low == high else low,
            "upper": None if low == high else finite(high),
            "count": count,
            "historical": historical,
            "aep": aep,
            "return_period": 1 / aep,
            "aep_min": least,
            "aep_max": greatest,
            "peak": peak,
            "population": labels[cause],
            "extended": added,
        }
        for year, low, high, count, historical, peak, cause, added, aep, least, greatest in zip(
            *[column[rows].tolist() for column in (*columns, *marks)],
            *[column[order].tolist() for column in positions[1:]],
            strict=True,
        )
    ]
    return unchecked_rows(PlottingPosition, fields)
