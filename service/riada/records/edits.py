"""The cautions that an analyst's edits give a record, and those that they end."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from pydantic import Field

from riada.core.notices import Notice, notice, wording
from riada.core.phrases import figure, listed, spans
from riada.core.schema import Schema
from riada.frequency.record import Flood
from riada.records.cautions import Caution, narrowed
from riada.records.record import Record
from riada.records.station import StationFields

_LEFT_OUT = ("flood_left_out", "large_flood_left_out")
_MOST_NAMED = 20


class EditedRecord(StationFields):
    """A record as it was edited. Any other field of its station is checked too."""

    before: Record | None = Field(
        None, description="The record before the edits. Leave it out if there were none."
    )


class CheckedRecord(Schema):
    """What to fit or to store in place of an edited record."""

    record: Record = Field(description="As it was sent, with its cautions as they now stand.")
    warnings: list[Notice] = Field(
        description="Where it may not say what was meant. They are among its cautions too."
    )
    remarks: list[Notice] = Field(description="Its other cautions, as a result would word them.")


def checked(edited: EditedRecord) -> CheckedRecord:
    record, before = edited.whole_record(), edited.before or edited.record
    cautions = _standing(record, before)
    lone = _lone_years(record, before)
    found = [*_floods_left_out(record, lone), *_peaks_left_out(record, before)]
    if _no_longer_matches_extension(record, before):
        code = "changed_after_extension"
        found.append(Caution(code=code, message=wording(code)))
    doubts = {
        "possible_historical_flood.by_analyst": lone,
        "left_out_of_period": [y for y in record.left_out_years() if record.in_period(y)],
    }
    warnings = []
    doubted = {}
    for name, years in doubts.items():
        code = name.partition(".")[0]
        doubted[code] = set(years)
        told = {year for own in cautions if own.code == code for year in own.years}
        if untold := sorted(set(years) - told):
            found.append(Caution(code=code, message=wording(name), years=untold))
        if years:
            warnings.append(notice(name, years=years).after(f"{spans(years)}: "))
    cautions += [own for own in found if own not in cautions]
    remarks = [
        own.notice()
        for own in cautions
        if not (own.years and set(own.years) <= doubted.get(own.code, set()))
    ]
    cautioned = record.model_copy(update={"cautions": cautions})
    return CheckedRecord(record=cautioned, warnings=warnings, remarks=remarks)


def _gauged(record: Record) -> list[Flood]:
    """Bounds with a year, and the floods of periods, are evidence of history."""
    return [
        own
        for own in record.floods()
        if own.year is None or (own.lower == own.upper and not record.in_period(own.year))
    ]


def _standing(record: Record, before: Record) -> list[Caution]:
    """Those about the floods that are left out are written anew."""
    were_out = {flood.year for flood in before.left_out_floods()}
    observed = set(record.known_years())

    def concerned(caution: Caution) -> Iterable[int]:
        if caution.code != "left_out_of_period":
            return caution.years
        return (y for y in caution.years if record.in_period(y) and y not in observed)

    def is_of_left_out(caution: Caution) -> bool:
        codes = (*_LEFT_OUT, "left_out_of_period")
        return caution.code in codes and were_out.issuperset(caution.years or [None])

    return narrowed((own for own in record.cautions if not is_of_left_out(own)), concerned)


def _flows(noun: str, floods: Sequence[Flood]) -> str:
    def size(flood: Flood) -> str:
        ends = [figure(end) for end in dict.fromkeys(flood[:2]) if abs(end) != math.inf]
        side = "under " * (flood.lower < 0) + "over " * (flood.upper == math.inf)
        return side + " to ".join(ends)

    sizes = listed([*map(size, floods)], _MOST_NAMED)
    return f"{noun}s of {sizes}" if floods[1:] else f"a {noun} of {sizes}"


def _floods_left_out(record: Record, lone_years: Sequence[int]) -> Iterator[Caution]:
    if out := record.left_out_floods():
        largest = max(flood.lower for flood in out)
        kept = (flood for flood in _gauged(record) if flood.year not in lone_years)
        code = _LEFT_OUT[all(largest > flood.lower for flood in kept)]
        message = wording(f"{code}.by_analyst", flows=_flows("flow", out))
        yield Caution(code=code, message=message, years=record.left_out_years())


def _peaks_left_out(record: Record, before: Record) -> Iterator[Caution]:
    """Unlike a year, a peak that is left out leaves its time in the record."""
    if not (record.peaks and before.peaks):
        return
    old, new = (
        Counter(((peak.date, peak.year), peak.value) for peak in own.floods)
        for own in (before.peaks, record.peaks)
    )
    changed = Counter(time for time, _ in (new - old).elements())
    out = []
    for time, value in (old - new).elements():
        changed[time] -= 1
        if changed[time] < 0:
            out.append(Flood(value, value))
    if out:
        message = wording("peak_left_out", flows=_flows("peak", out))
        yield Caution(code="peak_left_out", message=message)


def _no_longer_matches_extension(record: Record, before: Record) -> bool:
    is_changed = Counter(_gauged(before)) - Counter(record.floods())
    return bool(
        before.extended() and (is_changed or record.left_out_floods() != before.left_out_floods())
    )


def _lone_years(record: Record, before: Record) -> list[int]:
    """Of floods away from the gauge's years, that no period covers."""
    gauged = [*_gauged(before), *before.left_out_floods()]
    if not (gauged or before.peaks):
        return []
    years = [flood.year for flood in gauged if flood.year is not None]
    years += before.peaks.known_years() if before.peaks else ()
    span = range(min(years) - 1, max(years) + 2) if years else ()
    dated = (own.year for own in record.floods() if own.year is not None and own.lower >= 0)
    return sorted(year for year in dated if year not in span and not record.in_period(year))
