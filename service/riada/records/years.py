"""The years of a record that an analysis is to use."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from riada.core.errors import AnalysisError
from riada.core.faults import validated
from riada.core.limits import at_most
from riada.core.notices import Notice, notice
from riada.core.schema import Schema, Year, absent
from riada.records.cautions import narrowed
from riada.records.record import LargestPeriod, Period, Record, ThresholdPeriod

#: The USGS codes of the peaks that PeakFQ leaves out unless told otherwise.
REGULATED_CODES = frozenset("6C")
# Years that are left out cut a period into pieces, and each piece is checked against each flood.
_MOST_CUTS = 200


class Years(Schema):
    """The other years become missing."""

    start: Year | None = Field(None, description="The first year to use.")
    end: Year | None = Field(None, description="The last year to use.")
    exclude: Annotated[list[Year], at_most("max_observations", "years")] = Field(
        [], description="Single years to leave out."
    )
    exclude_regulated: bool = Field(
        False,
        description="Leave out regulated and urban peaks (USGS codes 6 and C), as PeakFQ does.",
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.start is not None and self.end is not None and self.end < self.start:
            message = f"The years end ({self.end}) before they start ({self.start})."
            raise AnalysisError("invalid_period", message, "end")
        return self

    def among(self, others: Self) -> Self:
        """Those that both choose."""
        starts = [own.start for own in (self, others) if own.start is not None]
        ends = [own.end for own in (self, others) if own.end is not None]
        both = {
            "start": max(starts, default=None),
            "end": min(ends, default=None),
            "exclude": sorted({*self.exclude, *others.exclude}),
            "exclude_regulated": self.exclude_regulated or others.exclude_regulated,
        }
        return self.model_copy(update=both)


YearsToUse = Annotated[
    Years | None,
    Field(exclude_if=absent, description="The years to use. The others become missing."),
]


class Chosen:
    def __init__(self, years: Years, record: Record) -> None:
        self.first = -(10**10) if years.start is None else years.start
        self.last = 10**10 if years.end is None else years.end
        regulated = coded_years(record, REGULATED_CODES) if years.exclude_regulated else ()
        self._excluded = {*years.exclude, *regulated}
        self._in_order = sorted(self._excluded)

    def __contains__(self, year: int | None) -> bool:
        return year is None or (self.first <= year <= self.last and year not in self._excluded)

    def pieces(self, start: int, end: int) -> list[tuple[int, int]]:
        start, end = max(start, self.first), min(end, self.last)
        years = self._in_order
        holes = years[bisect_left(years, start) : bisect_right(years, end)]
        edges = zip([start - 1, *holes], [*holes, end + 1], strict=True)
        return [(before + 1, after - 1) for before, after in edges if after - before > 1]


def coded_years(record: Record, wanted: frozenset[str]) -> set[int]:
    """Those whose observation has one of these USGS codes."""
    coded = (own for own in record.observations if not isinstance(own, float) and own.codes)
    return {own.year for own in coded if own.year is not None and wanted & {*(own.codes or ())}}


def within(record: Record, years: Years | None) -> Record:
    """The record as if nothing were known of the other years."""
    if years is None:
        return record
    chosen, floods = Chosen(years, record), record.floods()
    by_date = years.start is not None or years.end is not None or years.exclude
    if by_date and (undated := sum(flood.year is None for flood in floods)):
        message = f"{undated:,} of the floods have no year, so years cannot choose among them."
        raise AnalysisError("undated_observation", message, "years")
    observations = [o for o, f in zip(record.observations, floods, strict=True) if f.year in chosen]
    periods = [piece for period in record.periods for piece in _pieces(period, chosen)]
    peaks = record.peaks.within(chosen.__contains__) if record.peaks and by_date else record.peaks
    if not observations and not periods and not peaks:
        message = "The record has no year that was asked for."
        raise AnalysisError("empty_record", message, "years")
    if len(periods) > len(record.periods) + _MOST_CUTS:
        message = f"These years cut the periods into {len(periods):,} pieces. Leave out fewer."
        raise AnalysisError("limit_exceeded", message, "years")
    kept = [flood for flood in floods if flood.year in chosen]
    changes = {
        "observations": observations,
        "periods": periods,
        "peaks": peaks,
        "rating_errors": [own for own in record.rating_errors if own.covers_any(kept, periods)],
        "cautions": narrowed(record.cautions, lambda own: (y for y in own.years if y in chosen)),
    }
    try:
        return validated(Record, dict(record) | changes, sent=False)
    except AnalysisError as error:
        raise AnalysisError(error.code, error.message, "years") from None


def left_out_notices(whole: Record, used: Record) -> list[Notice]:
    """So that a table or a map shows that its floods are of a part of the record."""
    if used is whole:
        return []
    lost = {f.year for f in whole.floods() if f.year is not None} - {f.year for f in used.floods()}
    if whole.peaks and not (used.peaks and used.peaks.years == whole.peaks.years):
        lost |= whole.peaks.known_years() - (used.peaks.known_years() if used.peaks else set())
    quiet = sum(p.years for p in whole.periods) - sum(p.years for p in used.periods)
    years = sorted(year for year in lost if year is not None)
    name = "years_left_out" + ((".both" if years else ".history") if quiet else "")
    return [notice(name, years=years, historical_years=quiet)] if years or quiet else []


@contextmanager
def placed_in(whole: Record, used: Record) -> Iterator[None]:
    """A fault in the years that were used, at its place in the record that was given."""
    try:
        yield
    except AnalysisError as error:
        if used is whole or not (match := re.search(r"observations\.(\d+)", error.field)):
            raise
        path = f"observations.{whole.observations.index(used.observations[int(match[1])])}"
        field = error.field.replace(match[0], path)
        raise AnalysisError(error.code, error.message, field) from None


def _pieces(period: Period, chosen: Chosen) -> Iterator[Period]:
    pieces = chosen.pieces(period.start, period.end)
    if pieces and pieces != [(period.start, period.end)]:
        _require_divisible(period, len(pieces))
    for start, end in pieces:
        changes: dict[str, Any] = {"start": start, "end": end}
        if isinstance(period, ThresholdPeriod) and period.earliest_start is not None:
            before = chosen.pieces(period.earliest_start, start) if start == period.start else []
            changes["earliest_start"] = before[-1][0] if before else None
        yield period.model_copy(update=changes)


def _require_divisible(period: Period, pieces: int) -> None:
    if isinstance(period, LargestPeriod) or period.undated_exceedances:
        cause = "its floods could lie in any of its years"
    elif period.threshold_sd and pieces > 1:
        cause = "its years share one uncertain threshold"
    else:
        return
    message = (
        f"The period {period.span} cannot be cut, since {cause}. Use all of it or none, or edit "
        "the record."
    )
    raise AnalysisError("conflicting_fields", message, "years")
