"""A record, as JSON has it, in another unit or with its years named otherwise."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from riada.core.units import converted, factor
from riada.records.differences import Document, year_of_peak
from riada.records.water_year import WaterYear, years_later

Fields = dict[str, Any]

_DATED = ("observations", "left_out", "periods", "rating_errors", "cautions")
_PARTS = (*_DATED, "peaks", "floods")
_FLOWS = ("value", "values", "lower", "upper", "threshold", "threshold_sd", "flow")
_YEARS = ("year", "years", "start", "end", "earliest_start")
# So many equal years show that two sources measure the same thing.
ENOUGH_EQUAL_YEARS = 3


def _each(value: Any, change: Callable[[Any], Any]) -> Any:
    if isinstance(value, list):
        return [*map(change, value)]
    return None if value is None else change(value)


def _with_flows(part: Any, change: Callable[[float], object]) -> Any:
    if not isinstance(part, dict):  # A bare number is a flow.
        return change(part)
    inner = {n: _each(part[n], lambda own: _with_flows(own, change)) for n in _PARTS if n in part}
    return part | inner | {name: _each(part[name], change) for name in _FLOWS if name in part}


def in_units(record: Fields, units: str) -> Fields | None:
    """None unless both units are known."""
    if (times := factor(record.get("units"), units)) is None:
        return None
    return {**_with_flows(record, lambda flow: converted(flow, times)), "units": units}


def shifted(record: Fields, later: int) -> Fields:
    """With every year's name so much later. Dates stay, and its `water_year` goes."""

    def moved(part: Any) -> Any:
        if not isinstance(part, dict):
            return part
        return part | {n: _each(part[n], lambda year: year + later) for n in _YEARS if n in part}

    lists = {name: _each(record[name], moved) for name in _DATED if name in record}
    if peaks := record.get("peaks"):
        floods = [moved(own | {"year": year_of_peak(own)}) for own in peaks["floods"]]
        coverage = {int(year) + later: own for year, own in peaks.get("coverage", {}).items()}
        lists["peaks"] = peaks | {"floods": [*map(_as_read, floods)], "coverage": coverage}
    return {name: own for name, own in record.items() if name != "water_year"} | lists


def _as_read(peak: Fields) -> Fields:
    """A year that goes without saying is not written."""
    undated = {name: own for name, own in peak.items() if name != "year"}
    return undated if year_of_peak(undated) == peak["year"] else peak


class Restated(NamedTuple):
    station: Fields
    #: What was done to it, for people.
    remarks: list[str]


def in_terms_of(stored: Document, sent: Fields, *, keeps_unit: bool) -> Restated:
    """A file's station in the unit of the stored one, and with the names of its years.

    If their numbers agree as they are, one of the labels is wrong, and to convert would hide that.
    """
    old, new, remarks = stored["record"], sent["record"], []
    times = factor(new["units"], old["units"])
    if times and times != 1 and not (keeps_unit or _repeats(old, new)):
        # A flow that was converted from a stored one returns to it, whatever the rounding.
        back = 1 / times
        known = {converted(flow, back): flow for flow in _flows(old)}
        remarks.append(f"The file's flows were converted from {new['units']} to {old['units']}.")
        new = _with_flows(new, lambda flow: known.get(flow, converted(flow, times)))
        new["units"] = old["units"]
    ours, theirs = water_year_of(stored), water_year_of(sent)
    later = years_later(theirs, ours)
    if ours and theirs and later and ours.has_months_of(theirs) and not _repeats(old, new):
        remarks.append(
            f"The file's years were named by their {ours.label}, as the stored ones are."
        )
        new = shifted(new, later)
        sent = sent | {"water_year": {"start": theirs.start, "label": ours.label}}
    return Restated(sent | {"record": new}, remarks)


def water_year_of(station: Document) -> WaterYear | None:
    """Of a stored station. Earlier releases kept it only beside the record."""
    return WaterYear(**own) if (own := station.get("water_year")) else None


def _flows(record: Document) -> list[float]:
    flows: list[float] = []
    _with_flows(record, flows.append)
    return flows


def _repeats(old: Document, new: Document) -> bool:
    ours, theirs = (dict(_wet_years(record)) for record in (old, new))
    shared = ours.keys() & theirs.keys()
    equal = sum(ours[year] == theirs[year] for year in shared)
    return equal >= ENOUGH_EQUAL_YEARS and 2 * equal > len(shared)


def _wet_years(record: Document) -> Iterator[tuple[int, float]]:
    for own in record["observations"]:
        if isinstance(own, dict) and own.get("value") and "year" in own:
            yield own["year"], own["value"]
