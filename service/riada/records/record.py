"""The record: observations of single years, and periods known through a threshold."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, model_validator

from riada.core.errors import AnalysisError
from riada.core.faults import validated
from riada.core.fields import Remark
from riada.core.limits import at_most, within_context
from riada.core.notices import Notice, notice
from riada.core.phrases import figure, spans
from riada.core.schema import (
    LARGEST_NUMBER,
    Count,
    Flow,
    Label,
    NoneIfZero,
    Positive,
    Schema,
    Year,
    optional,
    refuse_unless,
)
from riada.core.wording import Text, say
from riada.frequency import record as tables
from riada.frequency.bayes import evidence
from riada.frequency.record import Flood, YearTable, covers
from riada.records import conversions
from riada.records.cautions import MOST_CAUTIONS, Caution, Contents, standing
from riada.records.flow_kind import OF_MEANS, FlowKind, flow_kind_of
from riada.records.future import future_notices, last_credible_year, present_year
from riada.records.observations import Exact, Observation, RelativeError
from riada.records.peaks import Peaks, check_apart
from riada.records.water_year import WaterYear

#: The warning of a record that holds means, and has no caution of that.
_OF_KINDS: dict[FlowKind | None, str] = {
    "daily_means": "daily_mean_flows",
    "longer_means": "longer_means",
}


class _Years(Schema):
    start: Year = Field(description="The first year. It may lie before year 0.")
    end: Year = Field(description="The last year, itself included.")
    note: Remark = None

    @property
    def years(self) -> int:
        return self.end - self.start + 1

    @property
    def span(self) -> str:
        return f"{self.start} to {self.end}"

    def covers(self, year: int | None) -> bool:
        return year is not None and self.start <= year <= self.end

    @model_validator(mode="after")
    def _ordered(self, info: ValidationInfo) -> Self:
        if self.years < 1:
            message = f"The period ends ({self.end}) before it starts ({self.start})."
            raise AnalysisError("invalid_period", message, "end")
        within_context(
            info, self.years, "max_period_years", f"A period of {self.years:,} years", "end"
        )
        return self


class _Typed(Schema):
    type: str


class _Period(_Years, _Typed):
    @property
    def possible_earlier_years(self) -> int:
        return 0

    @property
    def earliest(self) -> int:
        return self.start - self.possible_earlier_years


class ThresholdPeriod(_Period):
    """Each year without an observation stayed below `threshold`, but for the undated ones."""

    type: Literal["threshold"] = Field(
        description="Marks years in which every flood above a threshold would have been noticed."
    )
    threshold: Positive = Field(
        description="The flow above which no flood went unnoticed, in the record's unit."
    )
    undated_exceedances: Count = Field(
        0, description="How many more years passed the threshold, with neither date nor size known."
    )
    threshold_sd: Annotated[Flow | None, NoneIfZero] = optional(
        "The standard deviation of a normal prior on the threshold. For `bayes`."
    )
    earliest_start: Year | None = optional(
        "The period began at any time from then to `start`. For `bayes`."
    )

    @property
    def possible_earlier_years(self) -> int:
        return 0 if self.earliest_start is None else self.start - self.earliest_start

    @model_validator(mode="after")
    def _earliest_is_earlier(self, info: ValidationInfo) -> Self:
        if self.possible_earlier_years < 0:
            template = "{#earliest_start} ({earliest}) is after start ({start})."
            message = say(template, earliest=self.earliest_start, start=self.start)
            raise AnalysisError("invalid_period", message, "earliest_start")
        most = self.years + self.possible_earlier_years
        within_context(
            info, most, "max_period_years", f"A period of {most:,} years", "earliest_start"
        )
        return self

    def period(self) -> tables.ThresholdPeriod:
        doubts = (self.threshold_sd or 0.0, self.possible_earlier_years)
        return tables.ThresholdPeriod(
            self.start, self.end, self.threshold, self.undated_exceedances, *doubts
        )


class LargestPeriod(_Period):
    """`values` are the largest floods of the period."""

    type: Literal["largest"] = Field(
        description="Marks years of which only the largest floods are known."
    )
    values: Annotated[
        list[Positive], Field(min_length=1), at_most("max_observations", "floods")
    ] = Field(
        description="In the record's unit, in any order. An observation with one of these values "
        "dates it, and counts once."
    )

    def period(self) -> tables.LargestPeriod:
        return tables.LargestPeriod(self.start, self.end, self.values)


Period = Annotated[ThresholdPeriod | LargestPeriod, Field(discriminator="type")]


class RatingError(_Years):
    """The flows of these years share one unknown lognormal multiplier. For `bayes`."""

    error: RelativeError = Field(description="The multiplier's coefficient of variation.")

    def covers_any(self, floods: Sequence[Flood], periods: Sequence[_Years]) -> bool:
        whole = (self.covers(own.start) and self.covers(own.end) for own in periods)
        return any(whole) or any(self.covers(flood.year) for flood in floods)

    def cuts(self, period: _Years) -> bool:
        overlaps = self.start <= period.end and period.start <= self.end
        return overlaps and not self.covers_any([], [period])

    def rating(self) -> evidence.RatingError:
        return evidence.RatingError(self.start, self.end, self.error)


class Record(Schema):
    """Annual maxima, or peaks. A bare number is exact; a year that nothing covers is missing."""

    units: Label | None = Field(
        None,
        description="A label such as `m3/s`, which every result repeats. Known units are "
        "converted where records meet.",
    )
    water_year: WaterYear | None = optional(
        "How its floods were given their years, if that is known. Regions and extensions pair "
        "years by it."
    )
    flow_kind: FlowKind | None = optional(
        "Whether its flows are `peaks`, `daily_means` or `longer_means`, if that is known."
    )
    observations: Annotated[
        list[Observation],
        at_most("max_observations", "observations"),
    ] = Field(
        [],
        description="One for each year that is known singly, in any order. Those outside all "
        "periods are the gauged years.",
    )
    periods: Annotated[list[Period], at_most("max_periods", "periods")] = Field(
        [],
        description="History: spans of years in which only large floods were noticed. They may "
        "not overlap. A historical flood needs one, or it counts as a gauged year.",
    )
    peaks: Peaks | None = optional(
        "All the floods over a threshold, alone or beside observations and periods of other years."
    )
    rating_errors: Annotated[list[RatingError], at_most("max_periods", "rating errors")] = Field(
        [],
        description="Spans of years whose flows share an error of the rating curve. They may not "
        "overlap. For `bayes`.",
    )
    cautions: list[Caution] = Field(
        [],
        max_length=MOST_CAUTIONS,
        description="What reading the file found. One whose cause is mended is dropped.",
    )
    left_out: Annotated[list[Observation], at_most("max_observations", "observations")] = Field(
        [],
        description="Observations that stay on record, but that no analysis uses. Their years "
        "count as missing, and every result names them.",
    )

    @property
    def known_flow_kind(self) -> FlowKind | None:
        """Its `flow_kind`, or else what its cautions show."""
        if self.flow_kind or not any(own.code in OF_MEANS for own in self.cautions):
            return self.flow_kind
        return flow_kind_of(self.model_dump())

    def in_units(self, units: str) -> "Record":
        """With every flow converted. Both units must be known."""
        if units == self.units:
            return self
        if (fields := conversions.in_units(self.model_dump(), units)) is None:
            message = (
                f"Flows in {self.units or 'no stated unit'} cannot be converted to {units}. Known "
                "units are m3/s, l/s, cfs, kcfs and ML/d."
            )
            raise AnalysisError("mixed_units", message, "record.units")
        return validated(Record, fields, sent=False)

    def shifted(self, later: int) -> "Record":
        """Among others' years: each is named so much later, and it has no `water_year`."""
        if not later:
            return self.model_copy(update={"water_year": None})
        return validated(Record, conversions.shifted(self.model_dump(), later), sent=False)

    def floods(self) -> list[Flood]:
        return _floods_of(self.observations)

    def in_period(self, year: int | None) -> bool:
        """The other years are the gauged ones."""
        return any(period.covers(year) for period in self.periods)

    def left_out_floods(self) -> list[Flood]:
        return _floods_of(self.left_out)

    def left_out_years(self) -> list[int]:
        return [flood.year for flood in self.left_out_floods() if flood.year is not None]

    def known_years(self) -> list[int]:
        """Those of its observations and its peaks."""
        dated = (o.year for o in self.observations if not isinstance(o, float))
        years = [year for year in dated if year is not None]
        return [*years, *self.peaks.known_years()] if self.peaks else years

    def covered(self) -> list[tuple[int, int]]:
        """The first and last year of each period, and of each year that is known singly."""
        years = [*self.known_years(), *((self.peaks and self.peaks.exposure()) or ())]
        return [(own.earliest, own.end) for own in self.periods] + [(y, y) for y in years]

    def labels(self) -> list[str | None]:
        """The population of each observation, and then of each peak."""
        floods = [*self.observations, *(self.peaks.floods if self.peaks else ())]
        return [None if isinstance(flood, float) else flood.population for flood in floods]

    def populations(self) -> tuple[str, ...]:
        """The labels that it uses. A table's `population` is an index into them."""
        return tuple(sorted(set(filter(None, self.labels()))))

    def table(self, *, year_by_year: bool = False) -> YearTable:
        """`year_by_year` gives one row a year, each with the index of its observation."""
        periods = [period.period() for period in self.periods]
        floods, annual = self.floods(), len(self.observations)
        if year_by_year:
            floods = [flood._replace(origin=index) for index, flood in enumerate(floods)]
        if own := self.peaks:
            floods += [Flood(peak.value, peak.value, peak.water_year) for peak in own.floods]
        if places := {name: place for place, name in enumerate(self.populations())}:
            floods = [
                flood._replace(population=places[label]) if label else flood
                for flood, label in zip(floods, self.labels(), strict=True)
            ]
        peaks = tables.Peaks(own.threshold, own.years, floods[annual:]) if own else None
        table = tables.tabulate(floods[:annual], periods, peaks, year_by_year=year_by_year)
        return replace(table, population_names=tuple(places)) if places else table

    @model_validator(mode="after")
    def _consistent(self, info: ValidationInfo) -> Self:
        if not self.observations and not self.periods and not self.peaks:
            message = "The record is empty. Give its annual maxima in observations."
            if self.left_out:
                message = "Every flood is left out. Put some back in observations."
            raise AnalysisError("empty_record", message, "observations")
        _check_floods(floods := self.floods(), "observations")
        self._check_left_out(floods)
        ranked = sum(len(p.values) for p in self.periods if isinstance(p, LargestPeriod))
        total = len(self.observations) + ranked
        within_context(info, total, "max_observations", f"A record of {total:,} floods", "periods")
        _check_no_overlap(self.periods, "periods")
        for index, period in enumerate(self.periods):
            _check_period(period, floods, f"periods.{index}")
            _check_earliest_start(period, self.periods, floods, f"periods.{index}")
        if self.peaks:
            check_apart(self.peaks, self._annual_spans(floods))
        _check_no_overlap(self.rating_errors, "rating_errors")
        for index, rating in enumerate(self.rating_errors):
            message = (
                f"No dated flood and no whole period lies in {rating.span}, so this error would "
                "have no effect. Give the floods their years, or take it out."
            )
            applies = rating.covers_any(floods, self.periods)
            refuse_unless(applies, f"rating_errors.{index}", message, "invalid_period")
        if self.cautions:
            self.cautions[:] = standing(self.cautions, self._contents(floods, self.left_out))
        return self

    def _check_left_out(self, floods: list[Flood]) -> None:
        _check_floods(left_out := self.left_out_floods(), "left_out")
        used = {flood.year for flood in floods}
        for index, flood in enumerate(left_out):
            if flood.year is None:
                continue
            if flood.year in used:
                message = f"Year {flood.year} is both in observations and left out. Keep one."
                raise AnalysisError("repeated_year", message, f"left_out.{index}.year")
            for period in self.periods:
                _check_not_taken_as_quiet(flood, flood.year, period, f"left_out.{index}")

    def _annual_spans(self, floods: list[Flood]) -> Iterator[tuple[int, int, str]]:
        for index, period in enumerate(self.periods):
            yield period.earliest, period.end, f"periods.{index}"
        for index, year in enumerate(flood.year for flood in floods):
            if year is not None and not self.in_period(year):
                yield year, year, f"observations.{index}.year"

    def _contents(self, floods: list[Flood], left_out: Sequence[Observation] = ()) -> Contents:
        peaks = sorted(self.peaks.floods, key=lambda peak: peak.value) if self.peaks else []
        largest = {peak.water_year: peak.value for peak in peaks if peak.water_year is not None}
        return Contents(
            largest | {flood.year: flood.lower for flood in floods if flood.year is not None},
            [(p.start, p.end, getattr(p, "threshold", None)) for p in self.periods],
            [(p.start, p.end) for p in self.periods if getattr(p, "undated_exceedances", True)],
            {flood.year: flood.lower for flood in _floods_of(left_out) if flood.year is not None},
        )

    def cautions_in_force(self) -> list[Caution]:
        """Without those that are only about floods that are left out."""
        if not self.left_out:
            return self.cautions
        return standing(self.cautions, self._contents(self.floods()))

    def uncertain_evidence(self) -> Iterator[str]:
        """The fields that only method `bayes` can use."""
        for index, observation in enumerate(self.observations):
            if type(observation) is Exact and observation.error:
                yield f"observations.{index}.error"
        for index, period in enumerate(self.periods):
            if isinstance(period, ThresholdPeriod):
                yield from [f"periods.{index}.threshold_sd"] * bool(period.threshold_sd)
                yield from [f"periods.{index}.earliest_start"] * bool(period.possible_earlier_years)
        yield from (f"rating_errors.{n}" for n, own in enumerate(self.rating_errors) if own.error)

    def require_certain(self, method: str, path: str = "record") -> None:
        if (field := next(self.uncertain_evidence(), None)) is not None:
            message = say(
                "The record has uncertain evidence, which {method:title} cannot use. Fit it by "
                "{#bayes}, or in a hierarchical region, or take that out.",
                method=method,
            )
            raise AnalysisError("uncertain_evidence_unsupported", message, f"{path}.{field}")

    def require_past(self) -> None:
        """Asked of what is written or analysed. What an earlier release stored must still open."""
        years = [*self.known_years(), *self.left_out_years()]
        last = last_credible_year(years)
        limit = f"the present water year is {last} at most"
        limit = limit if last == present_year() else f"the rest of the record ends in {last}"
        for name, what in (("periods", "period"), ("rating_errors", "rating error")):
            for index, own in enumerate(getattr(self, name)):
                if own.end > last:
                    message = (
                        f"The {what} {own.span} ends in the future: {limit}. Nothing is known of "
                        "years to come, so end it with the last year that it holds for."
                    )
                    raise AnalysisError("future_year", message, f"record.{name}.{index}.end")
        if years and (year := max(years)) > last:
            message = f"The year {year} lies alone in the future: {limit}. Correct it."
            raise AnalysisError("future_year", message, f"record.{self._field_of(year)}")

    def _field_of(self, year: int) -> str:
        fields = {f.year: f"observations.{n}.year" for n, f in enumerate(self.floods())}
        fields |= {f.year: f"left_out.{n}.year" for n, f in enumerate(_floods_of(self.left_out))}
        for index, peak in enumerate(self.peaks.floods if self.peaks else ()):
            name = "date" if peak.year is None else "year"
            fields[peak.water_year] = f"peaks.floods.{index}.{name}"
        return fields.get(year, "peaks.coverage")

    def require_annual(self, use: str, path: str = "record") -> None:
        """`use` is what cannot take peaks, such as "A region"."""
        if self.peaks:
            message = use + say(
                " needs annual maxima, and this record has peaks over a threshold. Read its "
                "series again for annual maxima, or fit the peaks alone by {#bayes} or {#ml}."
            )
            raise AnalysisError("peaks_unsupported", message, f"{path}.peaks")

    def extended(self) -> list[Exact]:
        """The years that were estimated from a neighbour."""
        return [o for o in self.observations if type(o) is Exact and o.extended_from]

    def left_out_notices(self) -> list[Notice]:
        if not self.left_out:
            return []
        years = self.left_out_years()
        undated = len(self.left_out) - len(years)
        parts = [f"the floods of {spans(years)}"] * bool(years)
        parts += [f"{undated:,} flood{'s' * (undated > 1)} with no year"] * bool(undated)
        return [notice("years_left_out.marked", years=years, floods=Text(", and ".join(parts)))]

    def provenance(self) -> list[Notice]:
        """What every result that is made from it repeats."""
        notices = [caution.notice() for caution in self.cautions_in_force()]
        if self.flow_kind in _OF_KINDS and not any(own.code in OF_MEANS for own in notices):
            notices.append(notice(_OF_KINDS[self.flow_kind]))
        notices += future_notices(self.known_years()) + self.left_out_notices()
        if added := self.extended():
            years = [own.year for own in added if own.year is not None]
            sources = sorted({own.extended_from or "" for own in added})
            when = Text(spans(years) or "some years")
            notices.append(notice("extended_record", years=years, when=when, sources=sources))
        return notices

    def notices(self) -> list[Notice]:
        """Its provenance, and where it may not say what its author meant."""
        return [*self.provenance(), *self._doubts(), *self._unchecked_overlap()]

    def _unchecked_overlap(self) -> Iterator[Notice]:
        if not self.peaks:
            return
        gauged = [flood.year for flood in self.floods() if not self.in_period(flood.year)]
        if None in gauged or (gauged and not self.peaks.known_years()):
            yield notice("overlap_not_checked")

    def _doubts(self) -> Iterator[Notice]:
        if not self.periods and not self.rating_errors:
            return
        floods = self.floods()
        low: list[int] = []
        unplaced = False
        for period in (period.period() for period in self.periods):
            inside = [flood for flood in floods if covers(period, flood.year)]
            if isinstance(period, tables.LargestPeriod):
                inside, threshold = tables.split_by_rank(period, inside)[1], min(period.values)
            else:
                threshold = period.threshold
                unplaced |= any(f.year is None and f.lower >= threshold for f in floods)
            low += [
                f.year or 0
                for f in inside
                if f.lower < threshold and f[:2] != (-math.inf, threshold)
            ]
        if low:
            yield notice("observation_below_threshold", years=sorted(low))
        if unplaced:
            yield notice("undated_observation")
        for rating in self.rating_errors:
            cut = [p for p in self.periods if rating.cuts(p)]
            missed = [f"the threshold or the undated floods of {period.span}" for period in cut]
            missed += ["floods with no year"] * any(flood.year is None for flood in floods)
            if self.peaks and any(map(rating.covers, self.peaks.known_years())):
                missed.append("peaks over a threshold, which cannot have one")
            if missed:
                yield notice(
                    "rating_partly_applied", start=rating.start, end=rating.end, missed=missed
                )


def _floods_of(observations: Sequence[Observation]) -> list[Flood]:
    return [Flood(o, o) if isinstance(o, float) else o.flood() for o in observations]


def _check_not_taken_as_quiet(flood: Flood, year: int, period: Period, path: str) -> None:
    """A period speaks for each of its years that has no observation."""
    threshold = period.threshold if isinstance(period, ThresholdPeriod) else min(period.values)
    may_be_above = flood.upper > threshold or flood.lower >= threshold
    if period.earliest <= year <= period.end and may_be_above:
        effect = f"its year would count as below {figure(threshold)}"
        if isinstance(period, LargestPeriod) and flood.lower in period.values:
            effect = "it would still count, as one of its largest floods"
        message = (
            f"The flood of {year} cannot be left out within the period {period.span}: {effect}. "
            f"Put it back, or change the period so that it does not cover {year}."
        )
        raise AnalysisError("contradictory_record", message, path)


def _check_no_overlap(periods: Sequence[_Years], path: str) -> None:
    in_order = sorted(enumerate(periods), key=lambda item: item[1].start)
    for (_, earlier), (index, later) in pairwise(in_order):
        if later.start <= earlier.end:
            message = (
                f"The periods {earlier.span} and {later.span} overlap. "
                "Both ends count, so give each year to one of them."
            )
            raise AnalysisError("overlapping_periods", message, f"{path}.{index}.start")


def _check_earliest_start(
    period: Period, periods: Sequence[_Years], floods: list[Flood], path: str
) -> None:
    known = [other.end for other in periods] + [f.year for f in floods if f.year is not None]
    first = period.earliest
    if taken := [year for year in known if first <= year < period.start]:
        message = (
            f"The period {period.span} cannot have begun in {first}: the record already covers "
            f"{max(taken)}. "
        ) + say("Give an {#earliest_start} after that, or move start back to include it.")
        raise AnalysisError("overlapping_periods", message, f"{path}.earliest_start")


def _check_floods(floods: Sequence[Flood], path: str) -> None:
    first_seen: dict[int, int] = {}
    for index, flood in enumerate(floods):
        year, flow = flood.year, flood.upper
        if year is not None and first_seen.setdefault(year, index) != index:
            places = Text(f" ({path} {first_seen[year]} and {index}).", plain=".")
            message: str = f"Year {year} appears twice" + places + " Keep its larger peak."
            raise AnalysisError("repeated_year", message, f"{path}.{index}.year")
        if 0 < flow < 1 / LARGEST_NUMBER:
            message = f"A flow of {flow:g} is too small to compute with. A dry year is 0."
            raise AnalysisError("invalid_value", message, f"{path}.{index}")


def _check_period(period: Period, floods: list[Flood], path: str) -> None:
    inside = [flood for flood in floods if period.covers(flood.year)]
    if isinstance(period, ThresholdPeriod):
        known, field = len(inside) + period.undated_exceedances, "undated_exceedances"
    else:
        ranked, others = tables.split_by_rank(period.period(), inside)
        known, field = len(ranked) + len(others), "values"
        if larger := [flood for flood in others if flood.lower > min(period.values)]:
            message = (
                f"The flood of {larger[0].year} is above {figure(min(period.values))}, yet is not "
                f"among the largest floods of {period.span}. Add it to them, or split the period."
            )
            raise AnalysisError("contradictory_record", message, f"{path}.values")
    if known > period.years:
        message = (
            f"The period {period.span} has {period.years} years, but {known} exceedances and "
            "observations. A year has one maximum."
        )
        raise AnalysisError("too_many_exceedances", message, f"{path}.{field}")
